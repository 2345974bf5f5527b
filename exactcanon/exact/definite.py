"""What dense pencils S - x G share: their polynomial from its residues, and hints at its roots."""

from collections.abc import Callable, Iterator

import numpy as np
from flint import fmpz, fmpz_poly, nmod_mat, nmod_poly

from exactcanon.exact.integers import Array
from exactcanon.progress import track

Image = tuple[nmod_mat, nmod_mat, int]  # S, G and a multiplier, modulo a prime

_BITS = 59


def polynomial(
    image: Callable[[int], Image | None], bound: int, primes: Iterator[int] | None = None
) -> fmpz_poly:
    """Return the multiplier times det(x G - S), whose coefficients are integers within `bound`.

    Args:
        image: Gives None for a prime that divides a denominator. That prime is passed over, as is
            one that divides det G.
        primes: Those to use, if not those just below 2^59.
    """
    primes = primes or (p for p in range(2**_BITS - 1, 2, -2) if fmpz(p).is_prime())
    total, modulus = fmpz_poly(), 1
    for p in track(primes, "polynomial", bound.bit_length() // _BITS + 1):
        if (found := image(p)) is None:
            continue
        form, metric, multiplier = found
        if not (determinant := int(metric.det())):
            continue
        residue = metric.solve(form).charpoly() * (multiplier * determinant % p)
        change = (residue - nmod_poly(total, p)) * pow(modulus, -1, p)
        total += fmpz_poly(list(map(int, change.coeffs()))) * modulus
        if (modulus := modulus * p) > 2 * bound:
            break
    return fmpz_poly([(c + modulus // 2) % modulus - modulus // 2 for c in total.coeffs()])


def hints(doubles: Callable[[], tuple[Array, Array]]) -> list[float]:
    """Return the roots in floating point, given S and G so; none if doubles cannot manage that."""
    try:
        with np.errstate(all="ignore"):
            form, metric = doubles()
            lower = np.linalg.cholesky(metric)
            values = np.linalg.eigvalsh(np.linalg.solve(lower, np.linalg.solve(lower, form).T))
    except (OverflowError, np.linalg.LinAlgError):
        return []
    return values.tolist() if np.isfinite(values).all() else []
