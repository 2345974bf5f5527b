"""Orthogonal projectors as signed sums of factors' projectors and of images.

Nothing here checks its arguments: each caller knows that its sum is a projector.
"""

from __future__ import annotations

import itertools
import math
import weakref
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon.decomposition.vectors import Vectors
from exactcanon.exact import linalg, scaled
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.exact.rational import Rational
from exactcanon.exact.solver import Solver
from exactcanon.model.columns import Partition, refines, within_classes

_NESTED = 2  # images in a projector, past which it is cheaper to form its image of some vectors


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
    def images(self) -> dict[Image, int]:
        return {atom: c for atom, c in self.atoms.items() if isinstance(atom, Image)}

    @property
    def plain(self) -> bool:
        """Whether the projector is made of factors alone."""
        return not self.images

    @cached_property
    def factor(self) -> Partition | None:
        """The factor whose contrasts these are, if they are just that."""
        whole = self.units.whole
        found = next((factor for factor in self.factors if factor is not whole), None)
        return found if found and self.atoms == {found: 1, whole: -1} else None

    @cached_property
    def minors_denominator(self) -> int | None:
        """A multiple of the denominator of every minor of its form on integer vectors, if known.

        A factor's form is a sum over its classes of a matrix of rank one over the class's size.
        """
        if not self.plain:
            return None
        counts = (enumerate(np.bincount(factor.sizes).tolist()) for factor in self.factors)
        return math.prod(size**classes for size, classes in itertools.chain(*counts) if classes)

    @property
    def mostly_images(self) -> bool:
        """Whether its images are larger than it is, so that one image of its own would be less."""
        return sum(image.count for image in self.images) > self.df

    @cached_property
    def _hull(self) -> list[Atom]:
        """Atoms that span the range and maybe more: the positive ones that no other holds."""
        finest: list[Partition] = []
        for factor in sorted(self.factors, key=lambda factor: -factor.count):
            if self.atoms[factor] > 0 and not any(refines(finer, factor) for finer in finest):
                finest.append(factor)
        return [*finest, *(image for image, c in self.images.items() if c > 0)]

    @cached_property
    def cost(self) -> int:
        """The size of the matrices that working in this subspace takes."""
        return self.df + sum(atom.count for atom in self._hull)

    @cached_property
    def basis(self) -> Vectors:
        """A basis with entries as short as we know how to make them."""
        if self.plain and sorted(self.atoms.values()) == [-1, 1]:
            coarser, finer = sorted(self.factors, key=lambda factor: factor.count)
            return Vectors.differences(finer, coarser)
        if (
            len(self.atoms) > 1
            and not self.plain
            and 0 < sum(s.df for s in self.spanned_by) <= self.cost
        ):
            hull = Vectors.beside([part.basis for part in self.spanned_by if part.df])
            gram = Subspace.of(self.units).form(hull, hull)
            return hull.select(linalg.independent_columns(gram, self.df))
        return self.projected_basis

    @cached_property
    def projected_basis(self) -> Vectors:
        """The first independent projections of its factors' indicators and its images' bases."""
        spans = [a.basis if isinstance(a, Image) else Vectors.of(a) for a in self._hull]
        if len(self.atoms) == 1:
            return spans[0]
        hull = Vectors.beside(spans)
        chosen = linalg.independent_columns(self.form(hull, hull), self.df)
        return self.apply(hull.select(chosen)).tidied()

    @cached_property
    def _image(self) -> Image | None:
        return next(iter(self.images), None) if len(self.atoms) == 1 else None

    @cached_property
    def gram(self) -> Matrix:
        return self._image.gram if self._image else self.cross(self.basis)

    def cross(self, vectors: Vectors) -> Matrix:
        """Return basis' vectors."""
        if self._image:
            return self._image.cross(vectors)
        return Subspace.of(self.units).form(self.basis, vectors)

    def form(self, left: Vectors, right: Vectors) -> Matrix:
        """Return left' Q right."""
        result = self._factors_form(left, right)
        for atom, c in self.images.items():
            if not linalg.is_zero(on_left := atom.cross(left)):
                result += atom.solver.solve(atom.cross(right), on_left) * c
        return result

    def _factors_form(self, left: Vectors, right: Vectors) -> Matrix:
        scale, unchanged = left.scale * right.scale, 0
        terms: list[tuple[Array, Rational]] = []
        for factor, c in self.factors.items():
            if left.constant_on(factor) or right.constant_on(factor):
                unchanged += c
            else:
                totals = left.totals(factor), right.totals(factor)
                array, denominator = within_classes(factor, *totals)
                terms.append((array, Fraction(c, denominator) * scale))
        if unchanged:
            terms.append((left.inner(right), unchanged * scale))
        if not terms:
            return linalg.zeros(left.width, right.width)
        return from_integers(*scaled.total(terms))

    def apply(self, vectors: Vectors) -> Vectors:
        """Return Q vectors."""
        terms = [vectors.averaged(factor) * c for factor, c in self.factors.items()]
        for atom, c in self.images.items():
            if not linalg.is_zero(cross := atom.cross(vectors)):
                terms.append(atom.basis @ atom.solver.solve(cross) * c)
        return Vectors.total(terms or [vectors.averaged(self.units.whole) * 0])


class Image:
    """The projector onto Q V, for a projector Q and vectors V; `count` is its known rank.

    V is given as vectors or as the subspace that they span. Nothing is computed until needed, and
    a bilinear form needs only Q's own form, never the vectors Q V.
    """

    def __init__(self, outer: Subspace, inner: Subspace | Vectors, count: int) -> None:
        self.outer, self.inner, self.count = outer, inner, count
        self._crosses: weakref.WeakKeyDictionary[Vectors, Matrix] = weakref.WeakKeyDictionary()

    def __reduce__(self) -> tuple[Any, ...]:
        return Image, (self.outer, self.inner, self.count)

    @cached_property
    def _reduced(self) -> tuple[Subspace, Vectors, Matrix]:
        """A projector R and vectors B such that R B is a basis, and B' R B."""
        outer, inner = self.outer, self.inner
        if isinstance(inner, Vectors):
            vectors = inner
        elif inner.cost <= outer.cost:
            vectors = inner.basis.tidied()
        else:
            within = linalg.solve(outer.gram, inner.form(outer.basis, outer.basis))
            outer, vectors = Subspace.of(outer.units), (outer.basis @ within).tidied()
        if len(outer.images) > _NESTED:
            outer, vectors = Subspace.of(outer.units), outer.apply(vectors).tidied()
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
    def basis(self) -> Vectors:
        return self._reduced[0].apply(self.preimage)

    def cross(self, vectors: Vectors) -> Matrix:
        """Return basis' vectors."""
        if (found := self._crosses.get(vectors)) is None:
            found = self._crosses[vectors] = self._reduced[0].form(self.preimage, vectors)
        return found

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.gram)


Atom = Partition | Image
