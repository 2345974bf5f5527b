"""The factored characteristic polynomial of a pencil, from its images modulo enough primes.

Floats say how many primes and starting vectors to try; only proved bounds say that they are
enough. The proofs are in notes/mathematics.md.
"""

import contextlib
import functools
import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from flint import fmpz_poly, nmod_poly

from exactcanon.errors import LimitError
from exactcanon.exact import heights, integers, lanczos, modular, threads
from exactcanon.exact.batch import TERMS, Operator
from exactcanon.exact.factoring import Powers, factor
from exactcanon.exact.heights import Plan
from exactcanon.exact.integers import Array
from exactcanon.exact.lanczos import Tridiagonal
from exactcanon.exact.pencil import Pencil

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
    """Rebuild the minimal polynomial if that takes fewer primes, and otherwise the whole.

    Args:
        hints: Approximate eigenvalues, ascending.
    """
    breaks = np.flatnonzero(np.diff(hints) > 1e-11 * float(pencil.radius)) + 1
    multiplicity = int(np.diff([0, *breaks, len(hints)]).max())
    images = _Images(pencil, supply or modular.primes(TERMS), multiplicity)
    circle = heights.Circle(pencil, whole)
    expected = min(circle.expected(hints), whole.bits)
    bits = _minimal_bits(pencil, hints[[0, *breaks]])
    while bits < min(expected, 0.8 * whole.bits):
        images.extend(bits)
        if powers := _from_minimal(pencil, images.found):
            return powers
        bits *= 2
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


def _centred(pencil: Pencil) -> tuple[int, int, int]:
    """Return integers such that scale A - shift is integral, with eigenvalues within +-reach."""
    scale = pencil.scalings[0].scale
    return scale, *heights.centred(pencil, scale)


def _minimal_bits(pencil: Pencil, distinct: Array) -> int:
    """Estimate what `_from_minimal` needs, if these are the distinct eigenvalues."""
    scale, shift, reach = _centred(pencil)
    roots = heights.normalized(distinct, scale, shift, reach)
    turns = np.exp(1j * np.linspace(0, np.pi, 33))
    points = np.concatenate([turns.real + 1j / len(roots), turns * (1 / reach)])
    largest = np.log2(abs(points[:, None] - roots) + 1e-300).sum(axis=1).max()
    return max(int(largest + len(roots) * math.log2(reach)), 0) + 16


def _from_minimal(pencil: Pencil, images: list[Tridiagonal]) -> Powers | None:
    """Rebuild the minimal polynomial m and prove m(A) = 0, or return None for want of primes."""
    scale, shift, reach = _centred(pencil)
    blocks: dict[int, list[tuple[nmod_poly, int]]] = {}
    for image in images:
        polynomials = image.block_polynomials(scale, shift)
        for column, p in enumerate(image.primes):
            counts = Counter(tuple(f[:, column].tolist()) for f in polynomials)
            blocks[p] = [(nmod_poly(list(f), p), count) for f, count in counts.items()]
    minimal = {p: functools.reduce(_lcm, (f for f, _ in found)) for p, found in blocks.items()}
    degree = max(m.degree() for m in minimal.values())
    primes = [p for p, m in minimal.items() if m.degree() == degree]
    rows = [list(map(int, minimal[p].coeffs())) for p in primes]
    guess = fmpz_poly(modular.reconstruct(np.array(rows), primes))
    separating = (p for p in primes if minimal[p].gcd(minimal[p].derivative()).is_one())
    if _largest_value(guess, reach) >= math.prod(primes) or not (p := next(separating, 0)):
        return None
    powers = [
        (f, sum(count * g.gcd(nmod_poly(f, p)).degree() for g, count in blocks[p]) // f.degree())
        for f, _ in factor(guess)
    ]
    return _in_x(powers, scale, shift)


def _lcm(f: nmod_poly, g: nmod_poly) -> nmod_poly:
    return f * (g // f.gcd(g))


def _largest_value(f: fmpz_poly, reach: int) -> int:
    """Bound |f| between -reach and reach, by the coefficients of f(reach (z + 1/z) / 2)."""
    total, step = fmpz_poly(), fmpz_poly([reach, 0, reach])
    for k, coefficient in enumerate(reversed(f.coeffs())):
        total = total * step + fmpz_poly([coefficient << k]).left_shift(k)
    return int(sum(map(abs, total.coeffs())) >> f.degree()) + 1
