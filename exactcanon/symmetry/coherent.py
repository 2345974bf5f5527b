"""Coherent configurations: partitions of the ordered pairs whose matrices span an algebra.

A partition is a square array of class numbers, which run from 0 with no gap.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from exactcanon.exact.integers import Array
from exactcanon.symmetry import graphs

_GROUP_FROM = 256  # with fewer points it is quicker to check every row than to find the orbits
_SHUFFLES = 4


def numbered(*arrays: Array) -> Array:
    """Number the distinct combinations of the arrays' entries, ascending."""
    ordered = np.sort(arrays[0], axis=None)  # much quicker than the argsort of np.unique
    codes: Array = np.searchsorted(ordered[np.append(True, ordered[1:] != ordered[:-1])], arrays[0])
    for values in map(numbered, arrays[1:]):
        codes = numbered(codes * count(values) + values)
    return codes


def count(classes: Array) -> int:
    return int(classes.max()) + 1


def constant_on(classes: Array, values: Array) -> bool:
    """Say whether the values depend on the class alone."""
    samples = np.empty(count(classes), values.dtype)
    samples[classes] = values
    return bool((samples[classes] == values).all())


class Pairs:
    """The pattern of equal entries in a symmetric matrix, with its closure and its group."""

    def __init__(self, *matrices: Array) -> None:
        self.v = len(matrices[0])
        self.colours = numbered(2 * numbered(*matrices) + np.eye(self.v, dtype=np.int64))

    @cached_property
    def closure(self) -> Array:
        """The coarsest coherent configuration on which the entries are constant.

        A product of two random members of the closure's algebra is a third, so it never splits
        the classes too far. That they are split far enough is then checked by counting.
        """
        random, classes = np.random.default_rng(0), self.colours
        largest = 2 ** ((53 - self.v.bit_length()) // 2)  # so that the product is exact
        while 2 < (before := count(classes)) < classes.size:  # else it is coherent already
            left, right = random.integers(largest, size=(2, before)).astype(float)
            product = (left[classes] @ right[classes]).astype(np.int64)
            if not constant_on(classes, product):
                classes = numbered(classes << 31 | product % 2**31)
            elif self._coherent(classes):
                break
        return classes

    def _coherent(self, classes: Array) -> bool:
        if 8 * count(classes) ** 2 <= self.v:
            return closed_under_products(classes)
        if self.v < _GROUP_FROM or not graphs.available():
            return same_triangles(classes, range(self.v))
        return same_triangles(classes, np.unique(orbits(self.graph.generators)).tolist())

    @cached_property
    def is_scheme(self) -> bool:
        """Whether the closure is homogeneous and symmetric."""
        rows = np.sort(self.colours)
        return bool((rows == rows[0]).all() and (self.closure == self.closure.T).all())

    @property
    def is_discrete(self) -> bool:
        """Whether the closure tells all pairs apart, which leaves no automorphism."""
        return count(self.closure) == self.v**2

    @cached_property
    def graph(self) -> graphs.Graph:
        return graphs.matrix_graph(self.colours)

    @cached_property
    def orbitals(self) -> Array:
        """The orbits of the automorphisms on ordered pairs. They refine the closure."""
        if count(self.closure) == 2:
            return self.closure
        least, generators = np.arange(self.v**2), self.graph.generators
        for g in itertools.chain(_shuffles(generators), generators):
            least = _merged(least, (g[:, None] * self.v + g).ravel())
            if np.count_nonzero(least == np.arange(len(least))) == count(self.closure):
                return self.closure
        return numbered(least).reshape(self.v, self.v)


def closed_under_products(classes: Array) -> bool:
    """Check coherence by multiplying the classes' matrices, which suits a few classes."""
    members = (classes == i for i in range(count(classes)))
    matrices = [m.astype(np.float32) for m in members if (m != np.eye(len(m))).any()]
    return all(constant_on(classes, a @ b) for a in matrices for b in matrices)


def same_triangles(classes: Array, points: Iterable[int]) -> bool:
    """Check coherence by listing the triangles on each pair, which suits many classes.

    Args:
        points: At least one from each orbit of a group that keeps the classes.
    """
    size = count(classes)
    columns: Array = np.ascontiguousarray(classes.T, np.int32 if size**2 < 2**31 else np.int64)
    fibre = classes.diagonal()
    if not constant_on(classes, fibre[:, None] * size + fibre):
        return False

    def triangles(x: int) -> Array:
        return np.sort(columns[:, x] * size + columns)

    for _, members in itertools.groupby(sorted(points, key=fibre.item), fibre.item):
        first, *others = members
        if np.count_nonzero(fibre == fibre[first]) == 1 and len(set(classes[first])) == len(fibre):
            continue  # each of its pairs is a class
        model, sample = triangles(first), np.zeros(size, np.int64)
        sample[classes[first]] = np.arange(len(classes))
        for x in (first, *others):
            like = sample[classes[x]]
            if (classes[first, like] != classes[x]).any() or (triangles(x) != model[like]).any():
                return False
    return True


def orbits(generators: Array) -> Array:
    """Return the least point in the orbit of each point."""
    return functools.reduce(_merged, generators, np.arange(generators.shape[1]))


def _merged(least: Array, permutation: Array) -> Array:
    """Join the part of each point to that of its image. A part is named by its least point."""
    while (apart := np.flatnonzero(least != least[permutation])).size:
        one, other = least[apart], least[permutation[apart]]
        least = least.copy()
        np.minimum.at(least, np.maximum(one, other), np.minimum(one, other))
        while (least != (shorter := least[least])).any():
            least = shorter
    return least


def _shuffles(generators: Array) -> Iterable[Array]:
    """Yield a few long products, which often do the work of all of many generators."""
    random = np.random.default_rng(0)
    for _ in range(_SHUFFLES if len(generators) > _SHUFFLES else 0):
        yield functools.reduce(np.take, random.permutation(generators))
