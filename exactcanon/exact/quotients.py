"""Rational functions of one positive variable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from exactcanon.exact.algebraic import real_roots
from exactcanon.exact.rational import Rational, from_flint, to_flint
from exactcanon.exact.spectrum import Eigenvalue


@dataclass(frozen=True)
class RationalFunction:
    """In lowest terms, with integer coefficients, constant term first, and a positive denominator.

    Example:
        >>> f = RationalFunction.through([Fraction(1), Fraction(1, 2), Fraction(1, 3)], [[1, 1]])
        >>> f, f(Fraction(1, 2))
        (RationalFunction(numerator=(1,), denominator=(1, 1)), Fraction(2, 3))
    """

    numerator: tuple[int, ...]
    denominator: tuple[int, ...]

    @staticmethod
    def through(
        values: Sequence[Fraction], factors: Sequence[Sequence[Rational]]
    ) -> RationalFunction:
        """Interpolate values at 0, 1, 2, ... by a polynomial over the product of `factors`."""
        below = fmpq_poly([1])
        for factor in factors:
            below *= fmpq_poly(list(map(to_flint, factor)))
        above, nodes = fmpq_poly(), fmpq_poly([1])
        for x, value in enumerate(values):  # Newton's form
            above += nodes * ((to_flint(value) * below(x) - above(x)) / nodes(x))
            nodes *= fmpq_poly([-x, 1])
        return _reduced(above.numer() * below.denom(), below.numer() * above.denom())

    @property
    def _parts(self) -> tuple[fmpz_poly, fmpz_poly]:
        return fmpz_poly(list(self.numerator)), fmpz_poly(list(self.denominator))

    def __call__(self, point: Rational) -> Fraction:
        above, below = (part(to_flint(point)) for part in self._parts)
        return from_flint(fmpq(above) / below)

    def __sub__(self, other: RationalFunction) -> RationalFunction:
        (a, b), (c, d) = self._parts, other._parts
        return _reduced(a * d - b * c, b * d)

    def reciprocal(self) -> RationalFunction:
        return _reduced(*self._parts[::-1])

    def limit(self) -> Fraction:
        """Return the limit at infinity of a bounded function."""
        return Fraction(int(self._parts[0][len(self.denominator) - 1]), self.denominator[-1])

    def first_sign(self) -> int:
        """Return the sign just to the right of 0."""
        return next((1 if c > 0 else -1 for c in self.numerator if c), 0)

    def sign_changes(self) -> list[Eigenvalue]:
        """Return the numerator's positive roots of odd multiplicity, ascending."""
        odd = [f for f, count in self._parts[0].factor()[1] if count % 2]
        return sorted(x for f in odd for x in real_roots(f) if x > 0)

    def to_sympy(self, symbol: Any) -> Any:
        import sympy

        above, below = (
            sympy.Poly(part[::-1], symbol).as_expr() for part in (self.numerator, self.denominator)
        )
        return above / below


def _reduced(above: fmpz_poly, below: fmpz_poly) -> RationalFunction:
    common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
    numerator, denominator = (tuple(map(int, (x // common).coeffs())) for x in (above, below))
    return RationalFunction(numerator or (0,), denominator)
