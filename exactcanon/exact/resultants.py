"""Polynomials whose roots are sums, products and powers of the roots of others."""

import itertools
import math
import operator
from collections.abc import Iterator

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx, fmpz_mpoly_ctx, fmpz_poly

from exactcanon.errors import InternalError
from exactcanon.exact.precision import working_precision
from exactcanon.exact.roots import Interval


class _Pairs:
    """The polynomial with a root for each root of f with each of g, from its power sums.

    Those are long fractions, so we work modulo a prime power that passes the coefficients.
    """

    def __init__(self, f: fmpz_poly, g: fmpz_poly) -> None:
        m, n = f.degree(), g.degree()
        self.count = m * n + 1
        self._lead = f.leading_coefficient() ** n * g.leading_coefficient() ** m
        # Mahler's measure of f is below 2^m times its height, and |x + y| <= 2 max(1, x) max(1, y).
        bits = n * f.height_bits() + m * g.height_bits() + 4 * m * n + 1
        p = next(p for p in itertools.count(self.count) if fmpz(p).is_prime() and self._lead % p)
        self.modulus = p ** (bits // (p.bit_length() - 1) + 1)
        self.ring = fmpz_mod_poly_ctx(self.modulus)

    def power_sums(self, f: fmpz_poly) -> list[int]:
        monic = self.ring(f) * pow(int(f.leading_coefficient()), -1, self.modulus)
        quotient = monic.derivative().left_shift(self.count) // monic
        return [int(quotient[self.count - 1 - k]) for k in range(self.count)]

    def with_power_sums(self, sums: list[int]) -> fmpz_poly:
        """Solve Newton's identities."""
        modulus, half = self.modulus, self.modulus // 2
        descending, residues = [self._lead], [fmpz(x) % modulus for x in sums]
        for k in range(1, self.count):
            total = sum(map(operator.mul, descending, residues[k:0:-1]))
            descending.append((half - total * pow(k, -1, modulus)) % modulus - half)
        return primitive(fmpz_poly(descending[::-1]))


def of_sums(f: fmpz_poly, g: fmpz_poly) -> fmpz_poly:
    """The sum of exp(t root), whose coefficients are power sums over factorials, multiplies."""
    pairs = _Pairs(f, g)
    factorials = [math.factorial(k) for k in range(pairs.count)]
    shares = [factorials[-1] // x for x in factorials]
    first, second = (
        pairs.ring(list(map(operator.mul, pairs.power_sums(h), shares))) for h in (f, g)
    )
    product = first * second * pow(factorials[-1], -2, pairs.modulus)
    return pairs.with_power_sums([int(product[k]) * x for k, x in enumerate(factorials)])


def of_products(f: fmpz_poly, g: fmpz_poly) -> fmpz_poly:
    pairs = _Pairs(f, g)
    return pairs.with_power_sums(list(map(operator.mul, pairs.power_sums(f), pairs.power_sums(g))))


def of_values(f: fmpz_poly, function: fmpq_poly) -> fmpz_poly:
    """Return a polynomial whose roots are the values of `function` at those of f."""
    ring = fmpz_mpoly_ctx.get(("x", "y"), "lex")
    in_y, numerator = (
        ring.from_dict({(0, k): c for k, c in enumerate(h.coeffs())}) for h in (f, function.numer())
    )
    terms = in_y.resultant(function.denom() * ring.gen(0) - numerator, "y").to_dict()
    return fmpz_poly([terms.get((k, 0), 0) for k in range(f.degree() + 1)])


def of_affine(f: fmpz_poly, offset: fmpq, slope: fmpq) -> fmpz_poly:
    """Return the primitive polynomial with the roots offset + slope x."""
    return primitive(fmpq_poly(f)(fmpq_poly([-offset, 1]) / slope).numer())


def of_reciprocals(f: fmpz_poly) -> fmpz_poly:
    return primitive(fmpz_poly(f.coeffs()[::-1]))


def primitive(f: fmpz_poly) -> fmpz_poly:
    """Scale to coprime coefficients and a positive lead."""
    return f // (f.content() if f.leading_coefficient() > 0 else -f.content())


def vanishing_factor(f: fmpz_poly, enclosures: Iterator[tuple[int, Interval]]) -> fmpz_poly:
    """Return the minimal polynomial of a root of f, given bounds on it for ever more bits."""
    factors = [factor for factor, _ in f.factor()[1]]
    for bits, (low, high) in enclosures:
        with working_precision(2 * bits):
            ball = arb(low).union(arb(high))
            factors = [factor for factor in factors if factor(ball).contains(0)]
        if len(factors) == 1:
            return primitive(factors[0])
    raise InternalError("no factor of a resultant has the root that it was made for")


def power_sums(f: fmpz_poly, count: int) -> list[fmpq]:
    """Return the sums of the roots' powers 0, 1, ..., which are the series of f' / f in 1 / x."""
    quotient = fmpq_poly(f.derivative()).left_shift(count) // f
    return [quotient[count - 1 - k] for k in range(count)]
