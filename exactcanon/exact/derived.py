"""Numbers with no useful minimal polynomial: sums and ratios of roots, logarithms, beta integrals.

Rational cases are recognized, since only they can lie where digits would never settle.
"""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from exactcanon.exact.algebraic import Algebraic, rational_root
from exactcanon.exact.precision import working_precision
from exactcanon.exact.rational import from_flint, to_flint
from exactcanon.exact.real import Number, Real, approximate, enclose
from exactcanon.exact.roots import Interval, dyadic
from exactcanon.exact.spectrum import Eigenvalue, Factor, Spectrum

_EXACT_TAIL_BITS = 2**13
_TINY = -400  # a power of ten that is below every double


def _accurate(compute: Callable[[], arb], bits: int) -> arb:
    precision = bits + 32
    while True:
        with working_precision(precision):
            ball = compute()
        if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
            return ball
        precision *= 2


def _ball_bounds(compute: Callable[[], arb], bits: int) -> Interval:
    ball = _accurate(compute, bits)
    with working_precision(bits + 32):
        return dyadic(ball.lower()), dyadic(ball.upper())


def _largest(spectrum: Spectrum, most: int) -> list[tuple[Eigenvalue, Factor]]:
    """Return the largest values, descending, with their factors; the rest need not be located."""
    found = [(x, factor) for factor in spectrum.factors for x in factor.roots[-most:]]
    return sorted(found, key=lambda pair: (approximate(pair[0]), pair[0]), reverse=True)[:most]


@functools.lru_cache(maxsize=4)
def _running_bounds(spectrum: Spectrum, most: int, bits: int) -> list[Interval]:
    largest = _largest(spectrum, most)
    ends = [enclose(x, bits) for x, factor in largest for _ in range(factor.multiplicity)]
    lows, highs = map(itertools.accumulate, zip(*ends))
    return list(zip(lows, highs))


@dataclass(frozen=True, repr=False)
class _Sum(Real):
    spectrum: Spectrum
    count: int

    def _enclose(self, bits: int) -> Interval:
        most = 4 ** ((self.count.bit_length() + 1) // 2)  # so that neighbouring sums share the work
        return _running_bounds(self.spectrum, most, bits)[self.count - 1]


def running_sums(spectrum: Spectrum, most: int | None = None) -> list[Number]:
    """Return the largest value, the sum of the two largest, and so on, for `most` or all.

    A conjugate of such a sum adds up other values, and is smaller unless it takes the same ones.
    So the sum is rational exactly when it takes all the roots of each factor or none.
    """
    result: list[Number] = []
    total, unfinished = Fraction(), 0
    for value, (polynomial, multiplicity, roots) in _largest(spectrum, most or len(spectrum)):
        for copy in range(multiplicity):
            if isinstance(value, Fraction):
                total += value
            elif value is roots[-1] and copy == 0:
                unfinished += 1
            elif value is roots[0] and copy == multiplicity - 1:
                unfinished -= 1
                total -= polynomial[-2] * multiplicity
            result.append(_Sum(spectrum, len(result) + 1) if unfinished else total)
    return [spectrum.max(), *result[1:most]] if result else []


@dataclass(frozen=True, repr=False)
class _Ratio(Real):
    above: Eigenvalue
    below: Eigenvalue

    def _enclose(self, bits: int) -> Interval:
        (a, b), (c, d) = enclose(self.above, bits), enclose(self.below, bits)
        return a / d, b / c


def spread(spectrum: Spectrum) -> Number:
    """Return the largest of some positive values over the least.

    Any other ratio is smaller, so this one is rational only when both values are.
    """
    above, below = spectrum.max(), spectrum.min()
    if isinstance(above, Algebraic) or isinstance(below, Algebraic):
        return _Ratio(above, below)
    return above / below


@dataclass(frozen=True, repr=False)
class _Logarithm(Real):
    argument: Fraction

    def _enclose(self, bits: int) -> Interval:
        return _ball_bounds(lambda: arb(to_flint(self.argument)).log(), bits)


def logarithm(value: Fraction) -> Number:
    """Return the natural logarithm of a positive rational."""
    return Fraction() if value == 1 else _Logarithm(value)


@dataclass(frozen=True, repr=False)
class _SquareRoot(Real):
    square: Fraction

    def _enclose(self, bits: int) -> Interval:
        return _ball_bounds(lambda: arb(to_flint(self.square)).sqrt(), bits)


def square_root(value: Fraction) -> Number:
    """Return the root of a rational that is not negative, however long, without factoring it."""
    root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
    return root if root * root == value else _SquareRoot(value)


@dataclass(frozen=True, repr=False, eq=False)
class _Beta(Real):
    """It may be a very long fraction, which is worked out only if bounds cannot decide."""

    x: Fraction
    a: Fraction
    b: Fraction

    def _enclose(self, bits: int) -> Interval:
        if bits > _EXACT_TAIL_BITS and self._fraction is not None:
            return (to_flint(self._fraction),) * 2
        return _ball_bounds(self._ball, bits)

    def _ball(self) -> arb:
        x, a, b = map(to_flint, (self.x, self.a, self.b))
        return arb(x).beta_lower(a, b, regularized=True)

    @functools.cached_property
    def _shift(self) -> int:
        ball = _accurate(self._ball, 16)
        with working_precision(128):
            decades = round(float(ball.log() / arb(10).log()))
        return decades if decades < _TINY else 0

    def _scaled(self) -> tuple[Real, int]:
        return (_Mantissa(self), self._shift) if self._shift else (self, 0)

    @functools.cached_property
    def _fraction(self) -> Fraction | None:
        return _rational_beta(self.x, self.a, self.b)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Beta):
            return (self.x, self.a, self.b) == (other.x, other.a, other.b)
        return not isinstance(other, Real) and self._side(other) == 0

    def __hash__(self) -> int:
        return hash((self.x, self.a, self.b) if self._fraction is None else self._fraction)


@dataclass(frozen=True, repr=False)
class _Mantissa(Real):
    tail: _Beta

    def _enclose(self, bits: int) -> Interval:
        tail = self.tail
        if bits > _EXACT_TAIL_BITS and tail._fraction is not None:
            return (to_flint(tail._fraction) * fmpq(10) ** -tail._shift,) * 2
        return _ball_bounds(lambda: tail._ball() * arb(10) ** -tail._shift, bits)


def incomplete_beta(x: Fraction, a: Fraction, b: Fraction) -> Number:
    """Return the regularized incomplete beta function, for a and b halves of positive integers."""
    if x in (0, 1) or (x == Fraction(1, 2) and a == b):
        return x
    short = (a + b) * x.denominator.bit_length() <= _EXACT_TAIL_BITS
    return (short and _rational_beta(x, a, b)) or _Beta(x, a, b)


def _rational_beta(x: Fraction, a: Fraction, b: Fraction) -> Fraction | None:
    if a.denominator == b.denominator == 2:
        return _arcsine_beta(x, a, b)
    if b.denominator > 1 or (a.denominator == 1 and a < b):
        mirrored = _finite_beta(1 - x, b, a)
        return mirrored and 1 - mirrored
    return _finite_beta(x, a, b)


def _finite_beta(x: Fraction, a: Fraction, b: Fraction) -> Fraction | None:
    """Sum the series x^a sum (a)_k (1 - x)^k / k!, which ends since b is an integer."""
    base = rational_root(x, a.denominator)
    if isinstance(base, Algebraic):
        return None
    term = total = fmpq(1)
    for k in range(1, int(b)):
        term *= to_flint((a + k - 1) * (1 - x) / k)
        total += term
    return from_flint(total) * base**a.numerator


def _arcsine_beta(x: Fraction, a: Fraction, b: Fraction) -> Fraction | None:
    """Here the value is (2 arcsin sqrt(x) + c sqrt(x (1 - x))) / pi, with c rational.

    By the theorems of Baker and Niven that is rational only if c is 0 and 4 x is an integer.
    """
    if 4 % x.denominator:
        return None
    c, term, half = Fraction(), Fraction(1), Fraction(1, 2)
    for p in (half + i for i in range(int(a))):
        c, term = c - term / p, term * x * (p + half) / p
    for q in (half + i for i in range(int(b))):
        c, term = c + term / q, term * (1 - x) * (a + q) / q
    return None if c else Fraction(int(4 * x) + 1, 6)
