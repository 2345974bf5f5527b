"""The slips of arithmetic and of typing that could have made a figure wrong."""

from dataclasses import replace
from fractions import Fraction

from exactcanon.checking.figures import Figure
from exactcanon.information.variances import Extended

_NOISE = Fraction(1, 10**9)


def slip(figure: Figure, value: Extended) -> str | None:
    """Say how `figure` could have come from `value`, which it is not.

    Example:
        >>> slip(Figure.read("0.75"), Fraction("0.7446"))
        'this is the value rounded twice, by way of 0.745'
    """
    printed, unit = figure.value, figure.unit
    if not isinstance(printed, Fraction) or isinstance(value, float) or not unit:
        return None
    if replace(figure, unit=unit * Fraction(11, 10)).fits(value):
        way = replace(figure, unit=unit / 10).spell(value)
        return f"this is the value rounded twice, by way of {way}"
    if replace(figure, unit=abs(printed) * _NOISE).fits(value):
        return "about nine digits or more are right, as floating-point error would leave them"
    if value == 0 and abs(printed) < _NOISE:
        return "the value is 0, and floating-point error would leave this in its place"
    if replace(figure, value=-printed).fits(value):
        return "this is right but for its sign"
    if not figure.percent and Figure(printed / 100, unit / 100).fits(value):
        return "this is right as a percentage, which needs its % sign"
    if figure.percent and Figure(printed * 100, unit * 100).fits(value):
        return "this is right as a proportion, without the % sign"
    coarser = unit
    while printed and printed % (coarser * 10) == 0:
        coarser *= 10
        if (short := replace(figure, unit=coarser)).fits(value):
            return f"this is the value rounded to {short.spell(value)} and padded with zeros"
    return _transposed(figure.spell(printed), figure.spell(value))


def _transposed(printed: str, right: str) -> str | None:
    places = [n for n, (x, y) in enumerate(zip(printed, right)) if x != y]
    if len(printed) != len(right) or len(places) != 2:
        return None
    first, second = places
    swapped = (printed[first], printed[second]) == (right[second], right[first])
    return "two digits have changed places" if swapped and second == first + 1 else None
