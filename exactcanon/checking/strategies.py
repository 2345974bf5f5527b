"""Strategies for Hypothesis, under which a failure shrinks to a small design."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactcanon.arguments import whole_number
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Blocks = list[list[int]]
Table = dict[str, list[int]]


def _check_installed() -> None:
    try:
        import hypothesis  # noqa: F401
    except ImportError:
        raise InputError("strategies need the package hypothesis; install it") from None


def block_designs(
    *,
    max_treatments: int = 8,
    max_blocks: int = 10,
    max_block_size: int = 5,
    connected: bool = True,
    binary: bool = False,
) -> SearchStrategy[BlockDesign]:
    """Draw designs on the treatments 1 to v, with any replications and block sizes.

    Args:
        connected: False to draw disconnected designs as well.
        binary: True if no block may hold a treatment twice.
    """
    _check_installed()
    from hypothesis import strategies as st

    treatments = st.integers(1, whole_number(max_treatments, "max_treatments", 2))
    size = whole_number(max_block_size, "max_block_size", 2)
    block = st.lists(treatments, min_size=1, max_size=size, unique=binary)
    blocks = st.lists(block, min_size=1, max_size=whole_number(max_blocks, "max_blocks", 1))
    numbered = (blocks.map(_linked) if connected else blocks).map(_renumbered)
    # `builds` has a failure printed as the call that makes the design.
    return st.builds(BlockDesign, numbered.filter(lambda found: max(map(max, found)) > 1))


def _linked(blocks: Blocks) -> Blocks:
    """Change one plot of each block that shares no treatment with those before it."""
    result, seen = blocks[:1], set(blocks[0])
    for first, *rest in blocks[1:]:
        if seen.isdisjoint([first, *rest]):
            first = sorted(seen)[first % len(seen)]
        result.append([first, *rest])
        seen.update(result[-1])
    return result


def _ranks(labels: list[int]) -> list[int]:
    """Number the labels that occur from 1, with no gaps."""
    number = {x: n for n, x in enumerate(sorted(set(labels)), 1)}
    return [number[x] for x in labels]


def _renumbered(blocks: Blocks) -> Blocks:
    ranks = iter(_ranks(list(itertools.chain(*blocks))))
    return [list(itertools.islice(ranks, len(block))) for block in blocks]


def unbalanced_layouts(
    factors: Sequence[str] = ("A", "B"),
    *,
    max_levels: int = 4,
    max_count: int = 3,
    empty_cells: bool = True,
) -> SearchStrategy[Table]:
    """Draw crossed factors and a response `y`, as a dict of lists of integers.

    Each factor has at least two levels, numbered from 1. The response is from -100 to 100.

    Args:
        max_count: The most units in a cell.
        empty_cells: False to have a unit in every cell.
    """
    _check_installed()
    from hypothesis import strategies as st

    names = [factors] if isinstance(factors, str) else list(factors)
    if not names or len({*names, "y"}) <= len(names):
        raise InputError("factors must be one or more distinct names, none of them 'y'")
    levels = st.integers(2, whole_number(max_levels, "max_levels", 2))
    most = whole_number(max_count, "max_count", 1)
    responses = st.lists(st.integers(-100, 100), min_size=0 if empty_cells else 1, max_size=most)

    def tables(sizes: tuple[int, ...]) -> SearchStrategy[Table]:
        cells = list(itertools.product(*(range(1, size + 1) for size in sizes)))

        def table(drawn: tuple[list[int], ...]) -> Table:
            rows = [(*cell, y) for cell, values in zip(cells, drawn) for y in values]
            columns = {name: _ranks([row[i] for row in rows]) for i, name in enumerate(names)}
            return columns | {"y": [row[-1] for row in rows]}

        return st.tuples(*[responses] * len(cells)).map(table)

    drawn = st.tuples(*[levels] * len(names)).flatmap(tables)
    return drawn.filter(lambda table: all(len(set(table[name])) > 1 for name in names))
