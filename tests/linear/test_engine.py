"""The structured engine against the dense one, on small untidy tables."""

import itertools
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.linear import factorial, hypotheses, strata
from exactcanon.linear.fit import Fit
from exactcanon.linear.spans import Projection
from exactcanon.model.formula import spell
from tests.linear import dense
from tests.support import seeds

ALL = [1, 2, 3, 4]
MODELS = [
    "y ~ A*B",
    "y ~ A*B - 1",
    "y ~ A*B*C",
    "y ~ (A + B + C)^2",
    "y ~ A/B/C",
    "y ~ A/B + C + A:C",
    "y ~ A + A:B:C",
    "y ~ A:B + B + C",
    "y ~ A/N + B + A:B",
    "y ~ A + N + B*C",
    "y ~ A*x",
    "y ~ x + A*B + A:B:x",
    "y ~ A*B*x - 1",
    "y ~ A:x + B:x + x:z",
]
NUMBERS = ["x", "z"]


def random_table(rng):
    """Cells are full, or nearly so, or mostly empty. N is nested in A, with labels of its own."""
    cells = list(itertools.product(range(rng.randint(2, 4)), range(3), range(2)))
    rows = rng.sample(cells, len(cells) - rng.choice([0, 1, 2, len(cells) // 2]))
    rows += rng.choices(rows, k=rng.randint(0, 8))
    data = dict(zip("ABC", map(list, zip(*rows))))
    data["N"] = [3 * a + rng.randint(0, a % 3) for a in data["A"]]
    data["z"] = [rng.randint(0, 1) for _ in rows]
    return data | {name: [f"{rng.randint(-50, 50) / 10}" for _ in rows] for name in "xy"}


def check(line, q, data, random):
    y = ec.Matrix([data["y"]])
    assert (line.df, line.ss) == (q.trace(), (y @ q @ y.T)[0, 0])
    for term in random if line.df else ():
        z = ec.Matrix(dense.columns(data, term.split(":"))[1])
        assert line.ems[term] == (z @ q @ z.T).trace() / line.df


@seeds(42)
def test_every_type(rng, monkeypatch):
    size = rng.choice([0, 10**9])  # either way to Type III
    monkeypatch.setattr(hypotheses, "_dense_size", lambda _: size)
    monkeypatch.setattr(factorial, "_MOST_ENTRIES", 0)
    compare(rng.choice(MODELS), random_table(rng), rng.choice([[], ["B", "C:A"]]))


@seeds(24)
def test_factorials_in_closed_form(rng):
    formula = rng.choice(["A*B*C", "C*B*A", "A*B*C + R", "B*A + C", "A*B*C + x", "A*B + B*C"])
    data = random_table(rng)
    data["R"] = [rng.randrange(2) for _ in data["y"]]
    compare(f"y ~ {formula}", data, rng.choice([[], ["R"]]))


def compare(formula, data, random):
    result = ec.anova(formula, data, type=ALL, covariates=NUMBERS, random=random)
    found = ec.estimable(formula, data, type=ALL, covariates=NUMBERS)
    model = dense.Model(formula, data, NUMBERS)
    assert (result.design.matrix, found.general.matrix) == (model.x, model.general)
    assert [e.df for e in found.design.effects] == [
        len(set(own) & set(model.pivots)) for own in model.own.values()
    ]
    check(
        result.residual,
        dense.linalg.identity(len(data["y"])) - dense.projector(model.x),
        data,
        random,
    )
    for term in filter(None, model.terms):
        oracle = dense.Hypotheses(model, term)
        for type in ALL:
            line, ours = result[type, spell(term)], found.types[type][spell(term)]
            functions, marked = oracle.of_type(type)
            if functions is None:
                assert (line.df, line.ss, ours) == (None, None, None)
                continue
            assert (ours.matrix, ours.not_unique, line.not_unique) == (functions, marked, marked)
            check(line, model.tested(functions), data, random)


@seeds(30)
def test_every_type_in_strata(rng, monkeypatch):
    if rng.random() < 0.3:  # the way that only large strata would take
        monkeypatch.setattr(
            strata,
            "_fit_in",
            lambda x, whole: Fit(whole.cells, whole.terms, Projection(x.source)),
        )
    formula = rng.choice([text for text in MODELS if "- 1" not in text])
    data, type, random = random_table(rng), rng.randint(1, 3), rng.choice([[], ["R", "U"]])
    data |= {name: [rng.randrange(3) for _ in data["y"]] for name in "RS"}
    data["U"] = list(range(len(data["y"])))
    units = rng.choice(["~ R", "~ R/S", "~ R*S", "~ R/S/U", "~ R/(B*C)", "~ A/N", "~ R + S + N"])
    result = ec.anova(formula, data, type=type, covariates=NUMBERS, strata=units, random=random)
    for lines, q in zip(result.strata.values(), dense.strata(data, units), strict=True):
        model = dense.Model(formula, data, NUMBERS, q)
        expected = {
            spell(term): model.tested(dense.Hypotheses(model, term).of_type(type)[0])
            for term in filter(None, model.terms)
        } | {"Residual": q - dense.projector(model.x)}
        assert [line.source for line in lines] == [x for x, p in expected.items() if p.trace()]
        for line in lines:
            check(line, expected[line.source], data, random)
    if type == 1:
        lines = [line for listed in result.strata.values() for line in listed]
        assert [line.df for line in lines] == [row.df for row in result.anatomy.rows]


@seeds(8)
def test_a_polynomial_is_tested_as_a_whole(rng):
    data = random_table(rng)
    data["x"] = [F(rng.randint(0, 3), 7) for _ in data["y"]]
    result = ec.anova("y ~ A*poly(x, 2)", data, type=ALL)
    found = ec.estimable("y ~ A*poly(x, 2)", data, type=ALL)
    powers = ec.anova("y ~ A*(I(x) + I(x^2))", data, type=1, by_degree=True)
    assert result[1, "poly(x, 2)"].ss == powers["I(x)"].ss + powers["I(x^2)"].ss
    assert result.residual == powers.residual
    assert found.general.matrix == dense.linalg.echelon(result.design.matrix)[0]
    for type, line in ((n, line) for n in ALL for line in result.tables[n] if line.df):
        tested = result.test(found.types[type][line.source].matrix).line
        assert (tested.df, tested.ss) == (line.df, line.ss)


@pytest.mark.parametrize("formula", ["y ~ 1", "y ~ A*B", "y ~ x - 1", "y ~ A:x + B"])
def test_one_level_and_a_covariate_that_is_zero(formula):
    data = {"A": [1] * 4, "B": [1] * 4, "x": [0] * 4, "y": [1, 2, 4, 9]}
    result = ec.anova(formula, data, type=ALL, covariates=["x"])
    assert all((x.df, x.ss) == (0, 0) for lines in result.tables.values() for x in lines)
    assert (result.residual.df, result.residual.ss) == (result.total.df, result.total.ss)
