"""A column's cells as exact numbers over one denominator."""

from collections.abc import Callable
from typing import Any

import numpy as np

from exactcanon.errors import InputError, at, note, quoted
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.rational import ratio
from exactcanon.model import dates
from exactcanon.model.containers import Column
from exactcanon.model.variables import Covariate, common_denominator, encode, make_covariate

_DIGITS = 18  # that an int64 always holds
_POWERS = 10 ** np.arange(_DIGITS + 1, dtype=np.int64)
_ORIGINS = {
    dates.DATE: " since 1970-01-01",
    dates.ZONED: " since 1970-01-01 UTC",
    dates.DURATION: "",
}


def read_covariate(column: Column, name: str, place: Callable[[int], str]) -> Covariate:
    """Read a column that has no missing cell. An error calls it `name`, and a row its `place`."""
    values = column.values
    if not len(values):
        return make_covariate([])
    if column.codes:
        note(f"For {name} the stored codes are used, not their labels.")
        values = [column.codes[label] for label in values]
    if isinstance(values, list):
        return _from_cells(values, name, place)
    if values.dtype.kind != "f":
        return Covariate(integers.widen(values, max(-int(values.min()), int(values.max()))), 1)
    distinct, codes = encode(values, name)
    found = _from_cells(list(map(str, distinct)), name, lambda i: place(_first(codes, i)))
    return Covariate(found.numerators[codes], found.denominator)


def _first(codes: Array, code: int) -> int:
    return int(np.argmax(codes == code))


def _from_cells(cells: list[Any], name: str, place: Callable[[int], str]) -> Covariate:
    if dates.in_days(cells[0]):
        return _from_dates(cells, name, place)
    kinds = set(map(type, cells))
    if kinds == {int}:
        return Covariate(integers.array(cells), 1)
    # Any cell that is not a plain decimal is left to `ratio`, which is the definition.
    digits, places, plain = _plain_decimals(
        cells if kinds == {str} else [str(x) if type(x) in (str, float) else "" for x in cells]
    )
    rest = np.flatnonzero(~plain).tolist()
    with at(name):
        ratios = [_ratio(cells[i]) for i in rest]
    if None in ratios:
        row = rest[ratios.index(None)]
        raise InputError(
            f"{name} has {quoted(cells[row])} in {place(row)}, which is not a number"
            + _advice(str(cells[row]))
        )
    others = make_covariate([x for x in ratios if x])
    most = int(places.max())
    denominator = common_denominator([10**most, others.denominator], len(cells))
    numerators = _times(integers.multiply(digits, _POWERS[most - places]), denominator // 10**most)
    if rest:
        inserted = _times(others.numerators, denominator // others.denominator)
        numerators = numerators.astype(np.result_type(numerators, inserted))
        numerators[rest] = inserted
    return Covariate(integers.widen(numerators, integers.height(numerators)), denominator)


def _ratio(cell: object) -> tuple[int, int] | None:
    return None if isinstance(cell, np.timedelta64) else ratio(cell)  # it claims to be an integer


def _times(values: Array, factor: int) -> Array:
    return values if factor == 1 else integers.multiply(values, integers.array([factor]))


def _advice(text: str) -> str:
    if not any(map(str.isdigit, text)):
        return "; if it marks a missing value, give --missing"
    if "," in text:
        return "; for a comma give --decimal comma or --decimal point"
    if any(text.count(mark) == 2 for mark in "/.-"):
        return "; for dates, write every cell as YYYY-MM-DD"
    return ""


def _plain_decimals(texts: list[str]) -> tuple[Array, Array, Array]:
    """Read all texts at once, a character at a time.

    Returns:
        Each text's digits as an integer, how many follow the point, and whether it is plain: up to
        18 digits with perhaps a point and a minus sign. The first two are 0 for any other.
    """
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    width = min(int(lengths.max()), _DIGITS + 2)
    data = np.frombuffer("".join(texts).encode("ascii", "replace") + bytes(width + 1), np.uint8)
    starts = np.cumsum(lengths) - lengths
    negative = data[starts] == ord("-")
    value = np.zeros(len(texts), np.int64)
    count, places, points = np.zeros((3, len(texts)), np.uint8)
    for offset in range(width):
        byte, inside = data[offset:][starts], lengths > offset
        figure = byte - np.uint8(ord("0"))  # anything below "0" wraps past 9
        digit = inside & (figure < 10)
        value = np.where(digit, value * 10 + figure, value)
        count += digit
        places += digit & (points > 0)
        points += inside & (byte == ord("."))
    plain = (count + points + negative == lengths) & (points <= 1) & (count > 0)
    plain &= count <= _DIGITS
    return np.where(negative, -value, value) * plain, places * plain, plain


def _from_dates(cells: list[Any], name: str, place: Callable[[int], str]) -> Covariate:
    distinct, codes = encode(cells, name)
    times = [x for x in map(dates.in_days, distinct) if x is not None]
    kind = times[0][0]
    if len(times) < len(distinct) or any(other != kind for other, _ in times):
        row = next(i for i, x in enumerate(map(dates.in_days, cells)) if not x or x[0] != kind)
        raise InputError(
            f"{name} starts with a {kind} but has {quoted(cells[row])} in {place(row)}; "
            "every cell must be of the one kind"
        )
    note(f"The values of {name} are taken as days{_ORIGINS[kind]}.")
    found = make_covariate([days.as_integer_ratio() for _, days in times])
    return Covariate(found.numerators[codes], found.denominator)
