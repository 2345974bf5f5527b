"""Designs whose structure is known from their construction."""

import importlib.util
import itertools

import pytest

import exactcanon as ec
from tests.support import random_design

needs_igraph = pytest.mark.skipif(
    not importlib.util.find_spec("igraph"), reason="igraph is not installed"
)


def graph(points, adjacent):
    return ec.BlockDesign([p for p in itertools.combinations(points, 2) if adjacent(*p)])


def translates(sides, initial_blocks):
    """Develop blocks in a product of cyclic groups."""
    return ec.BlockDesign(
        [tuple((a + b) % n for a, b, n in zip(x, shift, sides)) for x in block]
        for block in initial_blocks
        for shift in itertools.product(*map(range, sides))
    )


def torus(n):
    return translates((n, n), [[(0, 0), (0, 1)], [(0, 0), (1, 0)]])


def shrikhande():
    return translates((4, 4), [[(0, 0), step] for step in ((0, 1), (1, 0), (1, 1))])


def stars(n):
    pairs = list(itertools.combinations(range(n), 2))
    return ec.BlockDesign([[pair for pair in pairs if x in pair] for x in range(n)])


def latin(square):
    cells = list(itertools.product(range(len(square)), repeat=2))
    kinds = (lambda i, j: i, lambda i, j: j, lambda i, j: square[i][j])
    return ec.BlockDesign(
        [c for c in cells if kind(*c) == x] for kind in kinds for x in range(len(square))
    )


def developed(generators, initial_blocks):
    """Develop blocks of positions in the list of a permutation group's elements."""
    elements = [tuple(range(len(generators[0])))]
    for g in elements:
        elements += {tuple(g[i] for i in h) for h in generators} - set(elements)
    elements.sort()
    return ec.BlockDesign(
        [tuple(g[i] for i in elements[x]) for x in block]
        for block in initial_blocks
        for g in elements
    )


def relabelled(design, rng):
    """Return an isomorphic design, with its labels, blocks and plots shuffled."""
    new = dict(zip(design.treatments, rng.sample(range(design.v), design.v)))
    blocks = [rng.sample([new[x] for x in block], len(block)) for block in design.blocks]
    return ec.BlockDesign(rng.sample(blocks, len(blocks)), range(design.v))


def with_symmetry(rng):
    """Return a small design of one of several kinds, most of them with repeated factors."""
    kind = rng.randrange(5)
    if kind == 0:
        return random_design(rng)
    if kind == 1:
        v = rng.randint(4, 14)
        return ec.cyclic_design(v, [rng.sample(range(v), rng.randint(2, 4)) for _ in "ab"])
    if kind == 2:
        sides = rng.choice([(2, 4), (3, 3), (2, 2, 3), (4, 4)])
        cells = list(itertools.product(*map(range, sides)))
        return translates(sides, [rng.sample(cells, 3) for _ in range(rng.randint(1, 2))])
    if kind == 3:
        copies, blocks = rng.randint(2, 4), random_design(rng, 4).blocks
        return ec.BlockDesign(
            [x and x + 10 * copy for x in block] for block in blocks for copy in range(copies)
        )
    alternating = [(1, 2, 0, 3), (0, 2, 3, 1)]
    return developed(alternating, [rng.sample(range(12), rng.randint(2, 4)) for _ in "ab"]).dual
