"""Summaries of a set of canonical efficiency factors."""

from dataclasses import dataclass
from fractions import Fraction

from exactcanon.exact.spectrum import Eigenvalue, Spectrum


@dataclass(frozen=True)
class Criteria:
    """The seven criteria of R's dae, under its names.

    Attributes:
        aefficiency: The harmonic mean.
        mefficiency: The mean.
        sefficiency: The variance, with divisor count - 1; 0 for one value.
        eefficiency: The least.
        xefficiency: The greatest.
        order: The number of distinct values.
        dforthog: The number equal to 1.
    """

    aefficiency: Fraction
    mefficiency: Fraction
    sefficiency: Fraction
    eefficiency: Eigenvalue
    xefficiency: Eigenvalue
    order: int
    dforthog: int


def criteria(factors: Spectrum) -> Criteria:
    """Summarize nonzero factors; with none, every criterion is 0.

    Example:
        >>> criteria(Spectrum({"3/4": 2, 1: 3})).aefficiency
        Fraction(15, 17)
    """
    count, zero = factors.size, Fraction()
    if not count:
        return Criteria(zero, zero, zero, zero, zero, 0, 0)
    ones = factors.get(Fraction(1), 0)
    if len(factors) == 1 and isinstance(only := factors.min(), Fraction):
        return Criteria(only, only, zero, only, only, 1, ones)
    mean = factors.power_sum(1) / count
    variance = (factors.power_sum(2) - count * mean**2) / max(count - 1, 1)
    return Criteria(
        factors.harmonic_mean(), mean, variance, factors.min(), factors.max(), len(factors), ones
    )
