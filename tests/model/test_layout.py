from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon.model.layout import Layout


@pytest.mark.parametrize(
    ("formula", "layout", "message"),
    [
        ("~ Blok", {"Block": [1, 2]}, "no column 'Blok'; there are 'Block'"),
        ("~ ab", {"Ab": [1, 2], "AB": [1, 2]}, "could be any"),
        ("~ A", {"A": [1, None, 2]}, "'A' has no value in row 2"),
        ("~ A", pd.DataFrame({"A": [1, 2, np.nan]}), "row 3"),
        ("~ A", pd.DataFrame({"A": pd.array([1, None], "Int64")}), "row 2"),
        ("~ A", {"A": [1]}, "at least two units"),
        ("~ A + B", {"A": [1, 2], "B": [1]}, "'B' has 1 values"),
        ("~ x", {"x": ["1", "abc"]}, "'x' has 'abc' in row 2"),
        ("y ~ A", {"A": [1, 2], "y": [1, 2]}, "has a response"),
        ("~ A", "trial.csv", "read_layout"),
    ],
)
def test_bad_layouts_name_the_culprit(formula, layout, message):
    with pytest.raises(ec.InputError, match=message):
        ec.structure(formula, layout, covariates=["x"] * (formula == "~ x"))


def test_levels_sort_by_value_unless_categorical():
    frame = pd.DataFrame(
        {"A": ["10", "9", "b", "2.5"], "B": pd.Categorical(list("hlml"), list("xlmh"))}
    )
    assert Layout(frame).factor("a").levels == ("2.5", "9", "10", "b")
    assert Layout(frame).factor("B").levels == ("l", "m", "h")


@pytest.mark.parametrize("column", [[0.1, 0.25], np.float32([0.1, 0.25]), ["1/10", "2.5e-1"]])
def test_a_float_means_its_shortest_decimal(column):
    x = Layout(pd.DataFrame({"x": column})).covariate("x")
    assert [Fraction(int(n), x.denominator) for n in x.numerators] == [
        Fraction(1, 10),
        Fraction(1, 4),
    ]


@pytest.mark.parametrize(
    "levels", [["A", "a"], ["1", "1.0"], [1, "1"], ["01", "1"], ["a b", "a  b"]]
)
def test_levels_that_look_alike_are_kept_apart_with_a_word(levels):
    with pytest.warns(ec.ExactcanonWarning, match="differ only in"):
        assert ec.structure("~ T", {"T": levels}).df == (1,)


@pytest.mark.parametrize("values", [[1.5, 2.25, 3.1, 0.7, 9.2, 4.4], [12, 57, 33, 90, 71, 48]])
def test_measurements_used_as_a_factor(values):
    with pytest.warns(ec.ExactcanonWarning, match="--covariate 'x'"):
        ec.structure("~ x", {"x": values})
    assert ec.structure("~ plot", {"plot": [101, 102, 103, 201, 202, 203]}).df == (5,)


@pytest.mark.parametrize(
    "slip", ["Alpha.", "\u0410lpha", "**Alpha**", "<b>Alpha</b>", "\x1b[1mAlpha\x1b[0m"]
)
def test_a_level_with_a_stray_mark_is_kept_apart_aloud(slip):
    with pytest.warns(ec.ExactcanonWarning, match="stray marks"):
        found = ec.structure("~ gen", {"gen": ["Alpha", slip, "Beta", "Beta"]})
    assert found["gen"].df == 2
