"""The characteristic polynomial of a symmetric pencil, by modular methods that prove their result.

See notes/mathematics.md for the proofs. Where none of the methods applies, FLINT's is used.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq_poly, fmpz_poly, nmod_poly

from exactcanon.exact import integers, modular
from exactcanon.exact.integers import Array
from exactcanon.exact.krylov import Operator

Powers = list[tuple[fmpz_poly, int]]

TUNED_FROM = 120
_FEW = 40  # distinct eigenvalues for which m(A) = 0 is cheap to check
_COFACTOR = 24  # the degree that traces of powers may supply
_WIDTH = 4  # starting vectors
_BATCH_ENTRIES = 2**16  # keeps a batch of vectors in cache


def charpoly(
    symmetric: Array, diagonal: Sequence[int], clearing: int = 0, known: Powers | None = None
) -> Powers:
    """Return the irreducible factors of det(x diag - symmetric), with multiplicities.

    Args:
        diagonal: Positive integers.
        clearing: If not 0, a multiple of the denominators of the monic polynomial.
        known: Powers of distinct linear factors that the caller has proved to divide it.
    """
    shares, scale = integers.reciprocals(diagonal)
    matrix = symmetric if integers.height(shares) == 1 else integers.multiply(symmetric, shares)
    stretch = fmpz_poly([0, scale])
    if len(matrix) >= TUNED_FROM:
        tuned = Tuned(matrix, integers.array(diagonal), scale, clearing, known or [])
        if result := tuned.run(modular.primes(len(matrix)), tuned.start()):
            return result
    return _factors(integers.to_fmpz_mat(matrix).charpoly(), stretch)


def _factors(polynomial: fmpz_poly, substitute: fmpz_poly) -> Powers:
    """Factor before changing the variable, while the coefficients are small."""
    return [(factor(substitute), count) for factor, count in polynomial.factor()[1]]


class Tuned:
    """The polynomial of matrix / scale, worked on as that of the operator matrix - shift."""

    def __init__(
        self, matrix: Array, weights: Array, scale: int, clearing: int, known: Powers
    ) -> None:
        self.size = size = len(matrix)
        trace = sum(matrix.diagonal().tolist())
        rows, columns = np.nonzero(matrix)
        square = sum(integers.multiply(matrix[rows, columns], matrix[columns, rows]).tolist())
        # Rebuild whichever integer polynomial has the smaller coefficients: that of the matrix
        # less its mean eigenvalue, or `clearing` times that of matrix / scale.
        shift = round(Fraction(trace, size))
        bits = _bits(size, trace - size * shift, square - shift * (2 * trace - size * shift))
        cleared = clearing.bit_length() + _bits(
            size, Fraction(trace, scale), Fraction(square, scale**2)
        )
        self.clearing = clearing if cleared < bits else 0
        self.bits, shift = (cleared, 0) if self.clearing else (bits, shift)
        self.scale = scale
        shifted = integers.widen(matrix, 2 * integers.height(matrix) + 1).copy()
        shifted[np.diag_indices(size)] -= shift
        self.operator = Operator(shifted, weights)
        self.eigenvalue = fmpz_poly([-shift, scale])  # the operator's, in terms of the pencil's
        self.known = [(f[1] * fmpz_poly([shift, 1]) + scale * f[0], count) for f, count in known]

    def start(self) -> Array:
        return np.random.default_rng(0).integers(-(2**20), 2**20, (self.size, _WIDTH))

    def run(self, supply: Iterator[int], start: Array) -> Powers | None:
        """Return the polynomial, or None. Unlucky primes or vectors only cost time."""
        leading = math.prod(int(f[1]) for f, _ in self.known)
        supply = (p for p in supply if self.scale % p and leading % p)
        for width in range(1, _WIDTH + 1):
            probe = next(supply)
            (divisor,) = self.operator.divisors([probe], start[:, :width], self.size)
            if width == 1 and divisor.degree() <= _FEW:
                return self._few_distinct(supply, start[:, :1], divisor.degree())
            missing = self.size - self._with_known(divisor).degree()
            if missing <= _COFACTOR:
                return self._mostly_distinct(supply, start[:, :width], missing + 2)
        return None

    def _with_known(self, divisor: nmod_poly) -> nmod_poly:
        for factor, count in self.known:
            power = nmod_poly(factor, divisor.modulus()) ** count
            divisor *= power // power.gcd(divisor)
        return divisor * (1 / divisor.leading_coefficient())

    def _mostly_distinct(self, supply: Iterator[int], start: Array, slack: int) -> Powers | None:
        """Complete each prime's divisor from the leading coefficients, which traces give."""
        top = _leading_coefficients(self._traces(slack + 1))
        good: list[int] = []
        rows = []
        tried = 0
        most = max(1, _BATCH_ENTRIES // start.size)
        for batch in modular.batches(supply, good, self.bits, most, "polynomial"):
            for p, found in zip(batch, self.operator.divisors(batch, start, self.size)):
                divisor = self._with_known(found)
                missing = self.size - divisor.degree()
                if missing <= slack:
                    cofactor = (
                        nmod_poly(top[missing::-1], p).left_shift(divisor.degree()) // divisor
                    )
                    whole = divisor * cofactor
                    if self.clearing:
                        whole = whole.compose(nmod_poly([0, self.scale % p], p))
                        whole *= self.clearing % p * pow(self.scale, -self.size, p)
                    good.append(p)
                    rows.append([int(whole[k]) for k in range(self.size + 1)])
            tried += len(batch)
            if tried > 2 * len(good) + 8:  # the vectors, not the primes, are unlucky
                return None
        result = fmpz_poly(modular.reconstruct(np.array(rows), good))
        return _factors(result, fmpz_poly([0, 1]) if self.clearing else self.eigenvalue)

    def _few_distinct(self, supply: Iterator[int], start: Array, degree: int) -> Powers | None:
        """Guess the minimal polynomial m, prove m(A) = 0, and count roots by traces."""
        norm = self.operator.norm
        batch = modular.enough(supply, degree * (norm + 1).bit_length() + 64)
        guesses = zip(batch, self.operator.divisors(batch, start, degree))
        agreeing = {p: list(map(int, m.coeffs())) for p, m in guesses if m.degree() == degree}
        if not (degree and agreeing):
            return None
        minimal = fmpz_poly(modular.reconstruct(np.array([*agreeing.values()]), [*agreeing]))
        bound = sum(abs(int(c)) * norm**k for k, c in enumerate(minimal.coeffs()))
        for p in modular.enough(modular.primes(self.size), bound.bit_length()):
            value = np.zeros((self.size, self.size))
            for coefficient in reversed(minimal.coeffs()):
                value = self.operator.times(value, p)
                value.flat[:: self.size + 1] += int(coefficient % p)
            if modular.reduce(value, p).any():
                return None
        # The logarithmic derivative of the characteristic polynomial is both the series of the
        # traces and the sum of multiplicity / (x - root); its residues are the multiplicities.
        factors = minimal.factor()[1]
        if any(power > 1 for _, power in factors):
            return None
        numerator = (minimal * fmpz_poly(self._traces(degree)[::-1])).right_shift(degree)
        result = []
        for factor, _ in factors:
            above, below = (fmpq_poly(f) % factor for f in (numerator, minimal.derivative()))
            if count := int(above.leading_coefficient() / below.leading_coefficient()):
                result.append((factor(self.eigenvalue), count))
        return result

    def _traces(self, count: int) -> list[int]:
        """Return the traces of the operator's powers 0, 1, ..., count - 1."""
        bound = self.size * max(self.operator.norm, 1) ** (count - 1)
        moduli = modular.enough(modular.primes(self.size), bound.bit_length() + 1)
        rows = []
        for p in moduli:
            powers = itertools.accumulate(
                [p] * (count - 1), self.operator.times, initial=np.eye(self.size)
            )
            rows.append([power.trace() for power in powers])
        return modular.reconstruct(np.array(rows), moduli)


def _bits(size: int, trace: Fraction | int, square: Fraction | int) -> int:
    """Bound twice the coefficients of a monic polynomial from two power sums of its real roots.

    No coefficient exceeds the largest |p(z)| on the unit circle, and |p(z)|^2, a product of
    |z - root|^2, is at most their mean to the power `size`.
    """
    mean = 1 + (2 * abs(Fraction(trace)) + square) / size
    return int(math.ceil(mean * 256) ** size).bit_length() // 2 - 4 * size + 3


def _leading_coefficients(traces: list[int]) -> list[int]:
    """Return the coefficients of x^n, x^(n-1), ... by Newton's identities."""
    result = [1]
    for k in range(1, len(traces)):
        result.append(-sum(result[k - i] * traces[i] for i in range(1, k + 1)) // k)
    return result
