"""Columns of a design matrix, held as one code and one weight for each unit."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

import numpy as np

from exactcanon.exact import integers, scaled
from exactcanon.exact.integers import Array, Table

T = TypeVar("T")


class Columns:
    """An n x count matrix whose row u is zero but for weights[u] (or 1) in column codes[u]."""

    def __init__(self, codes: Array, count: int, weights: Array | None = None) -> None:
        self.codes, self.count, self.weights = codes, count, weights
        self.size = len(codes)

    def rows(self, coefficients: Array) -> Array:
        """Return this matrix times an integer one."""
        picked: Array = coefficients[self.codes]
        return picked if self.weights is None else integers.multiply(picked, self.weights[:, None])


class Partition(Columns):
    """The indicators of a factor's levels. Equal partitions are the same object."""

    _known: ClassVar[weakref.WeakValueDictionary[bytes, Partition]] = weakref.WeakValueDictionary()

    def __init__(self, codes: Array, first: Array) -> None:
        super().__init__(codes, len(first))
        self.first = first  # the first unit of each class
        self.sizes = np.bincount(codes)

    @staticmethod
    def of(codes: Array) -> Partition:
        """Return the partition into equal codes, which must run from 0 with no gap."""
        first = first_units(codes)
        order = np.argsort(first)
        key = np.argsort(order).astype(np.int64)[codes].tobytes()
        if (known := Partition._known.get(key)) is None:
            known = Partition._known[key] = Partition(np.frombuffer(key, np.int64), first[order])
        return known

    def __reduce__(self) -> tuple[Any, ...]:
        return Partition.of, (self.codes,)

    @functools.cached_property
    def shares(self) -> tuple[Array, int]:
        """One over each class's size, as a column of integers and their denominator."""
        return integers.reciprocals(self.sizes.tolist())

    @functools.cached_property
    def units(self) -> Partition:
        """The partition of the same units into classes of one."""
        return Partition.of(np.arange(self.size))

    @functools.cached_property
    def whole(self) -> Partition:
        """The partition of the same units into one class."""
        return Partition.of(np.zeros(self.size, np.int64))


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Cache a function of `Columns` for as long as all of its arguments live."""
    root: Any = weakref.WeakKeyDictionary()

    @functools.wraps(function)
    def cached(*arguments: Columns) -> T:
        node = root
        for argument in arguments[:-1]:
            if (child := node.get(argument)) is None:
                child = node[argument] = weakref.WeakKeyDictionary()
            node = child
        if (result := node.get(arguments[-1])) is None:
            result = node[arguments[-1]] = function(*arguments)
        return result  # type: ignore[no-any-return]

    return cached


def first_units(codes: Array) -> Array:
    first = np.full(int(codes.max()) + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    return first


def cells(codes: Sequence[Array], size: int) -> Array:
    """Number the combinations of codes that occur, in order, the last varying fastest."""
    result = np.zeros(size, np.int64)
    for following in codes:
        keys = result * (int(following.max()) + 1) + following
        if keys.max() < 8 * size:
            result = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]
        else:
            result = np.unique(keys, return_inverse=True)[1]
    return result


@remembered
def refines(finer: Partition, coarser: Partition) -> bool:
    """Tell whether each class of `finer` lies within one of `coarser`."""
    return finer.count >= coarser.count and np.array_equal(
        coarser.codes[finer.first][finer.codes], coarser.codes
    )


@remembered
def crossed(first: Partition, second: Partition) -> Partition:
    """Return the partition into the cells of two others, neither of which refines the other."""
    return Partition.of(cells([first.codes, second.codes], first.size))


@remembered
def cross(left: Columns, right: Columns) -> Table:
    """Return left' right; for two factors, their table of counts."""
    weights = right.weights if left.weights is None else left.weights
    if left.weights is not None and right.weights is not None:
        weights = integers.multiply(left.weights, right.weights)
    return integers.tabulate(left.codes, right.codes, (left.count, right.count), weights)


def within_classes(factor: Partition, left: Table, right: Table) -> tuple[Array, int]:
    """Return L' P R and its denominator, from the totals of L and R in a factor's classes."""
    shares, common = factor.shares
    if left.dtype != object and right.dtype != object:
        return integers.weighted_form(left, shares, right), common
    return scaled.product(left.T, integers.multiply(integers.dense(right), shares)), common
