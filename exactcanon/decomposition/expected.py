"""Expected mean squares of the lines of a table, and the line that each F should use."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactcanon.decomposition.angles import overlap
from exactcanon.decomposition.structure import Structure
from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.frozen import FrozenDict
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


def expectations(
    tiers: Sequence[Structure],
    rows: Sequence[tuple[Sequence[str | None], Subspace]],
    random: Mapping[str, Partition],
) -> list[Expectation]:
    """Return those of an anatomy's rows, each given as its source in every tier and its space."""
    names: dict[Partition | None, str] = {factor: term for term, factor in random.items()}
    random_in = [  # the random term, if any, of each source of each tier
        {source: names.get(span.factor) for source, span in zip(tier.sources, tier._spans)}
        for tier in tiers
    ]
    error = [span for span in tiers[0]._spans if span.df == tiers[0].units - 1]
    fixed = [x for tier in tiers for x in tier._spans if x.factor not in names and x not in error]
    return [
        Expectation(
            space.df,
            FrozenDict({term: _coefficient(space, factor) for term, factor in random.items()}),
            any(overlap(space, span) for span in fixed),
            [terms[x] for terms, x in zip(random_in, sources) if x in terms][-1],
        )
        for sources, space in rows
    ]


def _coefficient(space: Subspace, random: Partition) -> Fraction:
    """Return tr(Q Z Z') / df, for the indicators Z of a random term."""
    if random.count == random.size:
        return Fraction(1)
    indicators, trace = Vectors.of(random), Fraction()
    for atom, c in space.atoms.items():
        if isinstance(atom, Image):
            cross = atom.cross(indicators)
            trace += c * atom.solver.solve(cross @ cross.T).trace()
        else:
            classes, _, counts = filled_cells(atom, random)
            trace += c * weighted_squares(counts, atom.sizes[classes])
    return trace / space.df
