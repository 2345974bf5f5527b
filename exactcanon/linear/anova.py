"""The analysis of variance, with sums of squares of Types I to IV."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, overload

from exactcanon.errors import InputError, UnknownName, listing, quoted
from exactcanon.exact.matrix import Matrix
from exactcanon.linear.design_matrix import DesignMatrix, complete_cases
from exactcanon.linear.estimable import functions, type_numbers
from exactcanon.linear.fit import Fit
from exactcanon.linear.hypotheses import Hypotheses
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova, stratified
from exactcanon.model.formula import parse
from exactcanon.model.layout import Layout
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
    """

    formula: str
    tables: Mapping[int, tuple[Line, ...]] = field(hash=False)
    residual: Line
    model: Line
    total: Line
    units: int
    dropped: int
    _fit: Fit = field(compare=False, repr=False)

    @property
    def design(self) -> DesignMatrix:
        return self._fit.design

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
        matrix = self._coefficients(hypothesis)
        design = self.design
        excess = matrix - matrix[:, design._pivots] @ design._general
        values = self._fit.estimates(matrix)
        estimates = tuple(None if any(row) else values[i, 0] for i, row in enumerate(excess))
        if None in estimates:
            return Hypothesis(estimates, None)
        line = Line("Hypothesis", matrix.rank(), self._fit.rise(matrix), self.residual)
        return Hypothesis(estimates, line)

    def _coefficients(self, hypothesis: Any) -> Matrix:
        names = self.design.parameters
        if hasattr(hypothesis, "columns"):
            hypothesis = hypothesis.to_dict("records")
        rows = [hypothesis] if isinstance(hypothesis, Mapping) else list(hypothesis)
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


@overload
def anova(
    formula: str,
    data: Any,
    *,
    type: int | Iterable[int] | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: None = None,
) -> Anova: ...
@overload
def anova(
    formula: str,
    data: Any,
    *,
    type: int | Iterable[int] | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: str,
) -> StratifiedAnova: ...
def anova(
    formula: str,
    data: Any,
    *,
    type: int | Iterable[int] | None = None,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
    strata: str | None = None,
) -> Anova | StratifiedAnova:
    """Analyse a response exactly. Rows with a missing value are dropped and counted.

    Args:
        type: One or several of SAS's types 1 to 4; 3 by default.
        covariates: The columns that are numbers; all others but the response are factors.
        by_degree: Take main effects first, as R does, instead of the written order.
        strata: A formula for the units, such as `~ Block/Plot`. Terms are then taken in order,
            as in Type I, within each stratum.

    Example:
        >>> line = anova("y ~ A", {"A": list("aabb"), "y": ["0.1", "0.2", "0.4", "0.7"]})["A"]
        >>> line.ss, line.f, line.p.digits(12)
        (Fraction(4, 25), Fraction(32, 5), '0.127128439056')
    """
    given = Layout.of(data)
    model = given.bind(parse(formula, by_degree=by_degree))
    if model.response is None:
        raise InputError(f"{quoted(formula)} has no response; write it as y ~ ...")
    numeric = given.covariate_names(covariates)
    if strata is not None:
        if type is not None and type_numbers(type) != [1]:
            raise InputError("within strata the sums of squares are sequential, so only of type 1")
        return stratified(model, strata, given, numeric, by_degree)
    numbers = type_numbers(3 if type is None else type)
    layout, dropped = complete_cases([model], given)
    response = layout.covariate(model.response, "response")
    design = DesignMatrix(model, layout, numeric)
    fit = Fit(design, response)

    mean, fitted = fit.fitted([0] if model.intercept else []), fit.fitted(design._pivots)
    residual = Line("Residual", layout.size - design.rank, fit.squares - fitted)
    terms = [Hypotheses(design, effect) for effect in design.effects if effect.order]
    return Anova(
        formula,
        {n: tuple(_line(fit, h, n, residual) for h in track(terms, "terms")) for n in numbers},
        residual,
        Line("Model", design.rank - model.intercept, fitted - mean, residual),
        Line("Total", layout.size - model.intercept, fit.squares - mean),
        layout.size,
        dropped,
        fit,
    )


def _line(fit: Fit, hypotheses: Hypotheses, type: int, residual: Line) -> Line:
    name = hypotheses.effect.name
    tested = functions(hypotheses, type) if type == 4 else None
    if type == 4 and tested is None:
        return Line(name, None, None)
    before, added = hypotheses.adjustment(min(type, 2))
    if type < 3 or not (added and hypotheses.containing):
        ss = fit.fitted(before + added) - fit.fitted(before) if added else Fraction()
    else:
        ss = fit.rise(tested.matrix if tested else hypotheses.third)
    return Line(name, len(added), ss, residual, tested)
