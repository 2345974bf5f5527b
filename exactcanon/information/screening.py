"""The extremes and the count of many pairwise variances, without writing them all out.

Doubles with a proved error rule out most pairs as extremes, and residues sort pairs into classes
of equal variance. Only a few variances are then found exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.errors import LimitError
from exactcanon.exact import modular
from exactcanon.exact.integers import Array
from exactcanon.information.covariance import Covariance, differences
from exactcanon.information.equitable import alike_pairs
from exactcanon.progress import track

FEW = 32  # pairs that are worth a solve each
DEAR = 2**30  # multiplications for all the primes, from which the pattern of C is tried first

Written = Callable[[], tuple[Array, int]]  # gives C as integers and their denominator


class Screen:
    """The estimable pairs are numbered along the upper triangle.

    None means that too many would need a solve.

    Args:
        covariances: Each with its treatments, which are whole components.
        information: Asked for only if many variances seem to be equal.
        primes: Those to use, if not the largest that are safe.
    """

    def __init__(
        self,
        component: Array,
        covariances: Sequence[tuple[Array, Covariance]],
        information: Written | None = None,
        primes: list[int] | None = None,
    ) -> None:
        self._component, self._v = component, len(component)
        self._parts = [(members, found) for members, found in covariances if len(members) > 1]
        self._information, self._primes = information, primes

    @cached_property
    def _pairs(self) -> tuple[Array, Array]:
        first, second = np.nonzero(np.triu(self._component[:, None] == self._component, 1))
        return first, second

    def extremes(self, among: Array | None = None) -> tuple[Fraction, Fraction] | None:
        """Return the least and the largest variance, of all pairs or those marked in a square."""
        doubles, error = np.zeros((self._v, self._v)), 0.0
        for members, covariance in self._parts:
            if (found := covariance.rounded()) is None:
                return None
            doubles[np.ix_(members, members)], error = found[0], max(error, found[1])
        first, second = self._pairs
        pairs = np.arange(len(first)) if among is None else np.flatnonzero(among[first, second])
        values = differences(doubles, first[pairs], second[pairs])
        # A value has four entries' errors and two roundings. Both it and the extreme may be out.
        margin = 8 * (error + 2.0**-50 * float(np.abs(doubles).max()))
        beaten = (values > values.min() + margin) & (values < values.max() - margin)
        if len(candidates := pairs[~beaten]) > FEW:
            candidates = np.unique(self._leaders[candidates])
        exact = self._exactly(candidates)
        return None if exact is None else (min(exact), max(exact))

    def total(self, chosen: Array) -> Fraction:
        """Return the sum of the variances over all pairs of some treatments of one component."""
        weights = np.bincount(chosen, minlength=self._v)
        spreads = (x.spread(weights[members]) for members, x in self._parts if chosen[0] in members)
        return len(chosen) * sum(spreads, Fraction())

    def distinct(self) -> int:
        return int(np.count_nonzero(np.bincount(self._leaders)))

    def distribution(self) -> dict[Fraction, int] | None:
        """Return each variance, ascending, with its number of pairs."""
        leaders, counts = np.unique(self._leaders, return_counts=True)
        exact = self._exactly(leaders)
        return None if exact is None else dict(sorted(zip(exact, counts.tolist())))

    @cached_property
    def _leaders(self) -> Array:
        """For each pair, the first that has the same variance.

        Variances whose residues differ, differ. Those that agree modulo primes whose product
        passes `_bound` are equal, and so are those that the pattern of C makes alike.
        """
        first, second = self._pairs
        leaders, tied = np.zeros(len(first), np.int64), np.arange(len(first))
        alike = None
        for p, square in self._images():
            residues = differences(square, first[tied], second[tied]).astype(np.int64) % p
            keys = leaders[tied] * p + residues
            if not np.array_equal(keys, keys[np.searchsorted(tied, leaders[tied])]):
                leaders[tied] = tied[_first_equal(keys)]
            elif alike is None:  # no class splits, so the ties are likely to be real
                alike = self._alike(leaders)
                tied = tied[alike[tied] == tied]
            else:
                continue
            tied = tied[np.bincount(leaders[tied])[leaders[tied]] > 1]
            if (exact := self._exactly(tied)) is not None:
                seen: dict[Fraction, int] = {}
                leaders[tied] = [seen.setdefault(x, pair) for x, pair in zip(exact, tied.tolist())]
                break
        return leaders if alike is None else leaders[alike]

    def _alike(self, leaders: Array) -> Array:
        """Return for each pair the first that the pattern of C proves equal: itself, at worst."""
        cost = self._bound.bit_length() // 21 * sum(x.size**3 for _, x in self._parts)
        if self._information and cost >= DEAR:
            guess = np.zeros((self._v, self._v), np.int64)
            guess[self._pairs] = leaders + 1
            found = alike_pairs(self._information()[0], guess + guess.T, *self._pairs)
            if found is not None:
                return _first_equal(found)
        return np.arange(len(leaders))

    @cached_property
    def _bound(self) -> int:
        """A bound on the numerator of the difference of two variances, each of any part."""
        return math.prod(sorted(covariance.bound() for _, covariance in self._parts)[-2:])

    def _images(self) -> Iterator[tuple[int, Array]]:
        bits, modulus = self._bound.bit_length(), 1
        primes = self._primes or modular.primes(max(x.size for _, x in self._parts))
        square = np.zeros((self._v, self._v))
        for p in track(primes, "ties", bits // 21 + 1):
            for members, covariance in self._parts:
                if (found := covariance.modulo(p)) is None:
                    break
                square[np.ix_(members, members)] = found
            else:
                yield p, square
                if (modulus := modulus * p) > self._bound:
                    return
        raise LimitError(f"the variances have {bits:,} bits, which is too many")

    def _exactly(self, pairs: Array) -> list[Fraction] | None:
        if len(pairs) > FEW:
            return None
        contrasts = np.zeros((self._v, len(pairs)), np.int64)
        for ends, sign in zip(self._pairs, (1, -1)):
            contrasts[ends[pairs], np.arange(len(pairs))] = sign
        shares = [covariance.variances(contrasts[members]) for members, covariance in self._parts]
        return [sum(column, Fraction()) for column in zip(*shares)]


def _first_equal(keys: Array) -> Array:
    """Return for each key the place of the first that equals it."""
    _, places, groups = np.unique(keys, return_index=True, return_inverse=True)
    result: Array = places[groups]
    return result
