"""Solving again and again with one positive definite rational matrix."""

import math
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from exactcanon.exact import integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.inverse import definite_inverse
from exactcanon.exact.matrix import Matrix, to_integers, wrap

NARROW = 8  # a right side, or a diagonal block, this many times narrower than the matrix is cheap
SPLIT_FROM = 100


class Solver:
    """It inverts the matrix once that would pay, and until then solves for each right side.

    The inverse is held as integers, so that a product reduces its long fractions only once.
    """

    def __init__(self, matrix: Matrix) -> None:
        self._matrix, self._size = matrix, matrix.shape[0]

    def solve(self, right: Matrix, left: Matrix | None = None) -> Matrix:
        """Return matrix^-1 right, or left' matrix^-1 right."""
        if not self._inverting_pays(right.shape[1]):
            solution = linalg.solve(self._matrix, right)
            return solution if left is None else left.T @ solution
        inverse, scale = self._inverse
        numerators, denominator = right._flint.numer_denom()
        product, scale = inverse * numerators, scale / denominator
        if left is not None:
            numerators, denominator = left._flint.numer_denom()
            product, scale = numerators.transpose() * product, scale / denominator
        return wrap(fmpq_mat(product) * scale)

    def _inverting_pays(self, width: int) -> bool:
        if "_inverse" in vars(self):
            return True
        wide = NARROW * width >= self._size > 1
        return wide or NARROW * max(map(len, self._blocks)) <= self._size

    @cached_property
    def _blocks(self) -> list[Array]:
        """The rows of each block on the diagonal, as of subjects that share no unit."""
        if self._size < SPLIT_FROM:
            return [np.arange(self._size)]
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(to_integers(self._matrix)[0] != 0, directed=False)
        return [np.flatnonzero(labels == label) for label in range(count)]

    @cached_property
    def _inverse(self) -> tuple[fmpz_mat, fmpq]:
        numerators, scale = to_integers(self._matrix)
        parts = [definite_inverse(numerators[np.ix_(rows, rows)]) for rows in self._blocks]
        common = math.lcm(*(denominator for _, denominator in parts))
        whole = np.zeros(numerators.shape, object)
        for rows, (part, denominator) in zip(self._blocks, parts):
            whole[np.ix_(rows, rows)] = part.astype(object) * (common // denominator)
        return integers.to_fmpz_mat(whole), fmpq(scale, common)
