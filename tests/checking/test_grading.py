import csv
import itertools
import json
import pickle
import re
import shutil
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon import testing
from tests.support import ROOT

HEADER = "case,stratum,type,source,figure,value\n"


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    ec.write_vectors(folder)
    return folder


def keeping(suite, folder, *names):
    """Return a suite of fewer cases, which is quicker to grade."""
    index = json.loads((suite / "index.json").read_text())
    index["cases"] = [case for case in index["cases"] if case["name"] in names]
    shutil.copytree(suite, folder)
    (folder / "index.json").write_text(json.dumps(index))
    return folder


@pytest.fixture(scope="module")
def few(suite, tmp_path_factory):
    names = ("pbibd2", "split-plot", "empty-cells", "row-column-disconnected", "controls-augmented")
    return keeping(suite, tmp_path_factory.mktemp("few") / "suite", *names)


def test_the_right_answers_are_whole_and_have_no_fault(suite):
    result = testing.grade(suite, suite / "answers.csv", digits=15)
    assert result
    assert not result.left_out
    assert not any(case.left_out for case in result.cases)
    assert pickle.loads(pickle.dumps(result)) == result


def test_any_one_wrong_figure_is_a_fault(suite, tmp_path):
    for name in ("pbibd2", "empty-cells", "row-column-disconnected"):
        folder = keeping(suite, tmp_path / name, name)
        with (suite / "answers.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row["case"] == name]
        table = {column: [row[column] for row in rows] for column in rows[0]}
        for i, value in enumerate(map(float, table["value"])):
            spoilt = [*table["value"][:i], value * 1.0001 + 1e-3, *table["value"][i + 1 :]]
            assert len(testing.grade(folder, table | {"value": spoilt}).cases[0].faults) == 1


WITHIN = "pbibd2,Unit[Block],,trt"


@pytest.mark.parametrize(
    ("rows", "kinds"),
    [
        ([f"{WITHIN},order,1"], ["merged"]),
        ([f"{WITHIN},order,3", f"{WITHIN},aefficiency,0.9"], ["split"]),
        ([f"{WITHIN},factor,{x}" for x in (1, 1, 0.75, "3/4", 0.75)], ["multiplicity"]),
        ([f"{WITHIN},factor,{x}" for x in (1, 1, 1, 0.75, 0.75, 0)], []),
        ([f"{WITHIN},factor,1", f"{WITHIN},order,1"], ["rank"]),
        ([f"{WITHIN},aefficiency,NA"], ["inaccurate"]),
        ([f"{WITHIN},aefficiency,#DIV/0!"], ["inaccurate"]),
        (['empty-cells,,Type III,"C(B, Sum):C(A)",df,2', "empty-cells,,I,factor(A),df,2"], []),
        (["split-plot,Block,,variety*nitrogen,df,0", "split-plot,Block,,,df,2"], []),
        (["split-plot,Block,,variety,factor,1e-9"], ["rank"]),
        (["split-plot,Block,,variety,aefficiency,1"], ["rank"]),
        (["empty-cells,NA,III,a * b,df,4", "empty-cells,,1,Residuals,df,6"], ["rank"]),
        (
            ["row-column-disconnected,,,,factor,1", "row-column-disconnected,,,,mean_variance,Inf"],
            [],
        ),
        ([f"row-column-disconnected,,,,factor,{x}" for x in (1, -1e-17)], []),
        (["row-column-disconnected,,,,max_variance,1e16"], ["rank"]),
    ],
)
def test_kinds_of_fault(cli, few, write, rows, kinds):
    outcome = cli("grade", few, write(HEADER + "\n".join(rows)), "--format", "json")
    report = json.loads(outcome.out)
    assert [fault["kind"] for fault in report["cases"][0]["faults"]] == kinds
    assert (outcome.status, len(report["left_out"])) == (1 if kinds else 0, 4)


def test_the_digits_that_are_required(cli, few, write):
    answers = write("value,figure,source,stratum,case\n0.88235,aefficiency,trt,Unit[Block],pbibd2")
    assert [cli("grade", few, answers, "--require", n).status for n in (5, 6)] == [0, 1]
    assert testing.grade(few, answers).cases[0].digits == 5


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no rows"),
        ("pbibd3,,,,a,1", r"line 2\): 'pbibd3' is not a case"),
        ("pbibd2,,,,a,1", "needs its stratum"),
        ("pbibd2,Unit,,trt,df,1", "'Unit' is not a stratum"),
        ("empty-cells,,4,A,df,1", "'4' is not a type"),
        (f"{WITHIN},ss,1", "'ss' is not a figure"),
        (f"{WITHIN},df,five", "'five' is not a number"),
        (f"{WITHIN},df,5\n{WITHIN},df,5", "line 3.*given twice"),
    ],
)
def test_bad_answers(few, write, rows, message):
    with pytest.raises(ec.InputError, match=message):
        testing.grade(few, write(HEADER + rows))


def test_a_suite_is_neither_guessed_at_nor_overwritten(cli, suite, tmp_path, write):
    mine = write(f"{HEADER}{WITHIN},df,5")
    assert "no index.json" in cli("grade", tmp_path, mine).err
    folder = keeping(suite, tmp_path / "copy", "pbibd2")
    for name in ("pbibd2.csv", "pbibd2.json", "answers.csv"):
        assert "already an input" in cli("grade", folder, mine, "-o", folder / name).err
    (folder / "pbibd2.json").write_text("{}")
    assert "not as exactcanon vectors wrote it" in cli("grade", folder, mine).err
    shutil.copy(mine, folder / "answers.csv")
    assert "answers.csv exists" in cli("vectors", folder).err


def literal_figures(data, model):
    """Generalized least squares on the n x n matrices, in floating point."""
    if "carryover" in model:
        data["carryover"] = data.groupby("Subject")["trt"].shift()
    terms = {
        x: pd.get_dummies(data[x]).to_numpy(float) for x in re.findall(r"\w+", model["eliminate"])
    }
    covariance = np.eye(len(data))
    for name, ratio in model.get("ratios", {}).items():
        z = terms.pop(name)
        covariance += float(Fraction(ratio)) * z @ z.T
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    fixed = whiten @ np.hstack([np.ones((len(data), 1)), *terms.values()])
    indicators = pd.get_dummies(data["trt"])
    left = whiten @ indicators.to_numpy(float)
    left -= fixed @ np.linalg.pinv(fixed, 1e-10) @ left
    root = np.sqrt(indicators.sum().to_numpy())
    factors = np.linalg.eigvalsh(left.T @ left / np.outer(root, root))[1:]
    yield from (("factor", x) for x in factors)
    if factors[0] > 1e-9:
        inverse = pd.DataFrame(np.linalg.pinv(left.T @ left, 1e-12), *[indicators.columns] * 2)
        controls = model.get("controls", [])
        for prefix, pairs in {
            "": itertools.combinations(inverse, 2),
            "control_": itertools.product(controls, inverse.columns.difference(controls)),
        }.items():
            if found := [inverse[x][x] + inverse[y][y] - 2 * inverse[x][y] for x, y in pairs]:
                yield f"{prefix}mean_variance", np.mean(found)
                yield f"{prefix}max_variance", max(found)


def test_the_designs_agree_with_a_plain_float_program(suite):
    index = json.loads((suite / "index.json").read_text())["cases"]
    hard = ("row-column-tiny", "random-blocks-huge")
    rows = [
        (case["name"], *figure)
        for case in index
        if "model" in case and case["name"] not in hard
        for figure in literal_figures(pd.read_csv(suite / f"{case['name']}.csv"), case["model"])
    ]
    result = testing.grade(
        suite, pd.DataFrame(rows, columns=["case", "figure", "value"]), digits=10
    )
    assert result
    assert len(result.cases) == 12


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_manuals_script_shows_that_dae_merges_factors(suite, tmp_path, write):
    manual = (ROOT / "notes/oracle.md").read_text("utf-8")
    script = write(re.search(r"```r dae.R\n(.*?)```", manual, re.S)[1], "dae.R")
    folder = keeping(suite, tmp_path / "two", "split-plot", "close-factors-1")
    done = subprocess.run(["Rscript", script, folder], capture_output=True, text=True)
    if "there is no package called" in done.stderr:
        pytest.skip("R's dae or jsonlite is not installed")
    easy, close = testing.grade(folder, write(done.stdout)).cases
    assert (easy.faults, {fault.kind for fault in close.faults}) == ((), {"merged"})


def test_a_series_of_counts():
    exact = ec.Spectrum({"3/4": 2, 1: 3})
    values = pd.Series([0.75, 0.75, 1, 1, 1])
    for found in (values, values.value_counts(), values.astype("category").value_counts() * 1.0):
        assert testing.compare_spectrum(found, exact)
    split = pd.Series({0.75: 1, 0.75 + 1e-15: 1, 1: 3, 0.5: 0})
    assert list(testing.compare_spectrum(split, exact).faults) == ["split"]
    for ones in (pd.Series({1: 3}), pd.Series([1, 1, 1])):
        assert testing.compare_spectrum(ones, ec.Spectrum({1: 3}))
    with pytest.raises(ec.InputError, match="not a count"):
        testing.compare_spectrum({0.75: 2.5, 1: 3}, exact)
    with pytest.raises(TypeError):
        testing.compare_spectrum(split, exact).faults.clear()


def test_strategies_draw_what_they_say_and_shrink():
    hypothesis = pytest.importorskip("hypothesis")
    seeded = hypothesis.settings(
        derandomize=True,
        database=None,
        max_examples=40,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        deadline=None,
        suppress_health_check=[hypothesis.HealthCheck.too_slow],
    )

    @seeded
    @hypothesis.given(
        testing.block_designs(max_treatments=20, max_block_size=3, binary=True),
        testing.unbalanced_layouts(["P", "Q"], max_levels=3, empty_cells=False),
    )
    def check(design, table):
        assert design.a > 0
        assert all(len(set(block)) == len(block) <= 3 for block in design.blocks)
        assert pd.crosstab(table["P"], table["Q"]).min(axis=None) >= 1

    check()
    designs = testing.block_designs(connected=False)
    assert hypothesis.find(designs, lambda x: x.a == 0, settings=seeded).blocks == ((1,), (2,))

    def types_differ(table):
        return len({ec.anova("y ~ A + B", table, type=n)["A"].ss for n in (1, 2)}) > 1

    assert (
        len(hypothesis.find(testing.unbalanced_layouts(), types_differ, settings=seeded)["y"]) < 5
    )


def test_hypothesis_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    with pytest.raises(ec.InputError, match="need the package hypothesis"):
        testing.block_designs()
