import math
import pickle
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.errors import held_notes
from exactcanon.model.formula import parse, spell
from exactcanon.model.layout import Layout
from exactcanon.model.terms import bind, factor_term

DATA = {"g": list("aabb"), "x": ["0.5", "1", "2", "4"], "z": [3, 0, -1, 2], "log(x)": [1, 2, 1, 2]}


def bound(text, covariates=()):
    return bind(parse(text), Layout(DATA), covariates)


def values(text):
    (term,) = bound(f"~ {text}").terms
    return [[F(int(x), d) for x in c.weights] for c, d in zip(term.columns, term.denominators)]


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("I(x^2 - z/3)", lambda x, z: x**2 - F(z, 3)),
        ("I(-x**2 + 2^-1)", lambda x, z: F(1, 2) - x**2),
        ("I(1/x/3 - z - 1e-2)", lambda x, z: 1 / x / 3 - z - F(1, 100)),
        ("I(z - (x - 1) - 2^3^2)", lambda x, z: z - x + 1 - 512),
        ("I(x^70 * abs(z))", lambda x, z: x**70 * abs(z)),
        ("I(x - mean(x))", lambda x, z: x - F(15, 8)),
        ("center(z)", lambda x, z: z - 1),
        ("scale(z, center = TRUE, scale = FALSE)", lambda x, z: z - 1),
        ("standardize(z)", lambda x, z: (z - 1) / F(math.sqrt(10 / 4))),
        ("I(np.power(x, 3) + np.square(z) + pow(2, z))", lambda x, z: x**3 + z**2 + F(2) ** z),
        ("log2(x)", lambda x, z: math.log2(x)),
        ("log(x, base = 4)", lambda x, z: math.log2(x) / 2),
        ("np.sqrt(Q('x'))", lambda x, z: math.sqrt(x)),
        ("I(x^.5 * pi)", lambda x, z: F(math.sqrt(x)) * F(math.pi)),
        ("scale(z)", lambda x, z: (z - 1) / F(math.sqrt(10 / 3))),
    ],
)
def test_arithmetic(text, function):
    assert values(text) == [[function(F(x), z) for x, z in zip(DATA["x"], DATA["z"])]]


def test_polynomials_are_monic_and_orthogonal():
    columns = [[1] * 4, *values("poly(x, degree = 3)")]
    powers = [[1] * 4, *values("poly(x, 3, raw = TRUE)")]
    assert powers[3] == [F(x) ** 3 for x in DATA["x"]]
    for k in range(1, 4):
        assert all(sum(a * b for a, b in zip(columns[k], c)) == 0 for c in columns[:k])
        lower = [a - b for a, b in zip(columns[k], powers[k])]
        assert ec.Matrix([*powers[:k], lower]).rank() == k


def test_one_factor_has_one_spelling():
    model = bound("~ C(G, Sum) + G + as.factor(G):z + x + factor(x)", ["x"])
    assert [term.name for term in model.terms] == ["C(G, Sum)", "C(G, Sum):z", "x", "factor(x)"]
    assert model.find("Z : g").name == "C(G, Sum):z"
    assert factor_term("z:g", Layout(DATA)).columns[0].count == 4


def test_a_column_may_be_named_as_a_call():
    formula = pickle.loads(pickle.dumps(parse("~ log( x ) + `log(x)`")))
    terms = bind(formula, Layout(DATA)).terms
    assert [(t.name, bool(t.numeric)) for t in terms] == [("log(x)", True), ("`log(x)`", False)]


def test_error_is_set_apart():
    formula = parse("1/y ~ Error(B/V - 1) + N*V", strata=True)
    assert (formula.response, formula.strata) == (parse("1 / y ~ 1").response, "~ B/V - 1")
    assert (list(map(spell, formula.terms)), formula.intercept) == (["N", "V", "N:V"], True)
    assert formula.columns == ("N", "V", "y", "B")


def test_order_of_a_power():
    assert parse("~ (a + b + c)^2").misordered == ("a:b", "b")
    assert parse("~ d/(a + b*e + c)^3", hierarchical=True).misordered is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("~ z^2", "I(z^2)"),
        ("log(x) ~ g", "nearest doubles"),
        ("~ x + I(x^2)", "--covariate 'x'"),
        ("~ C(g, Treatment(reference='b'))", "coding"),
        ("~ relevel(factor(g, ordered = FALSE), ref = 'b')", "coding"),
    ],
)
def test_notes(text, said):
    with held_notes() as notes:
        bound(text)
        bound("I(x/3) ~ C(g, contr.sum)*poly(z, 2)")
    assert len(notes) == 1 and said in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("log(z) ~ g", "log of 0 in row 2"),
        ("~ sqrt(z)", "sqrt of -1 in row 3"),
        ("~ I(x/z)", "reciprocal of 0 in row 2"),
        ("~ exp(1000*x)", "exp of 1000 in row 2"),
        ("~ I(g + 1)", "'a' in row 1"),
        ("~ poly(x, 4)", "distinct values, 4"),
        ("~ poly(x, z)", "degree"),
        ("~ factor(g, levels = c('b'))", "levels cannot"),
        ("~ scale(x, center = FALSE)", "only to centre"),
        ("~ pow(x)", "a base and a power"),
        ("x = g z", "put ~ after"),
        ("lm(x ~ g)", "only the formula"),
        ("~ I(eval(x))", "not evaluated"),
        ("~ I(x > 1)", "'>'"),
        ("~ g + offset(x)", "subtract"),
        ("~ g + Error(z)", "analysis of variance"),
        ("~ I(x^99999999)", "limit"),
        ("~ " + "factor(" * 999 + "g", "limit"),
        ("~ I(" + "x + z - " * 999 + "x)", "limit"),
    ],
    ids=lambda x: x[:30],
)
def test_refusals(text, message):
    with pytest.raises(ec.ExactcanonError, match=message):
        bound(text)


def test_a_column_called_pi_is_not_taken_for_the_number():
    layout = Layout(DATA | {"pi": [1, 2, 3, 5]})
    assert bind(parse("pi ~ I(`pi`*np.pi)"), layout).response.numerators.tolist() == [1, 2, 3, 5]
    with pytest.raises(ec.InputError, match="a column too"):
        bind(parse("~ log(pi)"), layout)
