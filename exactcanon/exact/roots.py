"""Rounding and refining real roots of an irreducible polynomial of degree 2 or more.

Floats propose the points; exact signs decide. No rational point is a root of such a polynomial.
"""

import math
from collections.abc import Sequence
from functools import cached_property

from flint import arb, arb_poly, fmpq, fmpz, fmpz_poly

from exactcanon.exact.precision import working_precision
from exactcanon.exact.rational import nearest_double

Interval = tuple[fmpq, fmpq]

BALLS_FROM = 32


def exact(value: float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def dyadic(point: arb) -> fmpq:
    """Return the midpoint of a ball."""
    mantissa, exponent = point.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


class Evaluator:
    """Values of a polynomial whose sign is proved and whose leading bits are right."""

    def __init__(self, polynomial: fmpz_poly) -> None:
        self.polynomial = polynomial
        self.derivative = polynomial.derivative()
        self._bits = 64 + polynomial.degree()

    @cached_property
    def _balls(self) -> list[arb_poly]:
        # Given a polynomial, arb_poly would round its coefficients; arb does not.
        return [arb_poly(list(map(arb, f.coeffs()))) for f in (self.polynomial, self.derivative)]

    def value(self, point: fmpq, derivative: bool = False, accuracy: int = 1) -> fmpq:
        polynomial = self.derivative if derivative else self.polynomial
        if self.polynomial.degree() >= BALLS_FROM:  # exact values would have degree x 53 bits
            exactly = polynomial.height_bits() + polynomial.degree() * point.height_bits()
            bits = self._bits + 2 * accuracy
            while bits < exactly:
                with working_precision(bits):
                    ball = self._balls[derivative](arb(point))
                if ball.rel_accuracy_bits() > accuracy:
                    return dyadic(ball)
                self._bits += bits // 2
                bits += bits // 2
        return polynomial(point)

    def positive(self, point: fmpq) -> bool:
        return bool(self.value(point) > 0)

    def newton(self, point: fmpq, accuracy: int) -> fmpq:
        slope = self.value(point, True, accuracy)
        return point - self.value(point, False, accuracy) / slope if slope else point


def round_all(coefficients: Sequence[int], hints: Sequence[float]) -> list[float] | None:
    """Return the double nearest each root of a small polynomial, or None if the hints fail.

    A change of sign across the rounding interval of each of `degree` distinct doubles both isolates
    the roots and rounds them. Scaled by a power of two, a double is an even integer of 54 bits and
    the ends of its interval are the odd integers beside it.
    """
    descending, degree = coefficients[::-1], len(coefficients) - 1
    if max(map(int.bit_length, descending)) > 500 or not all(map(math.isfinite, hints)):
        return None
    guesses = list({h * 2**36 // 1: h for h in hints}.values())
    if len(guesses) > degree:
        monic = [c / descending[0] for c in descending]
        guesses = sorted(guesses, key=lambda h: _newton_step(monic, h))[:degree]
    found = set()
    for guess in guesses:
        shift = 54 - math.frexp(guess)[1]
        if not 0 < shift < 200:
            return None
        point = int(math.ldexp(guess, shift))
        scaled = [c << shift * k for k, c in enumerate(descending)]
        for _ in range(3):
            below = above = 0
            left, right = point - 1, point + 1
            for c in scaled:
                below, above = below * left + c, above * right + c
            if (below > 0) != (above > 0):
                if 2**53 < abs(point) < 2**54:
                    found.add(math.ldexp(point, -shift))
                break
            point -= 2 * (above // (above - below or 1))  # the secant
    return sorted(found) if len(found) == degree else None


def _newton_step(descending: list[float], point: float) -> float:
    value = slope = 0.0
    for c in descending:
        value, slope = value * point + c, slope * point + value
    return abs(value / slope) if slope else math.inf


def rounding_interval(double: float) -> Interval:
    """Return the numbers that round to a finite double."""
    below, above = (exact(math.nextafter(double, side)) for side in (-math.inf, math.inf))
    return (exact(double) + below) / 2, (exact(double) + above) / 2


def round_root(f: Evaluator, interval: Interval, guess: float) -> float | None:
    """Return the double nearest one root, if Newton's method finds it at once.

    The proof is a change of sign between the two points where rounding changes.
    """
    for _ in range(3):
        guess = nearest_double(f.newton(exact(guess), 24))
        if not math.isfinite(2 * guess):
            return None
        low, high = rounding_interval(guess)
        if not interval[0] <= low < high <= interval[1]:
            return None
        if f.positive(low) != f.positive(high):
            return guess
    return None


def refine(f: Evaluator, interval: Interval, bits: int) -> Interval:
    """Narrow an isolating interval to `bits` of relative accuracy.

    A Newton step proposes a cell of a grid. If signs confirm it the next grid is finer by the
    square; if not, the interval is halved.
    """
    low, high = interval
    known = min(abs(low), abs(high)) / (high - low)
    gain = max((known.p.bit_length() - known.q.bit_length()) // 2, 4)
    while (high - low) * fmpz(2) ** bits > min(abs(low), abs(high)) or low <= 0 <= high:
        middle, step = (low + high) / 2, (high - low) / fmpz(2) ** gain
        centre = low + step * round((f.newton(middle, gain + 8) - low) / step)
        left, right = max(centre - step, low), min(centre + step, high)
        if left < right and f.positive(left) != f.positive(right):
            low, high, gain = left, right, min(2 * gain, bits + 4)
        else:
            low, high = (low, middle) if f.positive(middle) == f.positive(high) else (middle, high)
            gain = max(gain // 2, 4)
    return low, high
