"""The association scheme of a partially balanced design."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import UnknownName, quoted
from exactcanon.exact import integers, linalg
from exactcanon.exact.characters import characters
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import from_integers
from exactcanon.exact.spectrum import Eigenvalue
from exactcanon.frozen import FrozenDict
from exactcanon.symmetry import cycles
from exactcanon.symmetry.coherent import count
from exactcanon.symmetry.families import StronglyRegular
from exactcanon.symmetry.parameters import group_divisible_name
from exactcanon.symmetry.side import Side


@dataclass(frozen=True)
class Associates:
    """A class of pairs of treatments.

    Attributes:
        size: How many such associates each treatment has.
        variance: Of their difference; None if it is not estimable.
        efficiency: 2 / (r x variance), or 0 if it is not estimable. Both are None if the blocks
            differ in size, in such a way that the scheme does not hold the information matrix.
    """

    size: int
    concurrence: int
    variance: Fraction | None
    efficiency: Fraction | None


@dataclass(frozen=True)
class Stratum:
    """A common eigenspace of the scheme's matrices, and a row of its character table.

    Attributes:
        eigenvalues: Of each class's matrix, starting with the identity.
        efficiency: The efficiency factor on it; None for the mean, or as in `Associates`.
    """

    dimension: int
    eigenvalues: tuple[Eigenvalue, ...]
    efficiency: Eigenvalue | None


@dataclass(frozen=True)
class Scheme:
    """The coarsest symmetric association scheme on whose classes the concurrence is constant.

    Class 0 pairs each treatment with itself, and class i is `associates[i - 1]`.

    Attributes:
        associates: Ascending by concurrence and then size.
        names: The families to which its structure is proved to belong.
        undecided: Those for which a search passed its limit, or needed igraph.
        first_associates: For `group divisible`, `triangular` and `Latin square`, the index in
            `associates` of the class that shares a group, a symbol or a line.
        groups: Of a group divisible design.
    """

    associates: tuple[Associates, ...]
    names: tuple[str, ...]
    undecided: tuple[str, ...]
    first_associates: Mapping[str, int]
    groups: tuple[tuple[Hashable, ...], ...] | None
    _treatments: tuple[Hashable, ...] = field(repr=False)
    _table: bytes = field(repr=False)  # of classes, in a form that compares
    _efficiency: tuple[Array, int] | None = field(repr=False, compare=False)  # R^-1 C by class

    def class_of(self, first: Hashable, second: Hashable) -> int:
        for x in (first, second):
            if x not in self._index:
                raise UnknownName(f"the design has no treatment {quoted(x)}")
        return int(self._classes[self._index[first], self._index[second]])

    @property
    def _classes(self) -> Array:
        return np.frombuffer(self._table, "<u4").reshape(len(self._treatments), -1)

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {x: i for i, x in enumerate(self._treatments)}

    @cached_property
    def intersection_numbers(self) -> tuple[tuple[tuple[int, ...], ...], ...]:
        """[k][i][j] counts the i-th associates of x that are j-th of y, x and y being k-th."""
        return tuple(tuple(map(tuple, table)) for table in self._numbers().tolist())

    def _numbers(self) -> Array:
        size, row = count(self._classes), self._classes[0].astype(np.int64)
        limits.check_dense(size, size * size)
        ends = self._classes[_samples(self._classes)]
        tables = [np.bincount(row * size + end, minlength=size * size) for end in ends]
        return np.reshape(tables, (size, size, size))

    @cached_property
    def strata(self) -> tuple[Stratum, ...]:
        """The character table: the mean, and then the strata by efficiency and dimension."""
        size = count(self._classes)
        members = [(row, 1) for row in np.eye(size, dtype=np.int64)]
        members += [] if self._efficiency is None else [self._efficiency]
        valencies = (1, *(x.size for x in self.associates))
        contrasts = [
            Stratum(dimension, values[:size], None if self._efficiency is None else values[size])
            for dimension, values in characters(self._numbers(), members)
            if values[:size] != valencies
        ]
        contrasts.sort(key=lambda x: (x.efficiency or 0, x.dimension, x.eigenvalues))
        return Stratum(1, tuple(map(Fraction, valencies)), None), *contrasts


def scheme_of(design: BlockDesign, side: Side | None = None) -> Scheme | None:
    """Return the design's scheme, or None if it is not partially balanced."""
    side = side or Side(design._plots)
    if not side.concurrence_pairs.is_scheme:
        return None
    classes, associates = _ordered(side)
    names: dict[str, bool | None] = {}
    first: dict[str, int] = {}
    groups = None
    for family, index, holds in _families(side, classes) if len(associates) == 2 else ():
        if not names.get(family) and holds is not False:
            names[family] = holds
        if holds:
            first.setdefault(family, index)
    if names.pop("group divisible", None):
        within = first["group divisible"]
        found = StronglyRegular(classes == within + 1).groups() or []
        groups = tuple(tuple(map(design.treatments.__getitem__, group)) for group in found)
        names = {_kind(side, associates[within], associates[1 - within]): True} | names
    elif len(associates) == 1:
        names["balanced"] = associates[0].concurrence > 0
    else:  # the two kinds above are always circulant, and are not called cyclic
        names["cyclic"] = cycles.is_circulant(side.concurrence_pairs)
    efficiency = None
    if associates[0].efficiency is not None:
        numerators, denominator = side.information
        efficiency = numerators[0, _samples(classes)], denominator * design.replications[0]
    return Scheme(
        associates,
        tuple(name for name, holds in names.items() if holds),
        tuple(name for name, holds in names.items() if holds is None),
        FrozenDict(first),
        groups,
        design.treatments,
        classes.astype("<u4").tobytes(),
        efficiency,
    )


def _samples(classes: Array) -> Array:
    """Return an associate of treatment 0 in each class."""
    return np.unique(classes[0], return_index=True)[1]


def _ordered(side: Side) -> tuple[Array, tuple[Associates, ...]]:
    """Renumber the closure. Its own numbers, which break ties, do not depend on the labels."""
    classes = side.concurrence_pairs.closure
    samples, sizes = _samples(classes), np.bincount(classes[0])
    concurrences = side.concurrence[0, samples]
    order = np.lexsort((sizes, concurrences, samples > 0))
    classes = np.argsort(order)[classes]
    precisions = _precisions(side, classes)
    rows = zip(sizes[order].tolist(), concurrences[order].tolist(), precisions)
    return classes, tuple(Associates(size, n, *found) for size, n, found in list(rows)[1:])


def _precisions(side: Side, classes: Array) -> list[tuple[Fraction | None, Fraction | None]]:
    """Return each class's variance and efficiency, from an inverse within the scheme's algebra."""
    size, samples, plots = count(classes), _samples(classes), side.plots
    numerators, denominator = side.information
    held = (numerators == numerators[0, samples][classes]).all()
    if not held or (plots.replications != plots.replications[0]).any():
        return [(None, None)] * size
    joined = np.equal(plots.component, plots.component[0])
    # C plus a multiple of the projector on its kernel has an inverse, which is C's generalized one.
    cells = (np.arange(size)[:, None] * size + classes[samples]).ravel()
    row = np.tile(numerators[0] + joined, size)
    multiplier = from_integers(integers.sums(cells, size * size, row).reshape(size, size))
    inverse = linalg.solve(multiplier, linalg.identity(size)[:, 0])
    result: list[tuple[Fraction | None, Fraction | None]] = [(None, None)]
    for j in range(1, size):
        variance = 2 * denominator * (inverse[0, 0] - inverse[j, 0])
        estimable = joined[samples[j]]
        efficiency = 2 / (int(plots.replications[0]) * variance) if estimable else Fraction()
        result.append((variance if estimable else None, efficiency))
    return result


def _families(side: Side, classes: Array) -> Iterator[tuple[str, int, bool | None]]:
    """Try each of two classes as the first associates of each family."""
    for index in (1, 0):
        graph = StronglyRegular(classes == index + 1)
        yield "group divisible", index, graph.groups() is not None
        yield "triangular", index, graph.is_triangular()
        # Shrikhande's graph is no net, though the larger class that goes with it is one.
        if index == 1 or 2 * graph.degree < graph.v:
            yield "Latin square", index, graph.is_net(side.blocks)


def _kind(side: Side, within: Associates, between: Associates) -> str:
    own = int(side.concurrence[0, 0])
    group_total = own + within.size * within.concurrence
    semi_regular = group_total == (within.size + 1) * between.concurrence
    return group_divisible_name(own == within.concurrence, semi_regular)
