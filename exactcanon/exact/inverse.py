"""The inverse of a positive definite integer matrix: exact, modulo a prime, or enclosed."""

import math
from collections.abc import Iterator

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers, modular
from exactcanon.exact.integers import Array

TUNED_FROM = 40
_BATCH_ENTRIES = 2**21


def definite_inverse(matrix: Array) -> tuple[Array, int]:
    """Return integers X and d > 0 with X / d the inverse of a positive definite matrix."""
    size = len(matrix)
    if size < TUNED_FROM or integers.height(matrix) >= modular.EXACT:
        limits.check_dense(size, size, size * integers.height(matrix).bit_length())
        numerators, denominator = integers.to_fmpz_mat(matrix).inv().numer_denom()
        return integers.from_fmpz_mat(numerators), int(denominator)
    return modular_inverse(matrix, modular.primes(size))


def modular_inverse(matrix: Array, supply: Iterator[int]) -> tuple[Array, int]:
    """Find the adjugate and determinant modulo primes from `supply`, then over the integers.

    By Hadamard's inequality the product of the diagonal bounds the determinant and the principal
    minors, and the adjugate, being positive definite, has its largest entry on its diagonal.
    """
    size = len(matrix)
    bits = math.prod(matrix.diagonal().tolist()).bit_length() + 1
    limits.check_dense(size, size, bits // 2)
    upper = np.triu_indices(size)
    good: list[int] = []
    rows = []
    for batch in modular.batches(supply, good, bits, max(1, _BATCH_ENTRIES // size**2), "inverse"):
        moduli = np.array(batch, dtype=float)[:, None, None]
        stack = modular.reduce(np.repeat(matrix[None].astype(float), len(batch), 0), moduli)
        inverses, determinants = _invert(stack, moduli)
        adjugates = modular.reduce(inverses * determinants, moduli)
        for p, adjugate, determinant in zip(batch, adjugates, determinants.ravel()):
            if determinant % p:  # otherwise p divides a leading minor
                good.append(p)
                rows.append(np.append(adjugate[upper], determinant).astype(np.int32))
    *entries, denominator = modular.reconstruct(np.array(rows), good)
    common = math.gcd(denominator, *entries)
    values = integers.array([x // common for x in entries] if common > 1 else entries)
    result = np.empty((size, size), dtype=values.dtype)
    result[upper] = result.T[upper] = values
    return result, denominator // common


def inverse_modulo(matrix: Array, p: int) -> Array | None:
    """Return residues of the inverse, or None if p, of `modular.primes`, divides a pivot."""
    moduli = np.full((1, 1, 1), float(p))
    inverses, determinant = _invert(modular.reduce((matrix[None] % p).astype(float), p), moduli)
    return inverses[0] if determinant.item() % p else None


def rounded_inverse(matrix: Array) -> tuple[Array, float] | None:
    """Return doubles X and a proved bound on the error of every entry, or None if there is none.

    With R = I - S X the error is S^-1 R. If no column of R has an absolute sum above h <= 1/2,
    no entry of that exceeds 2 h max |X|. Rounding S and forming R moves it by less than
    (size + 2) 2^-53 (I + |S| |X|), whatever the order of the sums; h is then doubled, which
    covers the rounding in the norms.
    """
    if integers.height(matrix) > 2**400:
        return None
    floats, size = matrix.astype(float), len(matrix)
    try:
        inverse = np.linalg.inv(floats)
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        condition = np.linalg.norm(floats, 1) * np.linalg.norm(inverse, 1)
        residual = np.linalg.norm(np.eye(size) - floats @ inverse, 1)
        shortfall = 2 * float(residual + (size + 2) * 2.0**-53 * (1 + condition))
    return (inverse, 2 * shortfall * float(np.abs(inverse).max())) if shortfall <= 0.5 else None


def _invert(stack: Array, moduli: Array) -> tuple[Array, Array]:
    """Invert symmetric matrices, one a prime, by Schur complements; return determinants too."""
    size = stack.shape[1]
    if size == 1:
        pairs = zip(stack.ravel().astype(int).tolist(), moduli.ravel().astype(int).tolist())
        inverses = [pow(x, -1, p) if x % p else 0 for x, p in pairs]
        return modular.reduce(np.array(inverses, float).reshape(stack.shape), moduli), stack
    half = size // 2
    border = stack[:, half:, :half]
    first, first_determinant = _invert(stack[:, :half, :half], moduli)
    solved = modular.reduce(border @ first, moduli)
    schur = modular.reduce(stack[:, half:, half:] - solved @ border.transpose(0, 2, 1), moduli)
    second, second_determinant = _invert(schur, moduli)
    corner = modular.reduce(-(second @ solved), moduli)
    result = np.empty_like(stack)
    result[:, :half, :half] = modular.reduce(first - solved.transpose(0, 2, 1) @ corner, moduli)
    result[:, half:, :half] = corner
    result[:, :half, half:] = corner.transpose(0, 2, 1)
    result[:, half:, half:] = second
    return result, modular.reduce(first_determinant * second_determinant, moduli)
