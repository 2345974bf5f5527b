"""Isolating and refining real roots of an irreducible polynomial of degree 2 or more.

Floats propose the points; exact signs decide. No rational point is a root of such a polynomial.
"""

import bisect
import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from exactcanon import limits
from exactcanon.exact.precision import working_precision
from exactcanon.exact.rational import nearest_double

Interval = tuple[fmpq, fmpq]
Located = tuple[Interval, float | None]  # an isolating interval, and maybe a guess at the root

SMALL = 12  # up to this degree a polynomial is its own source of hints
BALLS_FROM = 32


def exact(value: float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def dyadic(point: arb) -> fmpq:
    """Return the midpoint of a ball."""
    mantissa, exponent = point.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


class Evaluator:
    """Values of a polynomial whose sign is proved and whose leading bits are right.

    Args:
        real_count: How many of its roots are real, if that is known.
        hints: Approximations to its roots, and perhaps to other numbers as well.
    """

    def __init__(
        self, polynomial: fmpz_poly, real_count: int | None = None, hints: Sequence[float] = ()
    ) -> None:
        self.polynomial = polynomial
        self.known_real_count = real_count
        self.derivative = polynomial.derivative()
        self._hints = hints
        self._isolated: list[Located] = []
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

    def locate(self, index: int) -> Located:
        """Isolate a root, all being real. The least or the greatest may not need the others."""
        if not self._isolated:
            extreme = index in (0, self.polynomial.degree() - 1)
            if extreme and (found := isolate_extreme(self, self._hints, greatest=index > 0)):
                return found
            self._isolated = isolate(self, self._hints)
        return self._isolated[index]

    @property
    def real_count(self) -> int:
        return self.known_real_count or len(self._real_roots)

    @property
    def all_real(self) -> bool:
        return bool(self.real_count == self.polynomial.degree())

    def count_below(self, point: fmpq) -> int:
        """Return the number of real roots below a point."""
        if self.all_real:
            return _roots_below(self.polynomial, point)
        return sum(
            high <= point or (low < point and self.positive(low) != self.positive(point))
            for low, high in self._real_roots
        )

    @cached_property
    def _real_roots(self) -> list[Interval]:
        """Isolate the real roots among complex ones, halving until Descartes' rule gives 0 or 1."""
        degree = self.polynomial.deflation()[0].degree()
        limits.check("DEGREE", degree, f"the degree {degree:,} of this number")
        outer = root_bound(self.polynomial)
        found, pending = [], [(-outer, fmpq(0)), (fmpq(0), outer)]
        while pending:
            low, high = pending.pop()
            unit = fmpq_poly(self.polynomial)(fmpq_poly([low, high - low])).numer()
            most = _variations(fmpz_poly(unit.coeffs()[::-1])(fmpz_poly([1, 1])))
            if most == 1:
                found.append((low, high))
            elif most:
                pending += [(low, (low + high) / 2), ((low + high) / 2, high)]
        return found


def isolate_extreme(f: Evaluator, hints: Sequence[float], greatest: bool) -> Located | None:
    """Walk in from one end to the first change of sign, and count the roots beyond it."""
    degree = f.polynomial.degree()
    guesses = sorted({h for h in hints if math.isfinite(h)}, reverse=greatest)
    outer = root_bound(f.polynomial) * (1 if greatest else -1)
    for near, far in itertools.pairwise(guesses):
        if abs(far - near) > 1e-12 * abs(near):  # closer ones are likely one repeated root
            point = _between(*sorted((near, far)))
            if f.positive(point) != (greatest or degree % 2 == 0):
                alone = f.count_below(point) == (degree - 1 if greatest else 1)
                return ((min(outer, point), max(outer, point)), near) if alone else None
    return None


def isolate(f: Evaluator, hints: Sequence[float]) -> list[Located]:
    """Isolate every root, ascending; all must be real."""
    polynomial = f.polynomial
    degree = polynomial.degree()
    if degree <= SMALL:
        hints = _own_hints(polynomial)
    guesses = sorted({h for h in hints if math.isfinite(h)})
    outer = root_bound(polynomial)
    points = [-outer, *(_between(a, b) for a, b in itertools.pairwise(guesses)), outer]
    if not (guesses and -outer < exact(guesses[0]) and exact(guesses[-1]) < outer):
        inside = [p for p in points[1:-1] if -outer < p < outer]
        points = [-outer, *inside, outer]
    signs = [degree % 2 == 0, *map(f.positive, points[1:-1]), True]
    intervals = _split(f, points, signs, 0, degree)
    result = []
    for low, high in intervals:
        place = bisect.bisect_left(guesses, nearest_double(low))
        inside_it = place < len(guesses) and guesses[place] <= nearest_double(high)
        result.append(((low, high), guesses[place] if inside_it else None))
    return result


def _split(
    f: Evaluator, points: list[fmpq], signs: list[bool], below: int, upto: int
) -> list[Interval]:
    """Isolate the roots between the first and last point; `below` and `upto` count roots."""
    result: list[Interval] = []
    pending = [(points, signs, below, upto)]
    while pending:
        points, signs, below, upto = pending.pop()
        changes = [i for i in range(len(points) - 1) if signs[i] != signs[i + 1]]
        if len(changes) == upto - below:  # as many changes of sign as roots: one in each
            result.extend((points[i], points[i + 1]) for i in changes)
            continue
        if len(points) == 2:
            middle = (points[0] + points[1]) / 2
            points, signs = [points[0], middle, points[1]], [signs[0], f.positive(middle), signs[1]]
        half = len(points) // 2
        count = _roots_below(f.polynomial, points[half])
        pending.append((points[half:], signs[half:], count, upto))
        pending.append((points[: half + 1], signs[: half + 1], below, count))
    return result


def _roots_below(polynomial: fmpz_poly, point: fmpq) -> int:
    """Count by Descartes' rule of signs, which is exact when every root is real."""
    return _variations(fmpq_poly(polynomial)(fmpq_poly([point, -1])).numer())


def _variations(polynomial: fmpz_poly) -> int:
    signs = [c > 0 for c in polynomial.coeffs() if c]
    return sum(a != b for a, b in itertools.pairwise(signs))


def root_bound(polynomial: fmpz_poly) -> fmpq:
    """Return a power of two beyond every root: twice the largest |c_k / c_0|^(1/k) is one."""
    lead, *rest = (c.bit_length() for c in reversed(polynomial.coeffs()))
    return fmpq(2) ** max((bits - lead) // k + 2 for k, bits in enumerate(rest, 1) if bits)


def _between(low: float, high: float) -> fmpq:
    """Return a short dyadic number near the middle."""
    grain = math.ldexp(1.0, math.frexp(high - low)[1] - 3)
    middle = low / 2 + high / 2
    return exact(middle - math.remainder(middle, grain) if grain else middle)


def _own_hints(polynomial: fmpz_poly) -> list[float]:
    lead = polynomial.leading_coefficient()
    monic = [nearest_double(fmpq(c, lead)) for c in reversed(polynomial.coeffs())]
    return np.roots(monic).real.tolist() if all(map(math.isfinite, monic)) else []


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
    rising = f.positive(high)
    gain = 4
    while (high - low) * fmpz(2) ** bits > min(abs(low), abs(high)) or low <= 0 <= high:
        middle, step = (low + high) / 2, (high - low) / fmpz(2) ** gain
        centre = low + step * round((f.newton(middle, gain + 8) - low) / step)
        left, right = max(centre - step, low), min(centre + step, high)
        if left < right and f.positive(left) != rising and f.positive(right) == rising:
            low, high, gain = left, right, min(2 * gain, bits + 4)
        else:
            low, high = (low, middle) if f.positive(middle) == rising else (middle, high)
            gain = max(gain // 2, 4)
    return low, high
