"""The headings along the top or the side of a rectangle of labels."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

NO_PLOT = ("-", "*", "\N{EN DASH}", "\N{EM DASH}")  # printed in a gap of the rectangle

BLOCK_WORDS = ("block", "blocks", "blk", "b", "roman")  # as `numbering` returns them

_NUMBERED = re.compile(r"(.{0,40}?)[ _.]{0,3}0{0,9}([0-9]{1,9}|(?<![A-Za-z])[IVXL]+)\W?")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50}


def _value(numeral: str) -> int:
    if numeral.isdigit():
        return int(numeral)
    values = [_ROMAN[c] for c in numeral]
    return sum(-x if x < following else x for x, following in zip(values, [*values[1:], 0]))


def _numbers(labels: Sequence[str]) -> tuple[str, list[int]] | None:
    """Return the word that two or more labels share, and the number after it in each."""
    found: list[re.Match[str]] = []
    for label in labels:
        match = _NUMBERED.fullmatch(label)
        if not match or (found and match[1].casefold() != found[0][1].casefold()):
            return None
        found.append(match)
    if len(found) < 2:
        return None
    word = found[0][1].casefold() or ("" if found[0][2].isdigit() else "roman")
    return word, [_value(match[2]) for match in found]


def numbering(labels: Sequence[str], *, anywhere: bool = False) -> str | None:
    """Return the word before labels that count from 0 or 1, either way; None if they do not.

    The word is in lower case, and is `roman` for bare Roman numerals.

    Args:
        anywhere: The count may start at any number.

    >>> [numbering(x.split(",")) for x in ("Plot 1,Plot 2", "I,II", "2,1", "1,3")]
    ['plot', 'roman', '', None]
    """
    if len(set(labels)) < len(labels) or not (found := _numbers(labels)):
        return None
    word, values = found
    start = min(values)
    counts = list(range(start, start + len(values))) in (values, values[::-1])
    return word if counts and (anywhere or start <= 1) else None


def numbering_in_runs(labels: Sequence[str]) -> str | None:
    """Like `numbering`, but the count may start again, as blocks do within replicates.

    >>> numbering_in_runs("B1 B2 B1 B2".split()), numbering_in_runs("1 1 2 2".split())
    ('b', None)
    """
    if not (found := _numbers(labels)):
        return None
    word, values = found
    length = max(values) - values[0] + 1
    again = values[0] <= 1 < length and len(values) % length == 0
    if again and all(value == values[0] + i % length for i, value in enumerate(values)):
        return word
    return numbering(labels)


def lettering(labels: Sequence[str]) -> bool:
    """Tell whether the labels are A, B, C and so on, in either case."""
    return len(labels) > 1 and all(x.lower() == chr(ord("a") + i) for i, x in enumerate(labels))


def apart(edge: Sequence[str], rest: Sequence[Sequence[str]]) -> bool:
    """Tell whether an edge's labels occur nowhere else, while the others do repeat."""
    others = [cell for line in rest for cell in line if cell]
    return any(edge) and not set(edge) & set(others) and len(set(others)) < len(others)


def repeats(lines: Iterable[Sequence[str]]) -> bool:
    """Tell whether some line holds a label twice."""
    return any(len(set(cells)) < len(cells) for cells in ([x for x in y if x] for y in lines))


def equireplicate(lines: Iterable[Sequence[str]]) -> bool:
    """Tell whether every label occurs equally often, and more than once."""
    counts = set(Counter(cell for line in lines for cell in line if cell).values())
    return len(counts) == 1 and counts != {1}
