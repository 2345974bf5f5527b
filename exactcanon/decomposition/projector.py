"""The projectors that users make and get."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

import numpy as np

from exactcanon import limits
from exactcanon.decomposition.angles import contains, overlap
from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.errors import InputError
from exactcanon.exact.matrix import Matrix, to_integers
from exactcanon.exact.rational import fraction_text
from exactcanon.model.columns import Columns, Partition
from exactcanon.model.containers import values_of
from exactcanon.model.layout import Layout
from exactcanon.model.variables import Factor


class Projector:
    """An orthogonal projector on the units, held in factored form.

    `Projector(matrix)` takes an n x n matrix, which must be exactly symmetric and idempotent.
    `p + q` needs orthogonal projectors, and `p - q` needs q inside p.

    Example:
        >>> blocks = Projector.from_factor(["a", "a", "b", "b"])
        >>> within = Projector.identity(4) - blocks
        >>> within.df, [str(x) for x in within @ [1, 2, 5, 5]]
        (2, ['-1/2', '1/2', '0', '0'])
    """

    __array_ufunc__ = None
    _space: Subspace
    _labels: tuple[tuple[Factor, ...], ...] = ()  # sets of factors that may label its contrasts

    def __init__(self, matrix: Matrix | Iterable[Iterable[object]]) -> None:
        matrix = Matrix(matrix)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"a projector is square, but this matrix has shape {matrix.shape}")
        for other, quality in ((matrix.T, "symmetric"), (matrix @ matrix, "idempotent")):
            if other != matrix:
                i, j = map(int, np.argwhere(to_integers(other - matrix)[0])[0])
                raise InputError(
                    f"the matrix is not exactly {quality}: entry [{i}, {j}] is "
                    f"{fraction_text(matrix[i, j])} where it needs {fraction_text(other[i, j])}; "
                    "give fractions such as '1/3', not rounded floats"
                )
        units = _units(matrix.shape[0])
        rank = int(matrix.trace())
        image = Image(Subspace.of(units), Vectors.of(units) @ matrix, rank)
        self._space = Subspace(units, {image: 1} if rank else {})

    @staticmethod
    def from_factor(levels: Iterable[Any]) -> Projector:
        """Return the projector that averages over the units with the same level."""
        factor = Layout({"levels": levels}).factor("levels")
        _units(len(factor.codes))
        return projector(Subspace.of(Partition.of(factor.codes)), ((factor,),))

    @staticmethod
    def from_columns(matrix: Matrix | Iterable[Iterable[object]]) -> Projector:
        """Return the projector onto the columns of a matrix with one row for each unit."""
        matrix = Matrix(matrix)
        everything = Subspace.of(_units(matrix.shape[0]))
        if not matrix.shape[1]:
            return projector(everything.complement)
        return projector(Subspace.span(everything, _vectors(everything.units, matrix)))

    @staticmethod
    def identity(size: int) -> Projector:
        return projector(Subspace.of(_units(size)))

    @staticmethod
    def mean(size: int) -> Projector:
        """Return the projector onto the grand mean."""
        return projector(Subspace.of(_units(size).whole))

    @property
    def size(self) -> int:
        """The number of units."""
        return self._space.units.size

    @property
    def df(self) -> int:
        """The degrees of freedom, which is the rank."""
        return self._space.df

    @cached_property
    def matrix(self) -> Matrix:
        """All n x n entries."""
        limits.check_dense(self.size, self.size)
        return self._space.apply(Vectors.of(self._space.units)).matrix()

    def __add__(self, other: Projector) -> Projector:
        if not isinstance(other, Projector):
            return NotImplemented
        first, second = spaces(self, other)
        if overlap(first, second):
            raise InputError("the projectors are not orthogonal, so their sum is not a projector")
        return projector(first + second, self._labels + other._labels)

    def __sub__(self, other: Projector) -> Projector:
        if not isinstance(other, Projector):
            return NotImplemented
        first, second = spaces(self, other)
        if not contains(first, second):
            raise InputError(
                "the second projector is not inside the first, so their difference is not a "
                "projector; combine(first, second).residual is the part orthogonal to it"
            )
        return projector(first - second, self._labels)

    @overload
    def __matmul__(self, other: Matrix | Projector) -> Matrix: ...  # type: ignore[overload-overlap]
    @overload
    def __matmul__(self, other: Iterable[object]) -> list[Fraction]: ...
    def __matmul__(self, other: Any) -> Matrix | list[Fraction]:
        """Project a vector, or each column of a `Matrix`, without forming n x n entries."""
        if isinstance(other, Projector):
            other = other.matrix
        if not isinstance(other, Matrix):
            return (self @ Matrix([values_of(other, "the vector")]).T).T.tolist()[0]
        if other.shape[0] != self.size:
            raise InputError(f"the projector is on {self.size} units but got {other.shape[0]}")
        return self._space.apply(_vectors(self._space.units, other)).matrix()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Projector):
            return NotImplemented
        return (self.size, self.df) == (other.size, other.df) and contains(*spaces(self, other))

    def __hash__(self) -> int:
        return hash((self.size, self.df))

    def __reduce__(self) -> tuple[Any, ...]:
        return projector, (self._space, self._labels)

    def __repr__(self) -> str:
        return f"<Projector with {self.df} df on {self.size} units>"


def projector(space: Subspace, labels: tuple[tuple[Factor, ...], ...] = ()) -> Projector:
    result = Projector.__new__(Projector)
    result._space, result._labels = space, labels
    return result


def spaces(*projectors: Projector) -> list[Subspace]:
    """Return the ranges of projectors that must be on the same units."""
    for given in projectors:
        if not isinstance(given, Projector):
            raise InputError(f"expected a Projector, not {type(given).__name__}")
        if given.size != projectors[0].size:
            raise InputError(
                f"the projectors have different sizes, {projectors[0].size} and {given.size} units"
            )
    return [given._space for given in projectors]


def _units(size: int) -> Partition:
    if not isinstance(size, int | np.integer) or size < 1:
        raise InputError(f"a projector needs at least one unit, not {size!r}")
    limits.check("PLOTS", size, f"the number of units, {size:,},")
    return Partition.of(np.arange(size))


def _vectors(units: Partition, matrix: Matrix) -> Vectors:
    size, width = matrix.shape
    if size <= 32 * width or not width:
        return Vectors.of(units) @ matrix
    numerators, denominator = to_integers(matrix)
    columns = [Vectors.of(Columns(units.whole.codes, 1, column)) for column in numerators.T]
    return Vectors.beside(columns) * Fraction(1, denominator)
