"""A generalized inverse G of an information matrix, held as the small matrix that it comes from.

The variance of an estimable contrast c is c' G c. Written out, G has v x v long fractions. So it
can also be had in doubles with a proved error, modulo a prime, or on a few contrasts alone.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.exact import integers, inverse, modular
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array
from exactcanon.exact.lifting import residues
from exactcanon.exact.sparse import Sparse
from exactcanon.exact.symmetric import System


def differences(square: Array, first: Array, second: Array) -> Array:
    """Return G_ii + G_jj - 2 G_ij for each i of `first` with the j of `second`."""
    diagonal = square.diagonal()
    result: Array = diagonal[first] + diagonal[second] - 2 * square[first, second]
    return result


@dataclass(frozen=True, eq=False)
class Covariance(ABC):
    """G in terms of the inverse of `gram`, which is positive definite."""

    gram: Gram

    @property
    def size(self) -> int:
        return len(self.gram.numerators)

    @cached_property
    def _inverse(self) -> tuple[Array, int]:
        matrix, scale, _ = self.gram
        if not self.size:
            return matrix, 1
        numerators, denominator = inverse.definite_inverse(matrix, self.gram.content())
        common = math.gcd(scale, denominator)
        return _times(numerators, scale // common), denominator // common

    def _adjugate_bound(self) -> int:
        return inverse.hadamard(self.gram.numerators) // self.gram.content()

    @abstractmethod
    def exact(self) -> tuple[Array, int]:
        """Return G as integers and their denominator."""

    @abstractmethod
    def modulo(self, p: int) -> Array | None:
        """Return residues of G for p of `modular.primes(size)`, or None if p is unlucky."""

    @abstractmethod
    def bound(self) -> int:
        """Return a bound on the numerators of pairwise variances, over one common denominator.

        It bounds that denominator too, each of whose primes is unlucky. That holds the determinant;
        the product of the diagonal bounds it, and every entry of the adjugate.
        """

    @abstractmethod
    def rounded(self) -> tuple[Array, float] | None:
        """Return G in doubles and a bound on the error of every entry, if one can be proved."""

    @abstractmethod
    def variances(self, contrasts: Array) -> list[Fraction]:
        """Return c' G c for each column c of an integer matrix."""

    @abstractmethod
    def spread(self, weights: Array) -> Fraction:
        """Return tr(W G) - w' G w / sum(w), the sum over pairs of w_i w_j variance / sum(w).

        With the replications as weights it is the sum of the efficiency factors' reciprocals.
        """

    def _residues(self, p: int) -> Array | None:
        found = inverse.inverse_modulo(self.gram.numerators, p)
        return None if found is None else modular.reduce(found.matrix * (self.gram.scale % p), p)

    def _doubles(self) -> tuple[Array, Array] | None:
        """Return the inverse and u, with u_i u_j bounding the error in entry (i, j).

        The bound is doubled. That leaves room for 8 (size + 2) more roundings of each term.
        """
        matrix, scale, _ = self.gram
        if not self.size:
            return np.zeros((0, 0)), np.zeros(0)
        if scale > 2**900 or (found := inverse.rounded_inverse(matrix)) is None:
            return None
        return found[0] * float(scale), found[1] * math.sqrt(2 * scale)

    def _forms(self, vectors: Array) -> list[Fraction]:
        if not vectors.any():
            return [Fraction()] * vectors.shape[1]
        solution, denominator = System(Sparse.of(self.gram.numerators)).solve(Sparse.of(vectors))
        totals = (vectors.astype(object) * solution.dense()).sum(axis=0)
        return [Fraction(self.gram.scale * int(total), denominator) for total in totals]


@dataclass(frozen=True, eq=False)
class Selected(Covariance):
    """Row i of G is row `places[i]` of the inverse, or zero where that is -1."""

    places: Array

    def _select(self, square: Array) -> Array:
        padded: Array = np.zeros((len(square) + 1,) * 2, square.dtype)
        padded[:-1, :-1] = square
        return padded[self.places][:, self.places]

    def exact(self) -> tuple[Array, int]:
        return self._select(self._inverse[0]), self._inverse[1]

    def modulo(self, p: int) -> Array | None:
        return None if (found := self._residues(p)) is None else self._select(found)

    def bound(self) -> int:
        return 4 * self.gram.scale * self._adjugate_bound()

    def rounded(self) -> tuple[Array, float] | None:
        if (found := self._doubles()) is None:
            return None
        doubles, errors = found
        return self._select(doubles), float(np.append(errors, 0)[self.places].max()) ** 2

    def variances(self, contrasts: Array) -> list[Fraction]:
        vectors = np.zeros((self.size + 1, contrasts.shape[1]), contrasts.dtype)
        vectors[self.places] = contrasts
        return self._forms(vectors[:-1])

    def spread(self, weights: Array) -> Fraction:
        numerators, denominator = self.exact()
        w = weights.astype(object)
        centre = Fraction(w @ numerators @ w, w.sum())
        return (int(w @ numerators.diagonal()) - centre) / denominator


@dataclass(frozen=True, eq=False)
class Absorbed(Covariance):
    """G = R^-1 + R^-1 N D^-1 N' R^-1, D being the other terms' matrix with treatments absorbed."""

    incidence: Array
    replications: Array

    def exact(self) -> tuple[Array, int]:
        dual, denominator = self._inverse
        shares, common = integers.reciprocals(self.replications.tolist())
        averaging = integers.multiply(self.incidence, shares)
        result = integers.product(integers.product(averaging, dual), averaging.T)
        diagonal = _times(shares[:, 0], common * denominator)
        result = integers.widen(result, integers.height(result) + integers.height(diagonal))
        result[np.diag_indices(len(result))] += diagonal.astype(result.dtype)
        return result, common**2 * denominator

    def modulo(self, p: int) -> Array | None:
        if not (self.replications % p).all() or (dual := self._residues(p)) is None:
            return None
        shares = np.array([pow(r, -1, p) for r in self.replications.tolist()], float)
        averaging = modular.reduce(residues(self.incidence, p) * shares[:, None], p)
        shared = modular.reduce(modular.reduce(averaging @ dual, p) @ averaging.T, p)
        return modular.reduce(shared + np.diag(shares), p)

    def bound(self) -> int:
        common = math.lcm(*self.replications.tolist())
        length = integers.height(self.incidence) * self.size
        return common**2 * (2 + 4 * self.gram.scale * length**2) * self._adjugate_bound()

    def rounded(self) -> tuple[Array, float] | None:
        if integers.height(self.incidence) > 2**200 or (found := self._doubles()) is None:
            return None
        dual, errors = found
        averaging = self.incidence.astype(float) / self.replications[:, None]
        result = averaging @ dual @ averaging.T + np.diag(1 / self.replications)
        return result, float((np.abs(averaging) @ errors).max()) ** 2 + 2.0**-51

    def variances(self, contrasts: Array) -> list[Fraction]:
        shares, common = integers.reciprocals(self.replications.tolist())
        means = integers.multiply(contrasts, shares)
        direct = integers.multiply(contrasts, means).astype(object).sum(axis=0).tolist()
        indirect = self._forms(integers.product(self.incidence.T, means))
        return [(x * common + y) / common**2 for x, y in zip(direct, indirect)]

    def spread(self, weights: Array) -> Fraction:
        dual, denominator = self._inverse
        r, total = self.replications, int(weights.sum())
        pairs = zip(weights.tolist(), r.tolist())
        direct = sum((Fraction(w * (total - w), total * x) for w, x in pairs), Fraction())
        common = np.gcd(weights, r * r)
        weighted = integers.multiply(self.incidence, (weights // common)[:, None])
        shared, below = integers.quotient_form(weighted, r * r // common, self.incidence)
        trace = Fraction((dual.astype(object) * shared).sum(), below)
        means, below = integers.quotient_form(weights[:, None], r, self.incidence)
        centre = means[0].astype(object)
        return direct + (trace - Fraction(centre @ dual @ centre, total * below**2)) / denominator


def _times(values: Array, factor: int) -> Array:
    return integers.multiply(values, integers.array([factor]))
