"""Estimable functions, as matrices and in SAS's notation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactcanon.errors import InputError, quoted
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.rational import fraction_text
from exactcanon.linear.design_matrix import DesignMatrix, complete_cases
from exactcanon.linear.hypotheses import Hypotheses
from exactcanon.model.formula import parse
from exactcanon.model.layout import Layout
from exactcanon.progress import track
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class Functions:
    """A basis of estimable functions.

    Attributes:
        matrix: A row for each symbol and a column for each parameter.
        symbols: `L2` is the row with its pivot in column 2, counting from 1.
        not_unique: SAS's mark on a Type IV hypothesis: others are equally good.
    """

    matrix: Matrix
    symbols: tuple[str, ...]
    parameters: tuple[str, ...]
    not_unique: bool = False
    _cells: tuple[int, ...] = field(default=(), repr=False)

    @property
    def coefficients(self) -> dict[str, str]:
        """Each parameter's coefficient in terms of the symbols, such as `1/3*L2 - L4`."""
        columns = self.matrix.T.tolist()
        return {
            p: _expression(zip(column, self.symbols)) for p, column in zip(self.parameters, columns)
        }

    @property
    def hypothesis(self) -> tuple[str, ...]:
        """Each function's part on the cells of the highest terms, which determines the rest."""
        cells = self._cells or range(len(self.parameters))
        rows = self.matrix.tolist()
        return tuple(_expression((row[c], self.parameters[c]) for c in cells) for row in rows)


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


def _expression(terms: Iterable[tuple[Fraction, str]]) -> str:
    text = "".join(
        f" {'+' if c > 0 else '-'} {'' if abs(c) == 1 else fraction_text(abs(c)) + '*'}{name}"
        for c, name in terms
        if c
    )
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]


def type_numbers(types: int | Iterable[int]) -> list[int]:
    given = list(types) if isinstance(types, Iterable) and not isinstance(types, str) else [types]
    if not given or any(number not in (1, 2, 3, 4) for number in given):
        raise InputError(f"the type is {quoted(types)}; use 1, 2, 3 or 4, or a list of them")
    return sorted({int(number) for number in given})


def _symbols(pivots: Sequence[int]) -> tuple[str, ...]:
    return tuple(f"L{pivot + 1}" for pivot in pivots)


def functions(hypotheses: Hypotheses, type: int) -> Functions | None:
    if (matrix := hypotheses.of_type(type)) is None:
        return None
    symbols = _symbols(hypotheses.adjustment(min(type, 2))[1])
    cells = tuple(c for effect in hypotheses.highest for c in effect.columns) if type > 2 else ()
    marked = type == 4 and hypotheses.fourth[1]
    return Functions(matrix, symbols, hypotheses.design.parameters, marked, cells)


def estimable(
    formula: str,
    data: Any,
    *,
    type: int | Iterable[int] = 3,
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
    given = Layout.of(data)
    model = given.bind(parse(formula, by_degree=by_degree))
    layout, dropped = complete_cases([model], given)
    design = DesignMatrix(model, layout, layout.covariate_names(covariates))
    terms = [Hypotheses(design, effect) for effect in design.effects if effect.order]
    types = {n: {h.effect.name: functions(h, n) for h in track(terms, "terms")} for n in numbers}
    general = Functions(design._general, _symbols(design._pivots), design.parameters)
    return Estimable(formula, design, general, types, dropped)
