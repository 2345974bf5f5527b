"""Real algebraic numbers."""

from __future__ import annotations

import itertools
import numbers
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from exactcanon import limits
from exactcanon.exact import resultants, roots
from exactcanon.exact.isolation import Roots
from exactcanon.exact.precision import working_precision
from exactcanon.exact.rational import Rational, from_flint, to_flint
from exactcanon.exact.real import Real, approximate
from exactcanon.exact.roots import Interval
from exactcanon.exact.surds import Surd


class Algebraic(Real):
    """An irrational real root of a polynomial with rational coefficients.

    Rational numbers are always `Fraction`, so this never equals one. Order and arithmetic are exact
    with rationals and its own kind; with a float, arithmetic gives a float. Spectra and criteria
    make these; there is no public constructor.

    Example:
        >>> x = rational_root(Fraction(5, 4), 2)
        >>> print(x, x.digits(20), 1 < x < Fraction(9, 8))
        sqrt(5)/2 1.1180339887498948482 True
        >>> print(1 / (1 + x), x * x)
        -4 + 2*sqrt(5) 5/4
    """

    def __init__(self, f: Roots, index: int, place: Interval | float | None = None) -> None:
        """`place` is an isolating interval, or the nearest double if that isolates the root.

        Without it every root of f must be real, and this one is isolated when first needed.
        """
        self._f, self._index = f, index
        self._double = place if isinstance(place, float) else None
        if isinstance(place, tuple):
            self._interval = place

    @cached_property
    def _interval(self) -> Interval:
        if self._double is None:
            interval, guess = self._f.locate(self._index)
            if guess is None or not (double := roots.round_root(self._f, interval, guess)):
                return interval
            self._double = double
        return roots.rounding_interval(self._double)

    @property
    def polynomial(self) -> tuple[Fraction, ...]:
        """The monic minimal polynomial's coefficients, constant term first."""
        return monic(self._f.polynomial)

    @property
    def root(self) -> int:
        """Which real root of the polynomial this is, ascending from 0."""
        return self._index

    @property
    def degree(self) -> int:
        return int(self._f.polynomial.degree())

    def _enclose(self, bits: int) -> Interval:
        self._interval = roots.refine(self._f, self._interval, bits)
        return self._interval

    def _enclosures(self, bits: int = 64) -> Iterator[Interval]:
        yield self._interval  # which is often narrow enough
        yield from super()._enclosures(bits)

    def __float__(self) -> float:
        if self._double is None:
            _ = self._interval  # isolating a root usually rounds it too
        if self._double is None:
            self._double = super().__float__()
        return self._double

    def _side(self, other: object) -> int | None:
        rounded = other._double if isinstance(other, Algebraic) else None
        rounded = approximate(other) if isinstance(other, Fraction) else rounded
        if self._double is not None and rounded is not None and self._double != rounded:
            return 1 if self._double > rounded else -1  # correct rounding keeps order
        if not isinstance(other, Algebraic):
            return super()._side(other)
        if self._f.polynomial == other._f.polynomial:
            return (self._index > other._index) - (self._index < other._index)
        bits = 32  # different minimal polynomials share no root, so the intervals come apart
        while self._interval[0] < other._interval[1] and other._interval[0] < self._interval[1]:
            self._enclose(bits)
            other._enclose(bits)
            bits *= 2
        return 1 if self._interval[0] > other._interval[0] else -1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return NotImplemented
        return self._index == other._index and bool(self._f.polynomial == other._f.polynomial)

    def __hash__(self) -> int:
        return hash((self._index, self.degree, int(self._f.polynomial[0])))

    def __reduce__(self) -> tuple[Any, ...]:
        ends = tuple(map(from_flint, self._interval))
        coefficients = list(map(int, self._f.polynomial.coeffs()))
        return _restore, (coefficients, self._index, ends, self._f.known_real_count)

    def __neg__(self) -> Algebraic:
        return _affine(self, fmpq(0), fmpq(-1))

    def __pos__(self) -> Algebraic:
        return self

    def __abs__(self) -> Algebraic:
        return self if self > 0 else -self

    def __add__(self, other: Exact) -> Fraction | Algebraic:
        return _operate(_add, operator.add, self, other)

    def __sub__(self, other: Exact) -> Fraction | Algebraic:
        return _operate(lambda x, y: _add(x, -y), operator.sub, self, other)

    def __rsub__(self, other: Exact) -> Fraction | Algebraic:
        return (-self).__add__(other)

    def __mul__(self, other: Exact) -> Fraction | Algebraic:
        return _operate(_multiply, operator.mul, self, other)

    def __truediv__(self, other: Exact) -> Fraction | Algebraic:
        return _operate(_divide, operator.truediv, self, other)

    def __rtruediv__(self, other: Exact) -> Fraction | Algebraic:
        return _operate(lambda x, y: _multiply(_reciprocal(x), y), lambda x, y: y / x, self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Fraction | Algebraic:
        if not isinstance(exponent, numbers.Rational) or exponent.denominator != 1:
            return NotImplemented
        return _power(_reciprocal(self) if exponent < 0 else self, abs(int(exponent)))

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def to_sympy(self) -> Any:
        """Return radicals for a quadratic or a pure root, and `CRootOf` otherwise."""
        import sympy

        coefficients = [int(c) for c in self._f.polynomial.coeffs()]
        if self.degree == 2:
            whole, times, radicand, denominator = Surd.of(self._f.polynomial, self._index)
            return (whole + times * sympy.sqrt(radicand)) / denominator
        if not any(coefficients[1:-1]) and self > 0:
            return sympy.root(sympy.Rational(-coefficients[0], coefficients[-1]), self.degree)
        return sympy.CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), self._index)

    def __str__(self) -> str:
        if self.degree != 2:
            return super().__str__()
        return str(Surd.of(self._f.polynomial, self._index))

    def describe(self, digits: int = 15) -> str:
        """Return the decimal with its minimal polynomial.

        Example:
            >>> rational_root(Fraction(2, 3), 3).describe(5)
            '0.87358, root 0 of 3*x^3 - 2'
        """
        return f"{self.digits(digits)}, root {self._index} of {polynomial_text(self.polynomial)}"


Exact = int | Fraction | Algebraic
Operation = Callable[[Algebraic, Fraction | Algebraic], Fraction | Algebraic]


def _restore(
    coefficients: list[int],
    index: int,
    ends: tuple[Fraction, Fraction],
    real_count: int | None = None,
) -> Algebraic:
    interval = to_flint(ends[0]), to_flint(ends[1])
    return Algebraic(Roots(fmpz_poly(coefficients), real_count), index, interval)


def _operate(
    exactly: Operation, roughly: Callable[[float, float], float], x: Algebraic, y: object
) -> Fraction | Algebraic:
    """Apply an operation by the type of its second operand, as `Fraction` does."""
    if isinstance(y, Algebraic):
        return exactly(x, y)
    if isinstance(y, numbers.Rational):
        return exactly(x, Fraction(int(y.numerator), int(y.denominator)))
    if isinstance(y, float):
        return roughly(float(x), y)  # type: ignore[return-value]
    return NotImplemented  # type: ignore[no-any-return]


def _affine(x: Algebraic, offset: fmpq, slope: fmpq) -> Algebraic:
    """Return offset + slope x, for a slope that is not zero."""
    f = Roots(resultants.of_affine(x._f.polynomial, offset, slope), x._f.known_real_count)
    low, high = sorted(offset + slope * end for end in x._interval)
    return Algebraic(f, x.root if slope > 0 else x._f.real_count - 1 - x.root, (low, high))


def _reciprocal(x: Algebraic) -> Algebraic:
    """Taking reciprocals reverses the negative roots, and the positive ones."""
    low, high = x._enclose(1)  # which leaves out 0
    negative = x._f.count_below(fmpq(0))
    index = negative - 1 - x.root + (x._f.real_count if low > 0 else 0)
    f = Roots(resultants.of_reciprocals(x._f.polynomial), x._f.real_count)
    return Algebraic(f, index, (1 / high, 1 / low))


def _add(x: Algebraic, y: Fraction | Algebraic) -> Fraction | Algebraic:
    if isinstance(y, Fraction):
        return _affine(x, to_flint(y), fmpq(1))
    if x == y:
        return _affine(x, fmpq(0), fmpq(2))
    if x.degree == y.degree and x == -y:
        return Fraction(0)
    return _combine(x, y, resultants.of_sums, operator.add)


def _multiply(x: Algebraic, y: Fraction | Algebraic) -> Fraction | Algebraic:
    if isinstance(y, Fraction):
        return _affine(x, fmpq(0), to_flint(y)) if y else y
    return _power(x, 2) if x == y else _combine(x, y, resultants.of_products, operator.mul)


def _divide(x: Algebraic, y: Fraction | Algebraic) -> Fraction | Algebraic:
    return Fraction(1) if x == y else _multiply(x, 1 / y)


def _power(x: Algebraic, exponent: int) -> Fraction | Algebraic:
    limits.check("EXPONENT", exponent, f"the exponent {exponent:,}")
    remainder = fmpq_poly([1]).left_shift(exponent) % x._f.polynomial
    if remainder.degree() < 1:
        return from_flint(remainder[0])
    if exponent == 1:
        return x
    limits.check("DEGREE", x.degree, f"the degree {x.degree:,} of a number raised to a power")
    polynomial = resultants.of_values(x._f.polynomial, remainder)
    return _root_of(
        polynomial, x._f.all_real, lambda bits: [end**exponent for end in x._enclose(bits)]
    )


def _combine(
    x: Algebraic,
    y: Algebraic,
    resultant: Callable[[fmpz_poly, fmpz_poly], fmpz_poly],
    operation: Callable[[fmpq, fmpq], fmpq],
) -> Fraction | Algebraic:
    what = f"the product of the degrees {x.degree:,} and {y.degree:,} of two numbers"
    limits.check("DEGREE", x.degree * y.degree, what)
    return _root_of(
        resultant(x._f.polynomial, y._f.polynomial),
        x._f.all_real and y._f.all_real,
        lambda bits: [operation(a, b) for a in x._enclose(bits) for b in y._enclose(bits)],
    )


def _root_of(
    polynomial: fmpz_poly, all_real: bool, corners: Callable[[int], list[fmpq]]
) -> Fraction | Algebraic:
    """Return the root that lies among `corners`, which close in on it as the bits grow."""

    def enclosures() -> Iterator[tuple[int, Interval]]:
        for bits in (32 << doublings for doublings in itertools.count()):
            points = corners(bits)
            yield bits, (min(points), max(points))

    minimal = resultants.vanishing_factor(polynomial, enclosures())
    if minimal.degree() == 1:
        return from_flint(fmpq(-minimal[0], minimal[1]))
    f = Roots(minimal, minimal.degree() if all_real else None)
    counted = ((f.count_below(a), f.count_below(b), (a, b)) for _, (a, b) in enclosures())
    return next(Algebraic(f, below, ends) for below, upto, ends in counted if upto == below + 1)


def monic(polynomial: fmpz_poly) -> tuple[Fraction, ...]:
    lead = polynomial.leading_coefficient()
    return tuple(from_flint(fmpq(c, lead)) for c in polynomial.coeffs())


def integral(coefficients: tuple[Rational, ...]) -> fmpz_poly:
    """Return the polynomial cleared of denominators."""
    return fmpq_poly([to_flint(c) for c in coefficients]).numer()


def polynomial_text(coefficients: tuple[Fraction, ...]) -> str:
    """Spell a monic polynomial with integer coefficients, highest power first."""
    text = ""
    for power, c in reversed(list(enumerate(integral(coefficients).coeffs()))):
        if c:
            variable = {0: "", 1: "x"}.get(power, f"x^{power}")
            size = "" if abs(c) == 1 and power else str(abs(c))
            text += f" {'+' if c > 0 else '-'} {size}{'*' if size and variable else ''}{variable}"
    return text.removeprefix(" + ")


def real_roots(irreducible: fmpz_poly) -> list[Fraction | Algebraic]:
    """Return, ascending, the real roots of a polynomial that may have others too."""
    if irreducible.degree() == 1:
        return [from_flint(fmpq(-irreducible[0], irreducible[1]))]
    f = Roots(resultants.primitive(irreducible))
    return [Algebraic(f, index, interval) for index, interval in enumerate(f.intervals)]


def rational_root(value: Rational, degree: int) -> Fraction | Algebraic:
    """Return the root of a rational that is not negative.

    With every exact root taken out, x^n - q is irreducible for positive q (Capelli's theorem).
    """
    base = to_flint(value)
    for prime, power in fmpz(degree).factor():
        for _ in range(power):
            candidate = fmpq(base.p.root(int(prime)), base.q.root(int(prime)))
            if candidate ** int(prime) != base:
                break
            base, degree = candidate, degree // int(prime)
    if degree == 1:
        return from_flint(base)
    with working_precision(96):
        ball = arb(base).root(degree)
        interval = roots.dyadic(ball.lower()), roots.dyadic(ball.upper())
    polynomial = fmpz_poly([-base.p, *[0] * (degree - 1), base.q])
    return Algebraic(Roots(polynomial, 2 - degree % 2), 1 - degree % 2, interval)
