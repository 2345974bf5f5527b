"""A model's columns on the cells of all its factors, so that nothing has a row for each unit."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.sparse import Sparse
from exactcanon.model.columns import cells, first_units
from exactcanon.model.formula import Term
from exactcanon.model.terms import BoundTerm
from exactcanon.model.variables import Covariate

Slope = tuple[Term, int]  # the numbers that multiply a term's indicators, and which degree of them
Key = tuple[Slope, frozenset[str]]  # with the names of its factors


@dataclass(frozen=True, eq=False)
class Block:
    """The columns of a term, or of one degree of it.

    Attributes:
        codes: For each cell, its column in the block.
        columns: Where the block is among all the columns.
    """

    term: BoundTerm
    slope: Slope
    codes: Array
    columns: Array
    _coded: dict[tuple[bool, ...], Array] = field(default_factory=dict)

    @cached_property
    def count(self) -> int:
        return len(self.columns)

    @property
    def denominator(self) -> int:
        return self.term.denominators[self.slope[1]]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(factor.name for factor in self.term.factors)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """For each factor, its number of levels."""
        return tuple(len(factor.levels) for factor in self.term.factors)

    @cached_property
    def first(self) -> Array:
        """A cell for each column."""
        return first_units(self.codes)

    @cached_property
    def levels(self) -> list[Array]:
        """For each factor, its level in each column."""
        units = first_units(self.term.columns[0].codes)
        return [factor.codes[units] for factor in self.term.factors]

    @cached_property
    def margins(self) -> list[Key]:
        """For each factor, the key of the block that is this one without it."""
        return [(self.slope, self.names - {factor.name}) for factor in self.term.factors]

    @cached_property
    def key(self) -> Key:
        return self.slope, self.names

    def coded(self, keys: Collection[Key]) -> Array:
        """Return the columns less each factor's first level, if the block without it is there."""
        dropped = tuple(key in keys for key in self.margins)
        if dropped not in self._coded:
            kept = np.all([np.ones(self.count), *itertools.compress(self.levels, dropped)], axis=0)
            self._coded[dropped] = self.columns[kept]
        return self._coded[dropped]

    def contains(self, other: Block) -> bool:
        """SAS's relation: the same numbers, and more factors."""
        return other.names < self.names and self.slope == other.slope


def columns_of(blocks: Iterable[Block]) -> Array:
    return np.concatenate([np.zeros(0, np.int64), *(block.columns for block in blocks)])


class Cells:
    """Some terms and a response, as vectors with a part for each slope and a row for each cell.

    A vector's value on a unit is the sum over the slopes of its entry for the unit's cell times the
    slope's value there. So terms are indicators, and all else is in the inner product, which holds
    each cell's count and its sums of products.

    Attributes:
        matrix: The columns of all the blocks, each times its denominator.
        response: Likewise; it is a slope of its own.
    """

    scale = 1  # what `between` multiplies by

    def __init__(self, terms: Sequence[BoundTerm], response: Covariate | None) -> None:
        self.units = terms[0].columns[0].size
        factors = {factor.name: factor.codes for term in terms for factor in term.factors}
        codes = cells(list(factors.values()), self.units)
        first = first_units(codes)
        self.blocks: dict[BoundTerm, list[Block]] = {term: [] for term in terms}
        slopes: dict[Slope | None, Array | None] = {}
        width = 0
        for term in self.blocks:
            for part, columns in enumerate(term.columns):
                slope, width = (term.numeric, part), width + columns.count
                places = np.arange(width - columns.count, width)
                self.blocks[term].append(Block(term, slope, columns.codes[first], places))
                slopes[slope] = columns.weights
        slopes[None] = np.zeros(self.units, np.int64) if response is None else response.numerators
        self.response_denominator = 1 if response is None else response.denominator

        rows = {slope: np.arange(len(first)) + i * len(first) for i, slope in enumerate(slopes)}
        height = len(first) * len(slopes)
        self.matrix = Sparse.beside(
            [
                Sparse.indicators(block.codes, block.count).put_rows(rows[block.slope], height)
                for block in self.of(self.blocks)
            ]
        )
        self.response = Sparse.indicators(first * 0, 1).put_rows(rows[None], height)
        products = _products(codes, list(slopes.values()), len(first))
        terms_only = np.arange(height - len(first))
        kept = products.take_rows(terms_only).take_columns(terms_only)
        self._products = replace(kept, shape=products.shape)
        self._with_response = products @ self.response
        self._refines: dict[tuple[Block, Block], bool] = {}

    def of(self, terms: Iterable[BoundTerm]) -> list[Block]:
        return [block for term in terms for block in self.blocks[term]]

    @cached_property
    def denominators(self) -> Array:
        """For each column, what it must be divided by."""
        blocks = self.of(self.blocks)
        return np.repeat(integers.array([b.denominator for b in blocks]), [b.count for b in blocks])

    def between(self, left: Sparse, right: Sparse) -> Sparse:
        """Return the inner products of two sets of vectors. The response goes on the right."""
        if right is self.response:  # apart, since its sums are the ones most likely to be long
            return left.T @ self._with_response
        return left.T @ (self._products @ right)

    def refines(self, finer: Block, coarser: Block) -> bool:
        """Tell whether each column of `coarser` is a sum of those of `finer`."""
        if finer.slope != coarser.slope or finer.count < coarser.count:
            return False
        if coarser.names <= finer.names:
            return True
        if (finer, coarser) not in self._refines:
            implied = coarser.codes[finer.first][finer.codes]
            self._refines[finer, coarser] = np.array_equal(implied, coarser.codes)
        return self._refines[finer, coarser]

    def spanning(self, blocks: Collection[Block]) -> tuple[Array, int]:
        """Return few columns that span the blocks, and how many of the first are one whole block.

        That is the largest. The others may be those that no other refines. Or they may be all,
        coded as R codes them.
        """
        if not blocks:
            return columns_of([]), 0
        largest, *rest = sorted(blocks, key=lambda block: (-block.count, -len(block.names)))
        rest = [block for block in rest if not self.refines(largest, block)]
        keys = {block.key for block in blocks}
        coded = [block.coded(keys) for block in rest]
        finest: list[Block] = []
        room = sum(map(len, coded))
        for block in rest:
            if not any(self.refines(finer, block) for finer in finest):
                finest.append(block)
                if (room := room - block.count) < 0:
                    return np.concatenate([largest.columns, *coded]), largest.count
        return columns_of([largest, *finest]), largest.count


def _products(codes: Array, slopes: list[Array | None], count: int) -> Sparse:
    """Return for each pair of slopes a diagonal block, of their sums of products in each cell."""
    rows, columns, values = [], [], []
    for (i, left), (j, right) in itertools.combinations_with_replacement(enumerate(slopes), 2):
        weights = right if left is None else left
        if left is not None and right is not None:
            weights = integers.multiply(left, right)
        sums = integers.sums(codes, count, weights)
        used = np.flatnonzero(sums)
        for a, b in {(i, j), (j, i)}:
            rows.append(a * count + used)
            columns.append(b * count + used)
            values.append(sums[used])
    size = count * len(slopes)
    return Sparse(
        np.concatenate(rows), np.concatenate(columns), np.concatenate(values), (size, size)
    )
