"""The analysis of variance, with sums of squares of Types I to IV."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

import numpy as np

from exactcanon.arguments import texts
from exactcanon.errors import InputError, UnknownName, listing, quoted
from exactcanon.exact.matrix import Matrix, to_integers
from exactcanon.exact.sparse import Sparse
from exactcanon.frozen import FrozenDict
from exactcanon.linear.design_matrix import DesignMatrix, fitted
from exactcanon.linear.estimable import Types, of_term, type_numbers
from exactcanon.linear.fit import Fit
from exactcanon.linear.fourth import fourth
from exactcanon.linear.hypotheses import Hypotheses
from exactcanon.linear.inputs import Inputs, read_model
from exactcanon.linear.lines import Line
from exactcanon.linear.means import Means, means_of
from exactcanon.linear.remarks import remarks
from exactcanon.linear.spans import Source
from exactcanon.linear.strata import StratifiedAnova, stratified
from exactcanon.linear.tables import Entry, Tabulator, on_cells
from exactcanon.model.containers import is_table
from exactcanon.model.formula import parse
from exactcanon.model.layout import Layout
from exactcanon.model.terms import BoundTerm
from exactcanon.progress import track
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class Hypothesis(Reportable):
    """The test of L b = 0.

    Attributes:
        estimates: For each row of L; None for one that is not estimable.
        line: Its df, sum of squares, F and p; None unless every row is estimable.
    """

    estimates: tuple[Fraction | None, ...]
    line: Line | None

    @property
    def estimable(self) -> bool:
        return self.line is not None


@dataclass(frozen=True)
class Anova(Reportable):
    """Tables of sums of squares. `anova["A"]`, or with several types `anova[3, "A"]`, is a line.

    Attributes:
        tables: For each type, a line for each term.
        model, total: Corrected for the mean if the model has an intercept.
        dropped: The number of rows left out for a missing value.
        means: The least-squares means of each term that they were asked for.
    """

    formula: str
    tables: Mapping[int, tuple[Line, ...]] = field(hash=False)
    residual: Line
    model: Line
    total: Line
    units: int
    dropped: int
    means: Mapping[str, Means] = field(hash=False)
    design: DesignMatrix = field(compare=False, repr=False)
    _notes: tuple[str, ...] = field(compare=False, repr=False)

    @property
    def _fit(self) -> Fit:
        return self.design._fit

    @cached_property
    def _remarks(self) -> tuple[str, ...]:
        return *self._notes, *remarks(self._fit, self.tables)

    def __getitem__(self, key: str | tuple[int, str]) -> Line:
        number, source = key if isinstance(key, tuple) else (min(self.tables), key)
        if number not in self.tables or (len(self.tables) > 1 and not isinstance(key, tuple)):
            raise UnknownName(f"index by type and term; the types here are {list(self.tables)}")
        lines = {line.source: line for line in (self.residual, *self.tables[number])}
        if source not in lines:
            raise UnknownName(f"there is no term {quoted(source)}; there are {listing(lines)}")
        return lines[source]

    def test(self, hypothesis: Matrix | Mapping[str, object] | Iterable[Any]) -> Hypothesis:
        """Test that linear functions of the parameters are zero.

        Args:
            hypothesis: A function or a list of them. Each has a coefficient for every one of
                `design.parameters`, or maps the names of some to their coefficients.

        Example:
            >>> result = anova("y ~ A", {"A": list("aabb"), "y": [1, 2, 4, 7]})
            >>> result.test({"A[b]": 1, "A[a]": -1}).estimates, result.test({"A[b]": 1}).estimable
            ((Fraction(4, 1),), False)
        """
        matrix, fit = self._coefficients(hypothesis), self._fit
        numerators, denominator = to_integers(matrix)
        scales, width = fit.cells.denominators, fit.cells.matrix.shape[1]
        functions = Sparse.of(numerators).T.scale_rows(scales).T
        functions = functions.put_columns(np.arange(matrix.shape[1]), width)
        inestimable = set(fit.relations.inestimable(functions).tolist())
        values = fit.full.estimates(functions, denominator)
        estimates = tuple(None if i in inestimable else x for i, x in enumerate(values))
        if inestimable:
            return Hypothesis(estimates, None)
        source = Source.of(fit.full) - Source.of(fit.full.constrained(functions))
        return Hypothesis(estimates, Line("Hypothesis", source.df, source.ss, self.residual))

    def _coefficients(self, hypothesis: Any) -> Matrix:
        names = self.design.parameters
        rows = list(map(_by_name, _rows_of(hypothesis)))
        if rows and (isinstance(rows[0], str) or not isinstance(rows[0], Iterable)):
            rows = [rows]
        for row in rows:
            if isinstance(row, Mapping) and (unknown := [n for n in row if n not in names]):
                raise UnknownName(
                    f"there is no parameter {quoted(unknown[0])}; there are {listing(names)}"
                )
        matrix = Matrix(
            [row.get(n, 0) for n in names] if isinstance(row, Mapping) else row for row in rows
        )
        if matrix.shape[1] != len(names):
            raise InputError(f"a function needs {len(names)} coefficients, for {listing(names)}")
        return matrix


def _rows_of(hypothesis: Any) -> Iterable[Any]:
    if hasattr(hypothesis, "keys") and not hasattr(hypothesis, "columns"):  # a mapping or a Series
        found = _by_name(hypothesis)
        return [found] if isinstance(found, Mapping) else found
    if not is_table(hypothesis):
        if not isinstance(hypothesis, Iterable):
            raise InputError(
                f"a hypothesis is a function or a list of them, not {quoted(hypothesis)}"
            )
        return hypothesis
    table = Layout.of(hypothesis)
    return [dict(zip(table.names, row)) for row in zip(*map(table.cells, table.names))]


def _by_name(row: Any) -> Any:
    """Read a Series by its labels, unless they are only its positions."""
    if isinstance(row, Mapping) or not hasattr(row, "keys"):
        return row
    labels = list(row.keys())
    if len(set(labels)) < len(labels):
        raise InputError("a function names a parameter twice")
    return list(row) if all(isinstance(x, int) for x in labels) else dict(zip(labels, row))


@overload
def anova(
    formula: str,
    data: Any,
    *,
    type: Types | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: None = None,
    means: Iterable[str] = (),
    random: Iterable[str] = (),
) -> Anova: ...
@overload
def anova(
    formula: str,
    data: Any,
    *,
    type: Types | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: str,
    means: Iterable[str] = (),
    random: Iterable[str] = (),
) -> StratifiedAnova: ...
def anova(
    formula: str,
    data: Any,
    *,
    type: Types | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: str | None = None,
    means: Iterable[str] = (),
    random: Iterable[str] = (),
) -> Anova | StratifiedAnova:
    """Analyse a response exactly. Rows with a missing value are dropped and counted.

    Args:
        type: One or several of SAS's types 1 to 4, or I to IV; 3 by default. In strata it is one
            of 1, 2 and 3, and 1 by default.
        covariates: The columns that are numbers; all others but the response are factors.
        by_degree: Take main effects first, as R does, instead of the written order.
        strata: A formula for the units, such as `~ Block/Plot`. With it, or with Error() in the
            formula, the result is a `StratifiedAnova`.
        means: Terms such as `A:B` to give the least-squares means of.
        random: Terms whose effects are random, for expected mean squares.

    Example:
        >>> line = anova("y ~ A", {"A": list("aabb"), "y": ["0.1", "0.2", "0.4", "0.7"]})["A"]
        >>> line.ss, line.f, line.p.digits(12)
        (Fraction(4, 25), Fraction(32, 5), '0.127128439056')
    """
    model = parse(formula, by_degree=by_degree, hierarchical=True, strata=True)
    if model.response is None:
        raise InputError(f"{quoted(formula)} has no response; write it as y ~ ...")
    if model.strata and strata is not None:
        raise InputError(f"{quoted(formula)} has Error(), so give no other strata")
    text = model.strata or strata
    units = None if text is None else parse(text, by_degree=by_degree, hierarchical=True)
    if units and units.response:
        raise InputError(f"{quoted(text)} has a response; a design's formula starts with ~")
    numbers = type_numbers((1 if units else 3) if type is None else type)
    if units and (len(numbers) > 1 or 4 in numbers):
        raise InputError("within strata give one type, which is 1, 2 or 3")
    inputs = read_model(model, data, covariates, units, random)
    if inputs.strata:
        return stratified(inputs, inputs.strata, numbers[0], texts(means))
    return _unstratified(inputs, numbers, texts(means))


def _unstratified(inputs: Inputs, types: list[int], means: list[str]) -> Anova:
    model = inputs.model
    fit = fitted(model, on_cells(inputs.random))
    design, tabulator = DesignMatrix(fit), Tabulator(fit, inputs.random)
    everything, full = Source(fit.cells, identity=1), Source.of(fit.full)
    mean = fit.explained(fit.blocks[:1] if model.formula.intercept else [])
    left, explained, total = everything - full, full - mean, everything - mean
    residual = tabulator.line("Residual", left, left.df)

    def entry(term: BoundTerm, type: int) -> Entry:
        if type < 4:
            return tabulator.entry(fit, term, type, residual)
        hypotheses = Hypotheses(fit, term)
        rows, marked, is_third = fourth(hypotheses)
        if rows is None:
            return Entry(Line(term.name, None, None))
        tested = hypotheses.third_tested() if is_third else hypotheses.tested(rows)
        found = tabulator.of_source(term, *tested, residual)
        functions = of_term(design, hypotheses, rows, type, marked)
        return replace(found, line=replace(found.line, functions=functions))

    def table(type: int) -> tuple[Line, ...]:
        entries = [entry(term, type) for term in track(model.terms, "terms")]
        return tuple(tabulator.with_tests([*entries, Entry(residual)])[:-1])

    return Anova(
        model.formula.text,
        FrozenDict((type, table(type)) for type in types),
        residual,
        Line("Model", explained.df, explained.ss, residual),
        Line("Total", total.df, total.ss),
        model.layout.size,
        inputs.dropped,
        FrozenDict(means_of(means, model, fit, residual.ms)),
        design,
        inputs.notes,
    )
