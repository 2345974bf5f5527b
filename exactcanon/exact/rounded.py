"""A spectrum as plain integers and doubles: all that is stored of one, and quick to make."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.integers import WORD
from exactcanon.exact.real import approximate
from exactcanon.exact.spectrum import Coefficients, Spectrum, of_factors


class RoundedFactor(NamedTuple):
    """An irreducible factor, with the doubles nearest its roots, ascending."""

    coefficients: Coefficients
    multiplicity: int
    roots: list[float]

    def monic_text(self) -> list[str]:
        lead = self.coefficients[-1]
        if max(map(abs, self.coefficients)) >= WORD:  # Python is quicker only for short numbers
            return [str(fmpq(c, lead)) for c in self.coefficients]
        return [
            f"{c // common}/{lead // common}"
            if (common := math.gcd(c, lead)) < lead
            else str(c // lead)
            for c in self.coefficients
        ]


@dataclass(frozen=True)
class Rounded:
    """The factors of a spectrum, in its order."""

    factors: list[RoundedFactor]

    @staticmethod
    def of(spectrum: Spectrum) -> "Rounded":
        return Rounded(
            [
                RoundedFactor(f, factor.multiplicity, list(map(approximate, factor.roots)))
                for f, factor in zip(spectrum._powers, spectrum.factors, strict=True)
            ]
        )

    @property
    def size(self) -> int:
        return sum([len(roots) * count for _, count, roots in self.factors])

    def product(self) -> Fraction:
        above = math.prod([f[0] ** count for f, count, _ in self.factors])
        below = math.prod([f[-1] ** count for f, count, _ in self.factors])
        return Fraction((-1) ** self.size * above, below)

    def mean(self) -> Fraction:
        above, below = _sum([(-count * f[-2], f[-1]) for f, count, _ in self.factors])
        return Fraction(above, below * self.size)

    def harmonic_mean(self) -> Fraction:
        """Return that of values that are not negative: 0 if one of them is."""
        above, below = _sum([(-count * f[1], f[0]) for f, count, _ in self.factors])
        return Fraction(self.size * below, above) if below else Fraction()

    def extreme(self, greatest: bool) -> int:
        """Return the index of the factor that has the least root, or the greatest.

        Rounding keeps order, so the exact roots are needed only between equal doubles.
        """
        end, choose = (-1, max) if greatest else (0, min)
        doubles = [factor.roots[end] for factor in self.factors]
        best = choose(doubles)
        if doubles.count(best) == 1:
            return doubles.index(best)

        def exact(index: int) -> Fraction | Algebraic:
            f, _, roots = self.factors[index]
            return of_factors([(f, 1)], roots).factors[0].roots[end]

        return choose((i for i, double in enumerate(doubles) if double == best), key=exact)


def _sum(ratios: list[tuple[int, int]]) -> tuple[int, int]:
    """Add numerators over denominators, without reducing."""
    above, below = 0, 1
    for p, q in ratios:
        above, below = above * q + p * below, below * q
    return above, below
