import itertools
import math
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import exactcanon as ec
from exactcanon.symmetry import cycles, graphs
from exactcanon.symmetry.canonical import concurrence_form, design_form
from exactcanon.symmetry.properties import Properties
from exactcanon.symmetry.searches import Budget
from tests.support import FANO, random_design, seeds
from tests.symmetry.designs import developed, needs_igraph, relabelled, torus, translates

pytestmark = needs_igraph


def image(design, permutation):
    new = dict(zip(design.treatments, permutation))
    return sorted(sorted(new[x] for x in block) for block in design.blocks)


@seeds(20)
def test_the_groups_are_those_found_by_trying_every_permutation(rng):
    design = random_design(rng, 5)
    found, every = ec.explain(design), list(itertools.permutations(range(design.v)))
    matrix = design.concurrence.to_numpy()
    assert found.automorphisms == sum(image(design, p) == image(design, every[0]) for p in every)
    keeping = sum((matrix[np.ix_(p, p)] == matrix).all() for p in every)
    assert found.concurrence_group.order == keeping
    for generator in found.group.generators:
        moves = {x: y for cycle in generator for x, y in zip(cycle, cycle[1:] + cycle[:1])}
        images = [moves.get(x, x) for x in design.treatments]
        assert image(design, images) == image(design, design.treatments)


def switched_triple_system(rng):
    """Return PG(3, 2) with a few Pasch configurations traded for their mates."""
    triples = {frozenset((x, y, x ^ y)) for x, y in itertools.combinations(range(1, 16), 2)}
    for _ in range(rng.randint(0, 4)):
        while len(points := frozenset().union(*(four := rng.sample(list(triples), 4)))) != 6:
            pass
        triples ^= {*four, *(points - triple for triple in four)}
    return ec.BlockDesign(map(sorted, triples))


@seeds(8)
def test_colouring_a_triple_system_keeps_its_group_and_its_form(rng, monkeypatch):
    design = switched_triple_system(rng)
    found = ec.explain(design)
    assert found.maximum_t == 2 and design_form(design) == design_form(relabelled(design, rng))
    colours = Properties(design).side.graph.colours[:15]
    assert (len(set(colours)) == 1) == (len(found.group.orbits) == 1)
    monkeypatch.setattr(graphs, "_treatment_colours", lambda v, blocks: [0] * v)
    assert ec.explain(design).automorphisms == found.automorphisms


@seeds(10)
def test_where_the_concurrences_fix_the_blocks_the_two_graphs_have_one_group(rng):
    pairs = [rng.choices(range(5), k=2) for _ in range(rng.randint(1, 6))]
    for blocks in (pairs, 2 * list(itertools.combinations(range(5), rng.randint(1, 5)))):
        side = Properties(ec.BlockDesign(blocks, range(5))).side
        assert side.graph is side.concurrence_pairs.graph
        assert side.graph.order() == graphs.incidence_graph(5, side.blocks).order()


def test_the_command_finds_a_group_without_importing_matplotlib(tmp_path):
    (path := tmp_path / "square.txt").write_text("a b\nb c\nc d\nd a\n")
    code = (
        "import atexit, runpy, sys\n"
        "atexit.register(lambda: print('igraph' in sys.modules, 'matplotlib' in sys.modules))\n"
        "runpy.run_module('exactcanon', run_name='__main__')"
    )
    command = [sys.executable, "-c", code, "explain", path]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "8, transitive" in printed and printed.endswith("True False\n")


def test_forms_are_equal_exactly_for_isomorphic_designs():
    rng, every = random.Random(0), list(itertools.permutations(range(4)))
    designs = [
        ec.BlockDesign([rng.choices(range(4), k=rng.randint(1, 3)) for _ in "abc"], range(4))
        for _ in range(150)
    ]

    def least_matrix(design):
        return min(design.concurrence.to_numpy()[np.ix_(p, p)].tolist() for p in every)

    for form, least in (
        (design_form, lambda design: min(image(design, p) for p in every)),
        (concurrence_form, least_matrix),
    ):
        both = {(form(design), str(least(design))) for design in designs}
        assert len(both) == len(dict(both)) == len({y for _, y in both}) < len(designs)


def test_an_order_with_more_digits_than_python_would_convert():
    most = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        assert Properties(ec.BlockDesign([range(330)])).side.graph.order() == math.factorial(330)
        assert sys.get_int_max_str_digits() == 640
    finally:
        sys.set_int_max_str_digits(most)


@pytest.mark.parametrize(
    ("design", "cyclic"),
    [
        (ec.cyclic_design(12, [[0, 1, 3]]), True),
        (translates((3, 4), [[(0, 0), (1, 0)], [(0, 0), (0, 1)]]), True),
        (ec.BlockDesign([range(i, i + 3) for i in range(0, 12, 3)]), True),
        (ec.BlockDesign(FANO), True),
        (torus(4), False),
        (torus(6), False),
        (ec.square_lattice(3, 4), False),
        (ec.square_lattice(4, 5), False),
        (ec.square_lattice(4), False),
        (developed([(1, 2, 0, 3), (0, 2, 3, 1)], [[0, 1, 5]]), False),
    ],
)
def test_cyclic_by_the_search_alone_and_with_its_shortcuts(design, cyclic):
    properties = Properties(relabelled(design, random.Random(0)))
    assert properties.cyclic is cycles.search(properties.side.graph, Budget()) is cyclic


@pytest.mark.parametrize(
    ("design", "copies", "cyclic"),
    [
        (ec.square_lattice(5, 6), 4, False),
        (ec.square_lattice(3), 2, False),
        (ec.cyclic_design(21, [[3, 6, 7, 12, 14]]), 3, True),
        (ec.BlockDesign([[1, 1, 2], [2, 2, 3], [3, 3, 1]]), 2, True),
    ],
)
def test_twins_do_not_change_whether_a_design_is_cyclic(design, copies, cyclic):
    twinned = ec.BlockDesign(itertools.product(block, range(copies)) for block in design.blocks)
    assert Properties(relabelled(twinned, random.Random(0))).cyclic is cyclic


@seeds(20)
def test_the_search_for_a_cycle_agrees_with_listing_the_group(rng):
    sides = rng.choice([(2, 4), (2, 2, 2), (3, 3), (2, 6), (8,)])
    cells = list(itertools.product(*map(range, sides)))
    design = relabelled(translates(sides, [rng.sample(cells, 3), rng.sample(cells, 2)]), rng)
    properties = Properties(design)
    graph = properties.side.graph
    elements, seen = [tuple(range(design.v))], Counter()
    for g in elements:
        for h in graph.generators.tolist():
            seen[product := tuple(g[i] for i in h)] += 1
            elements += [product] if seen[product] == 1 else []
    assert len(seen) == graph.order() or not seen

    def cycle_length(g):
        point, length = g[0], 1
        while point:
            point, length = g[point], length + 1
        return length

    expected = design.v in map(cycle_length, elements)
    assert properties.cyclic is cycles.search(graph, Budget()) is expected
