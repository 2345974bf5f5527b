"""Orthogonal projectors as signed sums of factors' projectors and of images.

Nothing here checks its arguments: each caller knows that its sum is a projector.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from exactcanon.decomposition.vectors import Part, Vectors
from exactcanon.exact import linalg
from exactcanon.exact.matrix import Matrix
from exactcanon.model.columns import Columns, Partition, averages, refines, remembered, through


@dataclass(frozen=True, eq=False)
class Subspace:
    """The range of the projector that is the sum of atoms times their integer coefficients.

    Attributes:
        spanned_by, leaves: Subspaces known to span this one, or its complement. Their bases have
            far shorter entries than those of the images that they become.
    """

    units: Partition
    atoms: dict[Atom, int]
    spanned_by: tuple[Subspace, ...] = ()
    leaves: tuple[Subspace, ...] = ()

    @staticmethod
    def of(partition: Partition) -> Subspace:
        return Subspace(partition.units, {partition: 1})

    @staticmethod
    def total(units: Partition, terms: Iterable[tuple[Atom, int]]) -> Subspace:
        atoms: dict[Atom, int] = {}
        for atom, coefficient in terms:
            atoms[atom] = atoms.get(atom, 0) + coefficient
        return Subspace(units, {atom: c for atom, c in atoms.items() if c})

    @staticmethod
    def span(outer: Subspace, vectors: Vectors) -> Subspace:
        """Return the span of the vectors' projections into `outer`."""
        rank = outer.form(vectors, vectors).rank()
        return Subspace(outer.units, {Image(outer, vectors, rank): 1} if rank else {})

    def __reduce__(self) -> tuple[Any, ...]:
        return Subspace, (self.units, self.atoms)

    def __add__(self, other: Subspace) -> Subspace:
        return Subspace.total(self.units, [*self.atoms.items(), *other.atoms.items()])

    def __sub__(self, other: Subspace) -> Subspace:
        negated = ((atom, -c) for atom, c in other.atoms.items())
        return Subspace.total(self.units, [*self.atoms.items(), *negated])

    @cached_property
    def df(self) -> int:
        return sum(atom.count * c for atom, c in self.atoms.items())

    @cached_property
    def complement(self) -> Subspace:
        return Subspace(self.units, (Subspace.of(self.units) - self).atoms, self.leaves)

    def residual(self, confounded: Subspace, source: Subspace) -> Subspace:
        """Return the part orthogonal to a source whose image here is `confounded`."""
        leaves = (*(self.leaves or [self.complement]), source)
        return Subspace(self.units, (self - confounded).atoms, leaves=leaves)

    @cached_property
    def factors(self) -> dict[Partition, int]:
        return {atom: c for atom, c in self.atoms.items() if isinstance(atom, Partition)}

    @cached_property
    def plain(self) -> bool:
        """Whether the projector is made of factors alone."""
        return len(self.factors) == len(self.atoms)

    @cached_property
    def _hull(self) -> list[Atom]:
        """Atoms that span the range and maybe more: the positive ones that no other holds."""
        finest: list[Partition] = []
        for factor in sorted(self.factors, key=lambda factor: -factor.count):
            if self.atoms[factor] > 0 and not any(refines(finer, factor) for finer in finest):
                finest.append(factor)
        return [*finest, *(a for a, c in self.atoms.items() if c > 0 and isinstance(a, Image))]

    @cached_property
    def cost(self) -> int:
        """The size of the matrices that working in this subspace takes."""
        return self.df + sum(atom.count for atom in self._hull)

    @cached_property
    def basis(self) -> Vectors:
        if (
            len(self.atoms) > 1
            and not self.plain
            and 0 < sum(s.df for s in self.spanned_by) <= self.cost
        ):
            hull = Vectors.beside([part.basis for part in self.spanned_by if part.df])
            gram = Subspace.of(self.units).form(hull, hull)
            return hull.select(linalg.independent_columns(gram, self.df))
        spans = [a.basis if isinstance(a, Image) else Vectors.of(a) for a in self._hull]
        if len(self.atoms) == 1:
            return spans[0]
        hull = Vectors.beside(spans)
        chosen = linalg.independent_columns(self.form(hull, hull), self.df)
        return self.apply(hull.select(chosen)).primitive()

    @cached_property
    def gram(self) -> Matrix:
        if len(self.atoms) == 1 and isinstance(atom := next(iter(self.atoms)), Image):
            return atom.gram
        return Subspace.of(self.units).form(self.basis, self.basis)

    @cached_property
    def _between(self) -> Callable[[Columns, Columns], Matrix]:
        """The form of the factors' part of the projector on design columns."""
        factors = self.factors

        @remembered
        def between(left: Columns, right: Columns) -> Matrix:
            first, *rest = (through(left, factor, right) * c for factor, c in factors.items())
            return sum(rest, first)

        return between

    def form(self, left: Vectors, right: Vectors) -> Matrix:
        """Return left' Q right."""

        if self.factors:
            result = right.image(lambda y: left.image(lambda x: self._between(y, x)).T)
        else:
            result = linalg.zeros(left.width, right.width)
        for atom, c in self.atoms.items():
            if isinstance(atom, Image) and not linalg.is_zero(on_left := left.image(atom.cross)):
                on_right = on_left if right is left else right.image(atom.cross)
                result += on_left.T @ (atom.inverse @ on_right) * c
        return result

    def apply(self, vectors: Vectors) -> Vectors:
        """Return Q vectors."""
        parts: list[Part] = [(self.units.whole, linalg.zeros(1, vectors.width))]
        for atom, c in self.atoms.items():
            if isinstance(atom, Image):
                if not linalg.is_zero(cross := vectors.image(atom.cross)):
                    parts += (atom.basis @ (atom.inverse @ cross * c)).parts
                continue
            for columns, given in vectors.parts:
                matrix = (linalg.identity(vectors.width) if given is None else given) * c
                if atom is self.units or (
                    isinstance(columns, Partition) and refines(atom, columns)
                ):
                    parts.append((columns, matrix))
                else:
                    parts.append((atom, averages(atom, columns) @ matrix))
        return Vectors.total(parts, vectors.width)


class Image:
    """The projector onto Q V, for a projector Q and vectors V; `count` is its known rank.

    V is given as vectors or as the subspace that they span. Nothing is computed until needed, and
    a bilinear form needs only Q's own form, never the vectors Q V.
    """

    def __init__(self, outer: Subspace, inner: Subspace | Vectors, count: int) -> None:
        self.outer, self.inner, self.count = outer, inner, count
        self._crosses: weakref.WeakKeyDictionary[Columns, Matrix] = weakref.WeakKeyDictionary()

    def __reduce__(self) -> tuple[Any, ...]:
        return Image, (self.outer, self.inner, self.count)

    @cached_property
    def _reduced(self) -> tuple[Subspace, Vectors, Matrix]:
        """A projector R and vectors B such that R B is a basis, and B' R B."""
        outer, inner = self.outer, self.inner
        if isinstance(inner, Vectors):
            vectors = inner
        elif inner.cost <= outer.cost:
            vectors = inner.basis.primitive()
        else:
            within = linalg.solve(outer.gram, inner.form(outer.basis, outer.basis))
            outer, vectors = Subspace.of(outer.units), (outer.basis @ within).primitive()
        gram = outer.form(vectors, vectors)
        chosen = linalg.independent_columns(gram, self.count)
        return outer, vectors.select(chosen), gram[chosen, chosen]

    @property
    def preimage(self) -> Vectors:
        """Vectors that Q maps to a basis."""
        return self._reduced[1]

    @property
    def gram(self) -> Matrix:
        return self._reduced[2]

    @cached_property
    def inverse(self) -> Matrix:
        return linalg.definite_inverse(self.gram)

    @cached_property
    def basis(self) -> Vectors:
        return self._reduced[0].apply(self.preimage)

    def cross(self, columns: Columns) -> Matrix:
        """Return basis' columns."""
        if columns not in self._crosses:
            self._crosses[columns] = self._reduced[0].form(self.preimage, Vectors.of(columns))
        return self._crosses[columns]


Atom = Partition | Image
