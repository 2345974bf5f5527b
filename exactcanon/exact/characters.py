"""The characters of a symmetric association scheme, from its intersection numbers."""

import random
from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb

from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.precision import working_precision
from exactcanon.exact.real import enclose
from exactcanon.exact.spectrum import Eigenvalue, of_pencil

Character = tuple[int, tuple[Eigenvalue, ...]]


def characters(numbers: Array, members: Sequence[tuple[Array, int]]) -> list[Character]:
    """Return the dimension of each stratum, and the eigenvalue that each member has on it.

    Each member's eigenvalues are found exactly. Which go together is read from balls round the
    eigenvectors of a random member, made small enough that each meets just one candidate.

    Args:
        numbers: The intersection numbers p[k, i, j], class 0 being the identity.
        members: Matrices of the scheme, each as integers for the classes and a denominator.
    """
    valencies = numbers[0].diagonal()
    candidates = []
    for weights, denominator in members:
        symmetric = integers.multiply(valencies[:, None], _multiplier(numbers, weights))
        candidates.append(list(of_pencil(symmetric, [denominator * n for n in valencies.tolist()])))
    source, bits = random.Random(0), 64 + 2 * len(numbers)
    while True:
        generic = np.array([source.randrange(2**24) for _ in valencies])
        with working_precision(bits):
            rows = _rows(_multiplier(numbers, generic))
            balls = [[_ball(x, bits // 2) for x in values] for values in candidates]
            found = []
            for row in rows:
                norm = sum((x * x / n for x, n in zip(row, valencies.tolist())), arb())
                dimension = (int(valencies.sum()) / norm).unique_fmpz()
                met = [
                    _meeting(_value(row, *member), values, theirs)
                    for member, values, theirs in zip(members, candidates, balls)
                ]
                if dimension is not None and all(len(values) == 1 for values in met):
                    found.append((int(dimension), tuple(values[0] for values in met)))
        if len(found) == len(numbers):
            return found
        bits *= 2


def _multiplier(numbers: Array, weights: Array) -> Array:
    """Return the matrix of multiplication by a member. Characters are its left eigenvectors."""
    size = len(numbers)
    return integers.product(numbers.reshape(-1, size), weights[:, None]).reshape(size, size)


def _rows(generic: Array) -> list[list[arb]]:
    """Enclose the characters; or return none, if the eigenvalues cannot be told apart."""
    try:
        _, vectors = acb_mat(generic.T.tolist()).eig(right=True)
    except ValueError:
        return []
    return [[(x / row[0]).real for x in row] for row in vectors.transpose().tolist()]


def _value(row: list[arb], weights: Array, denominator: int) -> arb:
    return sum((row[j] * int(weights[j]) for j in np.flatnonzero(weights)), arb()) / denominator


def _ball(value: Eigenvalue, bits: int) -> arb:
    low, high = enclose(value, bits)
    return arb(low).union(arb(high))


def _meeting(ball: arb, values: list[Eigenvalue], balls: list[arb]) -> list[Eigenvalue]:
    return [value for value, other in zip(values, balls) if ball.overlaps(other)]
