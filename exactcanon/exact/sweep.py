"""Symmetric elimination modulo one prime, in float64 as in `modular`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import nmod_mat

from exactcanon.exact.integers import Array
from exactcanon.exact.modular import reduce

_SWEPT_UP_TO = 32


@dataclass(frozen=True)
class Inverse:
    """The inverse and determinant of a principal submatrix, with zeros in the other places.

    Attributes:
        kept: For each row, whether it is in the submatrix.
    """

    matrix: Array
    kept: Array
    determinant: int


def invert(matrix: Array, p: int) -> Inverse:
    """Invert a principal submatrix that has the whole rank of a symmetric matrix modulo p."""
    if not matrix.any():
        return Inverse(matrix, np.zeros(len(matrix), bool), 1)
    first = _by_halves(matrix, p)
    if first.kept.all():
        return first
    if not first.kept.any():
        return _with_pivoting(matrix, p)
    # A pivot that was zero in its turn need not be so now, unless the matrix is semidefinite.
    kept = np.flatnonzero(first.kept)
    order = np.concatenate([kept, np.flatnonzero(~first.kept)])
    corner = Inverse(first.matrix[np.ix_(kept, kept)], first.kept[kept], first.determinant)
    whole, back = _bordered(matrix[np.ix_(order, order)], corner, invert, p), np.argsort(order)
    return Inverse(whole.matrix[np.ix_(back, back)], whole.kept[back], whole.determinant)


def _by_halves(matrix: Array, p: int) -> Inverse:
    """Take the pivots on the diagonal in order, passing over those that are zero."""
    if len(matrix) <= _SWEPT_UP_TO:
        return _swept(matrix.copy(), p)
    half = len(matrix) // 2
    return _bordered(matrix, _by_halves(matrix[:half, :half], p), _by_halves, p)


def _bordered(
    matrix: Array, first: Inverse, invert_rest: Callable[[Array, int], Inverse], p: int
) -> Inverse:
    """Extend the inverse of a leading block by way of its Schur complement."""
    half = len(first.kept)
    border = matrix[half:, :half]
    solved = reduce(border @ first.matrix, p)
    second = invert_rest(reduce(matrix[half:, half:] - solved @ border.T, p), p)
    corner = reduce(-(second.matrix @ solved), p)
    result = np.empty(matrix.shape)
    result[:half, :half] = reduce(first.matrix - solved.T @ corner, p)
    result[half:, :half], result[:half, half:] = corner, corner.T
    result[half:, half:] = second.matrix
    kept = np.concatenate([first.kept, second.kept])
    return Inverse(result, kept, first.determinant * second.determinant % p)


def _swept(matrix: Array, p: int) -> Inverse:
    """Apply the sweep operator, which leaves the negative of the inverse."""
    kept, determinant = np.zeros(len(matrix), bool), 1
    for k in range(len(matrix)):
        if pivot := int(matrix[k, k]) % p:
            kept[k], determinant = True, determinant * pivot % p
            row = matrix[k].copy()
            row[k] = -1
            matrix[k] = matrix[:, k] = 0
            matrix -= row[:, None] * reduce(row * pow(pivot, -1, p), p)
            reduce(matrix, p)
    return Inverse(-matrix * (kept[:, None] & kept), kept, determinant)


def _with_pivoting(matrix: Array, p: int) -> Inverse:
    """Independent columns of a symmetric matrix meet the same rows in a nonsingular block."""
    used = np.flatnonzero(matrix.any(axis=0))
    echelon, rank = _to_flint(matrix[np.ix_(used, used)], p).rref()
    pivots, column = [], 0
    for row in range(rank):
        while echelon[row, column] == 0:
            column += 1
        pivots.append(used[column])
    block = _to_flint(matrix[np.ix_(pivots, pivots)], p)
    result, kept = np.zeros(matrix.shape), np.zeros(len(matrix), bool)
    entries = np.array(list(map(int, block.inv().entries())), float)
    result[np.ix_(pivots, pivots)], kept[pivots] = reduce(entries.reshape(rank, rank), p), True
    return Inverse(result, kept, int(block.det()))


def _to_flint(matrix: Array, p: int) -> nmod_mat:
    return nmod_mat(*matrix.shape, (matrix.astype(np.int64) % p).ravel().tolist(), p)
