"""Exact linear algebra on `Matrix`."""

import itertools
from collections.abc import Sequence

import numpy as np
from flint import fmpq_mat, fmpz_mat, nmod_mat

from exactcanon import limits
from exactcanon.exact.matrix import Matrix, from_integers, to_integers, wrap

_PRIME = 2**61 - 1


def zeros(rows: int, columns: int) -> Matrix:
    limits.check_dense(rows, columns)
    return wrap(fmpq_mat(rows, columns))


def identity(size: int) -> Matrix:
    result = zeros(size, size)
    for i in range(size):
        result._flint[i, i] = 1
    return result


def is_zero(matrix: Matrix) -> bool:
    return not matrix._flint


def stack(parts: Sequence[Matrix]) -> Matrix:
    """Put matrices one below another."""
    if len(parts) == 1:
        return parts[0]
    shape = sum(part.shape[0] for part in parts), parts[0].shape[1]
    limits.check_dense(*shape)
    entries = itertools.chain.from_iterable(part._flint.entries() for part in parts)
    return wrap(fmpq_mat(*shape, list(entries)))


def beside(parts: Sequence[Matrix]) -> Matrix:
    """Put matrices side by side."""
    return parts[0] if len(parts) == 1 else stack([part.T for part in parts]).T


def solve(matrix: Matrix, right: Matrix) -> Matrix:
    """Return matrix^-1 right, for a nonsingular matrix."""
    return wrap(matrix._flint.solve(right._flint)) if all(right.shape) else right


def _leading(echelon: fmpz_mat | nmod_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for row in range(rank):
        while echelon[row, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def echelon(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """Return the nonzero rows of the reduced row echelon form, and its pivot columns."""
    if not all(matrix.shape):
        return zeros(0, matrix.shape[1]), []
    reduced, rank = matrix._flint.rref()
    width = matrix.shape[1]
    rows = reduced if rank == matrix.shape[0] else wrap(reduced)[:rank, :]._flint
    return wrap(rows) if rank else zeros(0, width), _leading(reduced, rank)


def independent_columns(matrix: Matrix, rank: int) -> list[int]:
    """Return a basis among the columns of a matrix whose rank is known.

    Columns that are independent modulo a prime are independent, so finding enough is a proof.
    """
    if rank == matrix.shape[1]:
        return list(range(rank))
    reduced, found = nmod_mat(matrix._flint.numer_denom()[0], _PRIME).rref()
    return _leading(reduced, rank) if found == rank else echelon(matrix)[1]


def kernel(matrix: Matrix) -> Matrix:
    """Return columns that are a basis of the null space."""
    rows, pivots = echelon(matrix)
    width = matrix.shape[1]
    free = sorted(set(range(width)) - set(pivots))
    basis = stack([-rows[:, free], identity(len(free))])
    return basis[np.argsort(pivots + free).tolist(), :]


def primitive(matrix: Matrix) -> Matrix:
    """Scale each column, by a positive number, to integers with no common factor."""
    numerators = to_integers(matrix)[0]
    return from_integers(numerators // np.maximum(np.gcd.reduce(abs(numerators), axis=0), 1))
