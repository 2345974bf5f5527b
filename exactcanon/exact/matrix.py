"""An immutable matrix of rational numbers."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, SupportsIndex, overload

import numpy as np
from flint import fmpq, fmpq_mat

from exactcanon import limits
from exactcanon.errors import InputError
from exactcanon.exact import integers
from exactcanon.exact.rational import (
    Rational,
    from_flint,
    nearest_double,
    rational,
    to_flint,
)

Selection = slice | Sequence[int]


class Matrix:
    """A rational matrix. Entries are integers, fractions, or decimals as text.

    A float means its shortest decimal, so 0.1 is one tenth.

    Example:
        >>> m = Matrix([[1, "1/2"], ["0.5", 1]])
        >>> (m @ m - m)[0, 1]
        Fraction(1, 2)
        >>> m[:, 0]
        Matrix([[1], ['1/2']])
    """

    __slots__ = ("_flint",)
    __array_ufunc__ = None  # NumPy must not round us on the quiet
    _flint: fmpq_mat

    def __init__(self, rows: Iterable[Iterable[object]]) -> None:
        if isinstance(rows, Matrix):
            self._flint = rows._flint
            return
        try:
            table = _rows_of(rows)
        except TypeError:
            raise InputError("a matrix is a list of rows, each a list of numbers") from None
        width = len(table[0]) if table else 0
        for number, row in enumerate(table, 1):
            if len(row) != width:
                raise InputError(f"row {number} has {len(row)} entries but row 1 has {width}")
        limits.check_dense(len(table), width)
        entries = [to_flint(rational(x)) for row in table for x in row]
        self._flint = fmpq_mat(len(table), width, entries)

    @property
    def shape(self) -> tuple[int, int]:
        return self._flint.nrows(), self._flint.ncols()

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return wrap(self._flint.transpose())

    def trace(self) -> Fraction:
        return from_flint(sum((self._flint[i, i] for i in range(min(self.shape))), fmpq()))

    def rank(self) -> int:
        return int(self._flint.numer_denom()[0].rank())

    def tolist(self) -> list[list[Fraction]]:
        return [[from_flint(x) for x in row] for row in self._flint.tolist()]

    def to_numpy(self, *, exact: bool = False) -> integers.Array:
        """Return the nearest doubles, or with `exact` an array of `Fraction`."""
        convert = from_flint if exact else nearest_double
        values = [convert(x) for x in self._flint.entries()]
        return np.array(values, dtype=object if exact else float).reshape(self.shape)

    def to_sympy(self) -> Any:
        import sympy

        entries = [sympy.Rational(int(x.p), int(x.q)) for x in self._flint.entries()]
        return sympy.ImmutableMatrix(*self.shape, entries)

    def to_flint(self) -> Any:
        """Return a copy as `flint.fmpq_mat`."""
        return fmpq_mat(self._flint)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> integers.Array:
        return self.to_numpy(exact=dtype == np.dtype(object)).astype(dtype or float)

    def __iter__(self) -> Iterator[list[Fraction]]:
        return iter(self.tolist())

    @overload
    def __getitem__(self, key: tuple[int, int]) -> Fraction: ...
    @overload
    def __getitem__(
        self, key: tuple[Selection, Selection | int] | tuple[int, Selection]
    ) -> Matrix: ...
    def __getitem__(self, key: tuple[Selection | int, Selection | int]) -> Fraction | Matrix:
        if not (isinstance(key, tuple) and len(key) == 2):
            raise TypeError("index a matrix by row and column, as in m[0, 1] or m[0, :]")
        rows, columns = (_indices(part, size) for part, size in zip(key, self.shape))
        source = self._flint
        if all(isinstance(part, SupportsIndex) and np.ndim(part) == 0 for part in key):
            return from_flint(source[rows[0], columns[0]])
        entries = [source[i, j] for i in rows for j in columns]
        return wrap(fmpq_mat(len(rows), len(columns), entries))

    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        left, right = self._flint, other._flint
        if left.ncols() != right.nrows():
            raise InputError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        limits.check_dense(left.nrows(), right.ncols())
        return wrap(left * right)

    def _entrywise(self, other: Matrix, operation: Any) -> Any:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.shape != other.shape:
            raise InputError(f"the matrices have different shapes, {self.shape} and {other.shape}")
        return wrap(operation(self._flint, other._flint))

    def __add__(self, other: Matrix) -> Matrix:
        return self._entrywise(other, operator.add)  # type: ignore[no-any-return]

    def __sub__(self, other: Matrix) -> Matrix:
        return self._entrywise(other, operator.sub)  # type: ignore[no-any-return]

    def __neg__(self) -> Matrix:
        return wrap(-self._flint)

    def __mul__(self, scalar: Rational) -> Matrix:
        if not isinstance(scalar, int | Fraction | np.integer):
            return NotImplemented
        return self if scalar == 1 else wrap(self._flint * to_flint(scalar))

    __rmul__ = __mul__

    def __truediv__(self, scalar: Rational) -> Matrix:
        return self * Fraction(1, scalar)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self.shape == other.shape and bool(self._flint == other._flint)

    def __hash__(self) -> int:
        return hash((self.shape, self.trace()))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_integers, to_integers(self)

    def __repr__(self) -> str:
        rows, columns = self.shape
        if rows * columns > 400:
            return f"<Matrix {rows} x {columns}>"
        spelt = ([str(x) if x.q == 1 else f"'{x}'" for x in row] for row in self._flint.tolist())
        return "Matrix([" + ", ".join("[" + ", ".join(row) + "]" for row in spelt) + "])"


def _rows_of(source: Any) -> list[list[object]]:
    """Keep each entry's own type: a common one could round it, or change its shortest decimal."""
    if hasattr(source, "columns"):
        source = zip(*(column.to_numpy() for _, column in source.items()))
    elif hasattr(source, "tolist") and not isinstance(source, np.ndarray):
        source = source.tolist()
    rows = list(np.asarray(source) if isinstance(source, np.ndarray) else source)
    if any(isinstance(row, str) for row in rows):
        raise TypeError
    return list(map(list, rows))


def _indices(selection: Any, size: int) -> Sequence[int]:
    if isinstance(selection, slice):
        return range(size)[selection]
    valid = range(size)
    return [valid[i] for i in (selection if isinstance(selection, Iterable) else [selection])]


def wrap(matrix: fmpq_mat) -> Matrix:
    """Adopt a FLINT matrix that nobody else holds."""
    result = Matrix.__new__(Matrix)
    result._flint = matrix
    return result


def from_integers(numerators: integers.Table, denominator: int = 1) -> Matrix:
    matrix = fmpq_mat(integers.to_fmpz_mat(numerators))
    return wrap(matrix if denominator == 1 else matrix / denominator)


def to_integers(matrix: Matrix) -> tuple[integers.Array, int]:
    numerators, denominator = matrix._flint.numer_denom()
    return integers.from_fmpz_mat(numerators), int(denominator)
