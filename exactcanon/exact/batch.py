"""A pencil's matrix applied to vectors modulo many primes at once, a column for each prime."""

import contextlib
import math
import operator
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from flint import nmod

from exactcanon.exact import integers, modular
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.pencil import Gram, Pencil

_SPARSE_COST = 12  # an entry of a sparse table takes as long as so many of a dense one
TERMS = 128  # so many products of residues can be added exactly
_RESIDUE = next(modular.primes(TERMS)) // 2 + 1
# A residue times this is exact, even with one more product of residues added.
ROOM = modular.EXACT // _RESIDUE - _RESIDUE


class Batch:
    """Arithmetic on arrays of doubles with a column for each prime.

    NumPy is slow along a short axis, so `group` rows are taken as one; it divides their number.
    """

    def __init__(self, primes: Sequence[int], group: int) -> None:
        self.primes, self.group = np.array(primes), group
        self._columns = np.tile(np.arange(len(primes)), group)
        self._wide = -1, len(self._columns)
        self._moduli = self.primes.astype(float)[self._columns]
        self._reciprocals = 1 / self._moduli
        self._half = self.primes // 2
        self._scratch = np.empty((0, len(self._columns)))

    def _product(self, wide: Array, row: Array) -> Array:
        """Multiply into memory that the next call uses again, and that is likely in cache."""
        if len(wide) > len(self._scratch):
            self._scratch = np.empty((2 * len(wide), len(row)))
        return np.multiply(wide, row, out=self._scratch[: len(wide)])

    def reduce(self, values: Array) -> Array:
        """Do what `modular.reduce` does, in place, to a contiguous array."""
        wide = values.reshape(self._wide)
        multiple = self._product(wide, self._reciprocals)
        np.rint(multiple, out=multiple)
        multiple *= self._moduli
        wide -= multiple
        return values

    def residues(self, values: Array) -> Array:
        """Return the residues nearest 0, as doubles."""
        return np.asarray((values + self._half) % self.primes - self._half, float)

    def of_integer(self, value: int) -> Array:
        return np.array([value % p for p in self.primes.tolist()])

    def of_diagonal(self, values: Array) -> Array:
        return self.residues((values[:, None] % self.primes).astype(np.int64))

    def combine(self, first: Array, second: Array, factors: Array) -> None:
        """Replace `first` by a combination of the two, by two rows of residues."""
        wide = first.reshape(self._wide)
        factors = factors.take(self._columns, axis=1)
        wide *= factors[0]
        wide += self._product(second.reshape(self._wide), factors[1])

    def dot(self, left: Array, right: Array) -> Array:
        """Return the inner products, reduced in int64, of columns with at most TERMS groups."""
        sums = np.einsum("ij,ij->j", left.reshape(self._wide), right.reshape(self._wide))
        return np.asarray(
            np.add.reduce(sums.astype(np.int64).reshape(self.group, -1)) % self.primes
        )

    def inverse(self, values: Array) -> Array:
        """Return the inverse of each reduced int64, and 1 for 0."""
        elements = map(nmod, np.maximum(values, 1).tolist(), self.primes.tolist())
        return np.fromiter(map(int, map(operator.invert, elements)), np.int64)


@contextlib.contextmanager
def unbuffered() -> Iterator[None]:
    """Keep NumPy, in this thread, from copying a row that it broadcasts to make it longer."""
    before = np.setbufsize(256)
    try:
        yield
    finally:
        np.setbufsize(before)


class Digits:
    """An integer table, padded with zeros, in digits so small that a row times residues is exact.

    Attributes:
        gain: Bounds a product by this multiple of the vectors' largest entry.
    """

    def __init__(self, table: Table, shape: tuple[int, int]) -> None:
        rows, columns, entries = integers.filled(table)
        sizes: Array = abs(entries)
        longest = max(integers.height(np.bincount(rows)), 1)
        self._bits = min(ROOM // 2 // longest, _RESIDUE).bit_length() - 1
        self._digits: list[Table] = []
        for shift in range(0, max(integers.height(sizes).bit_length(), 1), self._bits):
            digit = (np.sign(entries) * (sizes >> shift & 2**self._bits - 1)).astype(float)
            self._digits.insert(0, _table_of(digit, rows, columns, shape))
        self.gain = ROOM
        if len(self._digits) == 1:
            self.gain = max(integers.height(integers.sums(rows, shape[0], sizes)), 1)

    def times(self, vectors: Array, batch: Batch) -> Array:
        result: Array = self._digits[0] @ vectors
        for digit in self._digits[1:]:
            batch.reduce(result)
            result *= 2**self._bits
            result += digit @ vectors
        return result


def _table_of(entries: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Table:
    if math.prod(shape) > max(_SPARSE_COST * len(entries), 2**15):
        from scipy.sparse import csr_array

        return csr_array((entries, (rows, columns)), shape=shape)
    table = np.zeros(shape)
    table[rows, columns] = entries
    return table


class Operator:
    """A pencil's matrix as diag(weights) S / denominator, all in integers.

    Vectors have `rows` entries, of which those past `size` are 0. `weights` is None for all ones.
    """

    def __init__(self, pencil: Pencil) -> None:
        self.size = pencil.size
        self.group = -(-self.size // TERMS)
        self.rows = self._padded(self.size)
        weights = pencil.outer.numerators
        self.weights = None if (weights == 1).all() else self._pad(weights)
        self._right = self._inner = self._added = None
        if isinstance(pencil, Gram) and _quicker_in_factors(pencil):
            inner, added, denominator = pencil.diagonals()
            table = pencil.table
            self._right = self._digits(table.T)
            if integers.height(inner) * integers.height(table) * table.shape[1] < _RESIDUE:
                self._left = self._digits(table * inner)
            else:
                self._left, self._inner = self._digits(table), self._pad(inner)
            self._added = None if added is None else self._pad(added)
        else:
            form, denominator = pencil.form()
            self._left = self._digits(form)
        self.denominator = denominator * pencil.outer.denominator

    def form(self, batch: Batch) -> Callable[[Array], Array]:
        """Return the function that applies S to residues, and reduces no sooner than it must."""
        inner, added = (
            None if diagonal is None else batch.of_diagonal(diagonal)
            for diagonal in (self._inner, self._added)
        )

        def apply(given: Array) -> Array:
            vectors, gain = given, 1
            if self._right is not None:
                vectors, gain = self._right.times(vectors, batch), self._right.gain
            if inner is not None:
                if gain * _RESIDUE > ROOM:
                    batch.reduce(vectors)
                vectors *= inner
            if inner is not None or gain * self._left.gain > ROOM:
                batch.reduce(vectors)
            vectors = self._left.times(vectors, batch)
            if added is not None:
                vectors += added * given
            return batch.reduce(vectors)

        return apply

    def _padded(self, length: int) -> int:
        return -(-length // self.group) * self.group

    def _pad(self, diagonal: Array) -> Array:
        ones = np.ones(self._padded(len(diagonal)) - len(diagonal), diagonal.dtype)
        return np.concatenate([diagonal, ones])

    def _digits(self, table: Table) -> Digits:
        return Digits(table, (self._padded(table.shape[0]), self._padded(table.shape[1])))


def _quicker_in_factors(pencil: Gram) -> bool:
    """Compare the work of products by N and N' with that of one by S, in dense entries."""
    rows, columns = pencil.table.shape
    lengths = np.bincount(integers.filled(pencil.table)[1])
    in_factors = 2 * min(_SPARSE_COST * lengths.sum(), rows * columns) + _SPARSE_COST * columns
    whole = min(_SPARSE_COST * (rows + lengths @ (lengths - 1)), rows * rows)
    digits = 1 + pencil.inner.denominator.bit_length() // 18
    return bool(in_factors < whole * digits)
