"""What people type, and what they are told."""

import itertools
import json
import pickle
from decimal import Context, Decimal
from fractions import Fraction as F

import pandas as pd
import pytest

import exactcanon as ec
from exactcanon.exact.derived import incomplete_beta, square_root
from exactcanon.linear import strata
from exactcanon.reports import linear as reports

CELLS = list(itertools.product(range(3), range(2), range(2))) * 2
BALANCED = dict(zip("ABC", zip(*CELLS))) | {"y": [n**3 % 23 for n in range(24)], "x": range(24)}
LOST = {name: column[1:] for name, column in BALANCED.items()}


def document(result):
    return json.loads(result.report("json"))


def errors(formula, random, **options):
    lines = ec.anova(formula, BALANCED, random=random, **options).tables.values()
    return {line.source: line.test and line.test.error.source for line in itertools.chain(*lines)}


def test_each_f_finds_its_error():
    assert errors("y ~ A*B", ["B", "B:A"]) == {"A": "A:B", "B": "A:B", "A:B": "Residual"}
    found = errors("y ~ A*B*C", ["A", "B", "C", "A:B", "A:C", "B:C", "A:B:C"])
    assert (found["A"], found["A:B"], found["A:B:C"]) == (None, "A:B:C", "Residual")


def test_a_line_with_fixed_effects_in_it_tests_no_variance():
    assert errors("y ~ A + x", "A", type=1, covariates="x")["A"] is None
    assert errors("y ~ A + x", "A", type=2, covariates="x")["A"] == "Residual"


def test_expectations_are_reported():
    result = ec.anova("y ~ A*B", BALANCED, type="iii", random=["B", "A:B"])
    row = document(result)["tables"]["3"][0]
    assert row["ems"] == {"B": "0", "A:B": "4"}
    assert F(row["test"]["f"]) == result["A"].ms / result["A:B"].ms
    assert list(result.to_frame()["EMS B"][:3]) == [0, 12, 0]


@pytest.mark.parametrize(
    ("formula", "type", "said"),
    [
        ("y ~ A*B*C", 3, None),
        ("y ~ A + B - 1", 1, None),
        ("y ~ A + N", 1, None),
        ("y ~ A + N", 3, "A has 0 df, not 2"),
        ("y ~ N + A", 1, "A has 0 df, not 2"),
        ("y ~ A + M", 1, "M has 2 df, not 3.*disconnected"),
        ("y ~ A*E", 3, "A:E has at most 1 df, not 2, since 1 of its 6 cells is empty"),
        ("y ~ A*x", 2, "car and statsmodels"),
        ("y ~ A*x", 3, None),
        ("y ~ A*x + Error(B)", 2, "car and statsmodels"),
        ("y ~ N + A + Error(B)", 1, "No df are left in any stratum for 'A'"),
        ("sqrt(y) ~ A", 3, "nearest doubles"),
    ],
)
def test_notes(formula, type, said):
    data = BALANCED | {
        "N": [2 * a + b for a, b, _ in CELLS],
        "M": [2 * (a == 2) + b for a, b, _ in CELLS],
        "E": [a and b for a, b, _ in CELLS],
    }
    notes = document(ec.anova(formula, data, type=type, covariates="x")).get("notes", [])
    assert len(notes) == bool(said)
    assert not said or pd.Series(notes).str.contains(said).all()


def test_error_is_strata():
    first = ec.anova("y ~ (A + B)^2 + Error(factor(C))", BALANCED, type="II")
    second = ec.anova("y ~ A*B", BALANCED, strata="~ C", type=2)
    assert list(first.strata.values()) == list(second.strata.values())
    assert pickle.loads(pickle.dumps(first)).anatomy == first.anatomy


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("y ~ A + Error(B)", {"strata": "~ C"}, "no other strata"),
        ("y ~ A + Error(B) + Error(C)", {}, "once"),
        ("y ~ A*Error(B)", {}, "needs a term"),
        ("y ~ A + Error(B)", {"type": 4}, "one type"),
        ("y ~ A", {"type": "V"}, "I to IV"),
        ("y ~ A", {"random": ["A:B", "B:A"]}, "the same random term"),
        ("y ~ A + x", {"random": "x", "covariates": "x"}, "factors alone"),
    ],
)
def test_refusals(formula, options, message):
    with pytest.raises(ec.InputError, match=message):
        ec.anova(formula, BALANCED, **options)


def test_a_costly_anatomy_is_left_out_for_people_but_not_for_programs(monkeypatch):
    monkeypatch.setattr(strata, "_COSTLY_DF", 1)
    assert "--efficiencies" not in ec.anova("y ~ A + Error(B)", BALANCED).report()
    result = ec.anova("y ~ A + Error(B)", LOST)
    assert "--efficiencies" in result.report() and "anatomy" not in vars(result)
    assert "anatomy" in document(result) and "notes" not in document(result)
    assert "A" in result.to_frame()
    asked, declined = (reports.strata(result, choice) for choice in (True, False))
    assert asked.tables()[0].columns[-1].name == "A" and not asked.tables()[0].notes
    assert "anatomy" not in declined.document() and declined.main_table().columns[-1].name == "p"


def test_large_strata_that_are_not_orthogonal_make_the_anatomy_costly(monkeypatch):
    monkeypatch.setattr(strata, "_COSTLY_DF", 3)
    assert "--efficiencies" in ec.anova("y ~ I(x) + Error((A:C)*B)", LOST).report()
    assert "--efficiencies" not in ec.anova("y ~ I(x) + Error((A:C)/B)", LOST).report()


def test_a_note_says_when_r_would_take_the_terms_in_another_order():
    def noted(formula, data, **options):
        return "--by-degree" in ec.anova(formula, data, **{"type": 1, **options}).report()

    assert noted("y ~ A*B*C", LOST) and noted("y ~ A*B + x + Error(C)", BALANCED, covariates="x")
    assert noted("y ~ A:B + A", BALANCED)
    assert not noted("y ~ A*B*C", BALANCED) and not noted("y ~ A*B", LOST)
    assert not noted("y ~ A*B*C", LOST, by_degree=True) and not noted("y ~ A*B*C", LOST, type=2)


def test_hypotheses_go_by_their_labels():
    result = ec.anova("y ~ B", BALANCED)
    weights = {"B[1]": 1, "B[0]": -1, "Intercept": 0}
    forms = [
        pd.Series(weights),
        [pd.Series(weights)],
        pd.DataFrame([weights]),
        pd.Series([0, -1, 1]),
    ]
    assert {result.test(form) for form in forms} == {result.test(weights)}


def test_results_cannot_be_changed():
    result, found = (
        ec.anova("y ~ A", BALANCED, means="A", random="A"),
        ec.estimable("~ A", BALANCED),
    )
    layered = ec.anova("y ~ A + Error(B)", BALANCED)
    for mapping in (result.tables, result.means, result["A"].ems, layered.strata, found.types[3]):
        with pytest.raises(TypeError):
            mapping.clear()


@pytest.mark.parametrize("power", [5000, 10**9])
def test_a_tiny_p_value(power):
    """With 2 df above, the tail is a power."""
    p = incomplete_beta(F(1, 30), F(power), F(1))
    expected = Context(30, Emin=-(10**12)).power(30, -power)
    assert Decimal(p.digits(12)) == Decimal(f"{expected:.11e}")
    assert f"{p:.3e}" == f"{expected:.3e}"
    assert (float(p), round(p, 5), f"{p:.3f}") == (0, 0, "0.000")
    assert 0 < p < 1e-300 and incomplete_beta(F(1, 40), F(power), F(1)) < p


def test_a_format_code_with_no_precision_rounds_once():
    for n in range(2, 60):
        if not isinstance(root := square_root(F(n, 7)), F):
            assert f"{root:g}" == root.digits(17)
