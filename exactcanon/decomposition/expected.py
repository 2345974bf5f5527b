"""Expected mean squares of the lines of a table, and the line that each F should use."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.model.columns import Partition
from exactcanon.model.meeting import filled_cells, weighted_squares


class Expectation(NamedTuple):
    """What a line's mean square estimates, besides the residual variance.

    Attributes:
        ems: The coefficient of each random term's variance.
        fixed: Whether fixed effects enter it too.
        own: The random term that the line is there to test, if it is one.
    """

    df: int
    ems: Mapping[str, Fraction]
    fixed: bool
    own: str | None


def denominators(lines: Sequence[Expectation]) -> list[int | None]:
    """Return for each line the one, of most df, that has its expectation but for what it tests."""

    def denominator(line: Expectation) -> int | None:
        if line.fixed == (line.own is not None):  # it tests nothing, or two things at once
            return None
        wanted = {term: 0 if term == line.own else x for term, x in line.ems.items()}
        fits = [
            i
            for i, other in enumerate(lines)
            if other is not line and other.df and not other.fixed and other.ems == wanted
        ]
        return max(fits, key=lambda i: lines[i].df, default=None)

    return list(map(denominator, lines))


def coefficient(space: Subspace, random: Partition) -> Fraction:
    """Return tr(Q Z Z') / df, for the indicators Z of a random term."""
    if random.count == random.size:
        return Fraction(1)
    indicators, trace = Vectors.of(random), Fraction()
    for atom, c in space.atoms.items():
        if isinstance(atom, Image):
            cross = atom.cross(indicators)
            trace += c * atom.solve(cross @ cross.T).trace()
        else:
            classes, _, counts = filled_cells(atom, random)
            trace += c * weighted_squares(counts, atom.sizes[classes])
    return trace / space.df
