"""The eigenvalues of a Schur complement, relative to a metric."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat

from exactcanon.exact import integers
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array
from exactcanon.exact.spectrum import Spectrum, of_polynomial
from exactcanon.progress import track


def _primes() -> Iterator[int]:
    return (p for p in range(2**59 - 1, 2, -2) if fmpz(p).is_prime())


def schur_spectrum(gram: Gram, metric: Array, supply: Iterator[int] | None = None) -> Spectrum:
    """Return the roots of det(P - Q S^-1 Q' - x B), where `gram` is [[P, Q], [Q', S]].

    S, which may be empty, and the integer metric B are positive definite. The Schur complement is
    formed only modulo primes, so its long denominators cost nothing. Times det S, each coefficient
    is a sum of minors of `gram` times integers. No root is negative, so their absolute values add
    up to det [[P + B, Q], [Q', S]], which is at most the product of that diagonal.
    """
    matrix, content = gram.numerators, gram.content()
    metric = integers.multiply(metric, integers.array([gram.scale]))
    size = len(metric)
    diagonal = itertools.zip_longest(
        matrix.diagonal().tolist(), metric.diagonal().tolist(), fillvalue=0
    )
    bound = 2 * math.prod(map(sum, diagonal)) // content
    blocks = matrix[:size, :size], matrix[size:, :size], matrix[size:, size:], metric
    parts = list(map(integers.to_fmpz_mat, blocks))
    total, modulus = fmpz_poly(), 1
    for p in track(supply or _primes(), "polynomial", bound.bit_length() // 59 + 1):
        if (residue := _schur_polynomial(parts, p)) is not None:
            share, inverse = pow(content, -1, p), pow(modulus, -1, p)
            step = [(c * share - total[k]) * inverse % p for k, c in enumerate(residue)]
            total, modulus = total + fmpz_poly(step) * modulus, modulus * p
        if modulus > bound:
            break
    polynomial = fmpz_poly([(c + modulus // 2) % modulus - modulus // 2 for c in total.coeffs()])
    return of_polynomial(polynomial, lambda: _hints(*blocks))


def _schur_polynomial(parts: list[fmpz_mat], p: int) -> list[int] | None:
    """Return the coefficients modulo p, or None if p divides det S or det B."""
    leading, border, trailing, metric = (nmod_mat(part, p) for part in parts)
    lead = trailing.det() * metric.det()
    if lead == 0:
        return None
    if trailing.nrows():
        leading -= border.transpose() * trailing.solve(border)
    return list(map(int, (metric.solve(leading).charpoly() * lead).coeffs()))


def _hints(*blocks: Array) -> list[float]:
    try:
        leading, border, trailing, metric = (block.astype(float) for block in blocks)
        with np.errstate(all="ignore"):
            root = np.linalg.inv(np.linalg.cholesky(metric))
            schur = leading - border.T @ np.linalg.solve(trailing, border)
            values = np.linalg.eigvalsh(root @ schur @ root.T)
    except (OverflowError, np.linalg.LinAlgError):
        return []
    return values.tolist() if np.isfinite(values).all() else []
