"""Exact arithmetic on NumPy arrays of integers.

An array is int64 while a bound shows that nothing can overflow, and otherwise holds Python's
integers. Large tables with few entries may be SciPy's sparse arrays of int64.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from exactcanon import limits

Array = NDArray[Any]
Table = Any  # an Array, or a SciPy sparse array

WORD = 2**63
_DOUBLE = 2**53  # a float64 holds every integer up to here
_DENSE_CELLS = 2**15


def array(values: Sequence[int]) -> Array:
    fits = not values or max(max(values), -min(values)) < WORD
    return np.array(values, dtype=np.int64 if fits else object)


def height(table: Table) -> int:
    """Return the largest absolute value."""
    entries = table if isinstance(table, np.ndarray) else table.data
    return int(np.abs(entries).max()) if entries.size else 0


def widen(values: Array, bound: int) -> Array:
    """Return `values` in a type that holds results as large as `bound`."""
    return values.astype(np.int64 if bound < WORD else object, copy=False)


def multiply(left: Array, right: Array) -> Array:
    """Return the entrywise product."""
    bound = max(height(left), 1) * max(height(right), 1)
    result: Array = widen(left, bound) * widen(right, bound)
    return result


def sums(codes: Array, size: int, values: Array | None) -> Array:
    """Add up `values` (ones if None) for each code in range(size)."""
    if values is None:
        return np.bincount(codes, minlength=size)
    values = widen(values, height(values) * len(values))
    totals = np.zeros(size, dtype=values.dtype)
    np.add.at(totals, codes, values)
    return totals


def tabulate(rows: Array, columns: Array, shape: tuple[int, int], values: Array | None) -> Table:
    """Add up `values` (ones if None) for each pair of a row code and a column code."""
    cells = shape[0] * shape[1]
    if cells <= _DENSE_CELLS or (values is not None and height(values) * len(values) >= WORD):
        limits.check_dense(*shape)
        return sums(rows * shape[1] + columns, cells, values).reshape(shape)
    from scipy.sparse import csr_array

    data = np.ones(len(rows), np.int64) if values is None else values.astype(np.int64)
    table = csr_array((data, (rows, columns)), shape=shape)
    table.sum_duplicates()  # SciPy 1.13.0 leaves them, and we read the entries one by one
    return table


def dense(table: Table) -> Array:
    if isinstance(table, np.ndarray):
        return table
    limits.check_dense(*table.shape)
    result: Array = table.toarray()
    return result


def filled(table: Table) -> tuple[Array, Array, Array]:
    """Return the rows, columns and values of the entries that are not zero."""
    if isinstance(table, np.ndarray):
        rows, columns = np.nonzero(table)
        return rows, columns, table[rows, columns]
    listed = table.tocoo()
    return listed.row, listed.col, listed.data


def to_fmpz_mat(table: Table) -> fmpz_mat:
    limits.check_dense(*table.shape)
    return fmpz_mat(*table.shape, dense(table).ravel().tolist())


def from_fmpz_mat(matrix: fmpz_mat) -> Array:
    return array(list(map(int, matrix.entries()))).reshape(matrix.nrows(), matrix.ncols())


def converted(table: Table, kind: type) -> Table:
    """Return the table in another type, and dense if BLAS would then multiply it sooner."""
    table = table.astype(kind)
    full = not isinstance(table, np.ndarray) and 12 * table.nnz > math.prod(table.shape)
    return table.toarray() if full and kind is np.float64 else table


def product(left: Table, right: Table) -> Array:
    """Return left @ right, by the fastest means that cannot round or overflow."""
    bound = max(height(left), 1) * max(height(right), 1) * max(left.shape[1], 1)
    limits.check_dense(left.shape[0], right.shape[1], bound.bit_length() if bound >= WORD else 0)
    if bound >= WORD:
        return from_fmpz_mat(to_fmpz_mat(left) * to_fmpz_mat(right))
    kind = np.float64 if bound < _DOUBLE else np.int64
    return dense(converted(left, kind) @ converted(right, kind)).astype(np.int64)


def reciprocals(divisors: Sequence[int]) -> tuple[Array, int]:
    """Return 1 / divisor for each, as a column of integers and their common denominator."""
    common = math.lcm(*set(divisors))
    return array([common // divisor for divisor in divisors])[:, None], common


def quotient_form(left: Table, sizes: Array, right: Table) -> tuple[Array, int]:
    """Return left' diag(sizes)^-1 right as integers and their common denominator."""
    scale, denominator = reciprocals(sizes.tolist())
    return weighted_form(left, scale, right), denominator


def weighted_form(left: Table, weights: Array, right: Table) -> Array:
    """Return left' diag(weights) right, for a column of weights."""
    if (weights == 1).all():
        return product(left.T, right)
    room = (WORD // (max(height(left), 1) * max(height(right), 1) * len(weights))).bit_length() - 2
    if room < 8:
        return product(left.T, multiply(dense(right), weights))
    # Many different sizes have a huge common multiple: take it a few bits at a time.
    signs = np.sign(weights).astype(np.int64)
    sizes: Array = abs(weights)
    total = product(left.T, right * (signs * (sizes & (1 << room) - 1).astype(np.int64)))
    for shift in range(room, height(weights).bit_length(), room):
        limb = signs * (sizes >> shift & (1 << room) - 1).astype(np.int64)
        total = total + (product(left.T, right * limb).astype(object) << shift)
    return total
