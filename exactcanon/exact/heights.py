"""Bounds on the coefficients of a pencil's characteristic polynomial.

No coefficient exceeds the polynomial's largest value on the unit circle. `plan` bounds that
beforehand by two moments of the roots, and `Circle` closely, afterwards, by many. The proofs are in
notes/mathematics.md.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_poly

from exactcanon.exact.integers import Array
from exactcanon.exact.pencil import Pencil
from exactcanon.exact.resultants import power_sums

_SLACK = Fraction(1, 2**16)  # far more than the rounding of any sum that fits in memory
_MOST_MOMENTS = 256
_FINENESS = 128  # a point of the circle is so much nearer to the grid than to the real axis


class Plan(NamedTuple):
    """`clearing` times the polynomial of scale A - shift has integers below 2^(bits - 1)."""

    bits: int
    scale: int
    shift: int
    clearing: int


def plan(pencil: Pencil, floats: Array) -> Plan:
    """Choose the integer polynomial with the least bound. `floats` is used up.

    For a monic p, |p(z)|^2 is a product of n terms |z - root|^2, and so at most their mean to the
    power n.
    """
    size = pencil.size
    mean = Fraction(floats.trace() / size)
    floats.flat[:: size + 1] -= float(mean)
    spread = Fraction(math.sqrt(np.einsum("ij,ij->i", floats, floats).sum() / size))
    error = _SLACK * pencil.radius
    plans = []
    for scale, clearing in pencil.scalings:
        shift = round(scale * mean)
        centre = 1 + abs(scale * mean - shift) + scale * error
        bits = mean_bits(clearing, centre**2 + (scale * (spread + error)) ** 2, size)
        plans.append(Plan(bits, scale, shift, clearing))
    return min(plans)


def mean_bits(lead: int, square: Fraction, degree: int) -> int:
    """Return bits, as in a `Plan`, if the mean of |z - root|^2 on the circle is within `square`."""
    power = fmpz(math.ceil(256 * square)) ** degree
    return int(lead.bit_length() + power.bit_length() // 2 - 4 * degree + 2)


def centred(pencil: Pencil, scale: int) -> tuple[int, int]:
    """Return integers such that the eigenvalues of scale A - shift lie within +-reach."""
    low, high = (scale * end for end in pencil.interval)
    shift = round((low + high) / 2)
    return shift, max(math.ceil(shift - low), math.ceil(high - shift), 1)


def normalized(hints: Array, scale: int, shift: int, reach: int) -> Array:
    """Return (scale x - shift) / reach, roughly."""
    return (hints - shift / scale) * float(min(Fraction(scale, reach), Fraction(2**300)))


class Circle:
    """The bits that a plan really needs, from the sums of Chebyshev's polynomials at the roots.

    These moments come from the leading coefficients, which are short, and so are known already
    when there are too few primes for the plan's own bound.
    """

    def __init__(self, pencil: Pencil, plan: Plan) -> None:
        self._plan, self._size = plan, pencil.size
        self._order = min(pencil.size // 8 + 1, _MOST_MOMENTS)
        self._ratio = pencil.scalings[0].scale // plan.scale  # makes the roots algebraic integers
        shift, self._reach = centred(pencil, plan.scale)
        self._centre = shift - plan.shift

    def expected(self, hints: Array) -> int:
        """Return bits that are enough for the leading coefficients, and by the hints for all."""
        shift = self._centre + self._plan.shift
        angles = np.arccos(normalized(hints, self._plan.scale, shift, self._reach).clip(-1, 1))
        moments = np.cos(np.outer(range(1, self._order + 1), angles)).sum(axis=1)
        radius = abs(self._centre) + self._reach
        leading = self._plan.clearing * math.comb(self._size, self._order) * radius**self._order
        return max(self._bits(moments), leading.bit_length()) + 1

    def proved(self, polynomial: fmpz_poly) -> int:
        """Return bits that are enough, given the polynomial as rebuilt with the expected ones."""
        leading = polynomial.coeffs()[::-1][: self._order + 1]
        integral = [c * self._ratio**k // self._plan.clearing for k, c in enumerate(leading)]
        sums = power_sums(fmpz_poly(integral[::-1]), self._order + 1)
        centre, reach = self._ratio * self._centre, self._ratio * self._reach
        # After step k, entry j is the sum of root^j reach^k T_k((root - centre) / reach).
        earlier = np.array([self._size, *map(int, sums[1:])], object)
        current = earlier[1:] - centre * earlier[:-1]
        moments = []
        for k in range(1, self._order + 1):
            moments.append(current[0] / reach**k)
            following = 2 * (current[1:] - centre * current[:-1]) - reach**2 * earlier[:-2]
            earlier, current = current, following
        return self._bits(np.array(moments))

    def _bits(self, moments: Array) -> int:
        """Bound log |p| at points of the circle, lifted off the real axis, by its series in u.

        In units of the reach, with z = (u + 1/u) / 2 and |u| < 1, log |z - y| is
        -log |2u| less the real part of the sum of 2 u^k T_k(y) / k.
        """
        order, unit = self._order, 1 / self._reach
        height = 4 / order
        turns = np.linspace(0, np.pi, math.ceil(np.pi * unit * _FINENESS / (2 * height)) + 2)
        x = np.cos(turns) * unit - self._centre / self._reach
        z = x + 1j * np.maximum(np.sin(turns) * unit, height)
        u = 1 / (z + np.sqrt(z - 1) * np.sqrt(z + 1))
        series = u * np.polyval((moments / np.arange(1, order + 1))[::-1], u) / self._size
        tail = abs(u) ** (order + 1) / ((order + 1) * (1 - abs(u)))
        at_points = (2 * (tail - series.real) - np.log(2 * abs(u))).max()
        each = (at_points + 1 / _FINENESS + float(_SLACK)) / math.log(2) + math.log2(self._reach)
        return int(self._plan.clearing.bit_length() + math.ceil(self._size * each) + 2)
