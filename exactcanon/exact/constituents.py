"""The dimensions that a coherent configuration forces on the eigenspaces of its matrices.

Over the complex numbers the configuration's algebra is a sum of full matrix algebras, each repeated
m times. Let A_R be the matrix of class R, which has |R| pairs. On such a component

    the sum of A_R A_R / |R|                      is 1/m, 0 or -1/m, and
    the sum of A_R A_S A_R' A_S' / (|R| |S|)      is 1/m^2.

The three cases are real, complex and quaternionic. There, an eigenspace of any real symmetric
member is a sum of constituents of dimension m, 2m and 2m, which no member can split. Everything
that is sought is an integer no larger than the matrix's side, so one prime decides it.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpz_mod_poly_ctx, nmod_poly

from exactcanon.errors import InternalError
from exactcanon.exact import modular
from exactcanon.exact.integers import Array
from exactcanon.exact.spectrum import Coefficients, Spectrum


def constituents(
    classes: Array, symmetric: Array, diagonal: Sequence[int], spectrum: Spectrum
) -> list[tuple[int, ...]]:
    """Return, for each factor of the spectrum, the dimensions in one root's eigenspace, descending.

    Args:
        classes: A coherent configuration, on whose classes the next two are constant.
        symmetric, diagonal: A pencil of integers, whose eigenvalues are `spectrum`.
    """
    p, minimal = _prime(list(spectrum._powers), diagonal)
    inverses = _inverses(diagonal, p)
    matrix = modular.reduce((symmetric % p).astype(float) * inverses[:, None], p)
    factors = [nmod_poly(list(f), p) for f in spectrum._powers]
    found: list[list[int]] = [[] for _ in factors]
    for dimension, rows in sorted(_projectors(classes, p).items(), reverse=True):
        traces = _traces(rows, matrix, minimal.degree(), p)
        # The traces are the series of numerator / minimal, whose residues are the dimensions.
        numerator = (minimal * nmod_poly(traces[::-1], p)).right_shift(len(traces))
        for f, dimensions in zip(factors, found):
            slope = minimal.derivative() % f
            total = int((numerator % f)[slope.degree()] / slope[slope.degree()])
            _expect(total % dimension == 0)
            dimensions += [dimension] * (total // dimension)
    ones = [count - sum(larger) for count, larger in zip(spectrum._powers.values(), found)]
    _expect(min(ones) >= 0)
    return [(*larger, *[1] * rest) for larger, rest in zip(found, ones)]


def _expect(holds: bool) -> None:
    if not holds:
        raise InternalError(
            "the constituents do not fit the multiplicities; please report this with the design"
        )


def _prime(factors: list[Coefficients], diagonal: Sequence[int]) -> tuple[int, nmod_poly]:
    """Return a prime that keeps the roots apart, and the factors' product modulo it."""
    for p in modular.primes(len(diagonal)):
        if all(x % p for x in {*diagonal, *(f[-1] for f in factors)}):
            product = math.prod((nmod_poly(list(f), p) for f in factors), start=nmod_poly([1], p))
            if p > 2 * len(diagonal) and product.gcd(product.derivative()).degree() == 0:
                return p, product
    raise InternalError("no prime keeps the eigenvalues apart; please report this with the design")


def _inverses(values: Sequence[int], p: int) -> Array:
    return modular.reduce(np.array([pow(x, -1, p) for x in values], float), p)


def _projectors(classes: Array, p: int) -> dict[int, dict[int, Array]]:
    """Map each dimension above 1 to the projector on its constituents.

    A projector is given by its row for one point of each fibre, times the fibre's size.
    """
    projectors: dict[int, dict[int, Array]] = {}
    fibres = classes.diagonal()
    for fibre in np.flatnonzero(np.bincount(fibres) > 2):
        points = np.flatnonzero(fibres == fibre)
        for dimension, part in _Fibre(classes[np.ix_(points, points)], p).projectors():
            if dimension > 1:
                rows = projectors.setdefault(dimension, {})
                row = rows.setdefault(int(points[0]), np.zeros(len(classes)))
                row[points] = modular.reduce(row[points] + part * len(points), p)
    return projectors


def _traces(rows: dict[int, Array], matrix: Array, terms: int, p: int) -> list[int]:
    """Return the trace of a projector times each of the first powers of the matrix."""
    product, diagonal = np.array(list(rows.values())), (np.arange(len(rows)), list(rows))
    traces = []
    for _ in range(terms):
        traces.append(int(product[diagonal].sum()))
        product = modular.reduce(product @ matrix, p)
    return traces


class _Fibre:
    """The algebra of a homogeneous configuration modulo p. A member is its value on each class."""

    def __init__(self, classes: Array, p: int) -> None:
        names, self.samples, valencies = np.unique(
            classes[0], return_index=True, return_counts=True
        )
        self.classes, self.p = np.searchsorted(names, classes), p
        self.row = self.classes[0]  # pairs (0, sample) are one of each class
        self.weights = _inverses((valencies * len(classes)).tolist(), p)

    def projectors(self) -> Iterator[tuple[int, Array]]:
        """Yield a dimension, and the first row of a projector on constituents of that dimension."""
        identity = (self.samples == 0).astype(float)
        for value, part in self._split(identity, self._squares()):
            if value:
                m = pow(value, -1, self.p)
                yield m if 2 * m < self.p else 2 * (self.p - m), part[self.row]
            else:
                roots = {pow(m, -2, self.p): m for m in range(1, len(self.row))}
                for inverse_square, finer in self._split(part, self._commutators()):
                    yield 2 * roots[inverse_square], finer[self.row]

    def _squares(self) -> Array:
        same = self.classes[:, self.samples] == self.row[:, None]
        return modular.reduce(self.weights[self.row] @ same, self.p)

    def _commutators(self) -> Array:
        order = np.argsort(self.row)
        left, right = np.nonzero(self.row[order, None] == self.row[order])
        starts = order[left]
        weights = self.weights[self.row[starts]]
        # conjugated[T, S] is the sum of A_R A_S A_R' / |R| on class T.
        conjugated = np.array(
            [
                np.bincount(
                    self.classes[starts, np.argsort(row)[right]], weights, len(self.samples)
                )
                for row in self.classes[self.samples]
            ]
        )
        ends = self.classes[self.samples]
        terms = modular.reduce(conjugated, self.p)[self.row, ends] * self.weights[ends]
        return modular.reduce(terms.sum(axis=1), self.p)

    def _split(self, projector: Array, central: Array) -> Iterator[tuple[int, Array]]:
        """Yield each eigenvalue that a central member has on a projector, with its share of it."""
        p, multiplier = self.p, central[self.classes[:, self.samples]]
        # Different eigenvalues have different m or sign, and the m add up to the side at most.
        most = min(2 * math.isqrt(len(self.row)) + 3, len(self.samples))
        powers = [projector]
        while len(powers) < 2 * most:
            powers.append(modular.reduce(powers[-1][self.row] @ multiplier, p))
        traces = [int(power[self.row[0]]) for power in powers]
        minimal = nmod_poly(list(map(int, fmpz_mod_poly_ctx(p).minpoly(traces).coeffs())), p)
        for root, _ in minimal.roots():
            others = minimal // nmod_poly([-root, 1], p)
            lagrange = np.array([int(c / others(root)) for c in others.coeffs()], float)
            share = modular.reduce(lagrange, p) @ np.array(powers[: len(lagrange)])
            yield int(root), modular.reduce(share, p)
