import itertools
import pickle
import shutil
import subprocess
from fractions import Fraction as F

import pandas as pd
import pytest
import sympy

import exactcanon as ec
from tests import literal
from tests.support import FANO, layout_of, seeds

ALL = [1, 2, 3, 4]
MODELS = [
    "y ~ A*B",
    "y ~ A/B + C",
    "y ~ A*x",
    "y ~ A*B - 1",
    "y ~ A*B + A*C",
    "y ~ x + A*B + A:B:x",
    "y ~ A*B*C",
]


def random_data(rng, size=14):
    data = {
        name: rng.choices(range(count), k=size) for name, count in (("A", 3), ("B", 3), ("C", 2))
    }
    return data | {name: [f"{rng.randint(-50, 50) / 10}" for _ in range(size)] for name in "xy"}


@seeds(12)
def test_each_sum_of_squares_is_the_rise_under_the_constrained_fit(rng):
    formula, data = rng.choice(MODELS), random_data(rng)
    result = ec.anova(formula, data, type=ALL, covariates=["x"])
    found = ec.estimable(formula, data, type=ALL, covariates=["x"])
    terms = [
        [n for n in effect.name.split(":") if effect.order] for effect in result.design.effects
    ]
    x = sympy.Matrix.hstack(*(literal.columns(data, term, "x") for term in terms))
    y = sympy.Matrix(list(map(sympy.Rational, data["y"])))
    assert result.design.matrix.to_sympy() == x
    g = literal.pseudoinverse(x.T * x)
    b = g * x.T * y
    assert result.residual.ss == (y - x * b).dot(y - x * b)
    for number, line in ((n, line) for n in ALL for line in result.tables[n]):
        functions = found.types[number][line.source]
        if functions is None or not line.df:
            assert line.ss == (None if functions is None else 0)
            continue
        q = functions.matrix.to_sympy()
        assert q * g * x.T * x == q and q.rows == line.df
        constrained = y - x * (b - g * q.T * literal.inverse(q * g * q.T) * q * b)
        assert constrained.dot(constrained) - result.residual.ss == line.ss
        assert result.test(functions.matrix).line.ss == line.ss
    assert sum(line.ss for line in result.tables[1]) + result.residual.ss == result.total.ss
    assert sum(line.df for line in result.tables[1]) + result.residual.df == result.total.df
    assert pickle.loads(pickle.dumps(result)) == result


@seeds(5)
def test_the_types_coincide_on_balanced_data(rng):
    cells = list(itertools.product(range(3), range(2), range(rng.randint(2, 3)))) * 2
    data = dict(zip("ABC", zip(*cells))) | {"y": [rng.randint(0, 99) for _ in cells]}
    tables = ec.anova("y ~ A*B*C", data, type=ALL).tables
    assert len({tuple((x.df, x.ss, x.not_unique) for x in lines) for lines in tables.values()}) == 1


@seeds(20)
def test_types_two_and_three_ignore_names_and_order(rng):
    formula, data = rng.choice(MODELS), random_data(rng, 25)
    order, names = rng.sample(range(25), 25), rng.sample("pqr", 3)
    other = {k: [v[u] if k in "xy" else names[v[u]] for u in order] for k, v in data.items()}
    first, second = (ec.anova(formula, d, type=[2, 3], covariates=["x"]) for d in (data, other))
    assert first.tables == second.tables


@seeds(20)
def test_strata_add_up(rng):
    data = random_data(rng, 20)
    result = ec.anova(
        "y ~ A*C + x", data, covariates=["x"], strata=rng.choice(["~ B", "~ B/A", "~ B*C"])
    )
    lines = [line for listed in result.strata.values() for line in listed]
    assert sum(line.ss for line in lines) == result.total.ss == ec.anova("y ~ 1", data).total.ss
    assert sum(line.df for line in lines) == 19


# Each line's df, sum of squares, F and p (0 for none), as printed by summary(aov(...)) in R 4.2.2.
INCOMPLETE = layout_of([*FANO, [1, 2, 3], [4, 5, 6]]) | {
    "y": [n * n % 17 + n // 4 for n in range(27)]
}
AOV = {
    "split plot": (
        ec.example("split-plot"),
        "yield ~ variety*nitrogen",
        "Block/Plot",
        "2 39.413333333 0 0 2 68.203333333 55.150943396 0.0012246533755 4 2.4733333333 0 "
        "0 1 145.06722222 106.23311635 4.8735497905e-05 2 1.6344444444 0.59845402766 "
        "0.57944989443 6 8.1933333333 0 0 ",
    ),
    "incomplete blocks": (
        pd.DataFrame(INCOMPLETE),
        "y ~ trt",
        "Block",
        "6 446.45185185 0.7389140216 0.67273710141 2 201.4 0 0 6 168.37142857 "
        "1.2397181025 0.35265105152 12 271.62857143 0 0 ",
    ),
}


def our_lines(name):
    data, formula, strata, _ = AOV[name]
    result = ec.anova(formula, data, strata=f"~ {strata}")
    lines = (line for listed in result.strata.values() for line in listed)
    return [float(x or 0) for line in lines for x in (line.df, line.ss, line.f, line.p)]


@pytest.mark.parametrize("name", AOV)
def test_strata_agree_with_stored_aov(name):
    assert our_lines(name) == pytest.approx(list(map(float, AOV[name][3].split())), rel=1e-9)


def run_aov(name, path):
    data, formula, strata, _ = AOV[name]
    data.to_csv(path, index=False)
    response = formula.split()[0]
    script = (
        f'd <- read.csv("{path}", colClasses = "factor"); '
        f"d${response} <- as.numeric(as.character(d${response})); "
        f"for (s in summary(aov({formula} + Error({strata}), d))) {{"
        "m <- t(as.matrix(s[[1]])[, c(1, 2, 4, 5), drop = FALSE]); "
        "m[is.na(m)] <- 0; cat(signif(m, 11), '') }"
    )
    command = ["Rscript", "-e", f"options(digits = 11); {script}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize("name", AOV)
def test_strata_agree_with_a_run_of_aov(name, tmp_path):
    assert our_lines(name) == pytest.approx(
        list(map(float, run_aov(name, tmp_path / "d.csv").split())), rel=1e-9
    )


def test_bookkeeping():
    data = {"A": list("aabb"), "B": [1, 2, 1, 1], "x": [1, 2, 4, 3]}
    design = ec.estimable("~ A*B + A*x", data, covariates=["x"]).design
    effects = {effect.name: effect for effect in design.effects}
    assert design.parameters[5:9] == ("A[a]:B[1]", "A[a]:B[2]", "A[b]:B[1]", "x")
    assert (effects["A:B"].order, effects["A:B"].df, effects["A:B"].columns) == (2, 0, range(5, 8))
    assert effects["A:B"].contains == ("Intercept", "A", "B")
    assert (effects["A"].contained_in, effects["x"].contained_in) == (("A:B",), ("A:x",))


def test_type_four_compares_over_shared_cells_and_is_marked():
    line = ec.anova("y ~ A*B", ec.example("empty-cells"), type=4)["A"]
    assert line.not_unique and line.functions.hypothesis[0] == "A[a]:B[1] - A[c]:B[1]"


def test_type_four_may_have_no_answer():
    """Levels 1 and 3 of A are connected only through level 2, whose cells must get no weight."""
    chain = {"A": list("12234455"), "B": list("11223434"), "y": [1, 5, 2, 8, 3, 1, 4, 9]}
    result = ec.anova("y ~ A*B", chain, type=4)
    assert (result["A"].df, result["A"].ss, result["A"].p) == (None, None, None)
    assert "no answer" in result.report()


def test_a_large_offset_loses_nothing_and_p_is_right_far_in_the_tail():
    data = {"A": list("aabb"), "y": [f"{10**30 + 10**12 * (n > 1)}.{n}" for n in range(4)]}
    line = ec.anova("y ~ A", data)["A"]
    assert line.error.ss == F(1, 100)
    t = sympy.sqrt(sympy.Rational(line.f))
    assert line.p.digits(20) == ec.to_text(F(str((1 - t / sympy.sqrt(t * t + 2)).evalf(40))), 20)


def test_missing_rows_go_before_cells_are_found():
    data = {"A": ["a", "a", "b", "c", None, "b"], "y": [1, 2, 4, None, 9, 6]}
    result = ec.anova("y ~ A", data)
    assert (result.dropped, result.design.parameters) == (2, ("Intercept", "A[a]", "A[b]"))
    assert "Dropped 2 rows" in result.report()
    with pytest.raises(ec.InputError, match="response 'y' has '4x' in row 6"):
        ec.anova("y ~ A", data | {"y": [1, 2, 4, None, 9, "4x"]})


def test_a_users_hypothesis():
    result = ec.anova("y ~ A", {"A": list("aabbc"), "y": [1, 2, 4, 7, 9]})
    tested = result.test([{"A[a]": 1, "A[b]": -1}, [0, 2, -2, 0]])
    assert (tested.estimates, tested.line.df, tested.line.ss) == ((-4, -8), 1, 16)
    assert result.test([[1, 0, 0, 1], [1, 0, 0, 0]]).estimates == (9, None)
    with pytest.raises(ec.InputError, match=r"no parameter 'A\[z\]'"):
        result.test({"A[z]": 1})


def test_a_saturated_model_has_no_tests():
    result = ec.anova("y ~ A", {"A": [1, 2], "y": [1, 2]})
    assert (result["A"].ss, result["A"].f, result.residual.df) == (F(1, 2), None, 0)
