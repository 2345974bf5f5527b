"""A spectrum as plain integers and doubles: all that is stored of one, and quick to make."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.rational import from_flint
from exactcanon.exact.real import approximate
from exactcanon.exact.spectrum import Coefficients, Spectrum, of_factors


class RoundedFactor(NamedTuple):
    """An irreducible factor, with the doubles nearest its roots, ascending."""

    coefficients: Coefficients
    multiplicity: int
    roots: list[float]

    def monic_text(self) -> list[str]:
        lead = self.coefficients[-1]
        return [str(fmpq(c, lead)) for c in self.coefficients]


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
        return from_flint(sum([fmpq(-n * f[-2], f[-1]) for f, n, _ in self.factors]) / self.size)

    def harmonic_mean(self) -> Fraction:
        """Return 0 if a value is."""
        if not all(f[0] for f, _, _ in self.factors):
            return Fraction()
        return from_flint(self.size / sum([fmpq(-n * f[1], f[0]) for f, n, _ in self.factors]))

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
