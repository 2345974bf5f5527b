"""Factoring polynomials whose roots are all real, and which mostly have few factors.

FLINT factors modulo several primes and lifts every factor to full precision. Here one prime and a
few words of precision rule out all but the true factors. See notes/mathematics.md.
"""

import itertools
import math

from flint import fmpq, fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from exactcanon.exact.isolation import root_bound
from exactcanon.exact.resultants import primitive

Powers = list[tuple[fmpz_poly, int]]

TUNED_FROM = 100
_MOST_PIECES = 18  # factors modulo the prime, all of whose subsets are tried
_MARGIN = 16  # bits that make it rare for a false subset to pass


def factor(polynomial: fmpz_poly) -> Powers:
    """Return the irreducible factors, with their multiplicities."""
    if polynomial.degree() < TUNED_FROM:
        return list(polynomial.factor()[1])
    return [
        (f, count)
        for part, count in polynomial.factor_squarefree()[1]
        for f in (_sift(part) if part.degree() >= TUNED_FROM else _plain(part))
    ]


def _plain(f: fmpz_poly) -> list[fmpz_poly]:
    return [g for g, _ in f.factor()[1]]


def _sift(f: fmpz_poly) -> list[fmpz_poly]:
    """Factor a squarefree polynomial, trying only products of pieces whose trace is small."""
    p = next(p for p in itertools.count(2) if fmpz(p).is_prime() and _separates(f, p))
    pieces = sorted((g for g, _ in nmod_poly(f, p).factor()[1]), key=nmod_poly.degree)
    if len(pieces) > _MOST_PIECES:
        return _plain(f)
    pieces.pop()  # the factor that holds the largest piece is what the others leave
    found: list[fmpz_poly] = []
    taken = 0
    for subset in _small_traces(f, pieces, p):
        if not subset & taken:
            chosen = [g for place, g in enumerate(pieces) if subset >> place & 1]
            if (divisor := _true_factor(f, math.prod(chosen))) is None:
                return [*found, *_plain(f)]
            found.append(divisor)
            f, taken = f // divisor, taken | subset
    return [*found, f]


def _separates(f: fmpz_poly, p: int) -> bool:
    image = nmod_poly(f, p)
    return bool(image.degree() == f.degree() and image.gcd(image.derivative()).is_one())


def _small_traces(f: fmpz_poly, pieces: list[nmod_poly], p: int) -> list[int]:
    """Return, as ascending bit masks, the subsets of the pieces that may make up a true factor.

    For one, the sum of y^2 + y over its scaled roots y is a small integer. The sum of y alone
    would be small also for a piece with its mirror image, or shifted.
    """
    scale = _integral_scale(f)
    bound = int((f.degree() * (scale * root_bound(f) + 1) ** 2).ceil())
    exponent = _exponent(p, bound.bit_length() + len(pieces) + _MARGIN)
    modulus = p**exponent
    sums = [bound]
    for g in pieces:
        *_, second, first, _ = 0, *_lift(f, g, exponent)
        term = scale**2 * (first**2 - 2 * second) - scale * first
        sums += [(total + term) % modulus for total in sums]
    return [subset for subset, total in enumerate(sums) if subset and total <= 2 * bound]


def _integral_scale(f: fmpz_poly) -> int:
    """Return a number whose product with any root is an algebraic integer."""
    lead, *lower = reversed(f.coeffs())
    scale = power = fmpz(1)
    for coefficient in lower:  # the k-th over the lead must be cleared by scale^k
        missing = fmpq(coefficient * power * scale, lead).q
        scale *= missing
        power = power * scale % lead
    return int(scale)


def _true_factor(f: fmpz_poly, image: nmod_poly) -> fmpz_poly | None:
    """Return the factor of f with this image, if lifting finds one."""
    p, lead = image.modulus(), int(f.leading_coefficient())
    growth = int(root_bound(f).ceil()).bit_length() * image.degree()
    exponent = _exponent(p, min(lead.bit_length() + growth, f.height_bits() + image.degree()) + 8)
    modulus = p**exponent
    half = modulus // 2
    candidate = fmpz_poly([(lead * c + half) % modulus - half for c in _lift(f, image, exponent)])
    candidate = primitive(candidate)
    return candidate if f.gcd(candidate) == candidate else None


def _exponent(p: int, bits: int) -> int:
    return math.ceil(bits / math.log2(p))


def _lift(f: fmpz_poly, image: nmod_poly, exponent: int) -> list[int]:
    """Return the monic factor of f modulo p^exponent with this image, by Hensel's lemma."""
    p = image.modulus()
    inverse = (nmod_poly(f, p) // image).xgcd(image)[1]
    g, t = (list(map(int, h.coeffs())) for h in (image, inverse))
    for halvings in reversed(range((exponent - 1).bit_length())):
        ring = fmpz_mod_poly_ctx(p ** -(-exponent >> halvings))
        divisor, inverse = ring(g), ring(t)
        cofactor, error = divmod(ring(f), divisor)
        inverse = inverse * (2 - inverse * cofactor % divisor) % divisor
        divisor += error * inverse % divisor
        g, t = (list(map(int, h.coeffs())) for h in (divisor, inverse))
    return g
