"""Spectra of small matrices as plain integers and doubles, for when there are millions of them."""

import itertools
import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import fmpz_mat, fmpz_poly

from exactcanon.exact import certified, roots
from exactcanon.exact.integers import WORD, Array
from exactcanon.exact.rounded import Rounded, RoundedFactor
from exactcanon.exact.spectrum import Coefficients, canonical_order, normalized

_NEAR = 1e-9  # of the largest hint; hints so close are proposed to be one root, or an integer


def characteristic(stack: Array) -> list[tuple[int, ...]]:
    """Return the characteristic polynomial of each int64 matrix, constant term first.

    Newton's identities do them all at once, from the traces of powers. The coefficient c_j is at
    most C(n, j) norm^j, so no sum exceeds n (2 norm)^n. The trace of A^(i + j) needs only A^i and
    A^j, whose entries are then short enough for doubles.
    """
    size = stack.shape[1]
    if size * (2 * int(np.abs(stack).sum(axis=2).max())) ** size >= WORD:
        return [tuple(map(int, fmpz_mat(rows).charpoly().coeffs())) for rows in stack.tolist()]
    floats = itertools.repeat(stack.astype(float), (size + 1) // 2)
    powers = [power.astype(np.int64) for power in itertools.accumulate(floats, np.matmul)]
    traces = np.empty((size, len(stack)), np.int64)
    traces[0] = stack.trace(axis1=1, axis2=2)
    for k in range(1, size):
        traces[k] = np.einsum("nij,nji->n", powers[k // 2], powers[(k - 1) // 2])
    coefficients = np.ones((size + 1, len(stack)), np.int64)
    for k in range(1, size + 1):
        coefficients[size - k] = -(coefficients[size - k + 1 :] * traces[:k]).sum(axis=0) // k
    return list(map(tuple, coefficients.T.tolist()))


@dataclass(frozen=True)
class Roots:
    """The values y / scale, for the roots y of a monic integer polynomial.

    Attributes:
        reciprocals: Take scale / y instead, for each y but 0.
        hints: Approximations to the y, which are real and not negative: ascending, with repeats.
    """

    polynomial: tuple[int, ...]
    scale: int
    reciprocals: bool
    hints: list[float] = field(compare=False)

    @property
    def zeros(self) -> int:
        return next(power for power, c in enumerate(self.polynomial) if c)

    def primitive(self, factor: Iterable[int]) -> Coefficients:
        """Return the polynomial of the values, given that of some of the y."""
        powers = itertools.accumulate(itertools.repeat(self.scale), operator.mul, initial=1)
        stretched = list(map(operator.mul, factor, powers))
        if self.reciprocals:
            stretched.reverse()
        content = math.gcd(*stretched) if stretched[-1] > 0 else -math.gcd(*stretched)
        return tuple([c // content for c in stretched])

    def values(self, ys: list[float]) -> list[float]:
        if self.reciprocals:
            return [self.scale / y for y in reversed(ys) if y]
        return [y / self.scale for y in ys]


@dataclass
class _Part:
    """A factor with no repeated root, and its irreducible factors once they are proved."""

    whole: Roots
    coefficients: Coefficients
    multiplicity: int
    hints: list[float]
    factors: list[RoundedFactor] | None = None


def spectra(wanted: Sequence[Roots]) -> list[Rounded | None]:
    """Factor each and round its roots, or give None if its hints do not lead to them.

    Most parts are irreducible. Those are proved so, and rounded, all at once.
    """
    split = [list(_parts(whole)) for whole in wanted]
    by_degree: dict[int, list[_Part]] = {}
    for parts in split:
        for part in parts:
            degree = len(part.coefficients) - 1
            short = max(map(abs, part.coefficients)) < certified.HEIGHT
            if short and 1 < degree == len(part.hints) <= certified.DEGREE:
                by_degree.setdefault(degree, []).append(part)
    for parts in by_degree.values():
        _certify(parts)
    return list(map(_assemble, split))


def _parts(whole: Roots) -> Iterator[_Part]:
    """Split by multiplicity, and take out the integers that the hints propose."""
    near = _NEAR * max(whole.hints, default=0)
    dropped = whole.zeros if whole.reciprocals else 0
    proposed = _by_multiplicity(whole.hints[dropped:], near)
    for rest, count in fmpz_poly(list(whole.polynomial[dropped:])).factor_squarefree()[1]:
        hints = []
        for hint in proposed.get(count, ()):
            if abs(hint - (y := round(hint))) <= near and not rest(y):
                rest //= fmpz_poly([-y, 1])
                yield _Part(whole, whole.primitive([-y, 1]), count, [])
            else:
                hints.append(hint)
        if rest.degree() > 0:
            coefficients = whole.primitive(map(int, rest.coeffs()))
            yield _Part(whole, coefficients, count, whole.values(hints))


def _by_multiplicity(hints: list[float], near: float) -> dict[int, list[float]]:
    result: dict[int, list[float]] = {}
    count = 0
    for hint, following in zip(hints, [*hints[1:], math.inf]):
        count += 1
        if following - hint > near:
            result.setdefault(count, []).append(hint)
            count = 0
    return result


def _certify(parts: list[_Part]) -> None:
    """Settle those parts, of one degree, that doubles can prove to be irreducible."""
    coefficients = np.array([part.coefficients for part in parts], float)
    doubles = certified.nearest_roots(coefficients, np.array([part.hints for part in parts]))
    scales = np.array([[part.whole.scale] for part in parts], float)
    flipped = np.array([[part.whole.reciprocals] for part in parts])
    proved = certified.irreducible(np.where(flipped, scales / doubles, scales * doubles))
    for part, found, is_proved in zip(parts, doubles.tolist(), proved.tolist()):
        if is_proved:
            part.factors = [RoundedFactor(part.coefficients, part.multiplicity, found)]
        elif not any(map(math.isnan, found)):
            part.hints = found


def _assemble(parts: list[_Part]) -> Rounded | None:
    factors = []
    for part in parts:
        if (found := part.factors or _factor(part)) is None:
            return None
        factors += found
    if len(factors) > 1:
        factors.sort(key=lambda factor: canonical_order(factor.coefficients))
    return Rounded(factors)


def _factor(part: _Part) -> list[RoundedFactor] | None:
    polynomials = [part.coefficients]
    if len(part.coefficients) > 2:
        polynomials = [normalized(f) for f, _ in fmpz_poly(list(part.coefficients)).factor()[1]]
    result = []
    for f in polynomials:
        if (doubles := [-f[0] / f[1]] if len(f) == 2 else roots.round_all(f, part.hints)) is None:
            return None
        result.append(RoundedFactor(f, part.multiplicity, doubles))
    return result
