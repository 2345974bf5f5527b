"""The hypotheses of Types I to IV for one term. notes/sums-of-squares.md defines them.

A hypothesis is a matrix with a row for each function and a column for each of the cells' columns.
Its rows are known only up to scale. Below, F is the term, X2 the terms that contain it, and X0 the
others.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from exactcanon.exact import integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import from_integers, to_integers
from exactcanon.exact.sparse import Sparse
from exactcanon.exact.symmetric import System
from exactcanon.linear.cells import Block, columns_of
from exactcanon.linear.factorial import Factorial, contrasts
from exactcanon.linear.fit import Fit
from exactcanon.linear.spans import Source, Span
from exactcanon.model.terms import BoundTerm

_FEW = 4  # functions for which a solve each is quicker than a constrained fit

Tested = tuple[Source, int]  # with its df, which may be known more cheaply than by asking it


def echelon(rows: Sparse, order: Array) -> Sparse:
    """Return the reduced echelon form, times a number, with the given columns taken first."""
    order = np.concatenate([order, np.setdiff1d(rows.T.used_rows(), order)])
    reduced = linalg.echelon(from_integers(rows.take_columns(order).dense()))[0]
    return Sparse.of(to_integers(reduced)[0]).put_columns(order, rows.shape[1])


def null_space(rows: Sparse) -> Sparse:
    """Return columns that are a basis of what the rows take to zero."""
    return System(rows.T @ rows).kernel


def equal_shares(levels: Sequence[Array]) -> tuple[Array, int]:
    """Give each entry of each array one over how often it is there, over a common denominator."""
    counts = np.concatenate([np.bincount(under)[under] for under in levels])
    distinct = np.flatnonzero(np.bincount(counts))
    shares, common = integers.reciprocals(distinct.tolist())
    return shares[distinct.searchsorted(counts), 0], common


class Hypotheses:
    """The hypotheses for a term, and the sources that test them."""

    def __init__(self, fit: Fit, term: BoundTerm) -> None:
        self.fit, self.term, self.cells = fit, term, fit.cells
        self.own, self.containing = fit.cells.blocks[term], fit.containing(term)
        self.columns, self.width = columns_of(self.own), fit.cells.matrix.shape[1]

    @cached_property
    def others(self) -> list[Block]:
        return [*self.fit.eliminated, *self.fit.adjusted_for(self.term, 2)]

    @cached_property
    def highest(self) -> list[Block]:
        """The blocks that contain the term and are in no other; or else the term's own."""
        found: list[Block] = []
        for block in sorted(self.containing, key=lambda block: -len(block.names)):
            if not any(outer.contains(block) for outer in found):
                found.append(block)
        return sorted(found, key=lambda block: block.columns[0]) or self.own

    @cached_property
    def _with_term(self) -> Span:
        return self.fit.span([*self.fit.adjusted_for(self.term, 2), *self.own])

    @property
    def adds_nothing(self) -> bool:
        """Whether X2 adds nothing to the fit, so that Types II, III and IV are the same."""
        return not self.containing or self._with_term.df == self.fit.full.df

    @cached_property
    def factorial(self) -> Factorial | None:
        """The small table that holds the term and all of X2, if there is one."""
        if not self.containing or len(self.highest) > 1:
            return None
        found = self.fit.factorial(self.highest[0])
        return found if found and found.suits(self.own[0]) else None

    @property
    def saturated(self) -> bool:
        """Whether the fit is of that factorial and nothing else."""
        fit, table = self.fit, self.factorial
        alone = fit.within is None and not fit.eliminated
        return table is not None and alone and len(table.blocks) == len(fit.blocks)

    def holds_in_fit(self, functions: Sparse) -> bool:
        """Tell whether the factorial's own hypothesis is the fit's too, by being estimable."""
        return self.saturated or not len(self.fit.relations.inestimable(functions))

    def tested(self, functions: Sparse) -> Tested:
        """Return what holding independent estimable functions at zero takes from the fit."""
        full = self.fit.full
        df, left = functions.shape[0], full.constrained(functions, self.others)
        if 0 < df <= _FEW:
            left.ss = full.ss - full.rise(functions)
        return Source.of(full) - Source.of(left), df

    def third_tested(self) -> Tested:
        """Test Type III by its functions or by the model that it leaves, whichever is smaller."""
        if self.factorial and self.holds_in_fit(found := self.factorial.third(self.own[0])):
            return self.tested(found)
        if self.containing and self.balanced is not None:
            return self.tested(self.balanced)
        if self.containing and 2 * self.fit.full.df < _dense_size(self._restricted):
            return self.tested(self._third())
        second = self.fit.adjusted(self.term, 2)
        if not second.df or self.adds_nothing:
            return second, second.df
        return Source.of(self.fit.full) - Source.of(self._restricted), second.df

    def functions(self, type: int) -> Sparse:
        """Return the hypothesis of Type I, II or III, in echelon form on the term's columns."""
        if type == 3 or (type == 2 and not self.containing):
            if self.balanced is not None:
                return self.balanced
            return echelon(self._third(), self.columns) if self.containing else self.on_levels
        before = self.fit.span(self.fit.adjusted_for(self.term, type))
        coordinates, denominator = before.coordinates(self.columns)
        own = self.cells.matrix.take_columns(self.columns)
        residuals = own * denominator - before.vectors @ coordinates
        return echelon(self.cells.between(residuals, self.cells.matrix), self.columns)

    @cached_property
    def balanced(self) -> Sparse | None:
        """The usual contrasts of a complete table, shared equally, if they are all estimable.

        An estimable function that is zero on X0 sums to zero over a factor if X0 has the term
        without that factor, so no others are missing. And X2 times the shares lies in the span of
        F, which makes them orthogonal to every function of X2 alone. So this is Type III and IV.
        """
        sizes = self.own[0].sizes
        if self.own[0].count < math.prod(sizes):
            return None
        keys = {block.key for block in self.others}
        parts = [
            contrasts(sizes, tuple(key in keys for key in b.margins)).put_columns(
                b.columns, self.width
            )
            for b in self.own
        ]
        shared = self.shared(Sparse.stack(parts))
        return None if len(self.fit.relations.inestimable(shared)) else shared

    def levels_under(self, outer: Block) -> Array:
        """Return the term's own column that each column of a containing block lies under."""
        own = self.own[outer.slope[1]]
        found: Array = own.columns[own.codes[outer.first]]
        return found

    def shared(self, functions: Sparse) -> Sparse:
        """Share each level's coefficient equally among its cells in each containing term."""
        levels = [self.columns, *map(self.levels_under, self.containing)]
        shares = equal_shares(levels)[0]
        columns = columns_of([*self.own, *self.containing])
        return functions @ Sparse(np.concatenate(levels), columns, shares, (self.width, self.width))

    @cached_property
    def on_levels(self) -> Sparse:
        """The part on F of the estimable functions that are zero on X0, in echelon form."""
        span = self._with_term
        enough = np.concatenate([span.columns, self.cells.spanning(self.others)[0], self.columns])
        kernel = span.relations(enough).kernel
        backward = self.columns[::-1]
        # The pivots of a complement are the columns that are not pivots from the other end.
        ties = echelon(kernel.take_rows(backward).T.trimmed(), np.arange(len(backward)))
        pivots = np.full(ties.shape[0], len(backward))
        np.minimum.at(pivots, ties.rows, ties.columns)
        free = np.setdiff1d(np.arange(len(backward)), pivots)[::-1]
        scale = int(ties.values[0]) if ties else 1
        rows = Sparse.indicators(free, len(backward)) * scale
        rows -= ties.take_columns(free).T.put_columns(pivots, len(backward))
        return rows.put_columns(backward, self.width)

    def _third(self) -> Sparse:
        """Of the functions that are zero on X0, those orthogonal to the ones zero on F too."""
        general = self.fit.relations.functions
        on_others = general.take_columns(self.cells.spanning(self.others)[0]).T
        rest = null_space(Sparse.stack([on_others, general.take_columns(self.columns).T]))
        outer = general.take_columns(columns_of(self.containing)).T
        weights = integers.reciprocals(self._weights.tolist())[0][:, 0]
        products = rest.T @ (outer.T @ outer.scale_rows(weights))
        return null_space(Sparse.stack([on_others, products])).T @ general

    @property
    def _weights(self) -> Array:
        """The squares of X2's denominators, up to a common factor. They differ only in poly()."""
        common = math.gcd(*self.term.denominators)
        squares = integers.array([(b.denominator // common) ** 2 for b in self.containing])
        return np.repeat(squares, [block.count for block in self.containing])

    @cached_property
    def _restricted(self) -> Span:
        """Return the model under the Type III hypothesis, without finding the hypothesis.

        It is X0 with X2 b, for the b that are orthogonal to the kernel's part on X2: with two
        factors, the interactions that sum to zero over the cells that occur (LaMotte, 2017).
        """
        outer = columns_of(self.containing)
        ties = self.fit.relations.kernel.take_rows(outer).scale_rows(self._weights)
        largest = max(self.containing, key=lambda block: block.count)
        columns, absorbed = self.cells.spanning(self.others)
        if largest.count > absorbed:
            rest = np.setdiff1d(outer, largest.columns)
            columns, absorbed = np.concatenate([largest.columns, rest, columns]), largest.count
        else:
            columns = np.concatenate([columns, outer])
        within, constraints = self.fit.within, ties.T.trimmed().put_columns(outer, self.width)
        return Span(
            self.cells, within, self.others, columns, 0 if within else absorbed, constraints
        )


def _dense_size(span: Span) -> int:
    return (
        len(span.columns) - span.absorbed + (span.constraints.shape[0] if span.constraints else 0)
    )
