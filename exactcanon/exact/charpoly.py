"""The factored characteristic polynomial of a pencil, from its images modulo enough primes.

Floats say how many primes and starting vectors to try; only proved bounds say that they are
enough. The proofs are in notes/mathematics.md.
"""

import contextlib
import functools
import math
from collections.abc import Iterator

import numpy as np
from flint import fmpz_poly

from exactcanon.errors import LimitError
from exactcanon.exact import heights, integers, lanczos, modular, threads
from exactcanon.exact.batch import TERMS, Operator
from exactcanon.exact.factoring import Powers, factor
from exactcanon.exact.heights import Plan
from exactcanon.exact.integers import Array
from exactcanon.exact.lanczos import Tridiagonal
from exactcanon.exact.pencil import Pencil
from exactcanon.exact.repeated import Deflation, Minimal

SMALL = 24
TUNED_FROM = 5_000_000  # n^3 times the bits of an entry
_BATCH_ENTRIES = 2**17  # keeps a batch of vectors in cache
_THREAD_ENTRIES = 2**13  # with fewer, a thread would mostly wait for the interpreter
_RESERVE_ENTRIES = 2**23  # of starting vectors


def charpoly(pencil: Pencil) -> tuple[Powers, list[float]]:
    """Return the irreducible factors with their multiplicities, and hints for irrational roots."""
    if _is_tuned(pencil):
        floats = pencil.to_numpy()
        hints = np.linalg.eigvalsh(floats)
        return modular_charpoly(pencil, heights.plan(pencil, floats), hints), hints.tolist()
    matrix, scale = pencil.to_integers()
    powers = _in_x(factor(integers.to_fmpz_mat(matrix).charpoly()), scale, 0)
    if any(f.degree() > 1 for f, _ in powers):
        with contextlib.suppress(OverflowError):
            return powers, np.linalg.eigvalsh(pencil.to_numpy()).tolist()
    return powers, []


def _is_tuned(pencil: Pencil) -> bool:
    """Say whether FLINT would be slower, and doubles neither overflow nor underflow."""
    if pencil.size < SMALL or not 2**-300 < pencil.radius < 2**300:
        return False
    bits = math.ceil(pencil.radius * pencil.scalings[0].scale).bit_length()
    return pencil.size**3 * bits >= TUNED_FROM


def modular_charpoly(
    pencil: Pencil, whole: Plan, hints: Array, supply: Iterator[int] | None = None
) -> Powers:
    """Rebuild the whole polynomial, unless repeated eigenvalues save many primes.

    Args:
        hints: Approximate eigenvalues, ascending.
    """
    breaks = np.flatnonzero(np.diff(hints) > 1e-11 * float(pencil.radius)) + 1
    distinct, counts = hints[[0, *breaks]], np.diff([0, *breaks, len(hints)])
    multiplicity = int(counts.max())
    images = _Images(pencil, supply or modular.primes(TERMS), multiplicity)
    circle = heights.Circle(pencil, whole)
    expected = min(circle.expected(hints), whole.bits)
    shorter: list[Minimal | Deflation] = [
        Minimal(pencil, distinct),
        Deflation(pencil, whole, distinct[counts == multiplicity], multiplicity),
    ]
    while (method := min(shorter, key=lambda m: m.bits)).bits < min(expected, 0.8 * whole.bits):
        images.extend(method.bits)
        if powers := method.powers(images.found):
            return _in_x(powers, method.scale, method.shift)
        method.bits *= 2
    images.extend(expected)
    polynomial = _whole(whole, images.found)
    if expected < whole.bits and circle.proved(polynomial) > expected:
        images.extend(whole.bits)
        polynomial = _whole(whole, images.found)
    return _in_x(factor(polynomial), whole.scale, whole.shift)


class _Images:
    """Tridiagonal matrices similar to a pencil's, modulo more and more primes."""

    def __init__(self, pencil: Pencil, supply: Iterator[int], multiplicity: int) -> None:
        self._operator = Operator(pencil)
        weights = set(pencil.outer.numerators.tolist())
        units = math.lcm(self._operator.denominator, pencil.scalings[0].scale, *weights)
        self._supply = (p for p in supply if units % p)
        self._multiplicity = multiplicity
        self.found: list[Tridiagonal] = []

    def extend(self, bits: int) -> None:
        """Go on until the product of the lucky primes passes 2^bits."""
        while (missing := bits + 1 - math.prod(_primes(self.found)).bit_length()) > 0:
            if not (primes := modular.enough(self._supply, missing)):
                raise LimitError(f"the polynomial has numbers of {bits:,} bits, which is too many")
            seeds = lanczos.random_seeds(self._operator, self._multiplicity, primes[0])
            work = functools.partial(lanczos.tridiagonalize, self._operator, seeds=seeds)
            results = threads.run(work, self._batches(primes), "polynomial")
            self.found.extend(filter(None, results))
            if not all(results):
                self._multiplicity = min(2 * self._multiplicity + 1, 2 * self._operator.size)

    def _batches(self, primes: list[int]) -> list[list[int]]:
        """Deal the primes evenly, into the same number of batches for each thread."""
        entries = len(primes) * self._operator.size
        count = max(entries // _BATCH_ENTRIES, entries * self._multiplicity // _RESERVE_ENTRIES)
        busy = max(min(threads.available(), entries // _THREAD_ENTRIES), 1)
        count = min((count // busy + 1) * busy, len(primes))
        return [primes[first::count] for first in range(count)]


def _primes(images: list[Tridiagonal]) -> list[int]:
    return [p for image in images for p in image.primes]


def _in_x(powers: Powers, scale: int, shift: int) -> Powers:
    """Change the variable from y = scale x - shift; factoring is quicker before that."""
    return [(f(fmpz_poly([-shift, scale])), count) for f, count in powers]


def _whole(plan: Plan, images: list[Tridiagonal]) -> fmpz_poly:
    def residues(image: Tridiagonal) -> Array:
        clearing = np.array([plan.clearing % p for p in image.primes])
        return np.transpose(image.polynomial(plan.scale, plan.shift) * clearing)

    rows = np.concatenate(threads.run(residues, images, "coefficients"))
    return fmpz_poly(modular.reconstruct(rows, _primes(images)))
