"""Rows of a table that seem not to be units: totals, means, statistics and notes.

Each is kept, with a doubt. Totals and means are known by their arithmetic, in any language.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from exactcanon.errors import listing
from exactcanon.model.layout import Layout
from exactcanon.reading.account import line_numbers
from exactcanon.reading.cells import SAMPLE

Column = Sequence[str | None]

FIGURE = re.compile(r"-?(?=\.?[0-9])[0-9]{0,15}(?:\.([0-9]{0,20}))?")

_COLUMNS = 8  # of each kind, since more would bring agreement by chance
_FOOT = 6  # rows at the end in which a summary of the whole table is sought
_STATISTIC = re.compile(r"(?i)(?:l\.?s\.?d|s\.?e\.?[dm]?|s\.?d|c\.?v)\.?(?:[ (%][\W\dp]*)?")
_KNOWN = re.compile(r"(?i)(?:grand )?(?:total|mean|average):?")  # a factor warns of these itself


def doubts(table: Layout) -> Iterator[str]:
    if table.size < 5 or not table.lines:
        return
    columns: list[Column] = [table.columns[name] for name in table.names]
    factors = [x for x in columns if _is_factor(x[:SAMPLE])][:_COLUMNS]
    figures = [x for x in columns if _is_measured(x[:SAMPLE])][:_COLUMNS]
    found = itertools.chain(_subtotals(factors, figures), _at_the_foot(factors, figures))
    for rows, what in itertools.islice(found, 1):
        if not any(_KNOWN.fullmatch(x[rows[0]] or "") for x in factors):
            lines = line_numbers([table.lines[row] for row in rows])
            them = "them" if rows[1:] else "it"
            yield f"{lines} may hold {what} and not data; if so, remove {them}"


def _is_factor(cells: Column) -> bool:
    """Most of a factor's cells are labels that recur."""
    counts = Counter(filter(None, cells))
    return 2 * sum(n for n in counts.values() if n > 1) > len(cells) >= 1.5 * len(counts)


def _is_measured(cells: Column) -> bool:
    """A measurement takes many values, and unlike the numbers of plots they do not count."""
    values = set(filter(None, cells))
    figures = [x for x in values if FIGURE.fullmatch(x)]
    counting = {str(n) for n in range(len(figures) + 1)}.issuperset(figures)
    return 2 * len(figures) > len(values) > 3 and not counting


def _subtotals(factors: list[Column], figures: list[Column]) -> Iterator[tuple[list[int], str]]:
    """Find a label, or a blank beside labels, whose every row sums up those since its last."""
    for factor in factors:
        places: dict[str | None, list[int]] = {}
        for row, label in enumerate(factor[: 5 * SAMPLE]):
            if any(x[row] for x in factors):
                places.setdefault(label, []).append(row)
        for rows in places.values():
            runs = [(a + 1, b) for a, b in itertools.pairwise([-1, *rows]) if b > a + 1]
            if len(runs) > 1 and (what := _arithmetic(figures, runs, 1 / 2000)):
                yield rows, what


def _at_the_foot(factors: list[Column], figures: list[Column]) -> Iterator[tuple[list[int], str]]:
    """Look at the last rows for as long as all their labels are new."""
    size = len(factors[0]) if factors else 0
    foot: list[tuple[int, list[str]]] = []
    for row in range(size - 1, max(size - _FOOT - 1, 3), -1):
        labels = [(x, label) for x in factors if (label := x[row])]
        new = [label for x, label in labels if x.index(label) == row]
        if len(new) < len(labels):
            break
        foot.insert(0, (row, new))
    for row, new in (x for x in foot if x[1]):
        if what := _arithmetic(figures, [(0, row)], 1 / 30):
            yield [row], what
        elif any(map(_STATISTIC.fullmatch, new)):
            yield [row], f"a statistic ({listing(new)})"
        elif (
            len(new) == len(factors) > 1
            and not all(map(FIGURE.fullmatch, new))
            and not any(1 in Counter(x[: foot[0][0]]).values() for x in factors)
        ):
            yield [row], f"a note or a heading ({listing(new, 3)})"


def _arithmetic(figures: list[Column], runs: list[tuple[int, int]], chance: float) -> str | None:
    """Tell whether the row after each run is its total or mean, more closely than by chance."""
    for cells, what in itertools.product(figures, ("total", "mean")):
        odds: dict[tuple[str | None, ...], float] = {}  # a run that recurs is no more evidence
        for start, end in runs:
            if (odd := _agreement(cells[start:end], cells[end], what == "mean")) is None:
                break
            odds[tuple(cells[start:end])] = odd
        else:
            if math.prod(odds.values()) < chance:
                return f"the {what} of the rows above"
    return None


def _agreement(cells: Column, summary: str | None, mean: bool) -> float | None:
    """Return roughly the chance of so close an agreement, or None if there is none."""
    if not (summary and (figure := FIGURE.fullmatch(summary))):
        return None
    values = [float(x) for x in cells if x and FIGURE.fullmatch(x)]
    if len(values) < 2:
        return None
    given = float(summary)
    unit = max(10.0 ** -len(figure[1] or ""), abs(given) * 1e-12)
    if abs(math.fsum(values) / (len(values) if mean else 1) - given) > 0.51 * unit:
        return None
    chance = unit / (max(*values, given) - min(*values, given) + unit)
    return chance if chance < 1 / 4 else 1  # any neighbour in a smooth column would agree
