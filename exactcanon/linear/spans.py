"""Subspaces spanned by columns, and what of a response or a random term lies in them."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.exact import linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import from_integers
from exactcanon.exact.sparse import Sparse
from exactcanon.exact.symmetric import System
from exactcanon.linear.cells import Block, Cells


class Span:
    """The vectors X b for some columns X, where b may be held to constraints C b = 0.

    With multipliers for the constraints, the squared length of any y's projection is t' A^- t,
    where A = [[X'X, C'], [C, 0]] and t = [X'y, 0].

    Args:
        within: The stratum that X is projected into first, if any.
        holds: Blocks that are known to lie in the span.
        absorbed: How many of the first columns are orthogonal.
        constraints: A column for each of all the cells' columns.
    """

    def __init__(
        self,
        cells: Cells,
        within: Projection | None,
        holds: Collection[Block],
        columns: Array,
        absorbed: int,
        constraints: Sparse | None = None,
    ) -> None:
        self.cells, self.within, self.holds = cells, within, holds
        self.columns, self.absorbed, self.constraints = columns, absorbed, constraints
        self._inner = within or cells
        self._traces: dict[Block, Fraction] = {}

    @staticmethod
    def of(cells: Cells, blocks: Collection[Block], within: Projection | None = None) -> Span:
        columns, absorbed = cells.spanning(blocks)
        return Span(cells, within, blocks, columns, 0 if within else absorbed)

    @cached_property
    def vectors(self) -> Sparse:
        return self.cells.matrix.take_columns(self.columns)

    @cached_property
    def gram(self) -> Sparse:
        return self._inner.between(self.vectors, self.vectors)

    @cached_property
    def totals(self) -> Sparse:
        return self._inner.between(self.vectors, self.cells.response)

    @cached_property
    def system(self) -> System:
        if self.constraints is None:
            return System(self.gram, self.absorbed)
        border = self.constraints.take_columns(self.columns).trimmed()
        below = Sparse.beside([border, Sparse.zeros(border.shape[0], border.shape[0])])
        return System(Sparse.stack([Sparse.beside([self.gram, border.T]), below]), self.absorbed)

    def release(self) -> None:
        """Let go of the matrices, which are made again if they are needed."""
        for name in ("vectors", "gram", "totals", "system", "solution", "basis"):
            vars(self).pop(name, None)

    @cached_property
    def df(self) -> int:
        """The dimension. Constraints must be estimable functions of independent columns."""
        rank = self.system.rank
        return rank if self.constraints is None else 2 * len(self.columns) - rank

    @cached_property
    def basis(self) -> Span:
        """The same span, on independent columns."""
        if len(pivots := self.system.pivots) == len(self.columns):
            return self
        absorbed = int(np.count_nonzero(pivots < self.absorbed))
        return Span(self.cells, self.within, self.holds, self.columns[pivots], absorbed)

    def constrained(self, functions: Sparse, holds: Collection[Block] = ()) -> Span:
        """Return the part on which some estimable functions are zero."""
        basis = self.basis
        result = Span(self.cells, self.within, holds, basis.columns, basis.absorbed, functions)
        result.gram, result.totals = basis.gram, basis.totals
        return result

    def _padded(self, totals: Sparse) -> Sparse:
        return totals.put_rows(np.arange(len(self.columns)), self.system.size)

    @cached_property
    def solution(self) -> tuple[Sparse, int]:
        """Coefficients that fit the response's numerators, and their denominator."""
        return self.system.solve(self._padded(self.totals))

    @cached_property
    def ss(self) -> Fraction:
        numerators, denominator = self.solution
        scale = denominator * self._inner.scale * self.cells.response_denominator**2
        return Fraction(_trace(self._padded(self.totals).T @ numerators), scale)

    def estimates(self, functions: Sparse, denominator: int = 1) -> list[Fraction]:
        """Return the values of estimable functions that are given over a denominator."""
        numerators, common = self.solution
        values = (functions.take_columns(self.columns) @ numerators).dense()[:, 0].tolist()
        return [Fraction(x, common * denominator * self.cells.response_denominator) for x in values]

    def rise(self, functions: Sparse) -> Fraction:
        """Return the sum of squares for independent estimable functions, by a solve for each."""
        rows, (numerators, common) = functions.take_columns(self.columns), self.solution
        solved, denominator = self.system.solve(rows.T)
        estimates = from_integers((rows @ numerators).dense(), common)
        covariances = from_integers((rows @ solved).dense(), denominator)
        ss = (estimates.T @ linalg.solve(covariances, estimates))[0, 0]
        return ss / (self._inner.scale * self.cells.response_denominator**2)

    def trace(self, block: Block) -> Fraction:
        """Return tr(Z' P Z) for the span's projector P and the block's columns Z."""
        if block not in self._traces:
            z = self.cells.matrix.take_columns(block.columns)
            if any(self.cells.refines(held, block) for held in self.holds):
                total = Fraction(_trace(self._inner.between(z, z)))
            else:
                totals = self._padded(self._inner.between(self.vectors, z))
                values, denominator = self.system.form(totals, diagonal=True)
                total = Fraction(sum(values.tolist()), denominator)
            self._traces[block] = total / self._inner.scale
        return self._traces[block]

    def coordinates(self, columns: Array) -> tuple[Sparse, int]:
        """Return the projections of the given columns in terms of ours, and a denominator."""
        given = self.cells.matrix.take_columns(columns)
        return self.system.solve(self._inner.between(self.vectors, given))

    def relations(self, columns: Array) -> Relations:
        """Return what is estimable in a model of the given columns, which ours span."""
        width, basis = self.cells.matrix.shape[1], self.basis.columns
        others = np.setdiff1d(columns, basis)
        found, denominator = self.basis.coordinates(others)
        rows = Sparse.indicators(basis, width) * denominator + found.put_columns(others, width)
        kernel = Sparse.indicators(others, width).T * denominator - found.put_rows(basis, width)
        return Relations(rows, kernel)


@dataclass(frozen=True, eq=False)
class Relations:
    """Rows that are a basis of the estimable functions, and columns that they all take to zero."""

    functions: Sparse
    kernel: Sparse

    def inestimable(self, functions: Sparse) -> Array:
        """Return the indices of the rows that are not estimable."""
        return (functions @ self.kernel).used_rows()


def _trace(matrix: Sparse) -> int:
    return sum(matrix.values[matrix.rows == matrix.columns].tolist())


@dataclass(frozen=True, eq=False)
class Source:
    """A projector, as a signed sum of those of spans and of the identity."""

    cells: Cells
    parts: tuple[tuple[Span, int], ...] = ()
    identity: int = 0

    @staticmethod
    def of(span: Span) -> Source:
        return Source(span.cells, ((span, 1),))

    @staticmethod
    def total(cells: Cells, parts: Iterable[tuple[Span, int]], identity: int = 0) -> Source:
        signs: dict[Span, int] = {}
        for span, sign in parts:
            signs[span] = signs.get(span, 0) + sign
        return Source(cells, tuple(part for part in signs.items() if part[1]), identity)

    def __sub__(self, other: Source) -> Source:
        parts = [*self.parts, *((span, -sign) for span, sign in other.parts)]
        return Source.total(self.cells, parts, self.identity - other.identity)

    @property
    def df(self) -> int:
        return self.identity * self.cells.units + sum(span.df * sign for span, sign in self.parts)

    @property
    def ss(self) -> Fraction:
        total = Fraction()
        if self.identity:
            y = self.cells.response
            total += Fraction(_trace(self.cells.between(y, y)), self.cells.response_denominator**2)
        return sum((span.ss * sign for span, sign in self.parts), total * self.identity)

    def trace(self, block: Block) -> Fraction:
        z = self.cells.matrix.take_columns(block.columns)
        whole = Fraction(self.identity and self.identity * _trace(self.cells.between(z, z)))
        return sum((span.trace(block) * sign for span, sign in self.parts), whole)


class Projection:
    """The inner product of vectors once they are projected into a stratum, times `scale`."""

    def __init__(self, stratum: Source) -> None:
        self._cells, self._identity = stratum.cells, stratum.identity
        bases = [(span.basis, sign) for span, sign in stratum.parts]
        inverses = [x.system.solve(Sparse.identity(len(x.columns))) for x, _ in bases]
        self.scale = math.lcm(*(denominator for _, denominator in inverses))
        self._parts = [
            (basis.vectors, inverse * (sign * self.scale // denominator))
            for (basis, sign), (inverse, denominator) in zip(bases, inverses)
        ]

    def between(self, left: Sparse, right: Sparse) -> Sparse:
        between = self._cells.between
        total = Sparse.zeros(left.shape[1], right.shape[1])
        if self._identity:
            total = between(left, right) * (self._identity * self.scale)
        for vectors, inverse in self._parts:
            total += between(left, vectors) @ (inverse @ between(vectors, right))
        return total
