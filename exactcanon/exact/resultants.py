"""Polynomials whose roots are sums, products and powers of the roots of others."""

import operator
from collections.abc import Iterator

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_mpoly_ctx, fmpz_poly

from exactcanon.errors import InternalError
from exactcanon.exact.precision import working_precision
from exactcanon.exact.roots import Interval


def of_sums(f: fmpz_poly, g: fmpz_poly) -> fmpz_poly:
    """The sum of exp(t root), whose coefficients are power sums over factorials, multiplies."""
    count = f.degree() * g.degree() + 1
    factorials = [fmpz.fac_ui(k) for k in range(count)]
    first, second = (
        fmpq_poly(list(map(operator.truediv, power_sums(h, count), factorials))) for h in (f, g)
    )
    product = first * second
    return _with_power_sums([product[k] * factorials[k] for k in range(count)])


def of_products(f: fmpz_poly, g: fmpz_poly) -> fmpz_poly:
    count = f.degree() * g.degree() + 1
    return _with_power_sums(list(map(operator.mul, power_sums(f, count), power_sums(g, count))))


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


def _with_power_sums(sums: list[fmpq]) -> fmpz_poly:
    """Solve Newton's identities."""
    descending = [fmpq(1)]
    for k in range(1, len(sums)):
        descending.append(-sum(map(operator.mul, descending, sums[k:0:-1]), fmpq()) / k)
    return fmpq_poly(descending[::-1]).numer()
