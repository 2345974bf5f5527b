"""Where two factors meet: their incidence graph, and the spectrum of their projectors' product."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcanon.errors import InternalError
from exactcanon.exact import integers
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.rational import Rational
from exactcanon.exact.spectrum import Spectrum, of_pencil, recount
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
    if len(rows) > len(columns):
        table, rows, columns = table.T, columns, rows
    numerators, denominator = integers.quotient_form(table.T, columns, table.T)
    margins = rows.tolist()
    # det [[x R, N], [N', K]] has integer coefficients and leads with det R det K.
    clearing = math.prod(margins + columns.tolist()) if len(columns) <= 8 * len(rows) else 0
    spectrum = of_pencil(numerators, [denominator * r for r in margins], clearing)
    cross_check(spectrum.get(Fraction(1), 0), parts, "eigenvalues equal to 1")
    return recount(spectrum, {0: 0})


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
