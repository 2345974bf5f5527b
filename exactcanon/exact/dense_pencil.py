"""The roots of det(S - x G) for a dense rational pencil with 0 <= S <= G.

Such matrices often have a long common denominator d that comes from one inverse. FLINT allows for
d^n in the coefficients, though they usually have little more than d.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq_mat, fmpz_mat, fmpz_poly, nmod_mat

from exactcanon.exact import definite, integers
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.spectrum import Spectrum, of_polynomial

TUNED_FROM = 24
_STEPS = 8


def of_contraction(form: Matrix, gram: Matrix, minors: int | None = None) -> Spectrum:
    """Return the eigenvalues of gram^-1 form, which the caller knows to lie in [0, 1].

    Both are symmetric, and `gram` is positive definite.

    Args:
        minors: A known multiple of the denominator of every minor of `form`, which saves primes.
    """
    if gram.shape[0] < TUNED_FROM:
        polynomial = gram._flint.solve(form._flint).charpoly().numer()
    else:
        polynomial = modular_polynomial(form._flint, gram._flint, minors=minors)
    return of_polynomial(polynomial, lambda: _hints(form._flint, gram._flint))


def modular_polynomial(
    form: fmpq_mat, gram: fmpq_mat, supply: Iterator[int] | None = None, minors: int | None = None
) -> fmpz_poly:
    """Return a multiple of det(x gram - form), from its residues modulo primes from `supply`.

    No coefficient exceeds 2^n det(gram), and Hadamard's inequality bounds that by the diagonal.
    `_peelings` gives their denominator.
    """
    size = gram.nrows()
    unit = math.gcd(*map(int, gram.numer_denom()[0].entries()))  # it only lengthens determinants
    (top, top_scale), (bottom, bottom_scale) = ((m / unit).numer_denom() for m in (form, gram))
    of_form = list(_peelings(top, int(top_scale)))
    if minors is not None:
        of_form.append((minors, unit))
    of_gram = _peelings(bottom, int(bottom_scale))
    clearing = min(
        first * second * math.lcm(one, other) ** size
        for (first, one), (second, other) in itertools.product(of_form, of_gram)
    )
    hadamard = math.prod(bottom[i, i] for i in range(size)) // bottom_scale**size + 1

    def image(p: int) -> definite.Image | None:
        if not (top_scale % p and bottom_scale % p):
            return None
        above = nmod_mat(top, p) * pow(int(top_scale), -1, p)
        return above, nmod_mat(bottom, p) * pow(int(bottom_scale), -1, p), clearing

    return definite.polynomial(image, clearing * int(hadamard) << size, supply)


def _hints(form: fmpq_mat, gram: fmpq_mat) -> list[float]:
    lengths = [gram[i, i] for i in range(gram.nrows())]
    halves = [(x.p.bit_length() - x.q.bit_length()) // 2 for x in lengths]
    return definite.hints(lambda: (_doubles(form, halves), _doubles(gram, halves)))


def _doubles(matrix: fmpq_mat, exponents: list[int]) -> integers.Array:
    """Return the matrix with row and column i divided by 2^exponents[i], so as not to overflow."""
    numerators, denominator = matrix.numer_denom()
    scale = np.array([1 << max(exponents) - e for e in exponents], dtype=object)
    top = 2 * max(exponents)
    above = integers.from_fmpz_mat(numerators) * np.outer(scale << max(-top, 0), scale)
    result: integers.Array = (above / (int(denominator) << max(top, 0))).astype(float)
    return result


def _peelings(numerators: fmpz_mat, denominator: int) -> Iterator[tuple[int, int]]:
    """Take off matrices u v' / d, with u and v integral, to leave a shorter denominator.

    Yield, after each, the product of those d and the denominator that is left. A determinant is
    linear in each matrix of rank one, and of degree at most n in the rest.
    """
    taken, size = 1, numerators.nrows()
    yield taken, denominator
    rest = integers.from_fmpz_mat(numerators).astype(object) % denominator
    places = np.random.default_rng(0).integers(size, size=(4 * size, 2)).tolist()
    for _ in range(_STEPS):
        if denominator == 1:
            return
        rest = integers.widen(rest, 2 * denominator**2)
        i, j = min(places, key=lambda place: math.gcd(int(rest[place[0], place[1]]), denominator))
        pivot, coprime = int(rest[i, j]), denominator
        while (shared := math.gcd(pivot, coprime)) > 1:
            coprime //= shared
        row = rest[i] * pow(pivot, -1, coprime) % coprime
        rest = (rest - np.outer(rest[:, j], row)) % denominator
        common = math.gcd(denominator, *rest.ravel().tolist())
        taken, rest, denominator = taken * denominator, rest // common, denominator // common
        yield taken, denominator
