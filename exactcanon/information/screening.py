"""The extremes and the count of many pairwise variances, without writing them all out.

Doubles with a proved error, and residues, rule out all but a few pairs, whose variances are then
found exactly. Each function returns None where too many remain, as in a design with symmetry.
"""

import itertools
from fractions import Fraction

import numpy as np

from exactcanon.exact import modular
from exactcanon.exact.integers import Array
from exactcanon.information.covariance import Covariance

FEW = 24  # pairs that are worth a solve each
PRIMES = 3


def differences(square: Array) -> Array:
    """Return G_ii + G_jj - 2 G_ij."""
    diagonal = square.diagonal()
    result: Array = diagonal[:, None] + diagonal - 2 * square
    return result


def extremes(covariance: Covariance, v: int) -> tuple[Fraction, Fraction] | None:
    """Return the least and the largest variance in a connected design."""
    if (found := covariance.rounded()) is None:
        return None
    doubles, error = found
    values = differences(doubles)[np.triu_indices(v, 1)]
    # A value has four entries' errors and two roundings. Both it and the extreme may be out.
    margin = 8 * (error + 2.0**-50 * float(np.abs(doubles).max()))
    beaten = (values > values.min() + margin) & (values < values.max() - margin)
    exact = _exactly(covariance, v, np.flatnonzero(~beaten))
    return None if exact is None else (min(exact), max(exact))


def distinct(covariance: Covariance, v: int) -> int | None:
    """Count the distinct variances in a connected design. Those whose residues differ, differ."""
    upper = np.triu_indices(v, 1)
    keys = np.zeros(len(upper[0]), np.uint64)
    for p in itertools.islice(modular.primes(len(covariance.matrix)), PRIMES):
        if (residues := covariance.modulo(p)) is not None:
            keys = keys * np.uint64(p) + (differences(residues)[upper] % p).astype(np.uint64)
    _, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
    tied = np.flatnonzero(counts[groups] > 1)
    exact = _exactly(covariance, v, tied)
    return None if exact is None else len(keys) - len(tied) + len(set(exact))


def _exactly(covariance: Covariance, v: int, pairs: Array) -> list[Fraction] | None:
    """Return the variances of pairs, which are numbered along the upper triangle."""
    if len(pairs) > FEW:
        return None
    contrasts = np.zeros((v, len(pairs)), np.int64)
    for ends, sign in zip(np.triu_indices(v, 1), (1, -1)):
        contrasts[ends[pairs], range(len(pairs))] = sign
    return covariance.variances(contrasts)
