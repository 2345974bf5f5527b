"""A positive semidefinite rational matrix whose minors have short denominators."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from exactcanon.exact.integers import Array


class Gram(NamedTuple):
    """The matrix `numerators` / `scale`, any minor of which becomes an integer times `clearing`.

    The Schur complement of a diagonal block D is one: its entries have the common multiple of D
    below them, but by Sylvester's identity its minors have no more than det D.
    """

    numerators: Array
    scale: int
    clearing: int

    def restricted(self, kept: Array) -> Gram:
        """Return a principal submatrix."""
        return self._replace(numerators=self.numerators[np.ix_(kept, kept)])

    def content(self) -> int:
        """Return a divisor of the determinant of `numerators`, and of all its adjugate."""
        power: int = self.scale ** max(len(self.numerators) - 1, 0)
        return power // math.gcd(power, self.clearing)
