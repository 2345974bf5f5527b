"""Where two factors meet: their incidence graph, and the spectrum of their projectors' product."""

import itertools
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcanon.errors import InternalError
from exactcanon.exact import integers
from exactcanon.exact.charpoly import SMALL
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.pencil import Diagonal, Gram
from exactcanon.exact.rational import Rational
from exactcanon.exact.spectrum import Spectrum, eigenvalues, recount
from exactcanon.model.columns import Partition, cells, cross, first_units, refines, remembered


def components(size: int, rows: Iterable[int], columns: Iterable[int]) -> list[int]:
    """Number, in order, the components of the `size` rows of a table given by its filled cells."""
    parent = list(range(size))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = node = parent[parent[node]]
        return node

    anchors: dict[int, int] = {}
    for row, column in zip(rows, columns):
        if (anchor := anchors.setdefault(column, row)) != row:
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
    table, row_twins, column_twins = _without_twins(table, min(table.shape))
    sides = [
        (twins.counts, margin[twins.first])
        for twins, margin in ((row_twins, rows), (column_twins, columns))
    ]
    if table.shape[0] > table.shape[1]:
        table, sides = table.T, sides[::-1]
    outer, inner = (Diagonal.of(count.tolist(), margin.tolist()) for count, margin in sides)
    denominators = [margin // np.gcd(count, margin) for count, margin in sides]
    spectrum = eigenvalues(Gram(outer, table, inner, 1, denominators))
    cross_check(spectrum.get(Fraction(1), 0), parts, "eigenvalues equal to 1")
    return recount(spectrum, {0: 0})


def information_spectrum(table: Table, rows: Array, columns: Array, parts: int) -> Spectrum:
    """Return the eigenvalues of R - N K^-1 N', of which `parts` must be 0. R may hold zeros."""
    table, twins, column_twins = _without_twins(table, len(rows))
    (height, width), margins = table.shape, rows[twins.first].tolist()
    sizes = columns[column_twins.first]
    # With T the numbers of twins, R - T N K^-1 N' is T [N I] diag(-K^-1, R / T) [N I]'.
    places = np.arange(height)
    identity = places, width + places, np.ones(height, np.int64)
    i, j, entries = map(np.concatenate, zip(integers.filled(table), identity))
    pencil = Gram(
        Diagonal(twins.counts, 1),
        integers.tabulate(i, j, (height, width + height), entries),
        Diagonal.of(
            [*(-column_twins.counts).tolist(), *margins], [*sizes.tolist(), *twins.counts.tolist()]
        ),
        max(margins),
        [sizes // np.gcd(column_twins.counts, sizes)],
    )
    spectrum = eigenvalues(pencil)
    # The difference of two twins is an eigenvector, with their margin as its eigenvalue.
    extra = Counter(rows.tolist()) - Counter(margins)
    spectrum = recount(spectrum, {r: spectrum.get(Fraction(r), 0) + n for r, n in extra.items()})
    cross_check(spectrum.get(Fraction(), 0), parts, "zero eigenvalues")
    return spectrum


class _Twins(NamedTuple):
    """The first of each set of equal rows, and how many there are."""

    first: Array
    counts: Array


def _without_twins(table: Table, size: int) -> tuple[Table, _Twins, _Twins]:
    """Keep one of equal rows and one of equal columns, unless the matrix's `size` is small."""
    if size < SMALL:
        rows, columns = (_Twins(np.arange(n), np.ones(n, np.int64)) for n in table.shape)
        return table, rows, columns
    rows, columns = _twins(table), _twins(table.T)
    return table[rows.first][:, columns.first], rows, columns


def _twins(table: Table) -> _Twins:
    rows, columns, entries = integers.filled(table)
    order = np.lexsort((columns, rows))
    pairs = np.column_stack((columns, entries))[order]
    ends = np.searchsorted(rows[order], np.arange(table.shape[0] + 1)).tolist()
    seen: dict[bytes, int] = {}
    firsts = [
        seen.setdefault(pairs[start:end].tobytes(), row)
        for row, (start, end) in enumerate(itertools.pairwise(ends))
    ]
    return _Twins(*np.unique(firsts, return_counts=True))


class Meeting(NamedTuple):
    """The trace of two factors' projectors' product, and their finest common coarsening."""

    trace: Rational
    join: Partition

    @property
    def commute(self) -> bool:
        """The product's eigenvalue 1 belongs to the join; any other adds to the trace."""
        return self.trace == self.join.count


def meet(first: Partition, second: Partition) -> Meeting:
    if first.count < second.count:
        first, second = second, first
    if first is second or second.count == 1 or refines(first, second):
        return Meeting(second.count, second)
    return _cross_meeting(first, second)


@remembered
def _cross_meeting(first: Partition, second: Partition) -> Meeting:
    codes = cells([first.codes, second.codes], first.size)
    units = first_units(codes)
    rows, columns = second.codes[units], first.codes[units]
    labels = np.array(components(second.count, rows.tolist(), columns.tolist()))
    below, groups = np.unique(second.sizes[rows] * first.sizes[columns], return_inverse=True)
    above = integers.sums(groups, len(below), np.bincount(codes) ** 2)
    trace = sum(map(Fraction, above.tolist(), below.tolist()), Fraction())
    join = Partition.of(labels[second.codes])
    if trace < join.count:
        cross_check(trace, join.count, "as the sum of the eigenvalues")
    return Meeting(int(trace) if trace.denominator == 1 else trace, join)


def between(first: Partition, second: Partition) -> Spectrum:
    """Return the eigenvalues strictly between 0 and 1 of two factors' projectors' product."""
    return _between(first, second) if id(first) < id(second) else _between(second, first)


@remembered
def _between(first: Partition, second: Partition) -> Spectrum:
    parts = meet(first, second).join.count
    return recount(
        incidence_spectrum(cross(first, second), first.sizes, second.sizes, parts), {1: 0}
    )
