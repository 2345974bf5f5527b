"""Block designs beside GAP, FLINT and LAPACK: python -m benchmarks.blocks"""

import flint
import numpy as np

import exactcanon as ec
from benchmarks.common import has_gap, isolated, line, run_gap, seconds


def random_blocks(v):
    """Return a binary design with r = k = 4, its plots shuffled at random."""
    random = np.random.default_rng(v)
    plots = random.permutation(np.repeat(np.arange(1, v + 1), 4)).reshape(v, 4)
    while bad := [i for i, block in enumerate(plots.tolist()) if len(set(block)) < 4]:
        i, j, a, b = bad[0], random.integers(v), random.integers(4), random.integers(4)
        plots[i, a], plots[j, b] = plots[j, b], plots[i, a]
    return [sorted(block) for block in plots.tolist()]


def efficiency(blocks):
    """The factored polynomial with A, D and E, from the list of blocks."""
    design = ec.BlockDesign(blocks)
    return design.efficiency_factors.factors, design.a, float(design.d), float(design.e)


def ours(v):
    blocks = random_blocks(v)
    return seconds(lambda: efficiency(blocks), 3 if v < 1000 else 1)


def concurrence(v):
    return ec.BlockDesign(random_blocks(v)).concurrence.to_numpy().astype(int)


def gap(v):
    script = f"d := BlockDesign({v}, {random_blocks(v)});; t := Runtime();;"
    script += "BlockDesignEfficiency(d);; Runtime() - t;"
    return int(run_gap(script).split()[-1]) / 1000


def compare(what, time, peer, theirs):
    line(what, time, peer, theirs, theirs / time)


def main():
    line("task", "ours, s", "peer", "peer, s", "peer / ours")
    times = {v: ours(v) for v in (64, 800)}
    times[2000], memory = isolated("benchmarks.blocks", "ours(2000)")
    if has_gap():
        compare("v = 64", times[64], "GAP", gap(64))
    matrix = flint.fmpz_mat(concurrence(800).tolist())
    compare("v = 800", times[800], "FLINT charpoly", seconds(matrix.charpoly, 1))
    for v, time in times.items():
        floats = concurrence(v) / 16
        compare(f"v = {v}", time, "eigvalsh", seconds(lambda a=floats: np.linalg.eigvalsh(a)))
    print(f"At v = 2000 the peak memory is {memory:.0f} MB.")

    blocks = random_blocks(400)
    time = seconds(lambda: ec.BlockDesign(blocks).pairwise_variances.distribution)
    matrix = flint.fmpz_mat((16 * np.eye(400, dtype=int) - concurrence(400) + 1).tolist())
    compare("all pairwise variances, v = 400", time, "FLINT inv", seconds(matrix.inv, 1))
    line("simple lattice, v = 2500", seconds(lambda: efficiency(ec.square_lattice(50).blocks)))
    cyclic = ec.cyclic_design(1000, [[0, 1, 13, 37]]).blocks
    line("cyclic, v = 1000", seconds(lambda: efficiency(cyclic), 1))


if __name__ == "__main__":
    main()
