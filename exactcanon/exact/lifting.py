"""Dixon's lifting: the digits of a rational solution in base p, and the fractions they suggest."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from exactcanon import limits
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.modular import reduce
from exactcanon.exact.sparse import Sparse

_SAMPLE = 4


def residues(values: Array, p: int) -> Array:
    """Return integers of any length modulo p, least in absolute value, as doubles."""
    return reduce((values % p).astype(float), p)


def _digits(matrix: Sparse, p: int) -> Iterator[Sparse]:
    """Yield matrices of residues that add up to `matrix` when multiplied by 1, p, p^2 and so on."""
    rows, columns, values = matrix.rows, matrix.columns, matrix.values
    while len(values):
        quotients, digits = values // p, (values % p).astype(np.int64)
        high = digits > p // 2
        yield Sparse(rows, columns, digits - p * high, matrix.shape)
        values = quotients + high.astype(values.dtype)
        left = np.flatnonzero(values)
        rows, columns, values = rows[left], columns[left], values[left]


def solution_digits(
    matrix: Sparse, right: Sparse, solve: Callable[[Array], Array], p: int
) -> Iterator[Array]:
    """Yield without end the digits of matrix^-1 right, given a way to solve modulo p.

    Long entries are split into digits too, so every number here is a short one in a double.
    """
    limbs = Sparse.beside(list(_digits(matrix, p)))
    operator = limbs.floats(limbs.values)
    limits.check_dense(limbs.shape[1], right.shape[1])
    recent, carry = np.zeros((limbs.shape[1], right.shape[1])), np.zeros(right.shape)
    size, following = matrix.shape[0], _digits(right, p)
    wide = len(recent) > size
    while True:
        if (digit := next(following, None)) is not None:
            carry[digit.rows, digit.columns] += digit.values
        recent[size:] = recent[:-size]
        recent[:size] = 0
        recent[:size] = found = solve(reduce(carry - operator @ recent if wide else carry + 0, p))
        carry = (carry - operator @ recent) / p
        yield found


def guesses(digits: Iterator[Array], p: int) -> Iterator[tuple[Array, int]]:
    """Yield numerators and a denominator that fit ever more digits. In the end they are right."""
    taken: list[Array] = []
    while True:
        taken += itertools.islice(digits, len(taken) // 3 + 1)
        last, modulus = taken[-1], p ** len(taken)
        limits.check_dense(last.size, 1, 3 * modulus.bit_length())
        unsettled = np.flatnonzero(last)
        sample = unsettled[:: len(unsettled) // _SAMPLE + 1]
        trial = _fractions(_combined([x.ravel()[sample] for x in taken], p), modulus, 1)
        if trial and (found := _fractions(_combined(taken, p).ravel(), modulus, trial[1])):
            yield found[0].reshape(last.shape), found[1]


def _combined(digits: list[Array], base: int) -> Array:
    parts = np.array(digits).astype(np.int64)
    while len(parts) > 1:
        parts = integers.widen(parts, 2 * base**2)
        paired = len(parts) // 2 * 2
        parts = np.concatenate([parts[:paired:2] + parts[1::2] * base, parts[paired:]])
        base *= base
    result: Array = parts[0]
    return result


def _fractions(values: Array, modulus: int, denominator: int) -> tuple[Array, int] | None:
    """Find small numerators over a small multiple of `denominator` that are congruent to values."""
    bound, half, factor = math.isqrt(modulus >> 6), modulus // 2, denominator
    while denominator <= bound:
        values = (integers.widen(values, modulus * (factor + 1)) * factor + half) % modulus - half
        large = np.flatnonzero(abs(values) > bound)
        if not len(large):
            return values, denominator
        factor = _denominator(int(values[large[0]]), modulus, bound)
        denominator *= factor
    return None


def _denominator(value: int, modulus: int, bound: int) -> int:
    """Run Euclid's algorithm until a multiple of `value` is within the bound."""
    (a, b), (s, t) = (modulus, abs(value)), (0, 1)
    while b > bound:
        quotient, remainder = divmod(a, b)
        a, b, s, t = b, remainder, t, s + quotient * t
    return t
