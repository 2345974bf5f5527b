"""explain, beside the automorphism group alone by GAP: python -m benchmarks.explain"""

import itertools
import os
import random
import signal
from subprocess import PIPE, Popen, TimeoutExpired
from tempfile import NamedTemporaryFile

import igraph  # noqa: F401  (imports are not timed)

import exactcanon as ec
from benchmarks.common import has_gap, line, seconds

GAP_SECONDS = 15  # nauty takes minutes on a large Steiner system with no symmetry


def translates(sides, initial_blocks):
    cells = list(itertools.product(*map(range, sides)))
    return [
        [tuple((a + b) % n for a, b, n in zip(x, shift, sides)) for x in block]
        for block in initial_blocks
        for shift in cells
    ]


def torus(n):
    return translates((n, n), [[(0, 0), (0, 1)], [(0, 0), (1, 0)]])


def random_resolvable(v, k, r):
    rng = random.Random(0)
    orders = [rng.sample(range(v), v) for _ in range(r)]
    return [order[i : i + k] for order in orders for i in range(0, v, k)]


def random_triple_system(v):
    """Climb to a Steiner triple system: add a triple on two new pairs, and drop any in its way."""
    rng, triple_on = random.Random(0), {}
    while len(triple_on) < v * (v - 1):
        x = rng.randrange(v)
        if unmet := [y for y in range(v) if y != x and (x, y) not in triple_on]:
            y, z = rng.sample(unmet, 2)
            for pair in itertools.permutations(triple_on.get((y, z), ()), 2):
                del triple_on[pair]
            triple_on |= dict.fromkeys(itertools.permutations((x, y, z), 2), (x, y, z))
    return sorted(set(triple_on.values()))


def paley(p):
    return ec.cyclic_design(p, [{x * x % p for x in range(1, p)}]).blocks


def binary_lines(dimension):
    points = range(1, 2**dimension)
    return [(x, y, x ^ y) for x, y in itertools.combinations(points, 2) if y < x ^ y]


def binary_hyperplanes(dimension):
    points = range(1, 2**dimension)
    return [[x for x in points if (x & normal).bit_count() % 2 == 0] for normal in points]


DESIGNS = {
    "simple lattice": lambda: ec.square_lattice(10).blocks,
    "triple lattice": lambda: ec.square_lattice(10, 3).blocks,
    "cyclic": lambda: ec.cyclic_design(100, [[0, 1, 3, 7, 12]]).blocks,
    "torus": lambda: torus(10),
    "alpha": lambda: ec.alpha_design([[0, i, i * i % 20] for i in range(5)], 20).blocks,
    "random resolvable": lambda: random_resolvable(100, 5, 4),
    "all pairs": lambda: list(itertools.combinations(range(100), 2)),
    "random Steiner triple system": lambda: random_triple_system(99),
    "lines of PG(5, 2)": lambda: binary_lines(6),
    "hyperplanes of PG(8, 2)": lambda: binary_hyperplanes(9),
    "Paley": lambda: paley(503),
    "affine plane": lambda: ec.square_lattice(23, 24).blocks,
    "large random resolvable": lambda: random_resolvable(1000, 10, 3),
    "large torus": lambda: torus(32),
    "large simple lattice": lambda: ec.square_lattice(32).blocks,
    "large triple lattice": lambda: ec.square_lattice(32, 3).blocks,
    "lattice in 8 replicates": lambda: ec.square_lattice(32, 8).blocks,
}


def shuffled(blocks):
    """Number the treatments from 1 at random, and mix the blocks, so that no order gives a hint."""
    rng, labels = random.Random(1), sorted(set(itertools.chain(*blocks)))
    number = dict(zip(labels, rng.sample(range(1, len(labels) + 1), len(labels))))
    return rng.sample([sorted(map(number.get, block)) for block in blocks], len(blocks))


def by_gap(v, blocks, order):
    """Return the wall time of AutGroupBlockDesign, which runs nauty, and check the order."""
    script = f"""LoadPackage("design");; D := BlockDesign({v}, {blocks});;
        Print("ready\\n"); start := NanosecondsSinceEpoch();; G := AutGroupBlockDesign(D);;
        Print(NanosecondsSinceEpoch() - start, " ", Size(G), "\\n"); QUIT;"""
    with NamedTemporaryFile("w+") as source:
        print(script, file=source, flush=True)
        source.seek(0)
        command = ["gap", "-q", "-o", "8g"]
        with Popen(command, stdin=source, stdout=PIPE, bufsize=0, start_new_session=True) as gap:
            try:
                assert gap.stdout.readline() == b"ready\n"
                printed = gap.communicate(timeout=GAP_SECONDS)[0]
            except TimeoutExpired:
                return f"stopped at {GAP_SECONDS}"
            finally:
                if gap.poll() is None:
                    os.killpg(gap.pid, signal.SIGKILL)  # with the nauty that it started
    nanoseconds, theirs = printed.replace(b"\\\n", b"").split()
    assert int(theirs) == order
    return int(nanoseconds) / 1e9


def measure(name, blocks, gap):
    found = []

    def work():
        found.append(ec.explain(ec.BlockDesign(blocks)))
        found[-1].report("json")

    ours = seconds(work, repeats=3 if len(set(itertools.chain(*blocks))) <= 100 else 1)
    result = found[-1]
    theirs = by_gap(result.design.v, blocks, result.automorphisms) if gap else "not run"
    unknown = sum("SEARCH_STEPS" in note for note in result.notes)
    line(name, result.design.v, result.design.b, ours, theirs, result.unexplained, unknown)


def main():
    gap = has_gap()
    heads = "Design", "v", "b", "explain, s", "GAP, s", "Unexplained", "Searches given up"
    line(*heads)
    line(*["---"] * len(heads))
    for name, make in DESIGNS.items():
        measure(name, shuffled(make()), gap)


if __name__ == "__main__":
    main()
