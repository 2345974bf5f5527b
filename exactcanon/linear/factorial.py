"""Types III and IV in closed form, for a term with all its margins whose table may have gaps.

A function of those terms is known by its coefficients on the table's cells, the others being their
margins. It is zero on X0 if it sums to zero over each factor of F, whatever the other factors are.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from exactcanon.exact import integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import from_integers, to_integers
from exactcanon.exact.sparse import Sparse
from exactcanon.linear.cells import Block

_MOST_ENTRIES = 2**15  # in a dense table of functions; past this the sparse ways are quicker


class Sliced(NamedTuple):
    """Contrasts, each summed over some slices.

    Attributes:
        partial: Whether one of them leaves out a cell that occurs under its levels.
        most_slices: The most that any of them is summed over.
    """

    functions: Sparse
    partial: bool
    most_slices: int


class Factorial:
    """The whole table of a term's factors.

    Args:
        blocks: The term's and one for each subset of its factors.
    """

    def __init__(self, top: Block, blocks: Sequence[Block], width: int) -> None:
        self.blocks, self._top, self._width = blocks, top, width
        self._names = [factor.name for factor in top.term.factors]
        self._sizes = top.sizes
        self._filled = np.ravel_multi_index(top.levels, self._sizes)
        self._empty = np.setdiff1d(np.arange(math.prod(self._sizes)), self._filled)
        self._grid = np.indices(self._sizes).reshape(len(self._sizes), -1)

    @staticmethod
    def of(top: Block, blocks: Sequence[Block], width: int) -> Factorial | None:
        """Return the table of a block, if it is small and the model has all its margins."""
        inside = [block for block in blocks if block is top or top.contains(block)]
        size = math.prod(top.sizes)
        small = size * (size - top.count + 1) <= _MOST_ENTRIES
        whole = len(inside) == 2 ** len(top.names)
        return Factorial(top, inside, width) if small and whole and not top.term.numeric else None

    def suits(self, own: Block) -> bool:
        df = math.prod(size - 1 for size in own.sizes)
        return 0 < df * self._grid.shape[1] <= _MOST_ENTRIES

    def third(self, own: Block) -> Sparse:
        """Return the Type III hypothesis of the factorial by itself.

        The inner product of functions is a Kronecker product on the whole table, with I + J for
        each factor. So those that are orthogonal to the functions of X2 alone are F's contrasts
        plus its inverse's rows for the empty cells, centred on F's factors.
        """
        rows, gaps = self._contrasts(own), len(self._empty)
        if not gaps:
            return self._with_margins(rows[:, self._filled])
        inverse = np.ones((gaps, rows.shape[1]), np.int64)
        for name, size, levels in zip(self._names, self._sizes, self._grid):
            diagonal = size if name in own.names else size + 1
            inverse *= diagonal * (levels[self._empty, None] == levels) - 1
        empty_first = np.vstack([rows, inverse])[:, np.concatenate([self._empty, self._filled])]
        reduced, pivots = linalg.echelon(from_integers(empty_first))
        zero_on_gaps = np.array(pivots) >= gaps
        return self._with_margins(to_integers(reduced)[0][zero_on_gaps, gaps:])

    def fourth(self, own: Block) -> Sliced | None:
        """Return the Type IV hypothesis of the factorial by itself, if each contrast has a slice.

        A slice is F's table at one level of every other factor. There a function can only be a
        multiple of its contrast, so it is shared among the slices that have all of its cells.
        """
        others = [i for i, name in enumerate(self._names) if name not in own.names]
        rows, slices = self._contrasts(own), self._codes(others)
        broken = np.zeros((len(rows), int(slices.max()) + 1), bool)
        row, gap = np.nonzero(rows[:, self._empty])
        broken[row, slices[self._empty[gap]]] = True
        whole = np.count_nonzero(~broken, axis=1)
        if not whole.all():
            return None
        rows, left_out = rows[:, self._filled], broken[:, slices[self._filled]]
        functions = self._with_margins(np.where(left_out, 0, rows))
        return Sliced(functions, bool(rows[left_out].any()), int(whole.max()))

    def _codes(self, axes: list[int]) -> Array:
        """Return for each cell of the table its cell in a margin."""
        return np.asarray(np.ravel_multi_index(self._grid[axes], [self._sizes[i] for i in axes]))

    def _contrasts(self, own: Block) -> Array:
        axes = [self._names.index(factor.name) for factor in own.term.factors]
        return contrasts(own.sizes, (True,) * len(axes)).dense()[:, self._codes(axes)]

    @cached_property
    def _columns(self) -> Array:
        """For each cell that occurs, its column in each block."""
        return np.array([b.columns[b.codes[self._top.first]] for b in self.blocks]).T

    def _with_margins(self, on_cells: Array) -> Sparse:
        count, columns = len(on_cells), self._columns
        places = np.add.outer(np.arange(count) * self._width, columns.ravel())
        values = np.repeat(on_cells.ravel(), columns.shape[1])
        totals = integers.sums(places.ravel(), count * self._width, values)
        return Sparse.of(totals.reshape(count, self._width))


@lru_cache(maxsize=16)
def contrasts(sizes: tuple[int, ...], contrasted: tuple[bool, ...]) -> Sparse:
    """Return a Kronecker product: each level less the last for some factors, else each level."""
    rows = columns = np.zeros(1, np.int64)
    values, height = np.ones(1, np.int64), 1
    for size, contrast in zip(sizes, contrasted):
        count = size - 1 if contrast else size
        row = column = np.arange(count)
        value = np.ones(count, np.int64)
        if contrast:
            row, column = np.tile(row, 2), np.append(column, np.full(count, count))
            value = np.append(value, -value)
        rows = np.add.outer(rows * count, row).ravel()
        columns = np.add.outer(columns * size, column).ravel()
        values, height = np.outer(values, value).ravel(), height * count
    return Sparse(rows, columns, values, (height, math.prod(sizes)))
