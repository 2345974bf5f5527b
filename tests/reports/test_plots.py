"""What the pictures hold."""

import itertools

import pytest

import exactcanon as ec
from exactcanon.model.layout import Layout
from exactcanon.reports.plots import hasse, plan
from exactcanon.reports.plots.factors import spread
from tests.support import seeds


def test_a_hasse_diagram_joins_only_terms_that_cover():
    layout = dict(zip("SRCU", zip(*itertools.product(range(2), range(3), range(4), range(2)))))
    assert hasse.nodes(ec.structure("~ S/(R*C)", layout, grand_mean=True), True) == [
        ("Mean", 1, 1, ()),
        ("S", 2, 1, (0,)),
        ("R[S]", 6, 4, (1,)),
        ("C[S]", 8, 6, (1,)),
        ("R#C[S]", 24, 12, (2, 3)),
        ("(units)", 48, 24, (4,)),
    ]


def test_the_command_draws_each_structure(cli, write, tmp_path):
    path = write(cli("example", "youden").out)
    words = "anatomy", path, "~ Row*Column", "~ trt"
    assert cli(*words, "--hasse", "h.svg").status == 0
    assert all(x in (tmp_path / "h.svg").read_text() for x in ("Row#Column", "21, 12", "7, 6"))
    assert "marginality" in cli(*words, "--hasse", "h.svg", "--orthogonalize", "eigenmethods").err
    assert "must end in" in cli(*words, "--hasse", "h.gif").err


def test_close_values_stand_apart():
    (axes,) = ec.plot(ec.anatomy(["~ Block/Plot", "~ trt"], ec.example("close-factors"))).axes[:1]
    heads = axes.lines[-1].get_xdata()
    assert len(heads) == 12 and min(b - a for a, b in itertools.pairwise(heads)) > 0.015
    assert axes.get_title("right") == "least gap 5.5e-09"


@seeds(10)
def test_spreading_keeps_order_and_range(rng):
    points = sorted(rng.choice([0, 1, rng.random()]) for _ in range(30))
    moved = spread(points, 1 / 30)
    assert moved[0] >= 0 and moved[-1] < 1 + 1e-9
    assert all(b - a > 1 / 30 - 1e-9 for a, b in itertools.pairwise(moved))


def boxes(figure):
    return {tuple(map(int, x.get_position())): x.get_text() for x in figure.axes[0].texts}


def test_a_plan_puts_each_plot_in_its_place():
    layout = Layout({"r": [2, 1, 1], "c": [1, 2, 1], "t": ["$x$", "b", "a"]})
    found = boxes(plan.of_grid("", layout, "r", "c", "t"))
    assert found == {(0, 0): "a", (1, 0): "b", (0, 1): r"\$x\$"}
    found = boxes(plan.of_blocks(ec.BlockDesign([[2], [1, 2]])))
    assert found == {(0, 0): "2", (0, 1): "1", (1, 1): "2"}
    with pytest.raises(ec.InputError, match="share their 'r' and 'r'"):
        plan.of_grid("", layout, "r", "r", "t")
