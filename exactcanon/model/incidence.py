"""The table of counts of two factors: the components of its graph, and its spectra."""

import itertools
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcanon.errors import InternalError
from exactcanon.exact import integers
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.pencil import Diagonal, Gram
from exactcanon.exact.rational import Rational
from exactcanon.exact.spectrum import Spectrum, eigenvalues, recount, union

_PIECE = 24  # a table with fewer rows is not worth making smaller


def components(size: int, rows: Iterable[int], columns: Iterable[int]) -> list[int]:
    """Number, in order, the components of the `size` rows of a table given by its filled cells."""
    parent = list(range(size))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = node = parent[parent[node]]
        return node

    anchors: dict[int, int] = {}
    for row, column in zip(rows, columns):
        if parent[anchor := anchors.setdefault(column, row)] != parent[row]:
            parent[root(row)] = root(anchor)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(root(row), len(numbers)) for row in range(size)]


def cross_check(algebra: Rational, graph: int, what: str) -> None:
    if algebra != graph:
        raise InternalError(
            f"the algebra gives {algebra} {what} but graph search finds {graph} components; "
            "please report this with the design"
        )


def incidence_spectrum(table: Table, rows: Array, columns: Array, parts: int) -> Spectrum:
    """Return the nonzero eigenvalues of R^-1 N K^-1 N', working on the smaller side.

    Args:
        rows, columns: The margins R and K of the table N.
        parts: The components of its graph, which must number the eigenvalues equal to 1.
    """
    pieces = _pieces(table, rows, columns, parts, min(table.shape))
    spectrum = union([eigenvalues(piece.relative()) for piece in pieces])
    cross_check(spectrum.get(Fraction(1), 0), parts, "eigenvalues equal to 1")
    return recount(spectrum, {0: 0})


def information_spectrum(table: Table, rows: Array, columns: Array, parts: int) -> Spectrum:
    """Return the eigenvalues of R - N K^-1 N', of which `parts` must be 0. R may hold zeros."""
    pieces = _pieces(table, rows, columns, parts, len(rows))
    # The difference of two twins is an eigenvector, with their margin as its eigenvalue.
    twins = Counter(rows.tolist())
    for piece in pieces:
        twins.subtract(piece.rows.margins.tolist())
    spectrum = union([Spectrum(twins), *(eigenvalues(piece.information()) for piece in pieces)])
    cross_check(spectrum.get(Fraction(), 0), parts, "zero eigenvalues")
    return spectrum


class _Side(NamedTuple):
    """The margins of a table's rows, and how many equal rows, or twins, each stands for."""

    margins: Array
    twins: Array

    def take(self, which: Array) -> "_Side":
        return _Side(self.margins[which], self.twins[which])

    def shares(self) -> Diagonal:
        return Diagonal.of(self.twins.tolist(), self.margins.tolist())

    def denominators(self) -> Array:
        return np.asarray(self.margins // np.gcd(self.twins, self.margins))


class _Piece(NamedTuple):
    """Whole components of a table."""

    table: Table
    rows: _Side
    columns: _Side

    def take(self, rows: Array, columns: Array) -> "_Piece":
        return _Piece(
            self.table[rows][:, columns], self.rows.take(rows), self.columns.take(columns)
        )

    def relative(self) -> Gram:
        table, rows, columns = self
        if table.shape[0] > table.shape[1]:
            table, rows, columns = table.T, columns, rows
        denominators = rows.denominators(), columns.denominators()
        return Gram(rows.shares(), table, columns.shares(), None, 1, denominators)

    def information(self) -> Gram:
        """With T the numbers of twins, R - T N K^-1 N' is T (R / T - N K^-1 N')."""
        table, (margins, twins), columns = self
        shares, denominator = columns.shares()
        return Gram(
            outer=Diagonal(twins, 1),
            table=table,
            inner=Diagonal(-shares, denominator),
            added=Diagonal.of(margins.tolist(), twins.tolist()),
            greatest=max(int(margins.max()), 1),
            denominators=[columns.denominators()],
        )


def _pieces(table: Table, rows: Array, columns: Array, parts: int, size: int) -> list[_Piece]:
    """Keep one of each set of twins, and part the components, unless `size` is small."""
    if size < _PIECE:
        return [_Piece(table, *(_Side(m, np.ones_like(m)) for m in (rows, columns)))]
    (first_rows, row_twins), (first_columns, column_twins) = _twins(table), _twins(table.T)
    table = table[first_rows][:, first_columns]
    whole = _Piece(
        table, _Side(rows[first_rows], row_twins), _Side(columns[first_columns], column_twins)
    )
    if parts == 1:
        return [whole]
    i, j, _ = integers.filled(table)
    labels = np.array(components(table.shape[0], i.tolist(), j.tolist()))
    # Small components go together, and a row of zeros is never alone.
    sizes = np.bincount(labels, whole.rows.margins > 0).astype(int)
    row_groups = (np.maximum(np.cumsum(sizes), sizes[sizes > 0][0]) // _PIECE)[labels]
    column_groups = np.empty(table.shape[1], int)
    column_groups[j] = row_groups[i]
    return [
        whole.take(np.flatnonzero(row_groups == group), np.flatnonzero(column_groups == group))
        for group in np.unique(row_groups)
    ]


def _twins(table: Table) -> tuple[Array, Array]:
    """Return the first of each set of equal rows, and how many there are."""
    rows, columns, entries = integers.filled(table)
    order = np.lexsort((columns, rows))
    pairs = np.column_stack((columns, entries))[order]
    ends = np.searchsorted(rows[order], np.arange(table.shape[0] + 1)).tolist()
    seen: dict[bytes, int] = {}
    firsts = [
        seen.setdefault(pairs[start:end].tobytes(), row)
        for row, (start, end) in enumerate(itertools.pairwise(ends))
    ]
    return np.unique(firsts, return_counts=True)
