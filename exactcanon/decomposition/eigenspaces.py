"""The eigenvectors that belong to canonical efficiency factors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon.decomposition.projector import Projector
from exactcanon.decomposition.subspace import Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.errors import InputError
from exactcanon.exact import eigenvectors, integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.exact.spectrum import Eigenvalue, Spectrum
from exactcanon.model.columns import cells, first_units
from exactcanon.model.variables import Factor
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class Eigenvectors(Reportable):
    """The eigenvectors of the efficiency factors that are the roots of one irreducible polynomial.

    Attributes:
        labels: What each row of a vector stands for: a unit, from 0, or a treatment's level.
        polynomial: Monic, constant term first.
        values: Its roots.
        vectors: Integer matrices W, as many as the multiplicity. For each root t the vectors
            W (1, t, t^2, ...)' are an orthogonal basis of its eigenspace. For a rational factor
            each W is one column.
    """

    labels: Sequence[Any] = field(repr=False)
    polynomial: tuple[Fraction, ...] = field(repr=False)
    values: tuple[Eigenvalue, ...]
    vectors: tuple[Matrix, ...]

    @property
    def multiplicity(self) -> int:
        return len(self.vectors)

    @property
    def basis(self) -> Matrix:
        """Integer columns that span the eigenspaces of all the roots together."""
        return linalg.beside(self.vectors)

    def to_numpy(self, value: Eigenvalue | None = None) -> Array:
        """Return one root's vectors, or every root's in turn, as columns of unit length."""
        if value is not None and value not in self.values:
            raise InputError(f"{value} is not a root of this eigenspace's polynomial")
        roots = self.values if value is None else [value]
        return np.column_stack(
            [eigenvectors.unit_vector(w, t) for t in roots for w in self.vectors]
        )


class Eigensystem:
    """The eigenvectors of Q2 Q1 Q2 for its nonzero eigenvalues, in the basis of Q2."""

    def __init__(self, first: Projector, second: Projector, factors: Spectrum) -> None:
        self._first, self._second, self._factors = first._space, second, factors

    @cached_property
    def _vectors(self) -> list[list[Vectors]]:
        if not self._factors:
            return []
        space = self._second._space
        basis = space.projected_basis  # the choice shows in the vectors of a repeated factor
        gram = Subspace.of(space.units).form(basis, basis)
        operator = linalg.solve(gram, self._first.form(basis, basis))
        return [
            [basis @ w for w in eigenvectors.generators(operator, gram, f.polynomial)]
            for f in self._factors.factors
        ]

    def on_units(self) -> tuple[Eigenvectors, ...]:
        blocks = [[self._first.apply(w).matrix() for w in found] for found in self._vectors]
        return self._collect(range(self._second.size), blocks)

    def on_levels(self, levels: Iterable[Any] | None) -> tuple[Eigenvectors, ...]:
        """Return the coefficients on level means: a vector's sum over the units at each level."""
        source = self._second if levels is None else Projector.from_factor(levels)
        if source.size != self._second.size:
            raise InputError(f"there are {source.size} levels for {self._second.size} units")
        blocks = [[to_integers(w.matrix())[0] for w in found] for found in self._vectors]
        for factors in filter(None, source._labels):
            codes = cells([factor.codes for factor in factors], source.size)
            first, sizes = first_units(codes), np.bincount(codes)[:, None]
            if all(np.array_equal(w[first][codes], w) for found in blocks for w in found):
                totals = [
                    [from_integers(integers.multiply(w[first], sizes)) for w in found]
                    for found in blocks
                ]
                return self._collect(tuple(_label(factors, unit) for unit in first), totals)
        raise InputError(
            "the source is not made of contrasts between the levels of a factor; "
            "give levels on which it is constant"
        )

    def _collect(
        self, labels: Sequence[Any], blocks: list[list[Matrix]]
    ) -> tuple[Eigenvectors, ...]:
        return tuple(
            Eigenvectors(
                labels, f.polynomial, f.roots, tuple(map(eigenvectors.least_multiple, found))
            )
            for f, found in zip(self._factors.factors, blocks)
        )


def _label(factors: tuple[Factor, ...], unit: int) -> Any:
    levels = tuple(factor.levels[factor.codes[unit]] for factor in factors)
    return levels[0] if len(levels) == 1 else levels
