"""Lanczos's method modulo many primes at once, started again whenever a subspace is exhausted.

It gives a tridiagonal matrix similar to a pencil's, whatever the multiplicities. The proof is in
notes/mathematics.md.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcanon.exact import modular, threads
from exactcanon.exact.batch import ROOM, TERMS, Batch, Operator, unbuffered
from exactcanon.exact.integers import Array

_GROUP = 16  # coefficients of a polynomial that are taken as one row


class Tridiagonal(NamedTuple):
    """For each prime, a column, a matrix similar to `denominator` times the pencil's.

    Attributes:
        couplings: The product of the two entries that join each row to the one before.
        starts: The rows whose coupling is 0.
    """

    primes: list[int]
    diagonal: Array
    couplings: Array
    starts: list[int]
    denominator: int

    def polynomial(self, scale: int, shift: int) -> Array:
        """Return the characteristic polynomial of scale A - shift, constant term first."""
        return self._replace(starts=[0]).block_polynomials(scale, shift)[0]

    def block_polynomials(self, scale: int, shift: int) -> list[Array]:
        """Return the same for each of the blocks on the diagonal."""
        batch = Batch(self.primes, _GROUP)
        ratio = batch.of_integer(scale) * batch.inverse(batch.of_integer(self.denominator))
        ratio %= batch.primes
        diagonal = batch.residues(self.diagonal * ratio - batch.of_integer(shift))
        couplings = batch.residues(self.couplings * (ratio * ratio % batch.primes))
        spans = itertools.pairwise([*self.starts, len(diagonal)])
        with unbuffered():
            return [_continuant(diagonal[a:b], couplings[a:b], batch) for a, b in spans]


def _continuant(diagonal: Array, couplings: Array, batch: Batch) -> Array:
    size = len(diagonal)
    earlier, current, following = np.zeros((3, size + _GROUP + 1, len(batch.primes)))
    current[0] = 1
    for k in range(size):
        threads.checkpoint()
        length = ((k + 1) // _GROUP + 1) * _GROUP
        head = following[:length]
        head[0], head[1:] = 0, current[: length - 1]
        batch.subtract(head, current[:length], diagonal[k])
        batch.subtract(head, earlier[:length], couplings[k])
        batch.reduce(head)
        earlier, current, following = current, following, earlier
    return np.asarray(current[: size + 1].astype(np.int64) % batch.primes)


def random_seeds(operator: Operator, count: int, attempt: int) -> Array:
    """Return starting vectors, as rows, so short that their products with residues are exact."""
    most = min(ROOM // operator.rows, 2**20)
    seeds = np.zeros((count, operator.rows))
    seeds[:, : operator.size] = np.random.default_rng(attempt).integers(
        -most, most, (count, operator.size)
    )
    return seeds


class _Reserve:
    """The starting vectors that are not yet used, kept orthogonal to the basis so far.

    The basis is not stored. It is taken off them TERMS vectors at a time, by a matrix product.
    """

    def __init__(self, seeds: Array, weights: Array | None, batch: Batch) -> None:
        self._seeds = seeds
        self._moduli = batch.primes[:, None, None]
        self._vectors = np.repeat(seeds[None], len(batch.primes), axis=0)
        if weights is not None:
            self._vectors *= weights.T[:, None, :]
        modular.reduce(self._vectors, self._moduli)
        self._basis = np.empty((len(batch.primes), TERMS, seeds.shape[1]))
        self._inverses = np.empty((len(batch.primes), 1, TERMS), np.int64)
        self._held = 0

    def __len__(self) -> int:
        return len(self._seeds)

    def add(self, vector: Array, inverse_norm: Array) -> None:
        """Record a vector of the basis."""
        self._basis[:, self._held] = vector.T
        self._inverses[:, 0, self._held] = inverse_norm
        self._held += 1
        if self._held == TERMS:
            for first in range(0, len(self), TERMS):
                threads.checkpoint()
                self._project(slice(first, first + TERMS))
            self._held = 0

    def take(self) -> tuple[Array, Array]:
        """Return the next vector, and the seed whose product with it is its norm."""
        self._project(slice(1))
        vector = self._vectors[:, 0].T.copy()
        seed = np.repeat(self._seeds[0][:, None], vector.shape[1], axis=1)
        self._vectors, self._seeds = self._vectors[:, 1:], self._seeds[1:]
        return vector, seed

    def _project(self, which: slice) -> None:
        basis, vectors = self._basis[:, : self._held], self._vectors[:, which]
        overlaps = (self._seeds[which] @ basis.transpose(0, 2, 1)).astype(np.int64) % self._moduli
        shares = (overlaps * self._inverses[:, :, : self._held]).astype(float)
        vectors -= modular.reduce(shares, self._moduli) @ basis
        modular.reduce(vectors, self._moduli)


def tridiagonalize(operator: Operator, primes: Sequence[int], seeds: Array) -> Tridiagonal | None:
    """Return the matrix for the lucky primes, or None if there are none or the seeds run out.

    As many seeds are needed as the greatest multiplicity. No prime may divide a weight.
    """
    batch, size = Batch(primes, operator.group), operator.size
    form = operator.form(batch)
    weights = None if operator.weights is None else batch.of_diagonal(operator.weights)
    reserve = _Reserve(seeds, weights, batch)
    diagonal, couplings = np.zeros((2, size, len(primes)), np.int64)
    starts, lucky = [], np.ones(len(primes), bool)
    current = earlier = partner = np.zeros((operator.rows, len(primes)))
    inverse = np.zeros(len(primes), np.int64)
    with unbuffered():
        for k in range(size):
            threads.checkpoint()
            norm = batch.dot(current, partner)
            couplings[k] = norm * inverse % batch.primes
            while not norm[lucky].any():
                lucky &= ~current.any(axis=0)
                if not (lucky.any() and len(reserve)):
                    return None
                current, partner = reserve.take()
                norm = batch.dot(current, partner)
                starts.append(k)
            lucky &= norm != 0
            inverse = batch.inverse(norm)
            if len(reserve):
                reserve.add(current, inverse)
            partner = form(current)
            diagonal[k] = batch.dot(current, partner) * inverse % batch.primes
            following = partner.copy() if weights is None else partner * weights
            batch.subtract(following, current, batch.residues(diagonal[k]))
            batch.subtract(following, earlier, batch.residues(couplings[k]))
            earlier, current = current, batch.reduce(following)
    kept = batch.primes[lucky].tolist()
    return Tridiagonal(
        kept, diagonal[:, lucky], couplings[:, lucky], sorted(set(starts)), operator.denominator
    )
