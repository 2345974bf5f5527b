"""A model fitted by least squares, in all the units' space or in one stratum."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from exactcanon.linear.cells import Block, Cells, columns_of
from exactcanon.linear.factorial import Factorial
from exactcanon.linear.spans import Projection, Relations, Source, Span
from exactcanon.model.terms import BoundTerm


class Reductions(ABC):
    """The sources of Types I and II, each the difference of two fits.

    Attributes:
        terms: The model's, with the intercept first if there is one.
    """

    def __init__(self, cells: Cells, terms: Sequence[BoundTerm]) -> None:
        self.cells, self.terms = cells, terms
        self.blocks = cells.of(terms)

    @abstractmethod
    def explained(self, blocks: Sequence[Block]) -> Source:
        """Return what the blocks account for, plus anything that is the same whatever they are."""

    @property
    @abstractmethod
    def direct(self) -> Fit:
        """The same fit in terms of the model's parameters, which Type III needs."""

    def release(self, source: Source) -> None:
        """Let go of the matrices behind a source whose figures have been taken."""
        for span, _ in source.parts:
            if span.constraints is not None or not set(self.blocks) <= set(span.holds):
                span.release()

    def containing(self, term: BoundTerm) -> list[Block]:
        own = self.cells.blocks[term][0]
        return [b for b in self.blocks if own.names < b.names and b.term.numeric == term.numeric]

    def adjusted_for(self, term: BoundTerm, type: int) -> list[Block]:
        if type == 1:
            return self.cells.of(self.terms[: self.terms.index(term)])
        containing = set(self.containing(term))
        return [b for b in self.blocks if b.term is not term and b not in containing]

    def adjusted(self, term: BoundTerm, type: int) -> Source:
        before = self.adjusted_for(term, type)
        return self.explained([*before, *self.cells.blocks[term]]) - self.explained(before)


class Fit(Reductions):
    """The fit of the model's own columns.

    Args:
        within: A stratum, to project them into.
        eliminated: Blocks that are in every fit, which is the other way to reach the last stratum.
    """

    def __init__(
        self,
        cells: Cells,
        terms: Sequence[BoundTerm],
        within: Projection | None = None,
        eliminated: Sequence[Block] = (),
    ) -> None:
        super().__init__(cells, terms)
        self.within, self.eliminated = within, eliminated
        self._spans: dict[frozenset[Block], Span] = {}
        self._factorials: dict[Block, Factorial | None] = {}
        self.full = self.span(self.blocks)

    def span(self, blocks: Sequence[Block]) -> Span:
        if (key := frozenset(blocks)) not in self._spans:
            self._spans[key] = Span.of(self.cells, [*self.eliminated, *blocks], self.within)
        return self._spans[key]

    def factorial(self, top: Block) -> Factorial | None:
        if top not in self._factorials:
            self._factorials[top] = Factorial.of(top, self.blocks, self.cells.matrix.shape[1])
        return self._factorials[top]

    def explained(self, blocks: Sequence[Block]) -> Source:
        return Source.of(self.span(blocks))

    @property
    def direct(self) -> Fit:
        return self

    @cached_property
    def relations(self) -> Relations:
        return self.full.relations(columns_of([*self.eliminated, *self.blocks]))


class FitByResiduals(Reductions):
    """The fit in a small stratum, by way of what a large model leaves of it.

    That is the part of the span of the stratum's term and those before it which is orthogonal to
    the earlier terms and to the model. So the model's columns are only constraints.
    """

    def __init__(
        self,
        cells: Cells,
        terms: Sequence[BoundTerm],
        earlier: Sequence[Block],
        outer: Span,
        stratum: Source,
    ) -> None:
        super().__init__(cells, terms)
        self._earlier, self._outer, self._stratum = earlier, outer, stratum
        self._residuals: dict[frozenset[Block], Span] = {}

    def explained(self, blocks: Sequence[Block]) -> Source:
        if (key := frozenset(blocks)) not in self._residuals:
            basis, model = self._outer.basis, Span.of(self.cells, [*self._earlier, *blocks])
            rows = self.cells.between(model.vectors, basis.vectors)
            if rows.shape[0] > rows.shape[1]:
                rows = rows.T @ rows  # fewer constraints that say the same
            constraints = rows.put_columns(basis.columns, self.cells.matrix.shape[1])
            self._residuals[key] = self._outer.constrained(constraints)
        return Source(self.cells, ((self._residuals[key], -1),))

    @cached_property
    def direct(self) -> Fit:
        return Fit(self.cells, self.terms, Projection(self._stratum))
