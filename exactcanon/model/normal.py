"""The matrix of the normal equations, with one factor absorbed."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers, scaled
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array
from exactcanon.model.columns import Columns, cross


def squares(columns: Columns) -> Array:
    """Return each column's sum of squares. No two columns share a unit, so X'X is diagonal."""
    weights = columns.weights
    squared = None if weights is None else integers.multiply(weights, weights)
    return integers.sums(columns.codes, columns.count, squared)


def normal_matrix(
    blocks: Sequence[Columns],
    absorbed: Columns | None = None,
    penalties: Mapping[Columns, Fraction] | None = None,
) -> Gram:
    """Return X'X - X'A (A'A)^- A'X.

    Args:
        blocks: X, side by side.
        absorbed: A, which may have any number of columns.
        penalties: What to add to the diagonal of some blocks' cross-products, or A's. For a
            random term that is the reciprocal of its variance ratio.
    """
    penalties = penalties or {}
    size = sum(block.count for block in blocks)
    limits.check_dense(size, size)
    matrix = np.block([[integers.dense(cross(x, y)) for y in blocks] for x in blocks])
    parts = [(matrix, Fraction(1))]
    start, clearing = 0, 1
    for block in blocks:
        if penalty := penalties.get(block):
            ones = np.zeros(size, np.int64)
            ones[start : start + block.count] = 1
            parts.append((np.diag(ones), penalty))
            clearing *= penalty.denominator**block.count
        start += block.count
    if absorbed is not None:
        penalty = penalties.get(absorbed, Fraction())
        above, below = penalty.as_integer_ratio()
        divisors = integers.array([below * x + above or 1 for x in squares(absorbed).tolist()])
        tables = [cross(absorbed, block) for block in blocks]
        shared = [[integers.quotient_form(x, divisors, y) for y in tables] for x in tables]
        numerators = np.block([[table for table, _ in row] for row in shared])
        parts.append((numerators, Fraction(-below, shared[0][0][1])))
        clearing *= math.prod(divisors.tolist())
    return Gram(*scaled.total(parts), clearing)
