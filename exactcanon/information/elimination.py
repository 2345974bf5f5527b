"""The information matrix C for treatments, once any fixed and random terms are eliminated.

With T the treatments' indicators and W the other terms' columns, C is the Schur complement of
E = W'W + P in [[T'T, T'W], [W'T, E]]. P is diagonal: 1 / ratio for a random term, 0 for a fixed
one. The work is done on whichever side is smaller, and nothing has a row for each plot.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from exactcanon.errors import InternalError
from exactcanon.exact import integers, scaled
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array
from exactcanon.exact.schur import schur_spectrum
from exactcanon.exact.sparse import Sparse
from exactcanon.exact.spectrum import Spectrum, affine, of_pencil, recount
from exactcanon.exact.symmetric import System
from exactcanon.information.covariance import Absorbed, Covariance, Selected
from exactcanon.model.columns import Columns, Partition, cross, refines
from exactcanon.model.incidence import components, incidence_spectrum
from exactcanon.model.normal import normal_matrix, squares

_FEW_TREATMENTS = 16  # for which long entries of C do no harm
_SHORT = 2**40  # a denominator of C that does none at any size


class Nuisance(NamedTuple):
    """A term to eliminate. Its penalty is 0 if it is fixed, and otherwise 1 / ratio."""

    columns: Columns
    penalty: Fraction = Fraction()


class _Solution(NamedTuple):
    covariance: Covariance
    null_space: Array


def information_of(treatments: Columns, terms: Sequence[Nuisance]) -> "Elimination":
    """Eliminate the terms and the mean. A plot whose weight is 0 has no treatment."""
    everywhere = np.zeros(treatments.size, np.int64)
    means = [Nuisance(Columns(everywhere, 1))]
    if treatments.weights is not None:  # so that, as ever, only contrasts are estimable
        means.append(Nuisance(Columns(everywhere, 1, treatments.weights)))
    ordered = sorted([*terms, *means], key=lambda term: -term.columns.count)
    columns = sum(term.columns.count for term in ordered)
    small = columns < treatments.count and squares(treatments).all()
    return (OnTerms if small else OnTreatments)(treatments, tuple(ordered))


def _basis(semidefinite: Array) -> tuple[Array, Array]:
    """Return which columns are a basis, and columns that are one of the null space."""
    system = System(Sparse.of(semidefinite))
    return system.pivots, system.kernel.dense()


def without_aliases(gram: Gram, size: int) -> Gram:
    """Keep the first rows and columns, and a basis among the rest."""
    pivots, _ = _basis(gram.numerators[size:, size:])
    return gram.restricted(np.append(np.arange(size), size + pivots))


@dataclass(frozen=True, eq=False)
class Elimination(ABC):
    """What both sides share. The first of `terms` has the most columns."""

    treatments: Columns
    terms: tuple[Nuisance, ...]

    @property
    def v(self) -> int:
        return self.treatments.count

    @cached_property
    def replications(self) -> Array:
        return squares(self.treatments)

    @cached_property
    def component(self) -> list[int]:
        """A difference is estimable if the two treatments agree in every null vector of C."""
        numbers: dict[tuple[int, ...], int] = {}
        return [numbers.setdefault(tuple(row), len(numbers)) for row in self.null_space().tolist()]

    def null_space(self) -> Array:
        return self._solution.null_space

    def covariances(self) -> list[tuple[Array, Covariance]]:
        return [(np.arange(self.v), self._solution.covariance)]

    def information(self) -> tuple[Array, int]:
        """Return C as integers and their denominator."""
        matrix, scale, _ = self._bordered
        own, border = matrix[: self.v, : self.v], matrix[self.v :, : self.v]
        if len(border):
            shared, below = System(Sparse.of(matrix[self.v :, self.v :])).form(Sparse.of(border))
            own, scale = scaled.total([(own, below), (shared, -1)])[0], scale * below
        common = math.gcd(scale, *own.ravel().tolist())
        own = integers.widen(own, max(common, integers.height(own))) // common
        return scaled.narrow(own), scale // common

    def efficiency_factors(self) -> Spectrum:
        """Return the v - 1 canonical efficiency factors."""
        found = self._checked(self._of_random_blocks() or self._relative_spectrum())
        return recount(found, {0: found[Fraction()] - 1})

    def information_spectrum(self) -> Spectrum:
        """Return the v eigenvalues of C."""
        return self._checked(self._plain_spectrum())

    def _of_random_blocks(self) -> Spectrum | None:
        """Return the eigenvalues of R^-1 C, if they follow from those for fixed blocks.

        They do for random blocks of one size k, when every other term is made of whole blocks and
        holds the treatments in proportion. A contrast then loses k / (k + penalty) times as much.
        """
        (blocks, penalty), *others = self.terms
        columns = [self.treatments, *(term.columns for term in self.terms)]
        if not penalty or any(x.weights is not None for x in columns):
            return None
        r, sizes, finest = self.replications, squares(blocks), Partition.of(blocks.codes)
        if not r.all() or (sizes != sizes[0]).any():
            return None
        for other, _ in others:
            if not refines(finest, Partition.of(other.codes)):
                return None
            counts = integers.dense(cross(self.treatments, other))
            if not np.array_equal(counts * other.size, np.outer(r, squares(other))):
                return None
        parts = max(components(self.v, self.treatments.codes.tolist(), blocks.codes.tolist())) + 1
        lost = incidence_spectrum(cross(self.treatments, blocks), r, sizes, parts)
        k = int(sizes[0])
        found = affine(recount(lost, {1: parts - 1}), 1, -k / (k + penalty))
        return recount(found, {0: 1, 1: self.v - lost.size})

    def _checked(self, spectrum: Spectrum) -> Spectrum:
        zeros, nullity = spectrum.get(Fraction(), 0), self.null_space().shape[1]
        if zeros != nullity:
            raise InternalError(
                f"the characteristic polynomial has {zeros} zero roots but elimination finds "
                f"{nullity} null vectors; please report this with the design"
            )
        return spectrum

    def _normal(self, blocks: Sequence[Columns], absorbed: Columns | None) -> Gram:
        return normal_matrix(blocks, absorbed, dict(self.terms))

    @cached_property
    def _bordered(self) -> Gram:
        """Treatments, then a basis of the other terms, with the largest absorbed."""
        largest, *rest = (term.columns for term in self.terms)
        return without_aliases(self._normal([self.treatments, *rest], largest), self.v)

    @cached_property
    def _solution(self) -> _Solution:
        return self._solve()

    @abstractmethod
    def _solve(self) -> _Solution: ...

    @abstractmethod
    def _relative_spectrum(self) -> Spectrum:
        """Return the v eigenvalues of R^-1 C."""

    @abstractmethod
    def _plain_spectrum(self) -> Spectrum:
        """Return the v eigenvalues of C."""


class OnTreatments(Elimination):
    """Absorb the largest term, and keep a row for each treatment."""

    def _solve(self) -> _Solution:
        pivots, kernel = _basis(self._bordered.numerators)
        places = np.full(len(kernel), -1)
        places[pivots] = range(len(pivots))
        covariance = Selected(self._bordered.restricted(pivots), places[: self.v])
        return _Solution(covariance, kernel[: self.v])

    def _relative_spectrum(self) -> Spectrum:
        return self._spectrum(np.maximum(self.replications, 1).tolist())

    def _plain_spectrum(self) -> Spectrum:
        return self._spectrum([1] * self.v)

    def _spectrum(self, diagonal: list[int]) -> Spectrum:
        numerators, denominator = self.information()
        if self.v <= _FEW_TREATMENTS or denominator < _SHORT:
            return of_pencil(numerators, [denominator * x for x in diagonal])
        return schur_spectrum(self._bordered, np.diag(diagonal))


class OnTerms(Elimination):
    """Absorb the treatments, to leave D = E - N' R^-1 N, where N = T'W.

    But for the value 1, R^-1 C has the eigenvalues of E^-1 D.
    """

    @cached_property
    def _terms(self) -> tuple[Gram, Gram, Array]:
        """E, D and N, on independent columns of E."""
        blocks = [term.columns for term in self.terms]
        total, dual = self._normal(blocks, None), self._normal(blocks, self.treatments)
        incidence = np.hstack([integers.dense(cross(self.treatments, block)) for block in blocks])
        pivots, _ = _basis(total.numerators)
        return total.restricted(pivots), dual.restricted(pivots), incidence[:, pivots]

    def _solve(self) -> _Solution:
        _, dual, incidence = self._terms
        pivots, kernel = _basis(dual.numerators)
        covariance = Absorbed(dual.restricted(pivots), incidence[:, pivots], self.replications)
        shares, _ = integers.reciprocals(self.replications.tolist())
        return _Solution(covariance, integers.multiply(integers.product(incidence, kernel), shares))

    def _relative_spectrum(self) -> Spectrum:
        total, dual, _ = self._terms
        found = affine(schur_spectrum(dual, total.numerators), 0, total.scale)
        return recount(found, {1: found.get(Fraction(1), 0) + self.v - found.size})

    def _plain_spectrum(self) -> Spectrum:
        """C is r on any vector that lies among the treatments of replication r and that N' kills.

        So only the span of N's columns within each replication needs a polynomial.
        """
        total, _, incidence = self._terms
        spans, weights, known = [], [], {}
        for r in np.unique(self.replications).tolist():
            inside = (self.replications == r)[:, None]
            span = np.diag(inside[:, 0].astype(np.int64))[:, inside[:, 0]]
            if span.shape[1] > incidence.shape[1]:
                span = incidence * inside
                span = span[:, _basis(integers.product(span.T, span))[0]]
            spans.append(span)
            weights += [r] * span.shape[1]
            known[r] = int(inside.sum()) - span.shape[1]
        span = np.hstack(spans)
        metric, border = integers.product(span.T, span), integers.product(span.T, incidence)
        upper = np.hstack([integers.multiply(metric, np.array(weights)), border])
        upper = integers.multiply(upper, integers.array([total.scale]))
        lower = np.hstack([upper[:, len(metric) :].T, total.numerators])
        found = schur_spectrum(total._replace(numerators=np.vstack([upper, lower])), metric)
        return recount(found, {r: found.get(Fraction(r), 0) + n for r, n in known.items()})
