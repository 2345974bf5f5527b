"""What in a field plan may not be plots, or may be another plan. It is kept, with a doubt."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from exactcanon.errors import listing, quoted
from exactcanon.reading.cells import filled, transposed
from exactcanon.reading.edges import apart, numbering, repeats
from exactcanon.reading.labels import Grid


def doubts(rows: Grid, lines: Sequence[int], columns: Sequence[int]) -> Iterator[str]:
    """Question a plan whose rows and columns had these places in the file."""
    labels = [cell for row in rows for cell in row if cell]
    if len(set(labels)) == len(labels) and any(len(x) > 1 for x in labels):
        yield (
            f"no treatment occurs twice in the plan ({listing(labels, 3)}); if a cell is a whole "
            "row or has a plot number, set its parts apart"
        )
    inside = {cell for row in rows[1:-1] for cell in row[1:-1]}
    for name, grid, places in (("row", rows, lines), ("column", transposed(rows), columns)):
        yield from _of_edges(name, grid, inside)
        yield from _of_alleys(name, grid)
        yield from _of_parts(name, grid, places)
    yield from _of_halves(rows)


def _of_edges(name: str, grid: Grid, inside: set[str]) -> Iterator[str]:
    """An edge may be guard plots, headings or a key."""
    for end, edge, rest in (("first", grid[0], grid[1:]), ("last", grid[-1], grid[:-1])):
        labels = set(filter(None, edge))
        if len(labels) == 1 < filled(edge) and inside and not labels & inside:
            yield (
                f"{quoted(*labels)} fills an edge of the plan and is not inside it, but was "
                f"kept as a treatment; if it marks guard plots, give --missing {quoted(*labels)}"
            )
        elif apart(edge, rest) and len(rest) > 1:
            yield (
                f"the {end} {name} of the plan has labels found nowhere else "
                f"({listing(filter(None, edge), 3)}); if they are not plots, remove them"
            )
        elif len(edge) > 2 < len(rest) and numbering(edge) == "" and _spoils(edge, rest):
            yield (
                f"the {end} {name} of the plan counts {listing(edge, 3)} like headings, but was "
                "kept; if those are not plots, remove them"
            )


def _spoils(edge: list[str], rest: Grid) -> bool:
    """Tell whether the edge alone makes a treatment recur in most lines that cross it."""
    crossing = transposed(rest)
    again = sum(label in line for label, line in zip(edge, crossing))
    return 2 * again > len(edge) and not repeats(crossing)


def _of_alleys(name: str, grid: Grid) -> Iterator[str]:
    """A label that fills inner lines, and is in no other, may be a path or a washout period."""
    kinds = [set(filter(None, line)) for line in grid]
    mixed = set[str]().union(*(x for x in kinds if len(x) > 1))
    for line, labels in zip(grid[1:-1], kinds[1:-1]):
        if not (len(labels) == 1 < filled(line) and mixed) or labels & (mixed | kinds[0]):
            continue
        if filled(line) > 3 or len(*labels) > max(map(len, mixed)):  # or it may be so by chance
            yield (
                f"{quoted(*labels)} fills a {name} of the plan, but was kept as a treatment; if it "
                f"marks an alley or a washout, give --missing {quoted(*labels)}"
            )


def _of_parts(name: str, grid: Grid, places: Sequence[int]) -> Iterator[str]:
    """Gaps may set off whole squares, or a key."""
    starts = [i for i in range(1, len(grid)) if places[i] > places[i - 1] + 1]
    parts = [grid[a:b] for a, b in itertools.pairwise([0, *starts, len(grid)])]
    if len(parts) < 2 or min(map(len, parts)) < 2:
        return
    counts = [Counter(cell for line in part for cell in line if cell) for part in parts]
    others = set[str]().union(*counts[:-1])
    if all(x.keys() == others and x.total() > len(x) for x in counts):
        yield (
            f"gaps set off {len(parts)} plans of the same treatments, which were read as one with "
            f"{len(grid)} {name}s; close the gaps if it is one, or else give a table of plots"
        )
    elif all(
        filled(line) == 2 < filled(grid[0]) and len(others.intersection(line)) == 1
        for line in parts[-1]
    ):
        yield f"the last {len(parts[-1])} {name}s of the plan look like a key; if so, remove them"


def _of_halves(rows: Grid) -> Iterator[str]:
    """Words that always stand before the same word may be halves of labels, as in `Low N`."""
    counts = Counter(cell for row in rows for cell in row if cell)
    pairs = Counter(pair for row in rows for pair in itertools.pairwise(row) if all(pair))
    for half in (0, 1):
        bound = [x for x, n in pairs.items() if n == counts[x[half]] > 2]
        for word, n in Counter(x[1 - half] for x in bound).items():
            if n > 1:
                label = " ".join(next(x for x in bound if x[1 - half] == word))
                yield f"{quoted(label)} was read as two plots; if it is one, put it in quotes"
