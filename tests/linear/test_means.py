import itertools
import math
import pickle
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.linear import means
from tests.linear import dense
from tests.linear.test_engine import random_table
from tests.support import seeds

MODELS = [
    "y ~ A*B",
    "y ~ A + B + C",
    "y ~ A*B + C",
    "y ~ A:B + C - 1",
    "y ~ A*x + B*C",
    "y ~ A*B*C",
]


def averaged(model, data, fixed):
    """Return the mean over the whole grid of X's rows, and the weight that finds no column."""
    levels = [[fixed[n]] if n in fixed else sorted(set(data[n])) for n in "ABC"]
    grid = [set(zip("ABC", cell)) for cell in itertools.product(*levels)]
    x = sum(map(F, data["x"])) / len(data["x"])
    row, missing = [F()] * len(model.cells), False
    for term, columns in model.own.items():
        for c in columns:
            row[c] = F(sum(model.cells[c] <= cell for cell in grid), len(grid))
        missing |= sum(row[c] for c in columns) != 1
        for c in columns if "x" in term else ():
            row[c] *= x
    return ec.Matrix([row]), missing


def figures(model, data, function):
    pivots = model.pivots
    if function != function[:, pivots] @ model.general:
        return None, None
    h = model.x[:, pivots] @ dense.linalg.solve(model.gram[pivots, pivots], function[:, pivots].T)
    return (ec.Matrix([data["y"]]) @ h)[0, 0], (h.T @ h)[0, 0]


@seeds(24)
def test_means_are_averages_over_the_grid(rng, monkeypatch):
    formula, data, term = rng.choice(MODELS), random_table(rng), rng.choice(["A", "B", "B:A"])
    result = ec.anova(formula, data, covariates="x", means=term)
    model, found = dense.Model(formula, data, ["x"]), result.means[term]
    cells = list(itertools.product(*(sorted(set(data[n])) for n in found.factors)))
    assert [row.level for row in found.rows] == [tuple(map(str, cell)) for cell in cells]
    functions = {}
    for cell, row in zip(cells, found.rows):
        function, missing = averaged(model, data, dict(zip(found.factors, cell)))
        expected = (None, None) if missing else figures(model, data, function)
        assert (row.estimate, row.variance) == expected
        if row.estimate is not None:
            functions[cell] = function
    pairs = list(itertools.combinations(functions, 2))
    expected = [figures(model, data, functions[a] - functions[b]) for a, b in pairs]
    if not pairs:
        assert found.differences is None
        return
    difference = pickle.loads(pickle.dumps(found)).difference(*pairs[0])
    assert (difference.estimate, difference.variance) == expected[0]
    variances, summary = [variance for _, variance in expected], found.differences
    assert (summary.min_variance, summary.max_variance) == (min(variances), max(variances))
    monkeypatch.setattr(means, "_MOST_COMPARED", 1)
    many = ec.anova(formula, data, covariates="x", means=term).means[term]
    assert many == found
    assert many.differences.mean_variance == summary.mean_variance == sum(variances) / len(pairs)


NESTED = {"rep": list("aaaabbbbbb"), "trt": [1, 2] * 5, "y": [1, 3, 2, 8, 5, 6, 9, 9, 4, 9]}


@pytest.mark.parametrize(
    ("formula", "blocks"), [("y ~ rep/b + trt", "1122112233"), ("y ~ b + rep + trt", "1122334455")]
)
def test_nested_levels_share_their_parents_weight(formula, blocks):
    result = ec.anova(formula, NESTED | {"b": list(blocks)}, means=["trt", "rep:b"])
    middle = (F(14, 4) + F(42, 6)) / 2
    assert [x.estimate for x in result.means["trt"].rows] == [middle - F(7, 5), middle + F(7, 5)]
    assert [2 * x.estimate for x in result.means["rep:b"].rows] == [4, 10, 11, 18, 13]


def test_a_difference_may_be_estimable_when_the_means_are_not():
    data = {"A": list("aaaabb"), "B": list("ppqqpp"), "t": [1, 2] * 3, "y": [1, 2, 4, 7, 9, 14]}
    result = ec.anova("y ~ A + B + A:B + t", data, means=["t", "A"])
    assert [row.estimate for row in result.means["t"].rows] == [None, None]
    difference = result.means["t"].difference(2, "1")
    assert (difference.estimate, difference.variance) == (3, F(2, 3))
    assert result.means["A"].difference("a", "b").estimate is None
    assert "not estimable" in result.report()


@pytest.mark.parametrize("curve", ["I(x) + I(x^2)", "poly(x, 2)", "poly(x, 2, raw = TRUE)"])
def test_a_curve_is_taken_at_the_mean_of_its_column(curve):
    x = [F(n, 2) for n in (0, 1, 3, 8, 2, 3, 5, 2)]
    data = {"g": list("aaaabbbb"), "x": x, "y": [v**2 + (n > 3) for n, v in enumerate(x)]}
    rows = ec.anova(f"y ~ g*({curve})", data, means="g").means["g"].rows
    assert [row.estimate for row in rows] == [F(9, 4), F(13, 4)]


def test_the_errors_of_a_split_plot_are_the_textbooks():
    formula = "yield ~ variety*nitrogen + Error(Block/Plot)"
    result = ec.anova(formula, ec.example("split-plot"), means=["variety", "variety:nitrogen"])
    whole, sub = (result.strata[name][-1].ms for name in ("Plot[Block]", "Within"))
    assert float(result.means["variety"].differences.sed) == pytest.approx(math.sqrt(2 * whole / 6))
    both = result.means["variety:nitrogen"]
    across = pytest.approx(math.sqrt(2 * (whole + sub) / 6))
    expected = {
        ("variety",): pytest.approx(math.sqrt(2 * sub / 3)),
        ("nitrogen",): across,
        (): across,
    }
    assert {kind.same: float(kind.max_sed) for kind in both.comparisons} == expected
    assert float(both.difference(("A", 0), ("B", 60)).se) == across


@pytest.mark.parametrize(
    ("formula", "term", "message"),
    [
        ("y ~ rep/b", "b", "ask for the means of 'rep:b'"),
        ("y ~ rep + I(trt)", "trt", "no factor of the model"),
        ("y ~ rep + trt", "rep + trt", "one term"),
        ("y ~ rep + Error(b)", "rep", "several strata"),
    ],
)
def test_refusals(formula, term, message):
    with pytest.raises(ec.InputError, match=message):
        ec.anova(formula, NESTED | {"b": list("1122112233")}, means=term)
