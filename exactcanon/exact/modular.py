"""Arithmetic modulo many primes at once in float64, and the way back to the integers.

A residue is an integer of absolute value at most p/2 + 1. The primes are small enough that a sum
of `terms` products of residues stays below 2^52, so every floating-point operation is exact.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpz

from exactcanon.errors import LimitError
from exactcanon.exact.integers import Array
from exactcanon.progress import track

EXACT = 2**52


def primes(terms: int) -> Iterator[int]:
    """Yield, descending, the odd primes modulo which `terms` products can be added exactly."""
    top = 2 * math.isqrt(EXACT // (terms + 2)) - 5
    return (p for p in range(top, 2, -2) if fmpz(p).is_prime())


def enough(supply: Iterator[int], bits: int, most: int | None = None) -> list[int]:
    """Take primes until their product passes 2^bits, or until there are `most`."""
    taken, modulus = [], 1
    for p in itertools.islice(supply, most):
        taken.append(p)
        modulus *= p
        if modulus.bit_length() > bits:
            break
    return taken


def batches(
    supply: Iterator[int], good: list[int], bits: int, most: int, what: str
) -> Iterator[list[int]]:
    """Yield primes `most` at a time, until those that the caller has put in `good` pass 2^bits."""

    def draw() -> Iterator[list[int]]:
        while (missing := bits + 1 - math.prod(good).bit_length()) > 0:
            if not (batch := enough(supply, missing, most)):
                raise LimitError(f"the {what} has numbers of {bits:,} bits, which is too many")
            yield batch

    return iter(track(draw(), what, bits // (22 * most) + 1))


def reduce(values: Array, moduli: Array | int) -> Array:
    """Replace integers below 2^52 by residues, in place.

    The quotient may be off by one near a half, which changes the residue but not its class.
    """
    multiple = values * (1 / moduli)
    np.rint(multiple, out=multiple)
    multiple *= moduli
    values -= multiple
    return values


def reconstruct(residues: Array, moduli: Sequence[int]) -> list[int]:
    """Return, for each column of `residues`, the least integer in absolute value that has them.

    The sum of the Chinese remainder theorem is one matrix product on 16-bit limbs.
    """
    modulus = math.prod(moduli)
    width = 2 * (modulus.bit_length() // 16 + 4)
    units = (modulus // p * pow(modulus // p, -1, p) for p in moduli)
    limbs = np.frombuffer(b"".join(u.to_bytes(width, "little") for u in units), "<u2")
    fast = max(moduli) * 2**16 * len(moduli) < EXACT
    basis = limbs.reshape(len(moduli), -1).T.astype(np.float64 if fast else np.int64)
    column = np.array(moduli)[:, None]
    half, result = modulus // 2, list[int]()
    for start in range(0, residues.shape[1], 4096):
        part = residues[:, start : start + 4096].astype(np.int64) % column
        totals = (basis @ part.astype(basis.dtype)).astype(np.int64)
        for place in range(len(totals) - 1):
            totals[place + 1] += totals[place] >> 16
        data = totals.T.astype("<u2").tobytes()
        result.extend(
            (int.from_bytes(data[i : i + width], "little") + half) % modulus - half
            for i in range(0, len(data), width)
        )
    return result
