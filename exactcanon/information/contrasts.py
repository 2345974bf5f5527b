"""The basic contrasts: R x, where C x = e R x and e is an efficiency factor."""

from collections.abc import Hashable, Sequence

import numpy as np

from exactcanon.decomposition.eigenspaces import Eigenvectors
from exactcanon.exact import eigenvectors, integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.exact.spectrum import Spectrum


def _weights(replications: Array) -> Array:
    """A treatment on no plot has a zero row of C, so any weight gives it the factor 0."""
    return np.maximum(replications, 1)[:, None]


def basic_contrasts(
    labels: Sequence[Hashable], information: Matrix, replications: Array, factors: Spectrum
) -> tuple[Eigenvectors, ...]:
    r = _weights(replications)
    shares, common = integers.reciprocals(r[:, 0].tolist())
    gram = from_integers(np.diag(shares[:, 0]), common)
    # The one eigenvector that is no contrast, r, is moved from 0 to 2, where no factor is.
    operator = information @ gram + from_integers(np.tile(2 * r, len(r)), int(r.sum()))
    found = (eigenvectors.generators(operator, gram, f.polynomial) for f in factors.factors)
    return tuple(
        Eigenvectors(labels, f.polynomial, f.roots, tuple(map(eigenvectors.least_multiple, blocks)))
        for f, blocks in zip(factors.factors, found)
    )


def lost_contrasts(null_space: Array, replications: Array) -> Matrix:
    """Return the basis, in echelon form, of the basic contrasts whose efficiency factor is 0."""
    r = _weights(replications).astype(object)
    totals = null_space * r
    centred = totals * r.sum() - r * totals.sum(axis=0)
    rows, _ = linalg.echelon(from_integers(centred.T))
    return linalg.primitive(rows.T) if rows.shape[0] else rows.T
