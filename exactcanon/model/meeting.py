"""How the projectors of two factors meet, from their table of counts."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.rational import Rational
from exactcanon.exact.spectrum import Spectrum, recount
from exactcanon.model.columns import Partition, cross, refines, remembered
from exactcanon.model.incidence import components, cross_check, incidence_spectrum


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


def filled_cells(first: Partition, second: Partition) -> tuple[Array, Array, Array]:
    """Return the two classes, and the number of units, of each cell that has any."""
    keys = first.codes * second.count + second.codes
    if first.count * second.count > 8 * first.size:
        filled, counts = np.unique(keys, return_counts=True)
    else:
        table = np.bincount(keys)
        counts = table[filled := np.flatnonzero(table)]
    return *np.divmod(filled, second.count), counts


def weighted_squares(counts: Array, divisors: Array) -> Rational:
    """Return the sum of each squared count over its divisor."""
    if (divisors == divisors[0]).all():
        total = Fraction(int(counts @ counts), int(divisors[0]))
    else:
        below, groups = np.unique(divisors, return_inverse=True)
        above = integers.sums(groups, len(below), counts**2)
        total = sum(map(Fraction, above.tolist(), below.tolist()), Fraction())
    return int(total) if total.denominator == 1 else total


@remembered
def _cross_meeting(first: Partition, second: Partition) -> Meeting:
    rows, columns, counts = filled_cells(first, second)
    trace = weighted_squares(counts, first.sizes[rows] * second.sizes[columns])
    if len(counts) == first.count * second.count:
        join = first.whole
    else:
        labels = np.array(components(second.count, columns.tolist(), rows.tolist()))
        join = Partition.of(labels[second.codes])
    if trace < join.count:
        cross_check(trace, join.count, "as the sum of the eigenvalues")
    return Meeting(trace, join)


def between(first: Partition, second: Partition) -> Spectrum:
    """Return the eigenvalues strictly between 0 and 1 of two factors' projectors' product."""
    return _between(first, second) if id(first) < id(second) else _between(second, first)


@remembered
def _between(first: Partition, second: Partition) -> Spectrum:
    parts = meet(first, second).join.count
    return recount(
        incidence_spectrum(cross(first, second), first.sizes, second.sizes, parts), {1: 0}
    )
