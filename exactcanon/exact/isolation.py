"""Counting and isolating the real roots of an irreducible polynomial of degree 2 or more."""

import bisect
import itertools
import math
import operator
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly

from exactcanon import limits
from exactcanon.exact.clusters import parting_points
from exactcanon.exact.integers import Array
from exactcanon.exact.rational import nearest_double
from exactcanon.exact.roots import BALLS_FROM, Evaluator, Interval, exact
from exactcanon.progress import track

Located = tuple[Interval, float | None]  # an isolating interval, and maybe a guess at the root

SMALL = 12  # up to this degree a polynomial is its own source of hints


class Roots(Evaluator):
    """The real roots of a polynomial, found no sooner than they are needed.

    Args:
        real_count: How many there are, if that is known.
        hints: Approximations to them, and perhaps to other numbers as well.
    """

    def __init__(
        self, polynomial: fmpz_poly, real_count: int | None = None, hints: Sequence[float] = ()
    ) -> None:
        super().__init__(polynomial)
        self.known_real_count = real_count
        self._hints = hints
        self._isolated: list[Located] = []

    def locate(self, index: int) -> Located:
        """Isolate a root, all being real. The least or the greatest may not need the others."""
        if not self._isolated:
            extreme = index in (0, self.polynomial.degree() - 1)
            if extreme and (found := isolate_extreme(self, self._hints, greatest=index > 0)):
                return found
            self._isolated = sharpen(self, isolate(self, self._hints))
        return self._isolated[index]

    @property
    def real_count(self) -> int:
        return self.known_real_count or len(self.intervals)

    @property
    def all_real(self) -> bool:
        return bool(self.real_count == self.polynomial.degree())

    def count_below(self, point: fmpq) -> int:
        """Return the number of real roots below a point."""
        if self.all_real:
            return _roots_below(self.polynomial, point)
        return sum(
            high <= point or (low < point and self.positive(low) != self.positive(point))
            for low, high in self.intervals
        )

    @cached_property
    def intervals(self) -> list[Interval]:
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
        return sorted(found)


def isolate_extreme(f: Roots, hints: Sequence[float], greatest: bool) -> Located | None:
    """Walk in from one end to the first change of sign, and count the roots beyond it."""
    degree = f.polynomial.degree()
    guesses = sorted({h for h in hints if math.isfinite(h)}, reverse=greatest)
    outer = root_bound(f.polynomial) * (1 if greatest else -1)
    past = [last + abs(last) * (-1e-9 if greatest else 1e-9) for last in guesses[-1:]]
    for near, far in itertools.pairwise(guesses + past):
        if (
            1e-12 * abs(near) < abs(far - near) < math.inf
        ):  # closer ones are likely one repeated root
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
    if degree > SMALL and sum(map(operator.ne, signs, signs[1:])) < degree:
        extra = parting_points(f, list(filter(math.isfinite, hints)))
        known = dict(zip(points, signs)) | {p: f.positive(p) for p in extra if abs(p) < outer}
        points = sorted(known)
        signs = [known[p] for p in points]
    intervals = _split(f, points, signs, 0, degree)
    result = []
    for low, high in intervals:
        place = bisect.bisect_left(guesses, nearest_double(low))
        inside_it = place < len(guesses) and guesses[place] <= nearest_double(high)
        result.append(((low, high), guesses[place] if inside_it else None))
    return result


def sharpen(f: Evaluator, located: list[Located]) -> list[Located]:
    """Narrow every root to about 80 bits, by one value at each guess, if the guesses allow.

    With w_i = f(z_i) / (lead x the product of z_i - z_j), Lagrange's formula makes the roots the
    zeros of 1 + the sum of w_j / (x - z_j). Near z_i every other term is tiny.
    """
    guesses = [guess for _, guess in located if guess and 2**-300 < abs(guess) < 2**300]
    if len(located) < BALLS_FROM or len(set(guesses)) < len(located):
        return located
    nodes, lead = np.array(guesses), f.polynomial.leading_coefficient()
    corrections = []
    for guess in track(guesses, "roots"):
        slope = lead * _product(guess - nodes[nodes != guess])
        corrections.append(nearest_double(f.value(exact(guess), accuracy=40) / slope))
    sizes = np.abs(corrections)
    if not 2**-600 < sizes.min() <= sizes.max() < 2**300:
        return located
    result = list(located)
    for i, (guess, w) in enumerate(zip(guesses, corrections)):
        others = nodes != guess
        gaps = abs(guess - nodes[others])
        # Four times the other terms at z_i, and far more than the rounding of w_i.
        doubt = 4 * float((sizes[others] / gaps).sum()) + 2**-30
        if doubt < 1 / 4 and 4 * sizes[i] < gaps.min():
            low, high = sorted(exact(guess) - exact(w * (1 + t)) for t in (-doubt, doubt))
            if located[i][0][0] <= low and high <= located[i][0][1]:
                result[i] = (low, high), None
    return result


def _product(values: Array) -> fmpq:
    """Multiply doubles with one rounding each, however large or small the product."""
    power = 0
    while len(values) > 1:
        mantissas, exponents = np.frexp(values)
        power += int(exponents.sum())
        values = np.multiply.reduceat(mantissas, range(0, len(values), 512))
    return exact(float(values[0])) * fmpq(2) ** power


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
