"""The inverse of a positive definite integer matrix: exact, modulo a prime, or enclosed."""

import math
from collections.abc import Iterator

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers, modular, sweep
from exactcanon.exact.integers import Array
from exactcanon.exact.lifting import residues

TUNED_FROM = 40


def definite_inverse(matrix: Array, content: int = 1) -> tuple[Array, int]:
    """Return integers X and d > 0 with X / d the inverse of a positive definite matrix.

    Args:
        content: A known divisor of the determinant and the adjugate, which saves primes.
    """
    size = len(matrix)
    if size < TUNED_FROM or hadamard(matrix) // content > modular.EXACT**size:
        limits.check_dense(size, size, size * integers.height(matrix).bit_length())
        numerators, denominator = integers.to_fmpz_mat(matrix).inv().numer_denom()
        return integers.from_fmpz_mat(numerators), int(denominator)
    return modular_inverse(matrix, modular.primes(size), content)


def hadamard(matrix: Array) -> int:
    """Return a bound on the determinant and on every entry of the adjugate.

    By Hadamard's inequality the product of the diagonal bounds the determinant and the principal
    minors, and the adjugate, being positive definite, has its largest entry on its diagonal.
    """
    return int(math.prod(matrix.diagonal().tolist()))


def modular_inverse(matrix: Array, supply: Iterator[int], content: int = 1) -> tuple[Array, int]:
    """Find the adjugate and determinant modulo primes from `supply`, then over the integers."""
    size, bits = len(matrix), (hadamard(matrix) // content).bit_length() + 1
    limits.check_dense(size, size, bits // 2)
    upper = np.triu_indices(size)
    good: list[int] = []
    rows = []
    for (p,) in modular.batches(supply, good, bits, 1, "inverse"):
        if found := inverse_modulo(matrix, p):
            determinant = found.determinant * pow(content, -1, p) % p
            adjugate = modular.reduce(found.matrix[upper] * determinant, p)
            good.append(p)
            rows.append(np.append(adjugate, determinant).astype(np.int32))
    *entries, denominator = modular.reconstruct(np.array(rows), good)
    common = math.gcd(denominator, *entries)
    values = integers.array([x // common for x in entries] if common > 1 else entries)
    result = np.empty((size, size), dtype=values.dtype)
    result[upper] = result.T[upper] = values
    return result, denominator // common


def inverse_modulo(matrix: Array, p: int) -> sweep.Inverse | None:
    """Return the inverse modulo p, of `modular.primes`, or None if p divides the determinant."""
    found = sweep.invert(residues(matrix, p), p)
    return found if found.kept.all() else None


def rounded_inverse(matrix: Array) -> tuple[Array, Array] | None:
    """Return doubles X and u, proving that entry (i, j) is out by at most u_i u_j; or None.

    S is first scaled by powers of two to a diagonal near 1. With R = I - S X the error is S^-1 R.
    If no column of R has an absolute sum above h <= 1/2, no entry of that exceeds 2 h max |X|.
    Rounding S and forming R moves it by less than (size + 2) 2^-53 (I + |S| |X|), whatever the
    order of the sums; h is then doubled, which covers the rounding in the norms. So u_i u_j is
    also at least 8 (size + 2) 2^-53 |X_ij|.
    """
    if integers.height(matrix) > 2**900:
        return None
    floats, size = matrix.astype(float), len(matrix)
    units = np.ldexp(1.0, -(np.frexp(floats.diagonal())[1] // 2))
    floats *= np.outer(units, units)
    try:
        inverse = np.linalg.inv(floats)
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        condition = np.linalg.norm(floats, 1) * np.linalg.norm(inverse, 1)
        residual = np.linalg.norm(np.eye(size) - floats @ inverse, 1)
        shortfall = 2 * float(residual + (size + 2) * 2.0**-53 * (1 + condition))
    if not shortfall <= 0.5:
        return None
    error = 2 * shortfall * float(np.abs(inverse).max())
    return inverse * np.outer(units, units), math.sqrt(error) * units
