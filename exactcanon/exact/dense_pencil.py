"""The roots of det(S - x G) for a dense rational pencil with 0 <= S <= G.

Such matrices often have a long common denominator d that comes from one inverse. FLINT allows for
d^n in the coefficients, though they usually have little more than d.
"""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from exactcanon.exact import integers
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.spectrum import Spectrum, of_polynomial
from exactcanon.progress import track

TUNED_FROM = 24
_STEPS = 6
_SHORT = 16  # bits of a denominator that is not worth taking apart


def of_contraction(form: Matrix, gram: Matrix) -> Spectrum:
    """Return the eigenvalues of gram^-1 form, which the caller knows to lie in [0, 1].

    Both are symmetric, and `gram` is positive definite.
    """
    if gram.shape[0] < TUNED_FROM:
        polynomial = gram._flint.solve(form._flint).charpoly().numer()
    else:
        polynomial = modular_polynomial(form._flint, gram._flint, _primes())
    return of_polynomial(polynomial, lambda: _hints(form._flint, gram._flint))


def _primes() -> Iterator[int]:
    return (p for p in range(2**62 - 1, 0, -2) if fmpz(p).is_prime())


def modular_polynomial(form: fmpq_mat, gram: fmpq_mat, supply: Iterator[int]) -> fmpz_poly:
    """Return a multiple of det(x gram - form), from its residues modulo primes from `supply`.

    No coefficient exceeds 2^n det(gram), and Hadamard's inequality bounds that by the diagonal.
    Each is a sum of products of a minor of `form` and one of `gram`, which gives its denominator.
    """
    size = gram.nrows()
    unit = _content(gram)
    (top, top_scale), (bottom, bottom_scale) = ((m / unit).numer_denom() for m in (form, gram))
    clearing = _denominator_of_minors(top, int(top_scale))
    clearing *= _denominator_of_minors(bottom, int(bottom_scale))
    hadamard = math.prod(bottom[i, i] for i in range(size)) // bottom_scale**size + 1
    bound = clearing * int(hadamard) << size
    # A prime that divides a denominator or the determinant is passed over.
    usable = (p for p in supply if top_scale % p and bottom_scale % p)
    total, modulus = fmpz_poly(), 1
    for p in track(usable, "polynomial", bound.bit_length() // 61 + 1):
        divisor = nmod_mat(bottom, p) * pow(int(bottom_scale), -1, p)
        if not (determinant := int(divisor.det())):
            continue
        operator = divisor.solve(nmod_mat(top, p) * pow(int(top_scale), -1, p))
        residue = operator.charpoly() * (clearing * determinant % p)
        change = (residue - type(residue)(total, p)) * pow(modulus, -1, p)
        total += fmpz_poly(list(map(int, change.coeffs()))) * modulus
        if (modulus := modulus * p) > 2 * bound:
            break
    return fmpz_poly([(c + modulus // 2) % modulus - modulus // 2 for c in total.coeffs()])


def _content(matrix: fmpq_mat) -> fmpq:
    """Return a common factor of the entries, whose removal shortens the determinant."""
    numerators, denominator = matrix.numer_denom()
    common = math.gcd(*map(int, numerators.entries()))
    return fmpq(common, denominator if denominator.bit_length() < _SHORT else 1)


def _hints(form: fmpq_mat, gram: fmpq_mat) -> list[float]:
    """Return the eigenvalues in floating point, or none if `gram` is too near singular for that."""
    lengths = [gram[i, i] for i in range(gram.nrows())]
    halves = [(x.p.bit_length() - x.q.bit_length()) // 2 for x in lengths]
    try:
        lower = np.linalg.cholesky(_doubles(gram, halves))
        half = np.linalg.solve(lower, _doubles(form, halves))
        return list(np.linalg.eigvalsh(np.linalg.solve(lower, half.T)).tolist())
    except np.linalg.LinAlgError:
        return []


def _doubles(matrix: fmpq_mat, exponents: list[int]) -> integers.Array:
    """Return the matrix with row and column i divided by 2^exponents[i], so as not to overflow."""
    numerators, denominator = matrix.numer_denom()
    scale = np.array([1 << max(exponents) - e for e in exponents], dtype=object)
    top = 2 * max(exponents)
    above = integers.from_fmpz_mat(numerators) * np.outer(scale << max(-top, 0), scale)
    result: integers.Array = (above / (int(denominator) << max(top, 0))).astype(float)
    return result


def _denominator_of_minors(numerators: fmpz_mat, denominator: int) -> int:
    """Return a multiple of the denominator of every minor.

    Take off matrices u v' / d of rank one, with u and v integral, to leave a shorter denominator.
    A minor is linear in each of them, and of degree at most n in what is left.
    """
    size = numerators.nrows()
    taken, best = 1, denominator**size
    if denominator.bit_length() < _SHORT:
        return int(best)
    rest = integers.from_fmpz_mat(numerators).astype(object)
    for _ in range(_STEPS):
        rest %= denominator
        places = np.random.default_rng(0).integers(size, size=(4 * size, 2)).tolist()
        i, j = min(places, key=lambda place: math.gcd(rest[place[0], place[1]], denominator))
        coprime = denominator
        while (shared := math.gcd(rest[i, j], coprime)) > 1:
            coprime //= shared
        row = rest[i] * pow(rest[i, j], -1, coprime) % coprime
        rest = rest - np.outer(rest[:, j], row)
        common = math.gcd(denominator, *rest.ravel().tolist())
        taken, rest, denominator = taken * denominator, rest // common, denominator // common
        best = min(best, taken * denominator**size)
        if denominator.bit_length() < _SHORT:
            break
    return int(best)
