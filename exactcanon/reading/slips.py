"""What looks like a slip of typing: the one block or label that is unlike all the others."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import listing, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading.labels import NUMBER

K = TypeVar("K")


def _exceptions(counts: Mapping[K, int]) -> tuple[int, list[K]]:
    """Return the usual count, and the keys that have another if those are very few."""
    usual, times = Counter(counts.values()).most_common(1)[0]
    odd = [key for key, count in counts.items() if count != usual]
    few = len(odd) <= max(2, len(counts) // 10) and times >= 2 * len(odd)
    return usual, odd if few else []


def in_design(design: BlockDesign, lines: Sequence[int] = ()) -> Iterator[str]:
    """
    >>> next(in_design(BlockDesign([[1, 2, 3], [1, 2], [1, 3, 4], [2, 3, 4]])))
    'block 2 has size 2, where the others have 3'
    """

    def place(index: int) -> str:
        return f"block {index + 1}" + (f" (line {lines[index]})" if lines else "")

    blocks = design.blocks
    usual, odd = _exceptions(dict(enumerate(map(len, blocks))))
    for index in odd:
        yield f"{place(index)} has size {len(blocks[index])}, where the others have {usual}"
    usual, odd = _exceptions({i: len(x) - len(set(x)) for i, x in enumerate(blocks)})
    for index in [] if usual else odd:
        yield f"{place(index)} holds {quoted(Counter(blocks[index]).most_common(1)[0][0])} twice"
    first = {x: index for index, block in reversed(list(enumerate(blocks))) for x in block}
    counts = Counter(x for block in blocks for x in block)
    usual, rare = _exceptions(counts)
    for label in rare or _rare(counts):
        yield (
            f"{quoted(label)}, first in {place(first[label])}, has replication {counts[label]}, "
            f"where most treatments have {usual}"
        )
    if unused := [x for x in design.treatments if x not in counts]:
        yield f"no block holds {listing(unused)}"


def _rare(counts: Counter[Hashable]) -> list[Hashable]:
    """Return the one or two labels that occur once, among others that all occur often."""
    once = [label for label, count in counts.items() if count == 1]
    return once if len(once) <= 2 < min(set(counts.values()) - {1}, default=0) else []


def in_layout(layout: Layout, columns: Sequence[str]) -> Iterator[str]:
    for name in columns:
        cells = layout.cells(name)
        counts = Counter(cell for cell in cells if cell is not None)
        words = [cell for cell in counts if not NUMBER.fullmatch(str(cell))]
        if 0 < len(words) <= 2 and 4 * sum(map(counts.__getitem__, words)) < counts.total():
            odd, fault = words, "is not a number, as the rest are"
        else:
            odd, fault = _rare(counts), "occurs only once"
        for label in odd:
            yield f"{quoted(label)} in {quoted(name)}, {layout.place(cells.index(label))}, {fault}"
