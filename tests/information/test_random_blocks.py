"""The short way to the efficiency factors for random blocks, against the general one."""

import pytest

import exactcanon as ec
from exactcanon.information.elimination import Elimination
from tests.support import seeds


def replicates(rng):
    k = rng.randint(2, 4)
    v, r = k * rng.randint(2, 5), rng.randint(1, 3)
    copies = [*range(v), *[0] * rng.choice([0, k])]  # a control may be repeated
    plots = [x for _ in range(r) for x in rng.sample(copies, len(copies))]
    units = range(len(plots))
    return {"Rep": [u // len(copies) for u in units], "Block": [u // k for u in units], "t": plots}


@pytest.mark.parametrize("formula", ["~ Block", "~ Rep + Block"])
@seeds(8)
def test_against_the_general_way(rng, formula, monkeypatch):
    ratios = {"Block": rng.choice(["1/3", 2, "1e-20"])}
    if "Rep" in formula and rng.random() < 0.5:
        ratios["Rep"] = 5
    layout = replicates(rng)
    short = ec.Design(layout, "t", formula, ratios=ratios)
    assert short._plots._of_random_blocks() is not None
    found = short.efficiency_factors
    monkeypatch.setattr(Elimination, "_of_random_blocks", lambda self: None)
    assert found == ec.Design(layout, "t", formula, ratios=ratios).efficiency_factors


@pytest.mark.parametrize(
    "change",
    [
        {"Block": [1, 1, 1, 2, 3, 3, 4, 4]},  # unequal blocks
        {"Rep": [1, 2, 2, 1, 2, 2, 1, 1], "t": list("ABCDADBC")},  # across the blocks
        {"t": list("ABABCDAD")},  # out of proportion
    ],
)
def test_where_it_does_not_hold(change):
    layout = {"Rep": [1] * 4 + [2] * 4, "Block": [1, 1, 2, 2, 3, 3, 4, 4], "t": list("ABCDACBD")}
    design = ec.Design(layout | change, "t", "~ Rep + Block", ratios={"Block": 1})
    assert design._plots._of_random_blocks() is None
