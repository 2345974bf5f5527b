"""The characteristic polynomial from fewer primes, where eigenvalues repeat.

Each method rebuilds something shorter from the blocks of the tridiagonal matrices, and proves the
rest or returns None. Its `bits` is only an estimate. The proofs are in notes/mathematics.md.
"""

import functools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
from flint import fmpz_poly, nmod_poly

from exactcanon.exact import heights, modular
from exactcanon.exact.factoring import Powers, factor
from exactcanon.exact.heights import Plan
from exactcanon.exact.integers import Array
from exactcanon.exact.lanczos import Tridiagonal
from exactcanon.exact.pencil import Pencil


class Minimal:
    """For few distinct eigenvalues: rebuild the minimal polynomial m, and prove m(A) = 0."""

    def __init__(self, pencil: Pencil, distinct: Array) -> None:
        self.scale = pencil.scalings[0].scale
        self.shift, self._reach = heights.centred(pencil, self.scale)
        self.bits = _expected_value(pencil, self.scale, distinct) + 16

    def powers(self, images: list[Tridiagonal]) -> Powers | None:
        blocks = _blocks(images, self.scale, self.shift)
        minimal = {p: functools.reduce(_lcm, (f for f, _ in found)) for p, found in blocks.items()}
        degree = max(m.degree() for m in minimal.values())
        minimal = {p: m for p, m in minimal.items() if m.degree() == degree}
        guess = _rebuilt(minimal)
        p = next((p for p, m in minimal.items() if _is_squarefree(m)), 0)
        if not p or _largest_value(guess, self._reach) >= math.prod(minimal):
            return None

        def multiplicity(f: fmpz_poly) -> int:
            shared = sum(count * g.gcd(nmod_poly(f, p)).degree() for g, count in blocks[p])
            return int(shared // f.degree())

        return [(f, multiplicity(f)) for f, _ in factor(guess)]


class Deflation:
    """Prove that powers of the blocks' common factor divide the polynomial, and rebuild the rest.

    Args:
        commonest: The distinct eigenvalues that have the greatest multiplicity.
    """

    def __init__(self, pencil: Pencil, plan: Plan, commonest: Array, multiplicity: int) -> None:
        self._plan, self._size = plan, pencil.size
        self.scale, self.shift = plan.scale, plan.shift
        middle, self._reach = heights.centred(pencil, plan.scale)
        self._centre = middle - plan.shift
        lead, taken = plan.clearing.bit_length(), np.arange(multiplicity)
        degrees = pencil.size - len(commonest) * taken
        value = _expected_value(pencil, plan.scale, commonest) / len(commonest)
        for_powers = np.maximum.accumulate((lead + degrees * value) / (multiplicity - taken))
        for_rest = lead + (degrees - len(commonest)) / pencil.size * (plan.bits - lead)
        self.bits = int(1.04 * np.maximum(for_powers, for_rest).min()) + 16

    def powers(self, images: list[Tridiagonal]) -> Powers | None:
        blocks, lead = _blocks(images, self.scale, self.shift), self._plan.clearing
        common = {
            p: functools.reduce(nmod_poly.gcd, (f for f, _ in found)) for p, found in blocks.items()
        }
        degree = Counter(g.degree() for g in common.values()).most_common(1)[0][0]
        common = {p: g for p, g in common.items() if g.degree() == degree and _is_squarefree(g)}
        if not common:
            return None
        modulus = math.prod(common)
        factors = [f for f, _ in factor(_rebuilt({p: g * lead for p, g in common.items()}))]
        starts = min(sum(count for _, count in blocks[p]) for p in common)
        counts = self._proved_counts(factors, starts, modulus.bit_length() - 1)
        divisor = math.prod(map(pow, factors, counts), start=fmpz_poly([1]))
        wholes = {p: math.prod(f**count for f, count in blocks[p]) * lead for p in common}
        rest = _rebuilt({p: whole // nmod_poly(divisor, p) for p, whole in wholes.items()})
        if not self._is_proved(rest, modulus):
            return None
        for place, f in enumerate(factors):  # quicker than finding them again
            while rest.gcd(f).degree():
                rest, counts[place] = rest // f, counts[place] + 1
        return [*((f, count) for f, count in zip(factors, counts) if count), *factor(rest)]

    def _proved_counts(self, factors: list[fmpz_poly], starts: int, bits: int) -> list[int]:
        """Take out each factor while its resultant with the rest is too small to be other than 0.

        With `taken` out already, the modulus divides that (starts - taken) deg f times.
        """
        lead, degree = self._plan.clearing.bit_length(), self._size
        moved = (f(fmpz_poly([self._centre, 1])) for f in factors)
        values = [_largest_value(f, self._reach).bit_length() for f in moved]
        counts = [0] * len(factors)
        for _ in range(starts):
            for place, f in enumerate(factors):
                divisible = bits * f.degree() * (starts - counts[place])
                if lead * f.degree() + values[place] * degree < divisible:
                    counts[place] += 1
                    degree -= f.degree()
        return counts

    def _is_proved(self, rest: fmpz_poly, modulus: int) -> bool:
        """Say whether the first three coefficients must be right, and bound all the others."""
        degree, radius = rest.degree(), abs(self._centre) + self._reach
        if 2 * self._plan.clearing * (degree * radius + 1) ** 2 >= modulus:
            return False
        *_, second, first, lead = 0, 0, *map(int, rest.coeffs())
        mean = Fraction(abs(first), abs(lead) * max(degree, 1))
        square = Fraction(first**2 - 2 * second * lead, lead**2 * max(degree, 1))
        return heights.mean_bits(lead, 1 + 2 * mean + square, degree) < modulus.bit_length()


def _blocks(
    images: list[Tridiagonal], scale: int, shift: int
) -> dict[int, list[tuple[nmod_poly, int]]]:
    """Return for each prime the polynomials of the blocks, and how often each occurs."""
    blocks = {}
    for image in images:
        polynomials = image.block_polynomials(scale, shift)
        for column, p in enumerate(image.primes):
            counts = Counter(tuple(f[:, column].tolist()) for f in polynomials)
            blocks[p] = [(nmod_poly(list(f), p), count) for f, count in counts.items()]
    return blocks


def _rebuilt(residues: dict[int, nmod_poly]) -> fmpz_poly:
    rows = [list(map(int, f.coeffs())) for f in residues.values()]
    return fmpz_poly(modular.reconstruct(np.array(rows), list(residues)))


def _lcm(f: nmod_poly, g: nmod_poly) -> nmod_poly:
    return f * (g // f.gcd(g))


def _is_squarefree(f: nmod_poly) -> bool:
    return bool(f.gcd(f.derivative()).is_one())


def _expected_value(pencil: Pencil, scale: int, hints: Array) -> int:
    """Estimate the bits of `_largest_value`, and of the coefficients, for these roots scaled."""
    shift, reach = heights.centred(pencil, scale)
    roots = heights.normalized(hints, scale, shift, reach)
    turns = np.exp(1j * np.linspace(0, np.pi, 33))
    points = np.concatenate([turns.real + 1j / len(roots), turns * (1 / reach)])
    largest = np.log2(abs(points[:, None] - roots) + 1e-300).sum(axis=1).max()
    return max(int(largest + len(roots) * math.log2(reach)), 0)


def _largest_value(f: fmpz_poly, reach: int) -> int:
    """Bound |f| between -reach and reach, by the coefficients of f(reach (z + 1/z) / 2)."""
    total, step = fmpz_poly(), fmpz_poly([reach, 0, reach])
    for k, coefficient in enumerate(reversed(f.coeffs())):
        total = total * step + fmpz_poly([coefficient << k]).left_shift(k)
    return int(sum(map(abs, total.coeffs())) >> f.degree()) + 1
