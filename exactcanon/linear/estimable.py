"""Estimable functions, as matrices and in SAS's notation."""

import bisect
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.exact import integers
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.exact.rational import fraction_text
from exactcanon.exact.sparse import Sparse
from exactcanon.frozen import FrozenDict
from exactcanon.linear.cells import columns_of
from exactcanon.linear.design_matrix import DesignMatrix, fitted
from exactcanon.linear.fourth import fourth
from exactcanon.linear.hypotheses import Hypotheses, echelon
from exactcanon.linear.inputs import read_model
from exactcanon.model.formula import parse
from exactcanon.progress import track
from exactcanon.reportable import Reportable

Types = int | str | Iterable[int | str]

ROMAN = {1: "I", 2: "II", 3: "III", 4: "IV"}


class _Row(NamedTuple):
    """The columns that have a coefficient, ascending, and those over their least denominator."""

    columns: tuple[int, ...]
    numerators: tuple[int, ...]
    denominator: int

    def entries(self) -> Iterator[tuple[int, Fraction]]:
        return zip(self.columns, (Fraction(x, self.denominator) for x in self.numerators))


@dataclass(frozen=True)
class Functions:
    """A basis of estimable functions.

    Attributes:
        symbols: `L2` is the row with its pivot in column 2, counting from 1.
        not_unique: SAS's mark on a Type IV hypothesis: others are equally good.
    """

    _rows: tuple[_Row, ...] = field(repr=False)
    symbols: tuple[str, ...]
    parameters: tuple[str, ...]
    not_unique: bool = False
    _cells: frozenset[int] = field(default=frozenset(), repr=False)

    @cached_property
    def matrix(self) -> Matrix:
        """A row for each symbol and a column for each parameter."""
        limits.check_dense(len(self._rows), len(self.parameters))
        common = math.lcm(*{row.denominator for row in self._rows})
        numerators = np.zeros((len(self._rows), len(self.parameters)), object)
        for i, row in enumerate(self._rows):
            numerators[i, row.columns] = [x * (common // row.denominator) for x in row.numerators]
        return from_integers(numerators, common)

    @property
    def coefficients(self) -> dict[str, str]:
        """Each parameter's coefficient in terms of the symbols, such as `1/3*L2 - L4`."""
        columns: list[list[tuple[Fraction, str]]] = [[] for _ in self.parameters]
        for symbol, row in zip(self.symbols, self._rows):
            for column, value in row.entries():
                columns[column].append((value, symbol))
        return dict(zip(self.parameters, map(_expression, columns)))

    @property
    def hypothesis(self) -> tuple[str, ...]:
        """Each function's part on the cells of the highest terms, which determines the rest."""
        cells = self._cells or range(len(self.parameters))
        return tuple(
            _expression((x, self.parameters[c]) for c, x in row.entries() if c in cells)
            for row in self._rows
        )


@dataclass(frozen=True)
class Estimable(Reportable):
    """The estimable functions of a model.

    Attributes:
        general: Their general form.
        types: For each type and term; None where the construction of Type IV has no answer.
        dropped: The number of rows left out for a missing value.
    """

    formula: str
    design: DesignMatrix = field(compare=False, repr=False)
    general: Functions
    types: Mapping[int, Mapping[str, Functions | None]] = field(hash=False)
    dropped: int
    _notes: tuple[str, ...] = field(default=(), compare=False, repr=False)


def _expression(terms: Iterable[tuple[Fraction, str]]) -> str:
    text = "".join(
        f" {'+' if c > 0 else '-'} {'' if abs(c) == 1 else fraction_text(abs(c)) + '*'}{name}"
        for c, name in terms
        if c
    )
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]


def type_numbers(types: Types) -> list[int]:
    """Return the types asked for, which may be spelt 3, "3" or "III"."""
    given = list(types) if isinstance(types, Iterable) and not isinstance(types, str) else [types]
    spellings = {text: n for n, roman in ROMAN.items() for text in (str(n), roman)}
    numbers = [spellings.get(x.upper()) if isinstance(x, str) else x for x in given]
    if not numbers or any(number not in tuple(ROMAN) for number in numbers):
        raise InputError(
            f"the type is {quoted(types)}; use 1, 2, 3 or 4 (I to IV), or a list of them"
        )
    return sorted({int(number) for number in numbers if number})


def spelt(
    design: DesignMatrix, rows: Sparse, own: range, cells: Iterable[int] = (), marked: bool = False
) -> Functions:
    """Return functions that are in echelon form on some columns, scaled to have pivots of 1."""
    weights = integers.reciprocals(design._fit.cells.denominators.tolist())[0][:, 0]
    order = np.lexsort((rows.columns, rows.rows))
    columns = rows.columns[order].tolist()
    values = integers.multiply(rows.values, weights[rows.columns])[order].tolist()
    ends = np.bincount(rows.rows, minlength=rows.shape[0]).cumsum().tolist()
    scaled, symbols = [], []
    for start, end in zip([0, *ends], ends):
        pivot = bisect.bisect_left(columns, own.start, start, end)
        common = math.gcd(*values[start:end]) * (1 if values[pivot] > 0 else -1)
        numerators = tuple(x // common for x in values[start:end])
        scaled.append(_Row(tuple(columns[start:end]), numerators, values[pivot] // common))
        symbols.append(f"L{columns[pivot] + 1}")
    return Functions(tuple(scaled), tuple(symbols), design.parameters, marked, frozenset(cells))


def of_term(
    design: DesignMatrix, hypotheses: Hypotheses, rows: Sparse, type: int, marked: bool = False
) -> Functions:
    own = range(int(hypotheses.columns[0]), int(hypotheses.columns[-1]) + 1)
    cells = columns_of(hypotheses.highest).tolist() if type > 2 else ()
    return spelt(design, rows, own, cells, marked)


def _functions(design: DesignMatrix, hypotheses: Hypotheses, type: int) -> Functions | None:
    if type < 4:
        return of_term(design, hypotheses, hypotheses.functions(type), type)
    rows, marked, _ = fourth(hypotheses)
    return None if rows is None else of_term(design, hypotheses, rows, type, marked)


def estimable(
    formula: str,
    data: Any,
    *,
    type: Types = 3,
    covariates: Iterable[str] = (),
    by_degree: bool = False,
) -> Estimable:
    """Return the general form of estimable functions, and those of each term for the given types.

    The formula needs no response; if it has one, rows where that is missing are dropped.

    Example:
        >>> data = {"A": [1, 1, 1, 2, 2], "B": [1, 1, 2, 1, 2]}
        >>> estimable("~ A + B", data, type=1).types[1]["A"].coefficients["B[1]"]
        '1/6*L2'
    """
    numbers = type_numbers(type)
    read = read_model(parse(formula, by_degree=by_degree, hierarchical=True), data, covariates)
    fit = fitted(read.model)
    design = DesignMatrix(fit)
    terms = [Hypotheses(fit, term) for term in read.model.terms]
    types = {
        n: FrozenDict((h.term.name, _functions(design, h, n)) for h in track(terms, "terms"))
        for n in numbers
    }
    every = range(len(design.parameters))
    general = spelt(design, echelon(fit.relations.functions, np.array(every)), every)
    return Estimable(formula, design, general, FrozenDict(types), read.dropped, read.notes)
