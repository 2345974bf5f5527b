"""Canonical variances, the criteria made from them, and the variances of differences."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.errors import UnknownName, at, listing
from exactcanon.exact import derived, integers
from exactcanon.exact.integers import Array
from exactcanon.exact.inverse import definite_inverse
from exactcanon.exact.real import Number
from exactcanon.exact.spectrum import Spectrum
from exactcanon.reportable import Reportable

Extended = Number | float  # the only float is math.inf


@dataclass(frozen=True)
class CanonicalVariances(Reportable):
    """The reciprocals z of the information matrix's eigenvalues, one zero being set aside.

    A disconnected design has infinite ones, and each criterion here is then `math.inf`.

    Attributes:
        finite: Those that are finite.
        infinite: How many are infinite: one less than the number of components.
    """

    finite: Spectrum
    infinite: int

    @property
    def distinct(self) -> int:
        """The number of distinct values, infinity being one."""
        return len(self.finite) + bool(self.infinite)

    @property
    def phi_0(self) -> Extended:
        """The sum of the natural logarithms."""
        return math.inf if self.infinite else derived.logarithm(self.finite.product())

    @property
    def phi_1(self) -> Fraction | float:
        """The mean."""
        return math.inf if self.infinite else self.finite.power_sum(1) / self.finite.size

    @property
    def phi_2(self) -> Fraction | float:
        """The mean square."""
        return math.inf if self.infinite else self.finite.power_sum(2) / self.finite.size

    @cached_property
    def e_criteria(self) -> tuple[Extended, ...]:
        """The largest, the sum of the two largest, and so on to the sum of all v - 1."""
        if self.infinite:
            return (math.inf,) * (self.finite.size + self.infinite)
        return tuple(derived.running_sums(self.finite))

    @property
    def ratio(self) -> Extended:
        """The largest over the least."""
        return math.inf if self.infinite else derived.spread(self.finite)


class PairwiseVariances(Reportable):
    """The variance of each difference of two treatments, in units of the plot variance.

    `variances[a, b]` is a `Fraction`, or None for treatments in different components.
    """

    def __init__(self, plots: Plots, index: Mapping[Hashable, int]) -> None:
        self._index = index
        self._component = np.array(plots.component)
        self._place = np.empty(plots.v, np.int64)
        self._parts: list[tuple[Array, int]] = []
        for number in range(max(plots.component) + 1):
            members = np.flatnonzero(self._component == number)
            self._place[members] = np.arange(len(members))
            with at("pairwise variances, which --only efficiency leaves out"):
                inverse, denominator = _generalized_inverse(plots.part(members))
            inverse = integers.widen(inverse, 4 * integers.height(inverse))
            diagonal = inverse.diagonal()
            self._parts.append((diagonal[:, None] + diagonal - 2 * inverse, denominator))

    def __getitem__(self, pair: tuple[Hashable, Hashable]) -> Fraction | None:
        i, j = (position(self._index, treatment) for treatment in pair)
        if self._component[i] != self._component[j]:
            return None
        numerators, denominator = self._parts[self._component[i]]
        return Fraction(int(numerators[self._place[i], self._place[j]]), denominator)

    @cached_property
    def _counts(self) -> tuple[Counter[int], int]:
        common = math.lcm(*(denominator for _, denominator in self._parts))
        counts: Counter[int] = Counter()
        for numerators, denominator in self._parts:
            values = Counter(numerators[np.triu_indices(len(numerators), 1)].tolist())
            counts.update({x * (common // denominator): n for x, n in values.items()})
        return counts, common

    @cached_property
    def distribution(self) -> Mapping[Fraction, int]:
        """Each finite value, ascending, with its number of pairs."""
        counts, denominator = self._counts
        return {Fraction(x, denominator): counts[x] for x in sorted(counts)}

    @property
    def inestimable(self) -> int:
        """The number of pairs in different components."""
        return math.comb(len(self._place), 2) - sum(math.comb(len(x), 2) for x, _ in self._parts)

    @property
    def distinct(self) -> int:
        """The number of distinct values, infinity being one."""
        return len(self._counts[0]) + bool(self.inestimable)

    @property
    def max(self) -> Fraction | float:
        """The largest; `math.inf` for a disconnected design."""
        numerators, denominator = self._parts[0]
        return math.inf if self.inestimable else Fraction(integers.height(numerators), denominator)

    @property
    def min(self) -> Fraction | float:
        counts, denominator = self._counts
        return Fraction(min(counts), denominator) if counts else math.inf

    @property
    def ratio(self) -> Fraction | float:
        """The largest over the least."""
        return math.inf if self.inestimable else self.max / self.min

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PairwiseVariances):
            return NotImplemented
        pairs = itertools.combinations(self._index, 2)
        return self._index.keys() == other._index.keys() and all(self[p] == other[p] for p in pairs)

    def __hash__(self) -> int:
        return hash(self.max)

    def __repr__(self) -> str:
        return f"<PairwiseVariances of {len(self._place)} treatments>"


def position(index: Mapping[Hashable, int], treatment: Hashable) -> int:
    if treatment not in index:
        raise UnknownName(f"there is no treatment {treatment!r}; there are {listing(index)}")
    return index[treatment]


def _generalized_inverse(plots: Plots) -> tuple[Array, int]:
    """Return a symmetric generalized inverse of a connected design's information matrix.

    Without its last row and column that matrix is positive definite. With fewer blocks than
    treatments it is cheaper to invert the dual's, D, and take R^-1 + R^-1 N D^- N' R^-1.
    """
    if plots.v == 1:
        return np.zeros((1, 1), np.int64), 1
    if plots.v <= plots.b:
        information, scale = plots.information()
        inverse, denominator = definite_inverse(information[:-1, :-1])
        padded = np.zeros(information.shape, inverse.dtype)
        padded[:-1, :-1] = inverse
        return integers.multiply(padded, integers.array([scale])), denominator
    dual, denominator = _generalized_inverse(plots.dual)
    shares, common = integers.reciprocals(plots.replications.tolist())
    averaging = integers.multiply(integers.dense(plots.incidence), shares)
    result = integers.product(integers.product(averaging, dual), averaging.T)
    diagonal = integers.multiply(shares[:, 0], integers.array([common * denominator]))
    result = integers.widen(result, integers.height(result) + integers.height(diagonal))
    result[np.diag_indices(plots.v)] += diagonal.astype(result.dtype)
    return result, common**2 * denominator
