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


@dataclass(slots=True)
class _Part:
    """A factor that is prime to the other parts. It is split only if its roots are proved distinct.

    Attributes:
        proved: It is irreducible, and the hints are the doubles nearest its roots.
    """

    whole: Roots
    coefficients: Coefficients
    multiplicity: int
    hints: list[float]
    proved: bool = False
    halves: list["_Part"] = field(default_factory=list)


def spectra(wanted: Sequence[Roots]) -> list[Rounded | None]:
    """Factor each and round its roots, or give None if its hints do not lead to them.

    Most parts are irreducible. Those of each degree are proved so, and rounded, all at once. Of
    the others the roots propose a factor, and the two halves wait for their own degrees.
    """
    split = [list(_parts(whole)) for whole in wanted]
    by_degree: dict[int, list[_Part]] = {degree: [] for degree in range(certified.DEGREE, 1, -1)}

    def enter(parts: Iterable[_Part]) -> None:
        for part in parts:
            degree = len(part.coefficients) - 1
            suits = degree in by_degree and degree == len(part.hints)
            if suits and max(map(abs, part.coefficients)) < certified.HEIGHT:
                by_degree[degree].append(part)

    enter(itertools.chain.from_iterable(split))
    for parts in filter(None, by_degree.values()):
        enter(_certify(parts))
    return list(map(_assemble, split))


def _parts(whole: Roots) -> Iterator[_Part]:
    """Take out the integers that the hints propose, and split the rest by multiplicity."""
    near = _NEAR * max(whole.hints, default=0)
    dropped = whole.zeros if whole.reciprocals else 0
    rest, hints = whole.polynomial[dropped:], whole.hints[dropped:]
    for y in {round(hint) for hint in hints if abs(math.remainder(hint, 1)) <= near}:
        rest, count = _without_root(rest, y)
        if count:
            hints = [hint for hint in hints if abs(hint - y) > near]
            yield _Part(whole, whole.primitive([-y, 1]), count, [])
    if len(rest) == 1:
        return
    if min(map(operator.sub, hints[1:], hints), default=0) > near:
        yield _Part(whole, whole.primitive(rest), 1, whole.values(hints))
    else:
        proposed = _by_multiplicity(hints, near)
        for factor, count in fmpz_poly(list(rest)).factor_squarefree()[1]:
            coefficients = whole.primitive(map(int, factor.coeffs()))
            yield _Part(whole, coefficients, count, whole.values(proposed.get(count, [])))


def _without_root(polynomial: tuple[int, ...], y: int) -> tuple[tuple[int, ...], int]:
    """Divide by x - y as often as that is exact, and say how often."""
    count = 0
    while True:
        value = 0
        horner = [value := value * y + c for c in reversed(polynomial)]
        if value:
            return polynomial, count
        polynomial, count = tuple(horner[-2::-1]), count + 1


def _by_multiplicity(hints: list[float], near: float) -> dict[int, list[float]]:
    result: dict[int, list[float]] = {}
    count = 0
    for hint, following in zip(hints, [*hints[1:], math.inf]):
        count += 1
        if following - hint > near:
            result.setdefault(count, []).append(hint)
            count = 0
    return result


def _certify(parts: list[_Part]) -> Iterator[_Part]:
    """Settle the parts, of one degree, that doubles prove irreducible; yield others' halves."""
    coefficients = np.array([part.coefficients for part in parts], float)
    doubles = certified.nearest_roots(coefficients, np.array([part.hints for part in parts]))
    scales = np.array([part.whole.scale for part in parts], float)[:, None]
    flipped = np.array([part.whole.reciprocals for part in parts])[:, None]
    ys = np.where(flipped, scales / doubles, scales * doubles)
    suspects = certified.integer_sums(ys).tolist()
    for row in np.flatnonzero(~np.isnan(ys).any(axis=1)).tolist():
        part = parts[row]
        part.hints = doubles[row].tolist()
        if suspects[row]:
            yield from _halve(part, ys[row].tolist(), suspects[row])
        else:
            part.proved = True


def _halve(part: _Part, ys: list[float], subset: int) -> list[_Part]:
    """Split a part, if the roots that the bits of `subset` pick are those of a factor."""
    product, inside, outside = [1.0], list[float](), list[float]()
    for place, (y, hint) in enumerate(zip(ys, part.hints)):
        if subset >> place & 1:
            product = [low - y * high for low, high in zip([0, *product], [*product, 0])]
            inside.append(hint)
        else:
            outside.append(hint)
    factor = part.whole.primitive(map(round, product))
    cofactor, remainder = divmod(fmpz_poly(list(part.coefficients)), fmpz_poly(list(factor)))
    if factor[-1] and not remainder:
        part.halves = [
            _Part(part.whole, factor, part.multiplicity, inside),
            _Part(part.whole, tuple(map(int, cofactor.coeffs())), part.multiplicity, outside),
        ]
    return part.halves


def _assemble(parts: list[_Part]) -> Rounded | None:
    factors, waiting = [], list(parts)
    for part in waiting:
        f = part.coefficients
        if part.halves:
            waiting += part.halves
        elif part.proved or len(f) == 2:
            doubles = part.hints if part.proved else [-f[0] / f[1]]
            factors.append(RoundedFactor(f, part.multiplicity, doubles))
        elif (found := _factor(part)) is None:
            return None
        else:
            factors += found
    if len(factors) > 1:
        factors.sort(key=lambda factor: canonical_order(factor.coefficients))
    return Rounded(factors)


def _factor(part: _Part) -> list[RoundedFactor] | None:
    result = []
    for factor, count in fmpz_poly(list(part.coefficients)).factor()[1]:
        f = normalized(factor)
        if (doubles := [-f[0] / f[1]] if len(f) == 2 else roots.round_all(f, part.hints)) is None:
            return None
        result.append(RoundedFactor(f, count * part.multiplicity, doubles))
    return result
