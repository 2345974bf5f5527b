"""Divisors of a characteristic polynomial modulo primes, from the moments u' A^k u."""

from collections.abc import Sequence

import numpy as np
from flint import fmpz_mod_poly_ctx, nmod_poly

from exactcanon.exact import integers, modular
from exactcanon.exact.integers import Array, Table


class Operator:
    """An integer matrix A with diag(weights) A symmetric, so that its eigenvalues are real."""

    def __init__(self, matrix: Array, weights: Array) -> None:
        from scipy.sparse import csr_array

        self.size = len(matrix)
        self.weights = weights
        rows, columns = np.nonzero(matrix)
        entries = matrix[rows, columns]
        sizes: Array = abs(entries)
        # The largest absolute row sum, which bounds the eigenvalues.
        self.norm = integers.height(integers.sums(rows, self.size, sizes))
        # Entries are cut into digits so small that a row times residues is exact.
        room = modular.EXACT // next(modular.primes(self.size)) // 2
        longest = integers.height(np.bincount(rows, minlength=1))
        self._bits = (room if self.norm < room else room // longest).bit_length() - 1
        self._digits: list[Table] = []
        for shift in range(0, max(integers.height(sizes).bit_length(), 1), self._bits):
            digit = (np.sign(entries) * (sizes >> shift & 2**self._bits - 1)).astype(float)
            table = csr_array((digit, (rows, columns)), shape=matrix.shape)
            self._digits.insert(0, table if len(entries) < matrix.size // 16 else table.toarray())

    def times(self, vectors: Array, moduli: Array | int) -> Array:
        result = modular.reduce(self._digits[0] @ vectors, moduli)
        for digit in self._digits[1:]:
            result = modular.reduce(result * (2**self._bits % moduli) + digit @ vectors, moduli)
        return result

    def divisors(self, primes: Sequence[int], start: Array, degree: int) -> list[nmod_poly]:
        """Return for each prime the monic recurrence of det(U' W (x - A)^-1 U), U being `start`.

        By Jacobi's identity that determinant is a polynomial over the characteristic polynomial.
        So with `degree` equal to the size, each result divides the characteristic polynomial,
        whatever the prime and the vectors. With s vectors it usually holds each eigenvalue up
        to s times.
        """
        moments = self._moments(primes, start, degree)
        result = []
        for p, table in zip(primes, moments):
            series = [[nmod_poly(entry, p) for entry in row] for row in table.tolist()]
            # In 1/x each entry starts one place late, and their determinant len(series) places.
            known = _determinant(series, 2 * degree).coeffs()
            sequence = [0] * (len(series) - 1) + list(map(int, known))
            sequence = (sequence + [0] * 2 * degree)[: 2 * degree]
            recurrence = fmpz_mod_poly_ctx(p).minpoly(sequence)
            result.append(nmod_poly(list(map(int, recurrence.coeffs())), p))
        return result

    def _moments(self, primes: Sequence[int], start: Array, steps: int) -> Array:
        """Return u_i' W A^k u_j for k < 2 steps, indexed by prime, i, j and k."""
        size, width = start.shape
        moduli = np.array(primes, dtype=float)
        tiled = np.tile(moduli, width)
        weights = None
        if self.weights.min() != self.weights.max():
            weights = modular.reduce(
                (self.weights[:, None] % tiled.astype(int)).astype(float), tiled
            )
        current = modular.reduce(np.repeat(start.astype(float), len(primes), axis=1), tiled)
        moments = np.empty((2 * steps, width, width, len(primes)))
        shape = size, width, len(primes)
        for k in range(steps):
            weighted = current if weights is None else modular.reduce(current * weights, tiled)
            following = self.times(current, tiled)
            for place, other in enumerate((current, following), 2 * k):
                moments[place] = np.einsum(
                    "nip,njp->ijp", weighted.reshape(shape), other.reshape(shape)
                )
            current = following
        return np.transpose(moments.astype(np.int64) % np.array(primes), (3, 1, 2, 0))


def _determinant(series: list[list[nmod_poly]], length: int) -> nmod_poly:
    """Expand a small determinant of power series by its first row."""
    if len(series) == 1:
        return series[0][0]
    return sum(
        (-1) ** j
        * entry.mul_low(
            _determinant([row[:j] + row[j + 1 :] for row in series[1:]], length), length
        )
        for j, entry in enumerate(series[0])
    )
