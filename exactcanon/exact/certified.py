"""Proofs about many small polynomials at once, in doubles whose errors are bounded.

Each row of an array belongs to one polynomial. notes/mathematics.md derives the bounds.
"""

import functools

import numpy as np

from exactcanon.exact.integers import Array

DEGREE = 14  # the bounds assume no more; past it the subsets of roots are too many as well
HEIGHT = 2**53  # an integer below this is a double


def nearest_roots(coefficients: Array, hints: Array) -> Array:
    """Return the doubles nearest the roots, in the order of the hints; NaN where that is unproved.

    With W_i = p(x_i) / (lead times the product of the x_i - x_j), there is a root within 2 e |W_i|
    of x_i - W_i, where e is the sum of the |W_j| over the least gap and is small. Rounding keeps
    order, so if both ends of that interval round to one double the root does.

    Args:
        coefficients: Integers below `HEIGHT`, constant term first.
        hints: One for each root, ascending.
    """
    with np.errstate(all="ignore"):
        value, error = _evaluate(coefficients, hints)
        gaps = hints[:, :, None] - hints[:, None, :] + np.eye(hints.shape[1])
        slope = coefficients[:, -1:] * gaps.prod(axis=2)
        step, doubt = value / slope, error / np.abs(slope)
        reach = np.abs(step) + doubt
        least_gap = np.diff(hints).min(axis=1, keepdims=True)
        crowding = reach.sum(axis=1, keepdims=True) / least_gap
        margin = doubt + reach * (4 * crowding + 2**-44)
        low, high = hints - (step + margin), hints - (step - margin)
    in_range = (least_gap > 2**-60) & (np.abs(hints).max(axis=1, keepdims=True) < 2**60)
    return np.where((low == high) & (crowding < 2**-10) & in_range, low, np.nan)


def _evaluate(coefficients: Array, points: Array) -> tuple[Array, Array]:
    """Return values, and bounds on their errors beyond one last rounding.

    This is Horner's rule, with the exact error of each product and sum carried in a second one.
    """
    high, low = _halves(points)
    value = np.repeat(coefficients[:, -1:], points.shape[1], axis=1)
    carried, size, distance = np.zeros_like(value), np.abs(value), np.abs(points)
    for coefficient in coefficients.T[-2::-1, :, None]:
        product = value * points
        top, bottom = _halves(value)
        lost = bottom * low - (((product - top * high) - bottom * high) - top * low)
        value = product + coefficient
        added = value - product
        lost += (product - (value - added)) + (coefficient - added)
        carried = carried * points + lost
        size = size * distance + np.abs(coefficient)
    degree = points.shape[1]
    # Twice the bound covers its own rounding, and the last term any underflow.
    return value + carried, 2 * (degree * 2**-52) ** 2 * size + 2**-200


def _halves(values: Array) -> tuple[Array, Array]:
    """Split doubles into sums of two with 26 bits each, whose products are exact."""
    lifted = values * (2**27 + 1)
    high = lifted - (lifted - values)
    return high, values - high


def integer_sums(roots: Array) -> Array:
    """Return, as bits, the first set of roots whose sum may be an integer; or 0 if there is none.

    Given the roots of a monic integer polynomial to two roundings, 0 proves it irreducible. The
    roots of a factor add up to an integer, and of two cofactors one lacks the last root. A sum in
    doubles is out by less than 2^-48 of the sum of the roots' sizes.
    """
    sums = roots[:, :-1] @ _subsets(roots.shape[1] - 1)
    sums -= np.rint(sums)
    apart = np.abs(sums, out=sums) > 2**-48 * np.abs(roots).sum(axis=1, keepdims=True)
    return np.where(apart.all(axis=1), 0, apart.argmin(axis=1) + 1)


@functools.cache
def _subsets(size: int) -> Array:
    """Return a column of zeros and ones for each subset but the empty one."""
    return (np.arange(1, 2**size) >> np.arange(size)[:, None] & 1).astype(float)
