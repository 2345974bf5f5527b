"""Symmetric pencils, with what is known of their eigenvalues before any is computed."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpz

from exactcanon import limits
from exactcanon.exact import integers
from exactcanon.exact.integers import Array, Table


class Diagonal(NamedTuple):
    """A rational diagonal matrix."""

    numerators: Array
    denominator: int

    @staticmethod
    def of(above: Sequence[int], below: Sequence[int]) -> "Diagonal":
        common = math.lcm(*set(below))
        numerators = [a * (common // b) for a, b in zip(above, below)]
        shared = math.gcd(common, *numerators)
        return Diagonal(integers.array([x // shared for x in numerators]), common // shared)

    def times(self, matrix: Array) -> Array:
        """Return the numerators of the product with a matrix."""
        ones = (self.numerators == 1).all()
        return matrix if ones else integers.multiply(matrix, self.numerators[:, None])

    def to_numpy(self) -> Array:
        return np.array([x / self.denominator for x in self.numerators.tolist()])


class Scaling(NamedTuple):
    """`clearing` times the characteristic polynomial of `scale` A has integer coefficients."""

    scale: int
    clearing: int


class Pencil(ABC):
    """A matrix A = U S, with U positive and diagonal and S symmetric. Its eigenvalues are real.

    Attributes:
        outer: U.
        table: S itself, or a factor of it with as many rows.
    """

    outer: Diagonal
    table: Table

    @property
    def size(self) -> int:
        return int(self.table.shape[0])

    @property
    @abstractmethod
    def interval(self) -> tuple[Fraction, Fraction]:
        """Bounds on the eigenvalues."""

    @property
    def radius(self) -> Fraction:
        """Bounds the eigenvalues; twice it would if every term of A were made positive."""
        return max(map(abs, self.interval))

    @property
    @abstractmethod
    def scalings(self) -> list[Scaling]:
        """Ways to an integer polynomial. The first makes A itself an integer matrix."""

    @abstractmethod
    def form(self) -> tuple[Array, int]:
        """Return S as integers and their denominator."""

    def to_integers(self) -> tuple[Array, int]:
        """Return A as integers and their denominator."""
        form, denominator = self.form()
        return self.outer.times(form), denominator * self.outer.denominator

    @abstractmethod
    def to_numpy(self) -> Array:
        """Return the symmetric U^(1/2) S U^(1/2) in doubles, or raise OverflowError."""

    def _symmetrized(self, form: Array) -> Array:
        root = np.sqrt(self.outer.to_numpy())
        form *= root
        form *= root[:, None]
        return form


class Explicit(Pencil):
    """The pencil of det(x diag - symmetric), whose diagonal is positive."""

    def __init__(self, symmetric: Array, diagonal: Sequence[int]) -> None:
        self.outer, self.table = Diagonal.of([1] * len(diagonal), diagonal), symmetric
        self._diagonal = diagonal

    @cached_property
    def interval(self) -> tuple[Fraction, Fraction]:
        """Gershgorin's bounds, and never a single point."""
        sizes = abs(integers.widen(self.table, integers.height(self.table) * self.size))
        discs = zip(self.table.diagonal().tolist(), sizes.sum(axis=1).tolist(), self._diagonal)
        ends = [
            Fraction(centre + side * max(total - abs(centre), 1), weight)
            for centre, total, weight in set(discs)
            for side in (-1, 1)
        ]
        return min(ends), max(ends)

    @cached_property
    def scalings(self) -> list[Scaling]:
        shared = math.gcd(*self._diagonal)
        return [
            Scaling(self.outer.denominator, 1),
            Scaling(shared, math.prod(weight // shared for weight in self._diagonal)),
        ]

    def form(self) -> tuple[Array, int]:
        return self.table, 1

    def to_numpy(self) -> Array:
        if self.table.dtype != object:
            return self._symmetrized(self.table.astype(float))
        rounded = (self.table / np.array(self._diagonal, object)[:, None]).astype(float)
        root = np.sqrt(abs(rounded))  # each entry is the geometric mean of two of A's
        return np.asarray(np.copysign(root * root.T, rounded))


@dataclass(frozen=True, eq=False)
class Gram(Pencil):
    """The matrix outer (N inner N' + added), left in factors.

    Attributes:
        greatest: The eigenvalues lie from 0 to this, which must also do for `radius`.
        denominators: Lists such that j entries from each clear any minor of order j.
    """

    outer: Diagonal
    table: Table
    inner: Diagonal
    added: Diagonal | None
    greatest: int
    denominators: Sequence[Array]

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        return Fraction(0), Fraction(self.greatest)

    @cached_property
    def scalings(self) -> list[Scaling]:
        """At worst a minor takes, for each prime, the denominators that hold most of it.

        So the first j links of a chain, each a multiple of the next, clear any minor of order j.
        """
        chain = [1] * self.size
        for denominators in self.denominators:
            powers: dict[int, list[int]] = {}
            for value, count in Counter(denominators.tolist()).items():
                for prime, exponent in fmpz(value).factor():
                    powers.setdefault(int(prime), []).extend([int(prime) ** exponent] * count)
            for listed in powers.values():
                for place, power in enumerate(sorted(listed, reverse=True)[: self.size]):
                    chain[place] *= power
        links = Counter([*chain, 1])
        return [
            Scaling(scale, math.prod((x // scale) ** n for x, n in links.items() if x > scale))
            for scale in links
        ]

    def diagonals(self) -> tuple[Array, Array | None, int]:
        """Return `inner` and `added` as integers over one denominator."""
        if self.added is None:
            return self.inner.numerators, None, self.inner.denominator
        common = math.lcm(self.inner.denominator, self.added.denominator)
        inner, added = (
            integers.multiply(numerators, integers.array([common // denominator]))
            for numerators, denominator in (self.inner, self.added)
        )
        return inner, added, common

    def form(self) -> tuple[Array, int]:
        inner, added, denominator = self.diagonals()
        form = integers.weighted_form(self.table.T, inner[:, None], self.table.T)
        if added is not None:
            form = integers.widen(form, integers.height(form) + integers.height(added))
            form[np.diag_indices(self.size)] += added.astype(form.dtype)
        return form, denominator

    def to_numpy(self) -> Array:
        limits.check_dense(self.size, self.size)
        table = integers.converted(self.table, np.float64)
        form = integers.dense((table * self.inner.to_numpy()) @ table.T)
        if self.added is not None:
            form[np.diag_indices(self.size)] += self.added.to_numpy()
        return self._symmetrized(form)
