"""Vectors on the units, held as combinations of design columns so that nothing has n rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcanon import limits
from exactcanon.exact import linalg
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.model.columns import Columns, Partition, refines

Part = tuple[Columns, Matrix | None]


@dataclass(frozen=True, eq=False)
class Vectors:
    """The n x width matrix that is the sum of X C over its parts (X, C); None is the identity."""

    parts: tuple[Part, ...]
    width: int

    @staticmethod
    def of(columns: Columns) -> Vectors:
        return Vectors(((columns, None),), columns.count)

    @staticmethod
    def total(parts: Iterable[Part], width: int) -> Vectors:
        """Add up parts, writing each factor's in terms of a finer factor where there is one."""
        merged: dict[Columns, Matrix] = {}
        for columns, given in sorted(parts, key=lambda part: -part[0].count):
            matrix = linalg.identity(width) if given is None else given
            if columns not in merged and isinstance(columns, Partition):
                hosts = (host for host in merged if isinstance(host, Partition))
                if finer := next((host for host in hosts if refines(host, columns)), None):
                    columns, matrix = finer, linalg.take_rows(matrix, columns.codes[finer.first])
            merged[columns] = merged[columns] + matrix if columns in merged else matrix
        kept = [part for part in merged.items() if not linalg.is_zero(part[1])]
        return Vectors(tuple(kept or merged.items()), width)

    @staticmethod
    def beside(sets: Sequence[Vectors]) -> Vectors:
        if len(sets) == 1:
            return sets[0]
        width = sum(vectors.width for vectors in sets)
        place, start = linalg.identity(width), 0
        parts: list[Part] = []
        for vectors in sets:
            parts += (vectors @ place[start : start + vectors.width, :]).parts
            start += vectors.width
        return Vectors.total(parts, width)

    def __matmul__(self, matrix: Matrix) -> Vectors:
        parts = tuple((x, matrix if c is None else c @ matrix) for x, c in self.parts)
        return Vectors(parts, matrix.shape[1])

    def select(self, columns: list[int]) -> Vectors:
        if len(columns) == self.width:
            return self
        return self @ linalg.take_rows(linalg.identity(self.width), np.array(columns, int)).T

    def image(self, linear: Callable[[Columns], Matrix]) -> Matrix:
        """Return the value on these vectors of a linear map that is given on design columns."""
        first, *rest = (linear(x) if c is None else linear(x) @ c for x, c in self.parts)
        return sum(rest, first)

    def primitive(self) -> Vectors:
        """Rescale each vector so that its coefficients are coprime integers."""
        if any(matrix is None for _, matrix in self.parts):
            return self
        stacked = linalg.primitive(linalg.stack([c for _, c in self.parts if c is not None]))
        if len(self.parts) == 1:
            return Vectors(((self.parts[0][0], stacked),), self.width)
        ends = np.cumsum([x.count for x, _ in self.parts]).tolist()
        parts = tuple((x, stacked[end - x.count : end, :]) for (x, _), end in zip(self.parts, ends))
        return Vectors(parts, self.width)

    def matrix(self) -> Matrix:
        """Form all n rows."""
        limits.check_dense(self.parts[0][0].size, self.width)
        pieces = []
        for columns, given in self.parts:
            numerators, denominator = to_integers(
                linalg.identity(self.width) if given is None else given
            )
            pieces.append(from_integers(columns.rows(numerators), denominator))
        return sum(pieces[1:], pieces[0])
