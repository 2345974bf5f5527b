"""Finding a line of headings, by the words that the caller knows."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from exactcanon.reading.carriers.printed import Cell, Row
from exactcanon.reading.printouts.words import is_figure, joined, overlap, phrases

# What stands under a heading: only figures, or any text. None for a heading that is not known.
Content = Literal["figures", "text"] | None
Holds = Callable[[str], Content]

_LONGEST = 6  # words


def headings(row: Row, holds: Holds) -> list[Cell] | None:
    """Return the headings of a row, or None if it is no line of headings."""
    if row.text.endswith(" stratum"):  # as Genstat heads part of a table
        return None
    return _accepted(list(row.cells) if row.ruled else _grouped(row.cells, holds), row, holds)


def stacked(upper: Row, lower: Row, holds: Holds) -> list[Cell] | None:
    """Return the headings that two lines make together, as `Sum of` over `Squares` does."""
    if upper.ruled != lower.ruled or (upper.table, upper.line + 1) != (lower.table, lower.line):
        return None
    if any(is_figure(cell.text) for cell in (*upper.cells, *lower.cells)):
        return None
    above, below = (list(x.cells) if x.ruled else phrases(x.cells) for x in (upper, lower))
    found = [cell for cell in above if not any(overlap(cell, x) for x in below)]
    helped = False
    for cell in below:
        over = [x for x in above if overlap(cell, x)]
        whole = joined([*over, cell])
        if len(over) > 1 or (over and over[0].text and not holds(whole.text)):
            return None
        helped |= bool(over and over[0].text and cell.text)
        found.append(whole)
    found.sort(key=lambda cell: cell.start)
    return _accepted(found, lower, holds) if helped else None


def _accepted(cells: list[Cell], row: Row, holds: Holds) -> list[Cell] | None:
    unknown = [cell.text for cell in cells if cell.text and not holds(cell.text)]
    known = sum(bool(cell.text) for cell in cells) - len(unknown)
    if any(map(is_figure, unknown)):
        return None
    if row.ruled:
        return cells if known > 1 else None
    sentence = any(len(text.split()) > 3 or re.search(r"[,;|]|:$", text) for text in unknown)
    return cells if known > len(unknown) and not sentence else None


def _grouped(words: Sequence[Cell], holds: Holds) -> list[Cell]:
    """Take the longest known heading at each place; words between those stay together."""
    found: list[Cell] = []
    left = [word for word in words if word.text != "\\"]  # as pandas ends a line that goes on
    stray = False
    while left:
        runs = (left[:count] for count in range(min(len(left), _LONGEST), 0, -1))
        run = next((x for x in runs if _is_heading(x, holds)), None)
        if run is None and stray and left[0].start - found[-1].end == 1:
            found.append(joined([found.pop(), left[0]]))
        else:
            found.append(joined(run or left[:1]))
        left, stray = left[len(run or [None]) :], run is None
    return found


def _is_heading(words: Sequence[Cell], holds: Holds) -> bool:
    text = joined(words).text
    return len(phrases(words)) == 1 and not re.search("[,;|]", text) and holds(text) is not None
