"""Expected mean squares in an anatomy."""

import itertools
import json
import pickle
from fractions import Fraction

import pytest

import exactcanon as ec
from tests.decomposition.test_literal import random_case
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")


@seeds(25)
def test_coefficients_are_the_literal_traces(rng):
    formulae, layout = random_case(rng)
    result = ec.anatomy(formulae, layout, covariates=["x", "z"], random=["B", "S:T", "U"])
    for term in ("B", "S:T", "U"):
        levels = list(zip(*(layout[name] for name in term.split(":"))))
        alike = ec.Matrix([[int(x == y) for y in levels] for x in levels])
        for row in result.rows:
            assert row.ems[term] == (row.projector.matrix @ alike).trace() / row.df
    assert pickle.loads(pickle.dumps(result)) == result


def against(result):
    return {row.sources[-1]: row.denominator and row.denominator[-1] for row in result.rows}


def test_a_three_way_random_model_has_no_test_of_main_effects():
    layout = dict(zip("ABCU", zip(*itertools.product(range(2), range(3), range(2), range(2)))))
    terms = ["A", "B", "C", "A:B", "A:C", "B:C", "A:B:C"]
    result = ec.anatomy("~ (A*B*C)/U", layout, random=terms)
    assert list(result["A"].ems.values()) == [12, 0, 0, 4, 6, 0, 2]
    found = against(result)
    assert (found["A"], found["A#B"], found["A#B#C"]) == (None, "A#B#C", "U[A:B:C]")


def test_a_fixed_term_is_tested_against_its_interaction_with_a_random_one():
    layout = dict(zip("ABU", zip(*itertools.product(range(3), range(4), range(2)))))
    found = against(ec.anatomy("~ (A*B)/U", layout, random=["B", "B:A"]))
    assert found == {"A": "A#B", "B": "A#B", "A#B": "U[A:B]", "U[A:B]": None}


def test_a_random_line_that_holds_fixed_effects_tests_nothing():
    layout = {"B": [1, 1, 2, 2, 2, 3, 3], "T": list("aabbabb"), "U": range(7)}
    assert ec.anatomy("~ B + U", layout, random="B")["B"].ems == {"B": Fraction(16, 7)}
    result = ec.anatomy(["~ U", "~ B + T"], layout, random="B")
    assert result["U", "B"].denominator is None
    assert ec.anatomy(["~ B + U", "~ T"], layout, random="T")["B", "T"].denominator is None


def test_the_command(cli, write):
    path = write(cli("example", "split-plot").out)
    words = "anatomy", path, "~ Block/Plot/Subplot", "~ variety*nitrogen", "--random", "Plot:Block"
    row = json.loads(cli(*words, "--format", "json").out)["rows"][1]
    assert (row["ems"], row["denominator"]) == ({"Plot:Block": "2"}, ["Plot[Block]", "Residual"])
    assert cli(*words, "--format", "csv").out.splitlines()[0].endswith(",EMS Plot:Block")
    refused = cli(*words, "--random", "Site")
    assert refused.status == 2 and "a random term" in refused.err and "'Site'" in refused.err


def test_a_power_in_written_order_is_noted(cli, write):
    rows = itertools.product("01", repeat=3)
    path = write("a,b,c\n" + "".join(",".join(row) + "\n" for row in rows))
    assert "--by-degree" in cli("anatomy", path, "~ (a + b + c)^2").out
    assert "--by-degree" not in cli("anatomy", path, "~ (a + b + c)^2", "--by-degree").out
