"""The headings along the top or the side of a rectangle of labels."""

import re
from collections.abc import Sequence

NO_PLOT = ("-", "*")  # printed in a gap of the rectangle

_NUMBERED = re.compile(r"(.*?)[ _.]*0*([0-9]{1,9}|(?<![A-Za-z])[IVXL]+)\W?")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50}


def _value(numeral: str) -> int:
    if numeral.isdigit():
        return int(numeral)
    values = [_ROMAN[c] for c in numeral]
    return sum(-x if x < following else x for x, following in zip(values, [*values[1:], 0]))


def numbering(labels: Sequence[str]) -> str | None:
    """Return the word before labels that count from 0 or 1, either way; None if they do not.

    The word is in lower case, and is `roman` for bare Roman numerals.

    >>> [numbering(x.split(",")) for x in ("Plot 1,Plot 2", "I,II", "2,1", "1,3")]
    ['plot', 'roman', '', None]
    """
    found = [match for label in labels if (match := _NUMBERED.fullmatch(label))]
    if len(found) < max(len(labels), 2) or len({match[1].casefold() for match in found}) > 1:
        return None
    values = [_value(match[2]) for match in found]
    start = min(values)
    if start > 1 or list(range(start, start + len(values))) not in (values, values[::-1]):
        return None
    return found[0][1].casefold() or ("" if found[0][2].isdigit() else "roman")


def apart(edge: Sequence[str], rest: Sequence[Sequence[str]]) -> bool:
    """Tell whether an edge's labels occur nowhere else, while the others do repeat."""
    others = [cell for line in rest for cell in line if cell]
    return any(edge) and not set(edge) & set(others) and len(set(others)) < len(others)
