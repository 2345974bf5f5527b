"""Least squares from cross-products: every sum of squares is a difference of two fits."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.exact import integers, linalg
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.linear.design_matrix import DesignMatrix
from exactcanon.model.columns import Columns, cross
from exactcanon.model.variables import Covariate


def response_column(response: Covariate) -> Columns:
    """Return the response times its denominator."""
    return Columns(np.zeros(len(response.numerators), np.int64), 1, response.numerators)


class Fit:
    """A model fitted to a response."""

    def __init__(self, design: DesignMatrix, response: Covariate) -> None:
        self.design = design
        y, scale = response_column(response), response.denominator
        self._xy = from_integers(design._crossed(y).T, design._denominator * scale)
        self.squares = Fraction(int(integers.dense(cross(y, y))[0, 0]), scale**2)
        self._fitted: dict[frozenset[int], Fraction] = {}

    def fitted(self, columns: list[int]) -> Fraction:
        """Return the sum of squares that independent columns account for."""
        key = frozenset(columns)
        if key not in self._fitted:
            self._fitted[key] = _quadratic(
                self.design._gram[columns, columns], self._xy[columns, :]
            )
        return self._fitted[key]

    @cached_property
    def _normal_equations(self) -> tuple[Matrix, Matrix]:
        pivots = self.design._pivots
        return self.design._gram[pivots, pivots], self._xy[pivots, :]

    def estimates(self, functions: Matrix) -> Matrix:
        return functions[:, self.design._pivots] @ linalg.solve(*self._normal_equations)

    def rise(self, functions: Matrix) -> Fraction:
        """Return the rise in the residual when estimable functions are held at zero."""
        gram, xy = self._normal_equations
        allowed = linalg.kernel(functions[:, self.design._pivots])
        constrained = _quadratic(allowed.T @ gram @ allowed, allowed.T @ xy)
        return self.fitted(self.design._pivots) - constrained


def _quadratic(gram: Matrix, column: Matrix) -> Fraction:
    return (column.T @ linalg.solve(gram, column))[0, 0]
