"""Canonical variances, the criteria made from them, and the variances of differences."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.errors import at
from exactcanon.exact import derived, integers
from exactcanon.exact.integers import Array
from exactcanon.exact.real import Number
from exactcanon.exact.spectrum import Spectrum
from exactcanon.frozen import FrozenDict, Unchanging
from exactcanon.information.covariance import Covariance, differences
from exactcanon.information.screening import Screen, Written
from exactcanon.information.treatments import position
from exactcanon.reportable import Reportable

SCREENED_FROM = 100  # treatments in a component
_COSTLY = "pairwise variances, which --only efficiency leaves out"

Extended = Number | float  # the only float is math.inf


@dataclass(frozen=True)
class CanonicalVariances(Reportable):
    """The reciprocals z of the information matrix's eigenvalues, one zero being set aside.

    A disconnected design has infinite ones, and each criterion here is then `math.inf`.

    Attributes:
        finite: Those that are finite.
        infinite: How many are infinite: as many as the efficiency factors that are 0.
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
        return self._sums(self.finite.size + self.infinite)

    def _sums(self, most: int) -> tuple[Extended, ...]:
        """Return the first few of `e_criteria`, which need only the largest variances."""
        if self.infinite:
            return (math.inf,) * min(most, self.finite.size + self.infinite)
        return tuple(derived.running_sums(self.finite, most))

    @property
    def ratio(self) -> Extended:
        """The largest over the least."""
        return math.inf if self.infinite else derived.spread(self.finite)


class PairwiseVariances(Unchanging, Reportable):
    """The variance of each difference of two treatments, in units of the plot variance.

    `variances[a, b]` is a `Fraction`, or None for treatments in different components.
    """

    def __init__(
        self,
        index: Mapping[Hashable, int],
        component: Sequence[int],
        covariances: Sequence[tuple[Array, Covariance]],
        information: Written | None = None,
    ) -> None:
        """The arguments after the first are those of `Screen`."""
        self._index, self._covariances = index, covariances
        self._component = np.array(component)
        large = np.bincount(self._component).max() >= SCREENED_FROM
        self._spare = Screen(self._component, covariances, information) if large else None
        seen = [itertools.count() for _ in range(max(component) + 1)]
        self._place = np.array([next(seen[number]) for number in component])

    def __setstate__(self, state: dict[str, object]) -> None:
        """An older pickle holds `_parts` and no covariances, and its distribution could change."""
        vars(self).update(state)
        vars(self).pop("distribution", None)

    @cached_property
    def _parts(self) -> list[tuple[Array, int]]:
        """Every variance within each component, as integers and their denominator."""
        parts = {}
        for members, covariance in self._covariances:
            with at(_COSTLY):
                inverse, denominator = covariance.exact()
            inverse = integers.widen(inverse, 4 * integers.height(inverse))
            component = self._component[members]
            for number in set(component.tolist()):
                inside = np.flatnonzero(component == number)
                parts[number] = differences(inverse, inside[:, None], inside), denominator
        return [parts[number] for number in sorted(parts)]

    @property
    def _screen(self) -> Screen | None:
        """What gives the summaries of a large design, unless `_parts` is there already."""
        return None if "_parts" in vars(self) else self._spare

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
    def _extremes(self) -> tuple[Fraction | float, Fraction | float]:
        """The least and the largest finite value."""
        with at(_COSTLY):
            found = self._screen and self._screen.extremes()
        if found:
            return found
        counts, denominator = self._counts
        if not counts:
            return math.inf, math.inf
        return Fraction(min(counts), denominator), Fraction(max(counts), denominator)

    @cached_property
    def distribution(self) -> Mapping[Fraction, int]:
        """Each finite value, ascending, with its number of pairs."""
        if self._screen and "distinct" in vars(self) and (found := self._screen.distribution()):
            return FrozenDict(found)
        counts, denominator = self._counts
        return FrozenDict({Fraction(x, denominator): counts[x] for x in sorted(counts)})

    @property
    def inestimable(self) -> int:
        """The number of pairs in different components."""
        sizes = np.bincount(self._component).tolist()
        return math.comb(len(self._place), 2) - sum(math.comb(size, 2) for size in sizes)

    @cached_property
    def distinct(self) -> int:
        """The number of distinct values, infinity being one."""
        if self._screen:
            with at(_COSTLY):
                return self._screen.distinct() + bool(self.inestimable)
        return len(self._counts[0]) + bool(self.inestimable)

    @property
    def max(self) -> Fraction | float:
        """The largest; `math.inf` for a disconnected design."""
        return math.inf if self.inestimable else self._extremes[1]

    @property
    def min(self) -> Fraction | float:
        return self._extremes[0]

    @property
    def mean(self) -> Fraction | float:
        """The mean over all pairs; `math.inf` for a disconnected design."""
        if self.inestimable:
            return math.inf
        v = len(self._place)
        if self._screen:
            with at(_COSTLY):
                return self._screen.total(np.arange(v)) / math.comb(v, 2)
        numerators, denominator = self._parts[0]
        return Fraction(sum(numerators.ravel().tolist()), v * (v - 1) * denominator)

    @property
    def ratio(self) -> Fraction | float:
        """The largest over the least."""
        return math.inf if self.inestimable else self.max / self.min

    def _between(self, first: Array, second: Array) -> tuple[Fraction | float, Fraction | float]:
        """Return the mean and the largest over pairs of different treatments, one from each set.

        The two sets are the same or do not meet.
        """
        both = np.union1d(first, second)
        number, *others = np.unique(self._component[both])
        if others:
            return math.inf, math.inf
        different = first[:, None] != second
        count = int(np.count_nonzero(different))
        if screen := self._screen:
            among = np.zeros((len(self._place),) * 2, bool)
            among[np.ix_(first, second)] = among[np.ix_(second, first)] = True
            if found := screen.extremes(among):
                within = screen.total(first) + screen.total(second)
                total = within if len(both) == len(first) else screen.total(both) - within
                return total / count, found[1]
        numerators, denominator = self._parts[number]
        listed = numerators[np.ix_(self._place[first], self._place[second])][different].tolist()
        return Fraction(sum(listed), count * denominator), Fraction(max(listed), denominator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PairwiseVariances):
            return NotImplemented
        pairs = itertools.combinations(self._index, 2)
        return self._index.keys() == other._index.keys() and all(self[p] == other[p] for p in pairs)

    def __hash__(self) -> int:
        return hash(self.max)

    def __repr__(self) -> str:
        return f"<PairwiseVariances of {len(self._place)} treatments>"


@dataclass(frozen=True)
class Controls:
    """Variances of differences, where some treatments are controls and the rest are tests.

    Each is `math.inf` if one of its differences is not estimable.

    Attributes:
        treatments: The controls.
        mean_variance, max_variance: Over all pairs of a test and a control.
        test_mean_variance, test_max_variance: Over all pairs of tests; None if there is one test.
    """

    treatments: tuple[Hashable, ...]
    mean_variance: Fraction | float
    max_variance: Fraction | float
    test_mean_variance: Fraction | float | None
    test_max_variance: Fraction | float | None


def against_controls(variances: PairwiseVariances, labels: tuple[Hashable, ...]) -> Controls:
    controls = np.array([variances._index[label] for label in labels])
    tests = np.setdiff1d(np.arange(len(variances._index)), controls)
    among = variances._between(tests, tests) if len(tests) > 1 else (None, None)
    return Controls(labels, *variances._between(tests, controls), *among)
