"""Cells of a table that may be codes and not values. Each is kept, with a doubt."""

import re
from collections import Counter
from collections.abc import Iterator

from exactcanon.errors import quoted
from exactcanon.model.layout import Layout
from exactcanon.reading import names
from exactcanon.reading.cells import SAMPLE
from exactcanon.reading.edges import NO_PLOT
from exactcanon.reading.forms.summaries import FIGURE, Column

_NUMBERS = frozenset(
    whole + tail
    for whole in ("-1", "-9", *(sign + "9" * n for sign in ("", "-") for n in range(2, 8)))
    for tail in ("", ".0", ".00", ".000", ".9", ".99", ".999")
    if whole != "-1" or "9" not in tail
)
_CODES = _NUMBERS | set(NO_PLOT) - {"*"}  # a factor warns of a star itself


def doubts(table: Layout) -> Iterator[str]:
    for name in table.names:
        cells: Column = table.columns[name]
        for code in sorted(_CODES.intersection(cells)):
            if _far_out(code, name, cells) if code in _NUMBERS else _rare(code, cells):
                yield (
                    f"{quoted(code)} in {quoted(name)}, {table.place(cells.index(code))}, is "
                    "unlike the rest but was kept; if it marks a missing value, give "
                    f"--missing {code}"
                )
    first: Column = table.columns[table.names[0]]
    marked = [row for row, x in enumerate(first[: 5 * SAMPLE]) if x and re.match(r"#\w", x)]
    if marked and 2 * len(marked) < len(first[: 5 * SAMPLE]) and "/" not in str(first[marked[0]]):
        yield f"{table.place(marked[0])} starts with '#' like a comment, but was read as data"


def _far_out(code: str, name: str, cells: Column) -> bool:
    """Tell whether a number is the only negative one, or lies well beyond all the others."""
    value = float(code)
    if value > 0 and (names.names_treatments(name) or names.names(names.PLOT, name)):
        return False  # a check is often numbered 99
    step = len(cells) // (5 * SAMPLE) + 1
    for part in (cells[::step], cells):  # a sample settles most columns
        rest = [float(x) for x in set(part) - _NUMBERS if x and FIGURE.fullmatch(x)]
        if len(rest) < (5 if value == -1 else 3):
            return False
        low, high = min(rest), max(rest)
        far = max(low - value, value - high) > max(2 * (high - low), abs(value) / 5)
        if not (far or (value <= -9 and low >= 0)):
            return False
    return True


def _rare(code: str, cells: Column) -> bool:
    """Tell a dash among the levels of a factor from one that is a level, as in + and -."""
    counts = Counter(filter(None, cells))
    dashes = counts.pop(code)
    return len(counts) > 1 and "+" not in counts and 2 * dashes <= min(counts.values())
