"""Random designs and models against the n x n definition."""

import itertools
import pickle
from fractions import Fraction as F

import pytest
import sympy
from sympy import QQ, Matrix, Rational, eye, ones
from sympy.polys.matrices import DomainMatrix

import exactcanon as ec
from exactcanon.exact import inverse
from exactcanon.information import elimination
from tests import literal
from tests.support import layout_of, random_design, seeds

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")

TERMS = [("Row",), ("Column",), ("Rep",), ("Rep", "Row"), ("x",), ("Rep", "x")]
RATIOS = [None, None, "1/2", "3", "0", "0.000000000000000000007"]


def random_layout(rng, v, rows, columns):
    cells = [c for c in itertools.product(range(rows), range(columns)) if rng.random() < 0.9]
    labels = [*range(v), *rng.choices(range(v), k=max(len(cells) - v, 0))][: len(cells)]
    rng.shuffle(labels)
    return {
        "Row": [r for r, _ in cells],
        "Column": [c for _, c in cells],
        "Rep": [c % 2 for _, c in cells],
        "x": [f"{rng.randint(-20, 20)}/4" for _ in cells],
        "trt": labels,
    }


def random_model(rng):
    terms = rng.sample(TERMS, rng.randint(1, 3))
    return {term: rng.choice(RATIOS) for term in terms}


def build(layout, model, **more):
    names = [":".join(term) for term in model]
    ratios = {name: q for name, q in zip(names, model.values()) if q is not None}
    return ec.Design(layout, "trt", "~" + "+".join(names), covariates="x", ratios=ratios, **more)


def information(t, fixed, random):
    """C = T'V^-1 T - T'V^-1 F (F'V^-1 F)^- F'V^-1 T, with V = I + the sum of ratio Z Z'."""
    v = sum((Rational(q) * z * z.T for z, q in random), eye(t.rows))
    f = Matrix.hstack(ones(t.rows, 1), *fixed)
    f = f[:, list(f.to_DM().rref()[1])]
    v, f, t = (DomainMatrix.from_Matrix(m).convert_to(QQ).to_dense() for m in (v, f, t))
    weight = v.inv()
    weight -= weight * f * (f.transpose() * weight * f).inv() * f.transpose() * weight
    return (t.transpose() * weight * t).to_Matrix()


def literal_information(layout, model):
    z = {term: literal.columns(layout, term, ["x"]) for term in model}
    fixed = [z[term] for term, q in model.items() if q is None]
    random = [(z[term], q) for term, q in model.items() if q is not None]
    return information(literal.columns(layout, ["trt"]), fixed, random)


def check(design, c):
    assert design.information.to_sympy() == c
    r = sympy.diag(*(max(x, 1) for x in design.replications))
    a = design.a  # by the inverse, as there is no spectrum yet
    assert design.efficiency_factors.polynomial == literal.polynomial(r.inv() * c, False)[1:]
    assert a == design.efficiency_factors.harmonic_mean()
    g, lost = literal.pseudoinverse(c), design.v - 1 - c.to_DM().rank()
    assert design.canonical_variances.finite.polynomial == literal.polynomial(g)
    assert design.canonical_variances.infinite == lost == design.lost_contrasts.shape[1]
    assert (c * r.inv() * design.lost_contrasts.to_sympy()).is_zero_matrix
    assert design.trace_of_square == (c * c).trace()
    unseen, labels = eye(design.v) - c * g, design.treatments
    for i, j in itertools.combinations(range(design.v), 2):
        true = g[i, i] + g[j, j] - 2 * g[i, j] if unseen[:, i] == unseen[:, j] else None
        assert design.pairwise_variances[labels[i], labels[j]] == true
    contrast = Matrix([Rational(3, 2), *[0] * (design.v - 2), 0]) - r[:, -1] / r[-1, -1] * 3 / 2
    true = (contrast.T * g * contrast)[0] if (unseen * contrast).is_zero_matrix else None
    assert design.variance(list(map(str, contrast))) == true


@pytest.mark.parametrize("side", [elimination.OnTreatments, elimination.OnTerms])
@seeds(20)
def test_each_side_against_the_definition(rng, side, monkeypatch):
    monkeypatch.setattr(elimination, "OnTreatments", side)
    monkeypatch.setattr(elimination, "OnTerms", side)
    if rng.random() < 0.5:  # take the route of large designs with long denominators
        monkeypatch.setattr(elimination, "_FEW_TREATMENTS", 0)
        monkeypatch.setattr(elimination, "_SHORT", 0)
        monkeypatch.setattr(inverse, "TUNED_FROM", 0)
    layout, model = random_layout(rng, rng.randint(2, 7), 3, rng.randint(3, 5)), random_model(rng)
    design = build(layout, model)
    assert type(design._plots) is side
    check(design, literal_information(layout, model))
    assert pickle.loads(pickle.dumps(design)) == design == build(layout, model)


@seeds(3)
def test_many_treatments_of_one_replication(rng):
    layout = random_layout(rng, 11, 2, 8)
    model = {("Row",): rng.choice(RATIOS), ("x",): None}
    check(build(layout, model), literal_information(layout, model))


@pytest.mark.parametrize("effects", ["direct", "carryover"])
@seeds(12)
def test_crossovers_against_the_definition(rng, effects):
    layout = random_layout(rng, rng.randint(2, 4), 5, rng.randint(2, 4))
    order = rng.sample(range(len(layout["trt"])), len(layout["trt"]))
    layout = {name: [cells[i] for i in order] for name, cells in layout.items()}
    plots = list(zip(layout["Row"], layout["Column"]))
    given, labels = dict(zip(plots, layout["trt"])), sorted(set(layout["trt"]))
    carried = Matrix([[int(given.get((s, p - 1)) == x) for x in labels] for s, p in plots])
    t, subjects, periods = (literal.columns(layout, [name]) for name in ("trt", "Row", "Column"))
    fixed, random, ratios = [periods], [], {}
    if rng.random() < 0.5:
        random, ratios = [(subjects, "2/3")], {"Row": "2/3"}
    else:
        fixed.append(subjects)
    design = ec.Design(layout, "trt", carryover=("Row", "Column"), ratios=ratios, effects=effects)
    if effects == "direct":
        check(design, information(t, [*fixed, carried], random))
    else:
        common = carried * ones(len(labels), 1)
        check(design, information(carried, [*fixed, t, common], random))


@seeds(25)
def test_against_the_path_of_block_designs(rng):
    blocks = random_design(rng, 9)
    labels = [*blocks.treatments, *(["unused"] if rng.random() < 0.3 else [])]
    blocks = ec.BlockDesign(blocks.blocks, labels)
    general = ec.Design(layout_of(blocks.blocks), "trt", "~ Block", treatments=labels)
    names = "v b plots replications components information efficiency_factors a d e mv"
    more = "canonical_variances pairwise_variances trace_of_square lost_contrasts"
    for name in f"{names} {more}".split():
        assert getattr(general, name) == getattr(blocks, name), name
    assert general.contrasts() == blocks.contrasts()


@seeds(8)
def test_basic_contrasts(rng):
    design = build(random_layout(rng, rng.randint(2, 5), 3, 4), random_model(rng))
    operator = design.information.to_sympy() * sympy.diag(*design.replications).inv()
    spaces = design.contrasts()
    for space, factor in zip(spaces, design.efficiency_factors.factors, strict=True):
        basis = space.basis.to_sympy()
        value = sum((c * operator**k * basis for k, c in enumerate(factor.polynomial)), 0 * basis)
        assert value.is_zero_matrix and (ones(1, design.v) * basis).is_zero_matrix
    assert Matrix.hstack(*(x.basis.to_sympy() for x in spaces)).to_DM().rank() == design.v - 1


@seeds(20)
def test_a_symbolic_ratio_against_the_definition(rng):
    layout, model = random_layout(rng, rng.randint(2, 6), 3, 4), random_model(rng)
    varying = rng.sample(list(model), rng.randint(1, len(model)))
    g = sympy.Symbol("g", positive=True)
    design = build(layout, model | dict.fromkeys(varying, g))
    for ratio in ("0", "2/7", "101/3"):
        c = literal_information(layout, model | dict.fromkeys(varying, ratio))
        coefficients = literal.polynomial(sympy.diag(*design.replications).inv() * c, False)
        a = -(design.v - 1) * coefficients[1] / coefficients[2] if coefficients[1] else 0
        assert design.a.subs(g, Rational(ratio)) == design.at(ratio).a == F(a)
