"""Block designs beside LAPACK, GAP and FLINT: python -m benchmarks.blocks [PART ...]

The parts are `lapack` and `peers`, which run by default; `large`; and `grid`.
"""

import sys

import flint
import numpy as np

import exactcanon as ec
from benchmarks.common import REFERENCE, has_gap, isolated, line, run_gap, seconds
from benchmarks.families import GRID, linked_copies, random_blocks, torus, unequal


def efficiency(blocks):
    """The factored polynomial with A, D and E, from the list of blocks."""
    design = ec.BlockDesign(blocks)
    return design.efficiency_factors.factors, design.a, float(design.d), float(design.e)


def ours(blocks, repeats=3):
    return seconds(lambda: efficiency(blocks), repeats)


def eigvalsh(blocks, repeats=5):
    """Time LAPACK alone, given R^(-1/2) N K^-1 N' R^(-1/2)."""
    index = {x: i for i, x in enumerate(ec.BlockDesign(blocks).treatments)}
    matrix = np.zeros((len(index), len(index)))
    for block in blocks:
        places = [index[x] for x in block]
        np.add.at(matrix, np.ix_(places, places), 1 / len(block))
    root = np.sqrt(matrix.sum(axis=1))
    matrix /= np.outer(root, root)
    return seconds(lambda: np.linalg.eigvalsh(matrix), repeats)


def lapack():
    line("design", "ours, s", "eigvalsh, s", "ours / eigvalsh")
    for name, blocks in {
        "random, r = k = 4, v = 800": random_blocks(800),
        "random, r = k = 4, v = 2,000": random_blocks(2000),
        "torus, 32 x 32": torus(32),
        "torus, 45 x 45": torus(45),
        "five linked copies of a random design on 200": linked_copies(200, 5),
        "random, v = b = 800, blocks of 3 to 8": unequal(800, 800),
    }.items():
        time, theirs = ours(blocks), eigvalsh(blocks)
        line(name, time, theirs, time / theirs)
    if (maize := REFERENCE / "trials" / "barrero-maize.csv").exists():
        blocks = ec.BlockDesign.from_layout(ec.read_layout(maize), ["env", "rep"], "gen").blocks
        time, theirs = ours(blocks), eigvalsh(blocks)
        line("maize trial, v = 847", time, theirs, time / theirs)
    else:
        print(f"There is no {maize}; set EXACTCANON_REFERENCE.")


def large():
    time, memory = isolated("benchmarks.blocks", "ours(random_blocks(5000), 1)")
    line("design", "ours, s", "peak MB", "eigvalsh, s")
    line("random, r = k = 4, v = 5,000", time, round(memory), eigvalsh(random_blocks(5000), 1))


def concurrence(v):
    return ec.BlockDesign(random_blocks(v)).concurrence.to_numpy().astype(int)


def gap(v):
    script = f"d := BlockDesign({v}, {random_blocks(v)});; t := Runtime();;"
    script += "BlockDesignEfficiency(d);; Runtime() - t;"
    return int(run_gap(script).split()[-1]) / 1000


def peers():
    def compare(what, time, peer, theirs):
        line(what, time, peer, theirs, theirs / time)

    line("task", "ours, s", "peer", "peer, s", "peer / ours")
    if has_gap():
        compare("v = 64", ours(random_blocks(64)), "GAP", gap(64))
    matrix = flint.fmpz_mat(concurrence(800).tolist())
    compare("v = 800", ours(random_blocks(800)), "FLINT charpoly", seconds(matrix.charpoly, 1))
    blocks = random_blocks(400)
    time = seconds(lambda: ec.BlockDesign(blocks).pairwise_variances.distribution)
    matrix = flint.fmpz_mat((16 * np.eye(400, dtype=int) - concurrence(400) + 1).tolist())
    compare("all pairwise variances, v = 400", time, "FLINT inv", seconds(matrix.inv, 1))


def grid(sizes=(150, 600)):
    """Look for cliffs. The second time is for every canonical variance, as the nearest double."""
    line("family", *(f"{task}, v near {v}, s" for v in sizes for task in ("A, D, E", "variances")))
    for name, family in GRID.items():
        times = []
        for blocks in map(family, sizes):
            design = ec.BlockDesign(blocks)
            times.append(ours(blocks, 1))
            times.append(seconds(lambda d=design: d.canonical_variances.finite.to_numpy(), 1))
        line(name, *times)


PARTS = {"lapack": lapack, "peers": peers, "large": large, "grid": grid}

if __name__ == "__main__":
    if not PARTS.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or ["lapack", "peers"]:
        PARTS[part]()
        print()
