"""Spectra of small matrices as plain integers and doubles, for when there are millions of them."""

from collections.abc import Sequence

import numpy as np
from flint import fmpz_mat, fmpz_poly

from exactcanon.exact import roots
from exactcanon.exact.integers import WORD, Array
from exactcanon.exact.spectrum import Coefficients, canonical_order, normalized


def characteristic(stack: Array) -> list[tuple[int, ...]]:
    """Return the characteristic polynomial of each int64 matrix, constant term first.

    The Faddeev-LeVerrier recurrence does them all at once. Its matrices are sums of c_j A^(k - j)
    with |c_j| <= C(n, j) norm^j, so nothing in it exceeds n (2 norm)^n.
    """
    size = stack.shape[1]
    if size * (2 * int(np.abs(stack).sum(axis=2).max())) ** size >= WORD:
        return [tuple(map(int, fmpz_mat(rows).charpoly().coeffs())) for rows in stack.tolist()]
    coefficients = np.ones((len(stack), size + 1), np.int64)
    power, diagonal = stack.copy(), np.arange(size)
    for k in range(1, size + 1):
        coefficients[:, size - k] = -power.trace(axis1=1, axis2=2) // k
        if k < size:
            power[:, diagonal, diagonal] += coefficients[:, size - k, None]
            power = stack @ power
    return list(map(tuple, coefficients.tolist()))


def rounded_factors(
    polynomial: Sequence[int], scale: int, hints: Sequence[float]
) -> list[tuple[Coefficients, int, list[float]]] | None:
    """Factor polynomial(scale x) as `Spectrum` would, with the doubles nearest each factor's roots.

    Return None if the hints do not lead to them.
    """
    stretch, result = fmpz_poly([0, scale]), []
    for factor, multiplicity in fmpz_poly(list(polynomial)).factor()[1]:
        f = normalized(factor(stretch))
        doubles = [-f[0] / f[1]] if len(f) == 2 else roots.round_all(f, hints)
        if doubles is None:
            return None
        result.append((f, multiplicity, doubles))
    return sorted(result, key=lambda entry: canonical_order(entry[0]))
