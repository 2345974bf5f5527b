"""Integer matrices with few entries, of any length."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers
from exactcanon.exact.integers import Array, Table

_DENSE_CELLS = 2**18  # up to here a dense product is quicker than importing SciPy


@dataclass(frozen=True, eq=False)
class Sparse:
    """The row, column and value of each entry that is not zero, in any order.

    Example:
        >>> m = Sparse.of(np.array([[1, 0], [2**40, 3]]))
        >>> (m.T @ m).dense().tolist()
        [[1208925819614629174706177, 3298534883328], [3298534883328, 9]]
    """

    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]

    @staticmethod
    def of(array: Array) -> Sparse:
        rows, columns = np.nonzero(array)
        return Sparse(rows, columns, _narrowed(array[rows, columns]), (len(array), array.shape[1]))

    @staticmethod
    def zeros(rows: int, columns: int) -> Sparse:
        nothing = np.zeros(0, np.int64)
        return Sparse(nothing, nothing, nothing, (rows, columns))

    @staticmethod
    def indicators(codes: Array, count: int) -> Sparse:
        """Return a row for each code, with 1 in that column."""
        return Sparse(
            np.arange(len(codes)), codes, np.ones(len(codes), np.int64), (len(codes), count)
        )

    @staticmethod
    def identity(size: int) -> Sparse:
        return Sparse.indicators(np.arange(size), size)

    @staticmethod
    def summed(rows: Array, columns: Array, values: Array, shape: tuple[int, int]) -> Sparse:
        """Add up the values given for each place."""
        keys, size = rows * shape[1] + columns, shape[0] * shape[1]
        if size <= 8 * len(keys):
            return Sparse.of(integers.sums(keys, size, values).reshape(shape))
        places, codes = np.unique(keys, return_inverse=True)
        totals = integers.sums(codes, len(places), values)
        kept = np.flatnonzero(totals)
        rows, columns = np.divmod(places[kept], max(shape[1], 1))
        return Sparse(rows, columns, _narrowed(totals[kept]), shape)

    @staticmethod
    def stack(parts: Sequence[Sparse]) -> Sparse:
        """Put matrices one below another."""
        starts = [0, *itertools.accumulate(part.shape[0] for part in parts)]
        return Sparse(
            np.concatenate([part.rows + start for part, start in zip(parts, starts)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.values for part in parts]),
            (starts[-1], parts[0].shape[1]),
        )

    @staticmethod
    def beside(parts: Sequence[Sparse]) -> Sparse:
        return Sparse.stack([part.T for part in parts]).T

    def __bool__(self) -> bool:
        return bool(len(self.values))

    @property
    def T(self) -> Sparse:
        return Sparse(self.columns, self.rows, self.values, (self.shape[1], self.shape[0]))

    def dense(self) -> Array:
        limits.check_dense(*self.shape)
        result = np.zeros(self.shape, self.values.dtype)
        result[self.rows, self.columns] = self.values
        return result

    def floats(self, values: Array) -> Table:
        """Return a matrix of doubles to multiply by, with `values` in the places of ours."""
        if self.shape[0] * self.shape[1] <= max(_DENSE_CELLS, 8 * len(values)):
            result = np.zeros(self.shape)
            result[self.rows, self.columns] = values
            return result
        from scipy.sparse import csr_array

        return csr_array((values.astype(float), (self.rows, self.columns)), shape=self.shape)

    def take_rows(self, chosen: Array) -> Sparse:
        """Return the rows with the given indices, which are distinct."""
        if not (self and len(chosen)):
            return Sparse.zeros(len(chosen), self.shape[1])
        place = np.full(self.shape[0], -1)
        place[chosen] = np.arange(len(chosen))
        rows = place[self.rows]
        kept = rows >= 0
        shape = len(chosen), self.shape[1]
        return Sparse(rows[kept], self.columns[kept], _narrowed(self.values[kept]), shape)

    def take_columns(self, chosen: Array) -> Sparse:
        return self.T.take_rows(chosen).T

    def put_rows(self, places: Array, count: int) -> Sparse:
        """Return `count` rows, which are zero but for ours in the given places."""
        return Sparse(places[self.rows], self.columns, self.values, (count, self.shape[1]))

    def put_columns(self, places: Array, count: int) -> Sparse:
        return self.T.put_rows(places, count).T

    def used_rows(self) -> Array:
        """Return the indices of the rows that are not zero."""
        return np.flatnonzero(np.bincount(self.rows, minlength=self.shape[0]))

    def trimmed(self) -> Sparse:
        """Return the rows that are not zero."""
        return self.take_rows(self.used_rows())

    def scale_rows(self, factors: Array) -> Sparse:
        """Multiply each row by its own number, which is not zero."""
        values = integers.multiply(self.values, factors[self.rows])
        return Sparse(self.rows, self.columns, values, self.shape)

    def __mul__(self, factor: int) -> Sparse:
        """Multiply by a number that is not zero."""
        if factor == 1:
            return self
        values = integers.multiply(self.values, integers.array([factor]))
        return Sparse(self.rows, self.columns, values, self.shape)

    def __add__(self, other: Sparse) -> Sparse:
        if not (self and other):
            return self or other
        rows, columns, values = (
            np.concatenate(pair) for pair in zip(self._entries, other._entries)
        )
        return Sparse.summed(rows, columns, values, self.shape)

    @property
    def _entries(self) -> tuple[Array, Array, Array]:
        return self.rows, self.columns, self.values

    def __sub__(self, other: Sparse) -> Sparse:
        return self + Sparse(other.rows, other.columns, -other.values, other.shape)

    @cached_property
    def _by_row(self) -> tuple[Array, Array, Array]:
        """The entries in order of row, and where each row ends there and how many it has."""
        counts = np.bincount(self.rows, minlength=self.shape[0])
        return self.rows.argsort(kind="stable"), counts.cumsum(), counts

    def __matmul__(self, other: Sparse) -> Sparse:
        (height, inner), width = self.shape, other.shape[1]
        if not (self and other):
            return Sparse.zeros(height, width)
        order, ends, counts = other._by_row
        repeats = counts[self.columns]
        pairs = int(repeats.sum())
        if height * inner + inner * width + height * width <= 4 * pairs:
            return Sparse.of(integers.product(self.dense(), other.dense()))
        limits.check_dense(pairs, 1)
        left = np.arange(len(repeats)).repeat(repeats)
        right = order[np.arange(pairs) + (ends[self.columns] - repeats.cumsum())[left]]
        values = integers.multiply(self.values[left], other.values[right])
        return Sparse.summed(self.rows[left], other.columns[right], values, (height, width))


def _narrowed(values: Array) -> Array:
    return integers.widen(values, integers.height(values)) if values.dtype == object else values
