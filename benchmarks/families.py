"""Lists of blocks, by size, symmetry and imbalance."""

import itertools
import math

import numpy as np

import exactcanon as ec


def random_blocks(v):
    """Return a binary design with r = k = 4, its plots shuffled at random."""
    random = np.random.default_rng(v)
    plots = random.permutation(np.repeat(np.arange(1, v + 1), 4)).reshape(v, 4)
    while bad := [i for i, block in enumerate(plots.tolist()) if len(set(block)) < 4]:
        i, j, a, b = bad[0], random.integers(v), random.integers(4), random.integers(4)
        plots[i, a], plots[j, b] = plots[j, b], plots[i, a]
    return [sorted(block) for block in plots.tolist()]


def unequal(v, b, least=3, most=8):
    """Return blocks of random sizes, with one more plot for each treatment that was left out."""
    random = np.random.default_rng(v)
    sizes = random.integers(least, most + 1, b)
    blocks = [random.choice(v, size, replace=False).tolist() for size in sizes]
    for x in sorted(set(range(v)).difference(*blocks)):
        min(blocks, key=len).append(x)
    return blocks


def torus(side):
    cells = itertools.product(range(side), repeat=2)
    return [
        [i * side + j, neighbour]
        for i, j in cells
        for neighbour in (i * side + (j + 1) % side, (i + 1) % side * side + j)
    ]


def apart(designs):
    """Return the designs side by side, on different treatments."""
    return [[f"{i}:{x}" for x in block] for i, blocks in enumerate(designs) for block in blocks]


def linked_copies(v, copies):
    """Return copies of a random design, and a block for each treatment's copies."""
    links = [[f"{i}:{x}" for i in range(copies)] for x in range(1, v + 1)]
    return apart([random_blocks(v)] * copies) + links


def resolvable(v, k, replicates):
    random = np.random.default_rng(v)
    orders = (random.permutation(v) for _ in range(replicates))
    return [block.tolist() for order in orders for block in np.array_split(order, v // k)]


def partly_replicated(v, b):
    """Return a quarter of the entries twice, the rest once, and three controls b times."""
    plots = [*range(v), *range(v // 4), *[v, v + 1, v + 2] * b]
    return [x.tolist() for x in np.array_split(np.random.default_rng(v).permutation(plots), b)]


def tree(v):
    random = np.random.default_rng(v)
    return [[x, int(random.integers(x))] for x in range(1, v)]


def cube(v):
    d = round(math.log2(v))
    return [[x, x | 1 << i] for x in range(2**d) for i in range(d) if not x >> i & 1]


GRID = {
    "random, r = k = 4": random_blocks,
    "cycle": lambda v: ec.cyclic_design(v, [[0, 1]]).blocks,
    "cyclic, k = 4": lambda v: ec.cyclic_design(v, [[0, 1, 13, 37]]).blocks,
    "torus": lambda v: torus(math.isqrt(v)),
    "torus less a block": lambda v: torus(math.isqrt(v))[1:],
    "cube": cube,
    "all pairs": lambda v: list(itertools.combinations(range(v), 2)),
    "simple lattice": lambda v: ec.square_lattice(math.isqrt(v)).blocks,
    "two linked copies": lambda v: linked_copies(v // 2, 2),
    "ten linked copies": lambda v: linked_copies(v // 10, 10),
    "path": lambda v: [[x - 1, x] for x in range(1, v)],
    "star": lambda v: [[0, x] for x in range(1, v)],
    "random tree": tree,
    "binary tree": lambda v: [[x, (x - 1) // 2] for x in range(1, v)],
    "half random, half a star": lambda v: (
        random_blocks(v // 2) + [[1, v + x] for x in range(v // 2)]
    ),
    "three replicates, k = 10": lambda v: resolvable(v, 10, 3),
    "partly replicated": lambda v: partly_replicated(v, v // 12),
    "unequal, b = v / 2": lambda v: unequal(v, v // 2),
    "unequal, b = v": lambda v: unequal(v, v),
    "unequal, b = 10 v": lambda v: unequal(v, 10 * v),
    "unequal, k up to v / 4": lambda v: unequal(v, v, most=v // 4),
    "two components": lambda v: apart([random_blocks(v // 2), random_blocks(v // 2 + 1)]),
    "ten equal components": lambda v: apart([random_blocks(v // 10)] * 10),
    "components of about ten": lambda v: apart(
        [unequal(9 + i % 3, 5 + i % 7) for i in range(v // 10)]
    ),
}
