"""Proofs about many small polynomials at once, in doubles whose errors are bounded.

Each row of an array belongs to one polynomial. notes/mathematics.md derives the bounds.
"""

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
    roots of a factor add up to an integer, and of two cofactors one lacks the last root. Sums are
    taken modulo 1, in units of 2^-32: a root is out by less than one, plus 2^-48 of its size.
    """
    count, degree = roots.shape
    roots = np.nan_to_num(roots)
    units = np.floor(np.fmod(roots, 1) * 2**32).astype(np.int64).astype(np.uint32)
    error = degree + np.ceil(2**-16 * np.abs(roots).sum(axis=1))
    margin = np.minimum(error, 2**31 - 1).astype(np.uint32)
    sums = np.empty((2 ** (degree - 1), count), np.uint32)  # each subset's, plus the margin
    sums[0] = margin
    for place in range(degree - 1):
        np.add(sums[: 2**place], units[:, place], out=sums[2**place : 2 ** (place + 1)])
    near = sums[1:] <= 2 * margin + 1
    result = np.zeros(count, np.int64)
    suspect = np.flatnonzero(near.any(axis=0))
    result[suspect] = near[:, suspect].argmax(axis=0) + 1
    return result
