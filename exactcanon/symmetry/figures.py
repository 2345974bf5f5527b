"""The efficiencies of a design with two associate classes, as formulae in its parameters.

Every formula here is evaluated as it stands, on exact numbers or on SymPy expressions.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactcanon.errors import InputError
from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.spectrum import Spectrum, of_factors

Value = Any  # an int, a Fraction or an Algebraic; or a SymPy expression


@dataclass(frozen=True)
class Figures:
    """The parameters, and what follows from them.

    Attributes:
        family: `group divisible`, `triangular`, `Latin square`, `strongly regular` or `balanced`.
        n1: The number of first associates of a treatment.
        p1, p2: The first associates shared by two first associates, and by two second associates.
    """

    family: str
    v: Value
    r: Value
    k: Value
    n1: Value
    lambda1: Value
    lambda2: Value
    p1: Value
    p2: Value
    # The eigenvalues of the first associates' matrix on contrasts.
    _high: Value = field(repr=False)
    _low: Value = field(repr=False)

    @property
    def b(self) -> Value:
        return over(self.v * self.r, self.k)

    @property
    def n2(self) -> Value:
        return tidy(self.v - 1 - self.n1)

    @cached_property
    def strata(self) -> tuple[tuple[Value, Value], ...]:
        """The efficiency factor and the multiplicity of each stratum of contrasts."""
        high, low = self._high, self._low
        upper = over(-self.n1 - (self.v - 1) * low, high - low)
        both = ((self._factor(high), upper), (self._factor(low), tidy(self.v - 1 - upper)))
        return both[1:] if self.family == "balanced" else both

    def _factor(self, eigenvalue: Value) -> Value:
        concurrence = self.r - self.lambda2 + (self.lambda1 - self.lambda2) * eigenvalue
        return over(self.r * self.k - concurrence, self.r * self.k)

    @property
    def efficiency_factors(self) -> Spectrum:
        """The strata as a spectrum, for numbers."""
        if symbolic(self.v):
            raise InputError("a spectrum holds numbers; for formulae use strata")
        if not all(isinstance(count, int) and count >= 0 for _, count in self.strata):
            raise InputError("no scheme has these parameters: its multiplicities are not whole")
        factor, count = self.strata[0]
        if isinstance(factor, Algebraic):  # the other stratum has its conjugate
            return of_factors([(factor.polynomial, count)], [])
        return of_factors([((-e, 1), count) for e, count in self.strata], [])

    @cached_property
    def e1(self) -> Value:
        """2 / (r x the variance of a difference of first associates); 0 if it is not estimable."""
        return self._efficiency(1)

    @cached_property
    def e2(self) -> Value:
        """The same for second associates."""
        return self._efficiency(0)

    def _efficiency(self, adjacent: int) -> Value:
        """The difference of two treatments has the share below in the upper stratum."""
        high, low = self._high, self._low
        upper = over(-adjacent - low, high - low)
        return _harmonic_mean([(self._factor(high), upper), (self._factor(low), 1 - upper)])

    @cached_property
    def a(self) -> Value:
        """The harmonic mean of the efficiency factors."""
        return _harmonic_mean([(e, over(count, self.v - 1)) for e, count in self.strata])


def symbolic(value: Value) -> bool:
    return hasattr(value, "free_symbols")


def tidy(value: Value) -> Value:
    """Factor a formula, and make a whole fraction an integer."""
    if symbolic(value):
        numerator, denominator = value.as_numer_denom()
        return (numerator.expand() / denominator.expand()).factor()
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value


def over(numerator: Value, denominator: Value) -> Value:
    return tidy(Fraction(1) * numerator / denominator)


def _harmonic_mean(weighted: list[tuple[Value, Value]]) -> Value:
    """Return 0 if a value is 0, and None where impossible parameters would divide by zero."""
    present = [(value, weight) for value, weight in weighted if weight != 0]
    for value, _ in present:
        if value == 0:
            return value
    total = tidy(sum(over(weight, value) for value, weight in present))
    return None if total == 0 else over(1, total)
