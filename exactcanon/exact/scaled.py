"""Sums and products of integer arrays with rational weights, short of making a `Matrix`."""

import math
from collections.abc import Sequence

from exactcanon.exact import integers
from exactcanon.exact.integers import WORD, Array, Table
from exactcanon.exact.rational import Rational

_FEW = 8  # products for each entry, below which converting to FLINT costs more than it saves


def total(terms: Sequence[tuple[Table, Rational]]) -> tuple[Array, int]:
    """Return the sum of arrays times their weights, as integers and a denominator."""
    denominator = math.lcm(*(weight.denominator for _, weight in terms))
    arrays = [integers.dense(table) for table, _ in terms]
    weights = [weight.numerator * (denominator // weight.denominator) for _, weight in terms]
    if weights == [1]:
        return arrays[0], denominator
    if (
        any(array.dtype == object for array in arrays)
        or sum(
            max(integers.height(array), 1) * abs(weight) for array, weight in zip(arrays, weights)
        )
        >= WORD
    ):
        arrays = [array.astype(object, copy=False) for array in arrays]
    first, *rest = (array * weight for array, weight in zip(arrays, weights))
    return sum(rest, first), denominator


def product(left: Table, right: Table) -> Array:
    """Return left @ right, leaving long entries to Python where each is used only a few times."""
    if object in (left.dtype, right.dtype) and min(left.shape[0], *right.shape) <= _FEW:
        result: Array = integers.dense(left).astype(object) @ integers.dense(right)
        return result
    return integers.product(left, right)


def narrow(array: Array) -> Array:
    """Return an array of integers as int64 if they all fit."""
    return integers.widen(array, integers.height(array))
