"""Least-squares means as functions of the parameters: averages over a grid of levels."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError, listing, quoted
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.sparse import Sparse
from exactcanon.linear.cells import Block
from exactcanon.linear.fit import Fit
from exactcanon.model.columns import cells, first_units
from exactcanon.model.terms import BoundFormula
from exactcanon.model.variables import Factor


@dataclass(frozen=True, eq=False)
class Averages:
    """The means of a term, each a row of `functions` over `denominator`.

    Attributes:
        levels: For each of the term's factors, its level in each mean.
        missing: The weight that each mean puts on cells that are empty.
    """

    levels: dict[Factor, Array]
    functions: Sparse
    missing: Sparse
    denominator: int


class Grid:
    """Every combination of levels, except that a nested factor has only the levels that occur.

    A factor is nested in those that its level determines, and in those that are in all of its terms
    without its being in all of theirs.
    """

    def __init__(self, model: BoundFormula, fit: Fit) -> None:
        self._model, self._fit = model, fit
        factors = list(model.factors.values())
        terms = {f: {term for term in model.terms if f in term.factors} for f in factors}
        self._determined: dict[Factor, list[Factor]] = {f: [] for f in factors}
        for first, second in itertools.combinations(factors, 2):
            for inner, outer in ((second, first), (first, second)):
                if not terms[outer] < terms[inner] and _determines(inner, outer):
                    self._determined[inner].append(outer)
                    break
        self._parents = {
            f: [g for g in factors if terms[f] < terms[g] or g in self._determined[f]]
            for f in factors
        }
        self._siblings = {f: _levels_beside(f, self._parents[f]) for f in factors}

    def averages(self, text: str) -> Averages:
        levels = self._combinations(self._model.factors_in(text))
        fixed = dict(levels)
        for factor in levels:
            for outer in self._determined[factor]:
                fixed.setdefault(outer, outer.codes[first_units(factor.codes)][levels[factor]])
        for factor in levels:
            if lacking := [outer.name for outer in self._parents[factor] if outer not in fixed]:
                raise InputError(
                    f"{quoted(factor.name)} is nested in {listing(lacking)}; "
                    f"ask for the means of {quoted(':'.join([*lacking, text]))}"
                )
        parts = list(self._parts(fixed))
        common = math.lcm(*(scale.denominator for _, _, scale in parts))
        count, width = len(next(iter(levels.values()))), self._fit.cells.matrix.shape[1]
        scaled = [weights * int(scale * common) for weights, _, scale in parts]
        functions = sum(scaled, Sparse.zeros(count, width))
        missing = Sparse.beside([Sparse.zeros(count, 0), *(gaps for _, gaps, _ in parts)])
        return Averages(levels, functions, missing, common)

    def _combinations(self, factors: Sequence[Factor]) -> dict[Factor, Array]:
        """Return the grid of some factors, the last moving fastest."""
        grid: dict[Factor, Array] = {}
        count = 1
        for new in factors:
            limits.check_dense(count * len(new.levels), len(factors))
            grid = {factor: np.repeat(codes, len(new.levels)) for factor, codes in grid.items()}
            grid[new] = np.tile(np.arange(len(new.levels)), count)
            for factor in list(grid):
                if nest := [outer for outer in self._parents[factor] if outer in grid]:
                    pairs = [(grid[f], f.codes) for f in (*nest, factor)]
                    occurs = np.isin(*_keys(pairs, len(grid[new]), len(new.codes)))
                    grid = {f: codes[occurs] for f, codes in grid.items()}
            count = len(grid[new])
        return grid

    def _parts(self, fixed: dict[Factor, Array]) -> Iterator[tuple[Sparse, Sparse, Fraction]]:
        """Yield each block's weights, those of its empty cells, and what they are multiplied by."""
        held = {name: self._model.at_means(name) for name in self._model.numbers}
        for block in self._fit.blocks:
            numbers, part = block.slope
            slope = math.prod(list(itertools.product(*(held[name] for name in numbers)))[part])
            if slope:
                weights, gaps, total = self._weights(block, fixed)
                yield weights, gaps, Fraction(slope * block.denominator, total)

    def _weights(self, block: Block, fixed: dict[Factor, Array]) -> tuple[Sparse, Sparse, int]:
        units, count = first_units(block.term.columns[0].codes), len(next(iter(fixed.values())))
        known = {g for factor in block.term.factors for g in (factor, *self._determined[factor])}
        sizes = np.ones(block.count, np.int64)
        for factor in known - fixed.keys():
            sizes = integers.multiply(sizes, self._siblings[factor][units])
        shares, total = integers.reciprocals(sizes.tolist())
        pairs = [(fixed[f], f.codes[units]) for f in fixed if f in known]
        of_means, of_columns = _keys(pairs, count, block.count)
        keys = int(max(of_means.max(), of_columns.max())) + 1
        chosen, width = Sparse.indicators(of_means, keys), self._fit.cells.matrix.shape[1]
        weights = chosen @ Sparse(of_columns, block.columns, shares[:, 0], (keys, width))
        short = np.flatnonzero(integers.sums(of_columns, keys, shares[:, 0]) != total)
        return weights, chosen.take_columns(short), total


def _keys(pairs: list[tuple[Array, Array]], left: int, right: int) -> tuple[Array, Array]:
    """Number the combinations of levels in two lists alike."""
    codes = cells([np.concatenate(pair) for pair in pairs], left + right)
    return codes[:left], codes[left:]


def _determines(inner: Factor, outer: Factor) -> bool:
    return np.array_equal(outer.codes[first_units(inner.codes)][inner.codes], outer.codes)


def _levels_beside(factor: Factor, parents: list[Factor]) -> Array:
    """Return for each unit how many levels the factor has in the unit's cell of its parents."""
    outer = cells([parent.codes for parent in parents], len(factor.codes))
    inner = cells([outer, factor.codes], len(outer))
    return np.bincount(outer[first_units(inner)])[outer]
