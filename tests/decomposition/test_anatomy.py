import gc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon.model import incidence
from exactcanon.model.columns import Partition
from tests.support import FANO, layout_of

PBIBD = ec.example("pbibd2")
BLOCKED = ["~ Block/Plot", "~ trt"]


def test_the_manual_example():
    mean = ec.Projector([["1/24"] * 24] * 24)
    blocks = ec.Projector.from_factor(PBIBD["Block"]) - mean
    within = ec.Projector(np.eye(24)) - blocks - mean
    joint = ec.combine(within, ec.Projector.from_factor(PBIBD["trt"]) - mean)
    assert joint.efficiency_factors == {Fraction(3, 4): 2, 1: 3}
    assert tuple(vars(joint.criteria).values()) == (
        *map(Fraction, ("15/17", "9/10", "3/160", "3/4", "1")),
        2,
        3,
    )
    assert (joint.confounded.df, joint.residual.df) == (5, 13)
    assert (joint.confounded @ joint.residual).rank() == 0
    assert (
        joint.confounded + joint.residual
        == within
        == ec.structure("~ Block/Unit", PBIBD)["Unit[Block]"]
    )


def test_close_factors():
    result = ec.anatomy(BLOCKED, ec.example("close-factors"))
    within = result["Plot[Block]", "trt"].efficiency_factors
    assert [(len(f.roots), f.multiplicity) for f in within.factors] == [(1, 15), (6, 1), (6, 1)]
    assert (len(within), result["Block", "trt"].criteria.order) == (13, 12)
    assert [x.digits(10) for x in list(within)[-3:-1]] == ["0.9313136732", "0.9313136787"]


def test_tiny_factor():
    result = ec.anatomy(["~ Block/Plot", "~ time"], ec.example("tiny-factor"), covariates=["time"])
    found = [row.efficiency_factors for row in result if row.joint]
    assert found == [{Fraction(139968000, 139968001): 1}, {Fraction(1, 139968001): 1}]


@pytest.mark.parametrize(
    ("blocks", "balance"),
    [
        ([[1, 2], [2, 1]], "orthogonal"),
        (FANO, "first-order balanced"),
        ([[1, 2], [2, 3]], "neither"),
    ],
)
def test_balance(blocks, balance):
    assert ec.anatomy(BLOCKED, layout_of(blocks)).balance == balance


def test_uncovered_df_are_reported():
    with pytest.warns(ec.ExactcanonWarning, match="leaves 18 of 23 df"):
        assert ec.anatomy(["~ Block", "~ trt"], PBIBD).structures[0].uncovered_df == 18


def test_a_disagreement_with_graph_search_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(incidence, "eigenvalues", lambda *_: ec.Spectrum({1: 2, "1/2": 1}))
    with pytest.raises(ec.InternalError, match=r"2 eigenvalues equal to 1.*1 components"):
        ec.anatomy(BLOCKED, layout_of([[1, 2], [2, 3], [3, 1, 1, 1, 1, 1, 1, 1, 1, 1]]))
    with pytest.raises(ec.InternalError):
        _ = ec.BlockDesign(FANO).a


def test_contrasts_are_labelled_by_level():
    joint = ec.anatomy(["~ Block/Unit", "~ trt"], PBIBD)["Unit[Block]", "trt"].joint
    lossy, full = joint.contrasts()
    assert (lossy.labels, lossy.values) == (tuple("123456"), (Fraction(3, 4),))
    assert lossy.basis[:3, :] == lossy.basis[3:, :] and full.basis[:3, :] == -full.basis[3:, :]
    with pytest.raises(ec.InputError, match="not made of contrasts"):
        joint.contrasts(PBIBD["Block"])


def test_contrasts_weigh_unequal_replication():
    design = ec.BlockDesign([[1, 1, 2], [1, 3], [2, 3, 3, 1]])
    row = ec.anatomy(BLOCKED, layout_of(design.blocks))["Plot[Block]", "trt"]
    for space in row.joint.contrasts():
        for value in space.values:
            (c,) = space.to_numpy(value).T
            assert design.information.to_numpy() @ (c / design.replications) == pytest.approx(
                float(value) * c
            )


def test_projectors_act_without_n_by_n_entries():
    n = 60_000
    layout = {
        "Block": np.arange(n) // 3,
        "Plot": np.arange(n) % 3,
        "trt": np.arange(n) * 7 // 5 % 4,
    }
    within = ec.structure("~ Block/Plot", layout)["Plot[Block]"]
    assert (within @ range(n))[-3:] == [-1, 0, 1]
    with pytest.raises(ec.LimitError, match="DIMENSION"):
        _ = within.matrix


@pytest.mark.parametrize("size", [4, 200])
def test_a_projector_from_columns(size):
    q = ec.Projector.from_columns([[1, i, 2 * i + 1] for i in range(size)])
    assert q.df == 2 and q @ range(size) == list(range(size))
    assert q == ec.structure("~ x", {"x": range(size)}, covariates="x")["x"] + ec.Projector.mean(
        size
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ec.Projector([[1, 1], [0, 0]]), r"not exactly symmetric: entry \[0, 1\]"),
        (lambda: ec.Projector(np.full((3, 3), 1 / 3)), "not exactly idempotent"),
        (lambda: ec.Projector([[1, 0]]), "square"),
        (lambda: ec.combine(ec.Projector.mean(3), ec.Projector.mean(4)), "sizes, 3 and 4"),
        (lambda: ec.Projector.mean(3) + ec.Projector.identity(3), "not orthogonal"),
        (lambda: ec.Projector.mean(3) - ec.Projector.identity(3), "not inside"),
        (lambda: ec.Projector.mean(3) @ [1, 2], "3 units but got 2"),
        (lambda: ec.structure("~ Block", PBIBD)["Plot"], "no source 'Plot'"),
        (lambda: ec.structure("~ Block", PBIBD, orthogonalize="qr"), "'hybrid'"),
        (
            lambda: ec.structure("~ Block + trt", PBIBD, orthogonalize="differencing"),
            "not orthogonal",
        ),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ec.InputError, match=message):
        make()


def test_the_three_methods_give_the_same_projectors():
    layout = ec.example("split-plot")
    hybrid, differencing, eigen = (
        ec.structure("~ Block/variety*nitrogen", layout, orthogonalize=method)
        for method in ("hybrid", "differencing", "eigenmethods")
    )
    assert hybrid == differencing and hybrid.projectors == eigen.projectors
    assert (hybrid.sources[-1], eigen.sources[-1]) == (
        "variety#nitrogen[Block]",
        "Block:variety:nitrogen",
    )
    assert eigen.marginality is None


def test_supplied_marginality():
    options = {"layout": PBIBD, "marginality": [[1, 1], [0, 1]]}
    assert (
        ec.structure("~ Block/Unit", orthogonalize="eigenmethods", **options).sources[1]
        == "Unit[Block]"
    )
    assert ec.structure("~ Block/Unit", **options) == ec.structure("~ Block/Unit", PBIBD)
    with pytest.warns(ec.ExactcanonWarning, match="differs.*Block in trt"):
        assert ec.structure("~ Block + trt", **options).sources[1] == "trt[Block]"
    named = pd.DataFrame([[1, 0], [1, 1]], ["trt", "Block"], ["trt", "Block"])
    assert (
        ec.structure("~ Block + trt", PBIBD, marginality=named, check_marginality=False).sources[1]
        == "trt[Block]"
    )
    with pytest.raises(ec.InputError, match="0/1 matrix"):
        ec.structure("~ Block + trt", PBIBD, marginality=[[1]])


def test_aliasing_in_a_structure():
    result = ec.structure("~ Block + trt + pair", PBIBD.assign(pair=PBIBD["trt"].astype(int) % 3))
    assert [(x.kind, x.source, x.alias, x.efficiency_factors) for x in result.aliasing] == [
        ("shared", "trt", "Block", {Fraction(1, 4): 2}),
        ("remaining", "trt", None, {Fraction(3, 4): 2, 1: 3}),
        ("shared", "pair", "trt", {1: 2}),
        ("aliased", "pair", None, {}),
    ]


def test_tiers_of_projectors():
    blocks, treatments = (ec.Projector.from_factor(PBIBD[name]) for name in ("Block", "trt"))
    result = ec.anatomy([{"B": blocks, "U": ec.Projector.identity(24)}, [treatments]])
    assert result["U", "Q1"].criteria.aefficiency == Fraction(15, 17)
    assert result.structures[0].marginality == ((1, 1), (0, 1))


def test_caches_let_go_of_finished_designs():
    keep = ec.anatomy(["~ Block/Unit", "~ trt"], PBIBD)
    gc.collect()
    before = len(Partition._known)
    for seed in range(5):
        ec.anatomy(
            [keep.structures[0], "~ trt"],
            {"trt": np.random.default_rng(seed).permutation(PBIBD["trt"])},
        )
    gc.collect(), gc.collect()
    assert len(Partition._known) <= before
