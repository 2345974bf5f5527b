"""Random small layouts against the literal definitions."""

import itertools
import pickle

import numpy as np
import pytest

import exactcanon as ec
from exactcanon.decomposition import anatomy, angles, orthogonalize, subspace
from exactcanon.exact import dense_pencil, solver
from exactcanon.model.formula import parse
from tests import literal
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")

UNITS = ["~ B/U", "~ B*C + U", "~ B + C", "~ B/C/U", "~ x + B + U", "~ B + C + U"]
LATER = [
    "~ T",
    "~ T*S",
    "~ S + T",
    "~ x + T",
    "~ T*x",
    "~ S/T",
    "~ T + S:x + x:z",
    "~ C/U",
    "~ T:S + T",
    "~ T*S*C",
]


def random_case(rng):
    size = rng.randint(5, 10)
    layout = {name: rng.choices(range(rng.randint(2, 4)), k=size) for name in "BCTS"}
    if rng.random() < 0.3:  # disconnected
        layout["T"] = [t + 9 * (b > 0) for t, b in zip(layout["T"], layout["B"])]
    if rng.random() < 0.3:  # orthogonal units
        size = 8
        layout = {name: (values * 2)[:8] for name, values in layout.items()}
        layout |= {"B": [0] * 4 + [1] * 4, "C": [0, 0, 1, 1] * 2}
    layout["U"] = list(range(size))
    layout |= {
        name: [f"{rng.randint(-9, 9)}/{rng.randint(1, 3)}" for _ in range(size)] for name in "xz"
    }
    return [rng.choice(UNITS), *rng.sample(LATER, rng.randint(1, 2))], layout


def figures(result):
    rows = [(r.sources, r.df, r.efficiency_factors, r.pairwise) for r in result.rows]
    return rows, result.aliasing, [(s.marginality, s.aliasing) for s in result.structures]


@seeds(80)
def test_every_projector_and_polynomial(rng, monkeypatch):
    monkeypatch.setattr(angles, "_DETOUR", rng.choice([-99, 0, 64]))  # each side gets its turn
    monkeypatch.setattr(orthogonalize, "_SMALL", rng.choice([-99, 0, 32]))
    monkeypatch.setattr(dense_pencil, "TUNED_FROM", rng.choice([0, 24]))
    atomwise = rng.random() < 0.5
    monkeypatch.setattr(angles, "_few_images", lambda *_: atomwise)
    monkeypatch.setattr(subspace, "_NESTED", rng.choice([0, 2]))
    monkeypatch.setattr(solver, "NARROW", rng.choice([0, 2, 8]))
    monkeypatch.setattr(solver, "SPLIT_FROM", rng.choice([0, 100]))
    formulae, layout = random_case(rng)
    result = ec.anatomy(formulae, layout, covariates=["x", "z"])
    tiers = [literal.sources(layout, parse(text).terms, "xz") for text in formulae]
    assert [[q.matrix.to_sympy() for q in s.values()] for s in result.structures] == tiers
    for row, (matrix, adjusted, pairwise) in zip(result.rows, literal.anatomy(tiers), strict=True):
        assert row.projector.matrix.to_sympy() == matrix
        assert row.df == matrix.trace()
        found = (row.efficiency_factors, row.pairwise)
        assert [s and s.polynomial for s in found] == [adjusted, pairwise]
    if len(tiers) == 2:
        units, treatments = (dict(zip(s, tier)) for s, tier in zip(result.structures, tiers))
        for line in (x for x in result.aliasing if x.kind == "shared"):
            a, b = (
                literal.onto(units[line.within] * treatments[n]) for n in (line.source, line.alias)
            )
            assert line.efficiency_factors.polynomial == literal.polynomial(a * b)


@seeds(40)
def test_row_order_level_names_and_pickling_change_nothing(rng):
    formulae, layout = random_case(rng)
    order = rng.sample(range(len(layout["U"])), len(layout["U"]))
    names = [f"level {n}" for n in rng.sample(range(99), 20)]
    other = {k: [v[u] if k in "xz" else names[v[u]] for u in order] for k, v in layout.items()}
    result = ec.anatomy(formulae, layout, covariates=["x", "z"])
    assert figures(result) == figures(ec.anatomy(formulae, other, covariates=["x", "z"]))
    assert pickle.loads(pickle.dumps(result)) == result


@seeds(40)
def test_counting_agrees_with_the_general_methods(rng, monkeypatch):
    formulae, layout = random_case(rng)
    result = ec.anatomy(formulae, layout, covariates=["x", "z"])
    monkeypatch.setattr(orthogonalize, "_by_counts", lambda *_: None)
    monkeypatch.setattr(angles.Subspace, "plain", False)
    assert figures(ec.anatomy(formulae, layout, covariates=["x", "z"])) == figures(result)


@seeds(30)
def test_working_in_a_remainder_agrees_with_confounding_in_turn(rng, monkeypatch):
    cells = [(b, *x) for b in range(2) for x in itertools.product(range(3), range(2), range(2))]
    kept = rng.sample(cells, len(cells) - rng.randint(1, 9))
    layout = dict(zip("BTSC", zip(*kept))) | {"U": range(len(kept))}
    layout["K"] = rng.choices(range(rng.randint(2, 5)), k=len(kept))
    formulae = [rng.choice(["~ B/U", "~ B/K/U", "~ B*K + U"]), "~ T*S*C"]
    result = ec.anatomy(formulae, layout)
    monkeypatch.setattr(orthogonalize, "_SMALL", -999)
    monkeypatch.setattr(anatomy, "_adjusted", lambda *given: angles.confound(*given[:2]))
    assert figures(ec.anatomy(formulae, layout)) == figures(result)


@seeds(25)
def test_eigenvectors(rng):
    formulae, layout = random_case(rng)
    result = ec.anatomy(formulae[:2], layout, covariates=["x", "z"])
    for row in (row for row in result.rows if row.joint):
        q1, q2 = row.projector.matrix, result.structures[1][row.sources[1]].matrix
        spaces = row.joint.eigenvectors
        assert [s.multiplicity for s in spaces] == [
            f.multiplicity for f in row.efficiency_factors.factors
        ]
        for space in spaces:
            degree = len(space.values)
            # Multiplying by the root shifts the powers, and reduces the last by the polynomial.
            shift = [[int(j == i + 1) for j in range(degree)] for i in range(degree - 1)]
            root = ec.Matrix([*shift, [-c for c in space.polynomial[:-1]]])
            assert all(q1 @ q2 @ w == w @ root and q1 @ w == w for w in space.vectors)
            assert space.basis.rank() == degree * space.multiplicity
            pairs = ((v, w) for i, v in enumerate(space.vectors) for w in space.vectors[:i])
            assert all((v.T @ w).rank() == 0 for v, w in pairs)
        floats = np.hstack([space.to_numpy() for space in spaces])
        assert np.allclose(floats @ floats.T, q1.to_numpy(), atol=1e-14)
