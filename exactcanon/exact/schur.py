"""The eigenvalues of a Schur complement, relative to a metric."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from flint import nmod_mat

from exactcanon.exact import definite, integers
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array
from exactcanon.exact.spectrum import Spectrum, of_polynomial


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
    bound = math.prod(map(sum, diagonal)) // content
    blocks = matrix[:size, :size], matrix[size:, :size], matrix[size:, size:], metric
    parts = list(map(integers.to_fmpz_mat, blocks))

    def image(p: int) -> definite.Image | None:
        leading, border, trailing, scaled = (nmod_mat(part, p) for part in parts)
        if not (determinant := int(trailing.det())) or not content % p:
            return None
        if trailing.nrows():
            leading -= border.transpose() * trailing.solve(border)
        return leading, scaled, determinant * pow(content, -1, p)

    def doubles() -> tuple[Array, Array]:
        leading, border, trailing, scaled = (block.astype(float) for block in blocks)
        return leading - border.T @ np.linalg.solve(trailing, border), scaled

    return of_polynomial(definite.polynomial(image, bound, supply), lambda: definite.hints(doubles))
