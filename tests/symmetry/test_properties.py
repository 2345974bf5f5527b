import itertools
import random

import pytest

import exactcanon as ec
from exactcanon.symmetry.properties import Properties
from tests.support import FANO, seeds
from tests.symmetry.designs import graph, relabelled


def resolvable_by_definition(design):
    r, points = design.replications[0], sorted(design.treatments)
    return any(
        all(
            sorted(x for block, c in zip(design.blocks, colours) if c == colour for x in block)
            == points
            for colour in range(r)
        )
        for colours in ((0, *rest) for rest in itertools.product(range(r), repeat=design.b - 1))
    )


@seeds(30)
def test_resolvable_agrees_with_trying_every_colouring(rng):
    r = rng.choice([2, 3])
    holders = [rng.sample(range(2 * r + 1), r) for _ in range(rng.randint(2, 5))]
    design = ec.BlockDesign(holders).dual
    assert Properties(design).resolvable is resolvable_by_definition(design)


def hyperplanes(dimension):
    points = range(2**dimension)
    return ec.BlockDesign(
        [x for x in points if (x & normal).bit_count() % 2 == side]
        for normal in points[1:]
        for side in (0, 1)
    )


def petersen():
    return graph(list(itertools.combinations(range(5), 2)), lambda x, y: not set(x) & set(y))


def witt_12():
    """The orbit of a hexad under the linear fractional maps modulo 11, with 11 for infinity."""
    maps = [[*range(1, 11), 0, 11], [11, *(-pow(x, -1, 11) % 11 for x in range(1, 11)), 0]]
    blocks = [frozenset([1, 3, 4, 5, 9, 11])]
    for block in blocks:
        blocks += {frozenset(g[x] for x in block) for g in maps} - set(blocks)
    return ec.BlockDesign(blocks)


@pytest.mark.parametrize(
    ("design", "resolvable", "affine", "mu", "t"),
    [
        (ec.BlockDesign(FANO), False, False, None, 2),
        (ec.square_lattice(4, 3), True, True, 1, None),
        (ec.square_lattice(5, 6), True, True, 1, 2),
        (hyperplanes(4), True, True, 4, 3),
        (witt_12(), True, False, None, 5),
        (ec.alpha_design([[0, 0, 0], [0, 1, 2], [0, 3, 1]], 5), True, False, None, None),
        (ec.BlockDesign(itertools.combinations(range(8), 2)), True, False, None, 2),
        (ec.BlockDesign(itertools.combinations(range(7), 4)), False, False, None, 4),
        (ec.BlockDesign([range(4)] * 3), True, True, 4, 4),
        (ec.BlockDesign([[1, 2], [3]]), True, True, None, None),
        (ec.BlockDesign([[1, 1], [2, 2]]), False, False, None, None),
        (petersen(), False, False, None, None),
    ],
)
def test_known_designs(design, resolvable, affine, mu, t):
    found = Properties(relabelled(design, random.Random(0)))
    assert (found.resolvable, found.affine_resolvable, found.mu) == (resolvable, affine, mu)
    assert (found.t_design, found.maximum_t) == (t is not None, t)


def test_a_search_past_its_limit_is_unknown_and_says_how_to_go_on(monkeypatch):
    monkeypatch.setenv("EXACTCANON_MAX_SEARCH_STEPS", "50")
    found = ec.explain(petersen())
    assert found.resolvable is None and "EXACTCANON_MAX_SEARCH_STEPS" in found.notes[-1]
    assert "unknown" in found.report()
    found = Properties(hyperplanes(3))
    assert (found.t_design, found.maximum_t) == (True, None)
