"""The constructions in which tables of designs are printed."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcanon import limits
from exactcanon.arguments import whole_number
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, quoted
from exactcanon.exact.fields import field_tables
from exactcanon.model.containers import values_of


def _residues(rows: Iterable[Iterable[int]], modulus: int, name: str) -> list[list[int]]:
    """Read rows of residues. Tables write the zero class as 0 or as the modulus."""
    return [
        [
            whole_number(x, f"an entry of {name} {number}", 0, modulus) % modulus
            for x in values_of(row, f"{name} {number}")
        ]
        for number, row in enumerate(values_of(rows, f"the list of {name}s"), 1)
    ]


def cyclic_design(
    v: int, initial_blocks: Iterable[Iterable[int]], *, repeats: bool = True
) -> BlockDesign:
    """Develop initial blocks modulo v, on the treatments 0 to v - 1.

    Args:
        repeats: Each initial block gives all v shifts, so a short orbit is repeated. If false,
            it gives each distinct shift once.

    Example:
        >>> cyclic_design(7, [[0, 1, 3]]).a
        Fraction(7, 9)
        >>> cyclic_design(6, [[0, 1, 3, 4]]).b, cyclic_design(6, [[0, 1, 3, 4]], repeats=False).b
        (6, 3)
    """
    v = whole_number(v, "v", 2)
    initial = _residues(initial_blocks, v, "initial block")
    limits.check("PLOTS", v * sum(map(len, initial)), "the number of plots")
    blocks: list[tuple[int, ...]] = []
    for block in initial:
        shifts = [tuple(sorted((x + shift) % v for x in block)) for shift in range(v)]
        blocks += shifts if repeats else dict.fromkeys(shifts)
    return BlockDesign(blocks, range(v))


@dataclass(frozen=True, order=True)
class Point:
    """A treatment of an initial block: residues that move, and a tag that does not.

    A fixed point has only its tag.
    """

    tag: str
    residues: tuple[int, ...] = ()


@dataclass(frozen=True)
class Group:
    """A product of cyclic groups, whose shifts are the multiples of `increment` in each."""

    moduli: tuple[int, ...]
    increment: int = 1

    @property
    def order(self) -> int:
        return math.prod(m // math.gcd(m, self.increment) for m in self.moduli)

    def _shifted(self, block: Sequence[Point], shift: Sequence[int]) -> tuple[Point, ...]:
        def moved(point: Point) -> Point:
            parts = zip(point.residues, shift, self.moduli)
            return Point(point.tag, tuple((x + by) % m for x, by, m in parts))

        return tuple(sorted(map(moved, block)))

    def develop(self, block: Sequence[Point]) -> list[tuple[Point, ...]]:
        """Return the block under every shift in turn, repeats and all."""
        limits.check("PLOTS", self.order * len(block), "the number of plots")
        steps = (
            [n * self.increment for n in range(m // math.gcd(m, self.increment))]
            for m in self.moduli
        )
        return [self._shifted(block, shift) for shift in itertools.product(*steps)]

    def orbit_length(self, block: Sequence[Point]) -> int:
        """Count the distinct shifts of a block.

        A shift that keeps the block takes its first moving point to another, so few need trying.

        Example:
            >>> Group((15,)).orbit_length([Point("", (x,)) for x in (0, 5, 10)])
            5
        """
        moving = [point.residues for point in block if point.residues]
        if not moving:
            return 1
        differences = {
            tuple((x - y) % m for x, y, m in zip(other, moving[0], self.moduli)) for other in moving
        }
        keeping = [
            shift
            for shift in differences
            if all(x % math.gcd(m, self.increment) == 0 for x, m in zip(shift, self.moduli))
            and self._shifted(block, shift) == tuple(sorted(block))
        ]
        return self.order // len(keeping)

    def points(self, initial: Iterable[Point]) -> list[Point]:
        """Return every treatment: all residues under each tag in turn, then the fixed points."""
        given = set(initial)
        tags = sorted({point.tag for point in given if point.residues})
        limits.check("PLOTS", len(tags) * math.prod(self.moduli), "the number of treatments")
        residues = list(itertools.product(*map(range, self.moduli)))
        fixed = sorted(point for point in given if not point.residues)
        return [Point(tag, x) for tag in tags for x in residues] + fixed


def complement(design: BlockDesign) -> BlockDesign:
    """Replace each block by the treatments that it lacks."""
    limits.check("PLOTS", design.v * design.b, "the number of plots")
    blocks = []
    for number, block in enumerate(design.blocks, 1):
        if len(held := set(block)) < len(block):
            twice = next(x for x in block if block.count(x) > 1)
            raise InputError(f"block {number} holds {quoted(twice)} twice, so it has no complement")
        blocks.append([x for x in design.treatments if x not in held])
    return BlockDesign(blocks, design.treatments)


def copies(design: BlockDesign, count: int) -> BlockDesign:
    """Take every block `count` times."""
    count = whole_number(count, "the number of copies", 1)
    limits.check("PLOTS", count * sum(design.block_sizes), "the number of plots")
    return BlockDesign(design.blocks * count, design.treatments)


def alpha_design(array: Iterable[Iterable[int]], s: int) -> BlockDesign:
    """Make the resolvable design with s blocks in each replicate, on the treatments 0 to k s - 1.

    Args:
        array: The generating array modulo s, with a row for each of the k plots of a block and a
            column for each replicate.

    Example:
        >>> alpha_design([[0, 0], [0, 1]], 3).blocks
        ((0, 3), (1, 4), (2, 5), (0, 4), (1, 5), (2, 3))
    """
    s = whole_number(s, "s", 1)
    rows = _residues(array, s, "row")
    if len(set(map(len, rows))) != 1:
        raise InputError(
            "the rows of a generating array must all have one entry for each replicate"
        )
    limits.check("PLOTS", s * sum(map(len, rows)), "the number of plots")
    return BlockDesign(
        [plot * s + (x + shift) % s for plot, x in enumerate(column)]
        for column in zip(*rows)
        for shift in range(s)
    )


def square_lattice(side: int, replicates: int = 2) -> BlockDesign:
    """Make the lattice on the treatments 0 to side^2 - 1, from rows, columns and Latin squares.

    The squares come from finite fields, so there can be one more replicate than the least of the
    prime powers that make up `side`.

    Example:
        >>> square_lattice(4, 5).efficiency_factors
        <Spectrum 4/5 x15>
    """
    side, replicates = whole_number(side, "side", 2), whole_number(replicates, "replicates", 1)
    limits.check("PLOTS", side**2 * replicates, "the number of plots")
    fields = list(field_tables(side))
    most = min(len(add) for add, _ in fields) + 1
    whole_number(replicates, f"for a side of {side}, the number of replicates", 1, most)
    rows, columns = np.divmod(np.arange(side**2), side)
    groupings = [rows]
    for slope in range(replicates - 1):
        letters = np.zeros_like(rows)
        for add, times in fields:
            order = len(add)
            letters = letters * order + add[times[slope, rows % order], columns % order]
        groupings.append(letters)
    return BlockDesign(
        block for g in groupings for block in np.argsort(g, kind="stable").reshape(side, side)
    )
