"""The characteristic polynomial of a dense rational matrix with all its eigenvalues in [0, 1].

Such a matrix often has a long common denominator d that comes from one inverse. FLINT allows for
d^n in the coefficients, though they usually have little more than d.
"""

import math

import numpy as np
from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from exactcanon.exact import integers
from exactcanon.progress import track

TUNED_FROM = 24
_STEPS = 6


def contraction_polynomial(matrix: fmpq_mat) -> fmpz_poly:
    """Return a multiple of the characteristic polynomial.

    No coefficient exceeds 2^n, so a proved common denominator says how many primes are enough.
    """
    size = matrix.nrows()
    if size < TUNED_FROM:
        return matrix.charpoly().numer()
    numerators, denominator = matrix.numer_denom()
    clearing = _denominator_of_minors(numerators, int(denominator))
    primes, modulus = [], 1
    for p in range(2**62 - 1, 0, -2):
        if modulus > clearing << size + 1:
            break
        if fmpz(p).is_prime() and denominator % p:
            primes.append(p)
            modulus *= p
    total = fmpz_poly()
    for p in track(primes, "polynomial"):
        residue = (nmod_mat(numerators, p) * pow(int(denominator), -1, p)).charpoly()
        others = modulus // p
        residue *= clearing * pow(others, -1, p) % p
        total += fmpz_poly(list(map(int, residue.coeffs()))) * others
    return fmpz_poly([(c + modulus // 2) % modulus - modulus // 2 for c in total.coeffs()])


def _denominator_of_minors(numerators: fmpz_mat, denominator: int) -> int:
    """Return a multiple of the denominator of every minor.

    Take off matrices u v' / d of rank one, with u and v integral, to leave a shorter denominator.
    A minor is linear in each of them, and of degree at most n in what is left.
    """
    rest, size = integers.from_fmpz_mat(numerators).astype(object), numerators.nrows()
    taken, best = 1, denominator**size
    for _ in range(_STEPS):
        if denominator.bit_length() < 16:
            break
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
    return int(best)
