"""A as a function of a variance ratio, and the order of designs by it."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.quotients import RationalFunction
from exactcanon.exact.rational import fraction_text
from exactcanon.formats.documents import designs as documents
from exactcanon.information.design import Design
from exactcanon.reports import descriptions
from exactcanon.reports.table import Column, Report, Table, columns

_SHOWN = tuple(map(Fraction, ("0", "1/10", "1", "10")))
_LONG = 160  # characters of a formula


def _name(design: Design) -> str:
    return design.id or "design"


def _polynomial(coefficients: Sequence[int], symbol: str) -> str:
    terms = []
    for power, c in reversed(list(enumerate(coefficients))):
        size = "" if abs(c) == 1 and power else fraction_text(abs(c))
        variable = {0: "", 1: symbol}.get(power, f"{symbol}^{power}")
        if c:
            terms.append(f"{'+' if c > 0 else '-'} {'*'.join(filter(None, (size, variable)))}")
    text = " ".join(terms).removeprefix("+ ") or "0"
    return f"({text})" if len(coefficients) > 1 else text


def _formula(curve: RationalFunction, symbol: str) -> str:
    text = _polynomial(curve.numerator, symbol)
    if curve.denominator != (1,):
        text += "/" + _polynomial(curve.denominator, symbol)
    if len(text) > _LONG:
        return f"a quotient of polynomials of degree {len(curve.denominator) - 1}, given in JSON"
    return text


def _order(first: Design, second: Design) -> Iterator[list[Any]]:
    """Give a row to each stretch of the ratio in which one design is the better."""
    pair = f"{_name(first)}, {_name(second)}"
    sign = (first._curve - second._curve).first_sign()
    for start, end in itertools.pairwise([Fraction(), *first.crossings(second), "infinity"]):
        better = {1: _name(first), -1: _name(second), 0: "neither: they are equal"}[sign]
        yield [pair, start, end, better]
        sign = -sign


def curves(designs: Sequence[Design]) -> Report:
    symbol = str(designs[0].model.symbol)

    def tables() -> list[Table]:
        points = [f"{symbol} = {x}" for x in _SHOWN]
        heads = [Column("id"), *columns("auto", "v", "n"), *columns("decimal", *points, "limit")]
        rows = [[_name(x), x.v, x.plots, *map(x._curve, _SHOWN), x._curve.limit()] for x in designs]
        notes = list(dict.fromkeys(line for x in designs for line in descriptions.model(x)))
        for design in designs:
            notes.append(f"{_name(design)}: A = {_formula(design._curve, symbol)}")
            notes += descriptions.connection(design)
        notes.append(f"For the other figures give {symbol} a value.")
        found = [Table(f"A against the variance ratio {symbol}", heads, rows, notes)]
        if len(designs) > 1:
            heads = [
                Column("Designs", nested=True),
                *columns("auto", "From", "To"),
                Column("Larger A"),
            ]
            rows = [row for pair in itertools.combinations(designs, 2) for row in _order(*pair)]
            roots = dict.fromkeys(row[2] for row in rows if isinstance(row[2], Algebraic))
            exactly = [text for x in roots if len(text := x.describe(6)) <= _LONG]
            found.append(Table("Order of the designs", heads, rows, exactly))
        return found

    return Report(tables, lambda: documents.curves(designs), digits=6)
