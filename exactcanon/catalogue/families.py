"""Generated families of designs."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from exactcanon import limits
from exactcanon.arguments import whole_number
from exactcanon.blocks.constructions import cyclic_design
from exactcanon.blocks.design import BlockDesign
from exactcanon.formats.records import Record

Block = tuple[int, ...]


@dataclass(frozen=True)
class CyclicDesigns:
    """An iterable of designs that can be gone through again; see `cyclic_designs`."""

    v: int
    k: int
    count: int

    def __iter__(self) -> Iterator[BlockDesign]:
        return (record.design() for record in self._records())

    def _least_shift(self, points: Iterable[int], multiplier: int = 1) -> Block:
        scaled = [x * multiplier for x in points]
        return min(tuple(sorted((x - origin) % self.v for x in scaled)) for origin in scaled)

    def _initial_blocks(self) -> Iterator[tuple[Block, ...]]:
        """Yield the choices that are least, in dictionary order, under every multiplier."""
        units = [u for u in range(2, self.v) if math.gcd(u, self.v) == 1]
        candidates = ((0, *rest) for rest in itertools.combinations(range(1, self.v), self.k - 1))
        orbits = (block for block in candidates if self._least_shift(block) == block)
        if self.count == 1:
            for block in orbits:
                if all(self._least_shift(block, u) >= block for u in units):
                    yield (block,)
            return
        size = math.comb(self.v - 1, self.k - 1) // self.k * max(len(units), 1)
        limits.check("PLOTS", size, "the table of initial blocks and their multiples")
        index = {block: i for i, block in enumerate(orbits)}
        blocks = list(index)
        images = [[index[self._least_shift(block, u)] for block in blocks] for u in units]
        for first in range(len(blocks)):
            if any(image[first] < first for image in images):
                continue
            later = range(first, len(blocks))
            for rest in itertools.combinations_with_replacement(later, self.count - 1):
                choice = [first, *rest]
                if all(sorted([image[i] for i in choice]) >= choice for image in images):
                    yield tuple(blocks[i] for i in choice)

    def _records(self) -> Iterator[Record]:
        for blocks in self._initial_blocks():
            name = "".join(f"({' '.join(map(str, block))})" for block in blocks)
            yield Record(f"{name} mod {self.v}", (self.v, blocks), cyclic_design)


def cyclic_designs(v: int, k: int, initial_blocks: int = 1) -> CyclicDesigns:
    """Return all binary cyclic designs, up to shifts of each initial block and a common multiplier.

    Initial blocks may repeat and short orbits are repeated, so all have v blocks for each one.

    Example:
        >>> [design.id for design in cyclic_designs(7, 3)]
        ['(0 1 2) mod 7', '(0 1 3) mod 7']
    """
    v = whole_number(v, "v", 2)
    k = whole_number(k, "k", 1, v)
    count = whole_number(initial_blocks, "the number of initial blocks", 1)
    limits.check("PLOTS", v * k * count, "the number of plots")
    limits.check_dense(v, v)
    return CyclicDesigns(v, k, count)
