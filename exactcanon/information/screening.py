"""The extremes and the count of many pairwise variances, without writing them all out.

Doubles with a proved error rule out most pairs as extremes, and residues sort pairs into classes
of equal variance. Only a few variances are then found exactly. The design must be connected.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.errors import LimitError
from exactcanon.exact import modular
from exactcanon.exact.integers import Array
from exactcanon.information.covariance import Covariance
from exactcanon.progress import track

FEW = 32  # pairs that are worth a solve each


def differences(square: Array, first: Array, second: Array) -> Array:
    """Return G_ii + G_jj - 2 G_ij for each i of `first` with the j of `second`."""
    diagonal = square.diagonal()
    result: Array = diagonal[first] + diagonal[second] - 2 * square[first, second]
    return result


class Screen:
    """Pairs are numbered along the upper triangle. None means that too many would need a solve.

    Args:
        primes: Those to use, if not the largest that are safe.
    """

    def __init__(self, covariance: Covariance, v: int, primes: list[int] | None = None) -> None:
        self._covariance, self._v, self._primes = covariance, v, primes

    def extremes(self, among: Array | None = None) -> tuple[Fraction, Fraction] | None:
        """Return the least and the largest variance, of all pairs or those marked in a square."""
        if (found := self._covariance.rounded()) is None:
            return None
        doubles, error = found
        first, second = np.triu_indices(self._v, 1)
        pairs = np.arange(len(first)) if among is None else np.flatnonzero(among[first, second])
        values = differences(doubles, first[pairs], second[pairs])
        # A value has four entries' errors and two roundings. Both it and the extreme may be out.
        margin = 8 * (error + 2.0**-50 * float(np.abs(doubles).max()))
        beaten = (values > values.min() + margin) & (values < values.max() - margin)
        if len(candidates := pairs[~beaten]) > FEW:
            candidates = np.unique(self._leaders[candidates])
        exact = self._exactly(candidates)
        return None if exact is None else (min(exact), max(exact))

    def total(self, members: Array) -> Fraction:
        """Return the sum of the variances over all pairs of some treatments."""
        return len(members) * self._covariance.spread(np.bincount(members, minlength=self._v))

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
        passes the covariance's bound are equal.
        """
        first, second = np.triu_indices(self._v, 1)
        leaders, tied = np.zeros(len(first), np.int64), np.arange(len(first))
        for p, square in self._images():
            residues = differences(square, first[tied], second[tied]).astype(np.int64) % p
            keys = leaders[tied] * p + residues
            if np.array_equal(keys, keys[np.searchsorted(tied, leaders[tied])]):
                continue  # no class splits, so spare the sort
            _, places, groups, counts = np.unique(keys, True, True, True)
            leaders[tied] = tied[places][groups]
            tied = tied[counts[groups] > 1]
            if (exact := self._exactly(tied)) is not None:
                seen: dict[Fraction, int] = {}
                leaders[tied] = [seen.setdefault(x, pair) for x, pair in zip(exact, tied.tolist())]
                break
        return leaders

    def _images(self) -> Iterator[tuple[int, Array]]:
        bound, modulus = self._covariance.bound(), 1
        primes = self._primes or modular.primes(self._covariance.size)
        for p in track(primes, "ties", bound.bit_length() // 21 + 1):
            if (square := self._covariance.modulo(p)) is not None:
                yield p, square
                if (modulus := modulus * p) > bound:
                    return
        raise LimitError(f"the variances have {bound.bit_length():,} bits, which is too many")

    def _exactly(self, pairs: Array) -> list[Fraction] | None:
        if len(pairs) > FEW:
            return None
        contrasts = np.zeros((self._v, len(pairs)), np.int64)
        for ends, sign in zip(np.triu_indices(self._v, 1), (1, -1)):
            contrasts[ends[pairs], np.arange(len(pairs))] = sign
        return self._covariance.variances(contrasts)
