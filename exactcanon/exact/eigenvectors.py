"""Eigenvectors of a symmetric pencil, exactly over the field of each eigenvalue."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from exactcanon.exact import integers, linalg
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.exact.precision import working_precision
from exactcanon.exact.real import Number, enclose


def generators(operator: Matrix, gram: Matrix, polynomial: Sequence[Fraction]) -> list[Matrix]:
    """Return matrices W such that W (1, t, t^2, ...)' are orthogonal eigenvectors for any root t.

    The operator M is self-adjoint for `gram`, and f is an irreducible factor of its characteristic
    polynomial. If f(M) w = 0, then q(M) w is an eigenvector, where q(x) = f(x) / (x - t). Column j
    of W is its coefficient of t^j; together they span the invariant subspace that w generates.
    """
    remaining = linalg.kernel(_horner(operator, polynomial, linalg.identity(gram.shape[0]))[0])
    result = []
    for column in range(remaining.shape[1]):
        seed = remaining[:, column]
        if not linalg.is_zero(seed):
            block = linalg.beside(_horner(operator, polynomial, linalg.primitive(seed))[1:])
            result.append(block)
            dual = block.T @ gram
            remaining -= block @ linalg.solve(dual @ block, dual @ remaining)
    return result


def _horner(operator: Matrix, polynomial: Sequence[Fraction], start: Matrix) -> list[Matrix]:
    """Return f(M) start and then the steps of Horner's rule that led to it, last first."""
    steps = [start]
    for coefficient in polynomial[-2::-1]:
        steps.append(operator @ steps[-1] + start * coefficient)
    return steps[::-1]


def least_multiple(block: Matrix) -> Matrix:
    """Scale to coprime integers, the first that is not zero being positive."""
    numerators = to_integers(block)[0]
    entries = numerators.ravel().tolist()
    first = next(x for x in entries if x)
    return from_integers(numerators // (math.gcd(*entries) * (1 if first > 0 else -1)))


def unit_vector(block: Matrix, root: Number) -> Array:
    """Return block (1, t, t^2, ...)' at unit length as doubles, each within an ulp."""
    numerators = integers.to_fmpz_mat(to_integers(block)[0])
    bits = 128
    while True:
        low, high = enclose(root, bits)
        with working_precision(bits):
            t = arb(low).union(arb(high))
            powers = arb_mat([[t**j] for j in range(block.shape[1])])
            entries = (arb_mat(numerators) * powers).entries()
            length = sum((x * x for x in entries), arb()).sqrt()
            scaled = [x / length for x in entries]
        if all(x.is_finite() and x.rel_accuracy_bits() > 60 for x in scaled):
            return np.array([float(x) for x in scaled])
        bits *= 2
