"""Vectors on the units, held as combinations of design columns so that nothing has n rows."""

from __future__ import annotations

import math
import weakref
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers, scaled
from exactcanon.exact.dense_pencil import TUNED_FROM
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.exact.rational import Rational
from exactcanon.model.columns import Columns, Partition, cross, crossed, refines

Part = tuple[Columns, Array | None]


class Vectors:
    """The n x width matrix that is `scale` times the sum of X C over its parts (X, C).

    Each C is an array of integers, or None for the identity.
    """

    def __init__(self, parts: Iterable[Part], width: int, scale: Rational = 1) -> None:
        self.parts, self.width, self.scale = tuple(parts), width, scale
        self._totals: weakref.WeakKeyDictionary[Columns, Table] = weakref.WeakKeyDictionary()

    def __reduce__(self) -> tuple[Any, ...]:
        return Vectors, (self.parts, self.width, self.scale)

    @staticmethod
    def of(columns: Columns) -> Vectors:
        return Vectors([(columns, None)], columns.count)

    @staticmethod
    def differences(finer: Partition, coarser: Partition) -> Vectors:
        """Return a basis of the contrasts of a factor within a coarser one, with short entries.

        Each compares a class with the first that lies in the same class of the coarser factor.
        """
        firsts = finer.codes[coarser.first][coarser.codes[finer.first]]
        others = np.flatnonzero(firsts != np.arange(finer.count))
        limits.check_dense(finer.count, len(others))
        array, columns = np.zeros((finer.count, len(others)), np.int64), np.arange(len(others))
        own, first = finer.sizes[others], finer.sizes[firsts[others]]
        array[others, columns] = first // np.gcd(own, first)
        array[firsts[others], columns] = -own // np.gcd(own, first)
        return Vectors([(finer, array)], len(others))

    @staticmethod
    def total(summands: Sequence[Vectors]) -> Vectors:
        """Add up vectors, writing each factor's part in terms of a finer factor if there is one."""
        parts = [(x, c, vectors.scale) for vectors in summands for x, c in vectors._explicit]
        hosts = _hosts(dict.fromkeys(x for x, _, _ in parts))
        common = math.lcm(*(vectors.scale.denominator for vectors in summands))
        terms: dict[Columns, list[tuple[Table, Rational]]] = {}
        for columns, array, scale in parts:
            host = hosts[columns]
            if host is not columns and isinstance(host, Partition):
                array = array[columns.codes[host.first]]
            terms.setdefault(host, []).append((array, scale * common))
        merged = [(host, scaled.total(listed)[0]) for host, listed in terms.items()]
        kept = [(host, array) for host, array in merged if array.any()]
        return Vectors(kept or merged[:1], summands[0].width, Fraction(1, common))

    @staticmethod
    def beside(sets: Sequence[Vectors]) -> Vectors:
        if len(sets) == 1:
            return sets[0]
        width, start, padded = sum(vectors.width for vectors in sets), 0, []
        for vectors in sets:
            parts = []
            for columns, array in vectors._explicit:
                limits.check_dense(columns.count, width)
                parts.append((columns, wide := np.zeros((columns.count, width), array.dtype)))
                wide[:, start : start + vectors.width] = array
            padded.append(Vectors(parts, width, vectors.scale))
            start += vectors.width
        return Vectors.total(padded)

    @cached_property
    def _explicit(self) -> list[tuple[Columns, Array]]:
        if any(array is None for _, array in self.parts):
            limits.check_dense(self.width, self.width)
        return [(x, np.eye(self.width, dtype=np.int64) if c is None else c) for x, c in self.parts]

    def __mul__(self, factor: Rational) -> Vectors:
        return Vectors(self.parts, self.width, self.scale * factor)

    def __matmul__(self, matrix: Matrix) -> Vectors:
        right, denominator = to_integers(matrix)
        parts = ((x, right if c is None else scaled.product(c, right)) for x, c in self.parts)
        return Vectors(parts, matrix.shape[1], Fraction(self.scale, denominator))

    def select(self, columns: list[int]) -> Vectors:
        if len(columns) == self.width:
            return self
        return Vectors(((x, c[:, columns]) for x, c in self._explicit), len(columns), self.scale)

    def tidied(self) -> Vectors:
        """Rescale each vector so that its coefficients are coprime integers.

        Many vectors with a long denominator keep it: it enters the determinants of their forms a
        few times, where long integers would enter once for each vector.
        """
        long = self.width >= TUNED_FROM and self.scale.denominator >= integers.WORD
        if long or any(array is None for _, array in self.parts):
            return self
        contents = np.gcd.reduce(np.vstack([c for _, c in self._explicit]), axis=0)
        divisors = np.maximum(abs(contents), 1)
        return Vectors(((x, scaled.narrow(c // divisors)) for x, c in self._explicit), self.width)

    def constant_on(self, factor: Partition) -> bool:
        """Whether the parts show that averaging within the factor's classes changes nothing."""
        return factor.count == factor.size or all(
            isinstance(x, Partition) and refines(factor, x) for x, _ in self.parts
        )

    def totals(self, columns: Columns) -> Table:
        """Return columns' V, less the scale."""
        if (found := self._totals.get(columns)) is None:
            each = [_totals(columns, x, c) for x, c in self.parts]
            found = each[0] if len(each) == 1 else scaled.total([(x, 1) for x in each])[0]
            self._totals[columns] = found
        return found

    def inner(self, other: Vectors) -> Array:
        """Return V' other, less both scales."""
        if len(other.parts) < len(self.parts):
            return other.inner(self).T
        each = (
            (other.totals(x) if c is None else scaled.product(c.T, other.totals(x)), 1)
            for x, c in self.parts
        )
        return scaled.total(list(each))[0]

    def averaged(self, factor: Partition) -> Vectors:
        """Return each vector's means within the classes of a factor."""
        if self.constant_on(factor):
            return self
        shares, common = factor.shares
        means = integers.multiply(integers.dense(self.totals(factor)), shares)
        return Vectors([(factor, means)], self.width, Fraction(self.scale, common))

    def matrix(self) -> Matrix:
        """Form all n rows."""
        limits.check_dense(self.parts[0][0].size, self.width)
        return from_integers(*scaled.total([(x.rows(c), self.scale) for x, c in self._explicit]))


def _totals(columns: Columns, part: Columns, array: Array | None) -> Table:
    if array is None:
        return cross(columns, part)
    if isinstance(columns, Partition) and isinstance(part, Partition):
        if refines(columns, part):
            return integers.multiply(array[part.codes[columns.first]], columns.sizes[:, None])
        if array.dtype == object and part.size <= columns.count * part.count // 4:
            sums = np.zeros((columns.count, array.shape[1]), object)
            np.add.at(sums, columns.codes, array[part.codes])
            return sums
    return scaled.product(cross(columns, part), array)


def _hosts(given: Iterable[Columns]) -> dict[Columns, Columns]:
    """Return, for each set of columns, the set in whose terms to write it.

    Several factors share their cells if those are not many more than all their levels.
    """
    hosts = {columns: columns for columns in given}
    factors = sorted((x for x in hosts if isinstance(x, Partition)), key=lambda x: -x.count)
    finest: list[Partition] = []
    for factor in factors:
        hosts[factor] = next((host for host in finest if refines(host, factor)), factor)
        if hosts[factor] is factor:
            finest.append(factor)
    if len(finest) < 3:
        return hosts
    cells, most = finest[0], 2 * sum(factor.count for factor in finest)
    for factor in finest[1:]:
        if not refines(cells, factor) and (cells := crossed(cells, factor)).count > most:
            return hosts
    return hosts | dict.fromkeys(factors, cells)
