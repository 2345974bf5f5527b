"""Lanczos's method modulo many primes at once, started again whenever a subspace is exhausted.

It gives a tridiagonal matrix similar to a pencil's, whatever the multiplicities. The proof is in
notes/mathematics.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcanon.exact import modular, threads
from exactcanon.exact.batch import ROOM, TERMS, Batch, Operator, unbuffered
from exactcanon.exact.integers import Array

_GROUP = 16  # coefficients of a polynomial that are taken as one row


class Tridiagonal(NamedTuple):
    """For each prime, a matrix similar to `denominator` times the pencil's.

    Attributes:
        entries: By row, then kind, then prime. The kinds are the product of the two entries that
            join the row to the one before, and the entry on the diagonal.
        starts: The rows that are not joined to the one before.
    """

    primes: list[int]
    entries: Array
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
        entries = self.entries * np.array([ratio * ratio % batch.primes, ratio])
        entries[:, 1] -= batch.of_integer(shift)
        with unbuffered():
            blocks = np.split(batch.residues(-entries), self.starts[1:])
            return [_continuant(block, batch) for block in blocks]


def _continuant(negated: Array, batch: Batch) -> Array:
    """Expand the determinant a row at a time."""
    earlier, current = np.zeros((2, len(negated) + _GROUP + 1, len(batch.primes)))
    current[0] = 1
    for degree, factors in enumerate(negated, 1):
        threads.checkpoint()
        length = (degree // _GROUP + 1) * _GROUP
        head = earlier[:length]
        batch.combine(head, current[:length], factors)
        head[1:] += current[: length - 1]
        batch.reduce(head)
        earlier, current = current, earlier
    return np.asarray(current[: len(negated) + 1].astype(np.int64) % batch.primes)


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

    The basis is not stored. It is taken off them several vectors at a time, by a matrix product.
    """

    def __init__(self, seeds: Array, weights: Array | None, batch: Batch) -> None:
        self._seeds = seeds
        self._moduli = batch.primes[:, None, None]
        self._vectors = np.repeat(seeds[None], len(batch.primes), axis=0)
        if weights is not None:
            self._vectors *= weights.T[:, None, :]
        modular.reduce(self._vectors, self._moduli)
        self._depth = min(len(seeds) + 8, TERMS)
        self._basis = np.empty((len(batch.primes), self._depth, seeds.shape[1]))
        self._inverses = np.empty((len(batch.primes), 1, self._depth), np.int64)
        self._held = 0

    def __len__(self) -> int:
        return len(self._seeds)

    def add(self, vector: Array, inverse_norm: Array) -> None:
        """Record a vector of the basis."""
        self._basis[:, self._held] = vector.T
        self._inverses[:, 0, self._held] = inverse_norm
        self._held += 1
        if self._held == self._depth:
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
    entries = np.zeros((size, 2, len(primes)), np.int64)
    starts, lucky = [], np.ones(len(primes), bool)
    # The norm of `current` is its product with `partner`: S times `earlier`, or else its seed.
    current, earlier, partner = np.zeros((3, operator.rows, len(primes)))
    inverse = np.zeros(len(primes), np.int64)
    with unbuffered():
        for k, row in enumerate(entries):
            threads.checkpoint()
            norm = batch.dot(current, partner)
            row[0] = norm * inverse
            while np.count_nonzero(norm * lucky) < np.count_nonzero(lucky):
                if norm[lucky].any():  # the other primes show that it is too soon
                    lucky &= norm != 0
                    break
                lucky &= ~current.any(axis=0)
                if not (lucky.any() and len(reserve)):
                    return None
                current, partner = reserve.take()
                norm = batch.dot(current, partner)
                starts.append(k)
            inverse = batch.inverse(norm)
            if len(reserve):
                reserve.add(current, inverse)
            partner = form(current)
            row[1] = batch.dot(current, partner) * inverse
            batch.combine(earlier, current, batch.residues(-row))
            earlier += partner if weights is None else partner * weights
            earlier, current = current, batch.reduce(earlier)
    entries = (entries % batch.primes)[:, :, lucky]
    kept = batch.primes[lucky].tolist()
    return Tridiagonal(kept, entries, sorted(set(starts)), operator.denominator)
