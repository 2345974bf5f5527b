import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import exactcanon as ec
from exactcanon.examples import EXAMPLES
from tests.support import PROGRAM

BLOCKED = ["~ Block/Unit", "~ trt"]


@pytest.fixture
def example(cli):
    def save(name):
        Path(f"{name}.csv").write_text(cli("example", name).out)
        return f"{name}.csv"

    return save


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_runs_as_listed(cli, example, name):
    lines = cli("example").out.splitlines()
    _, command, _, *arguments = shlex.split(lines[2 * list(EXAMPLES).index(name) + 1])
    status, out, error = cli(command, example(name), *arguments)
    assert (status, error) == (0, "") and "Residual" in out


def test_anatomy_options(cli, example):
    options = ["--grand-mean", "--labels", "terms", "--contrasts", "--format", "json"]
    document = json.loads(cli("anatomy", example("pbibd2"), *BLOCKED, *options).out)
    assert document["structures"][0]["sources"] == ["Mean", "Block", "Block:Unit"]
    assert document["contrasts"][0]["eigenvectors"][0]["labels"] == list("123456")
    assert "3/160" in cli("anatomy", "pbibd2.csv", *BLOCKED, "--all-criteria").out


def test_design(cli, write):
    path = write("0 1 3")
    (full,) = json.loads(cli("design", path, "--cyclic", 7, "--format", "json").out)["designs"]
    (brief,) = json.loads(
        cli("design", path, "--cyclic", 7, "--only", "efficiency", "--format", "json").out
    )["designs"]
    assert brief.items() < full.items() and "mv" not in brief
    assert (full["a"], full["e"], full["mv"]) == (
        "7/9",
        {"approx": 7 / 9, "rational": "7/9"},
        "7/9",
    )
    assert full["pairwise_variances"] == [{"value": "6/7", "pairs": 21}]
    assert "Component 2: c, d" in cli("design", write("a b\nc d")).out
    assert cli("design", path, "--extrep", "d.xml").status == cli("verify", "d.xml").status == 0


def test_anova_with_a_hypothesis(cli, write):
    data, rows = write("A,y\na,1\na,2\nb,4\nb,7\nb,NA\n"), write("A[b],A[a]\n1,-1\n", "l.csv")
    document = json.loads(
        cli("anova", data, "y ~ A", "--type", 1, "--hypothesis", rows, "--format", "json").out
    )
    assert document["tables"]["1"][0]["ss"] == document["hypothesis"]["ss"] == "16"
    assert (
        document["residual"]["df"],
        document["dropped"],
        document["hypothesis"]["estimates"],
    ) == (2, 1, ["4"])
    assert "Dropped 1 row" in cli("anova", data, "y ~ A", "--format", "csv").err
    assert "-L2" in cli("estimable", data, "y ~ A").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["anatomy", "absent.csv", "~ A"], "absent.csv: cannot read it"),
        (["anatomy", ".", "~ A"], "cannot read it"),
        (["anatomy", "pbibd2.csv", "~ Blok"], "no column 'Blok'"),
        (["anatomy", "pbibd2.csv", "~ Block +"], "at its end"),
        (["anatomy", "pbibd2.csv", "~ Block", "--covariate", "z"], "no column 'z'"),
        (["anatomy", "pbibd2.csv", "~ Block", "-o", "pbibd2.csv"], "already an input"),
        (["anatomy", "pbibd2.csv", "~ Block", "-o", "absent/out.txt"], "no such folder"),
        (["anatomy", "pbibd2.csv", "~ Block", "--plot", "a.bmp"], "must end in"),
        (["anatomy", "pbibd2.csv", "~ Block", "--encoding", "klingon"], "no text encoding"),
        (["anatomy", "pbibd2.csv"], "Missing argument"),
        (["anova", "pbibd2.csv", "~ Block"], "no response"),
        (["anova", "pbibd2.csv", "trt ~ Unit", "--strata", "~ Block", "--type", "4"], "1, 2 or 3"),
        (["design", "pbibd2.csv", "--id", "x"], "no design 'x'"),
        (["survey", "absent", "--out", "r.jsonl"], "no such file"),
        (["summary", "pbibd2.csv"], "not part of a survey"),
        (["example", "x"], "no example 'x'"),
    ],
)
def test_bad_input(cli, example, arguments, message):
    before = Path(example("pbibd2")).read_text()
    status, out, error = cli(*arguments)
    assert (status, out) == (2, "") and message in error
    assert [path.read_text() for path in Path().iterdir()] == [before]


def test_help_imports_nothing_heavy():
    code = "import sys, exactcanon.cli; print(*{'numpy', 'flint', 'pandas'} & sys.modules.keys())"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip()
        == b""
    )
    assert (
        b"anatomy" in subprocess.run([*PROGRAM, "--help"], capture_output=True, check=True).stdout
    )


def test_the_public_names_all_exist():
    assert "BlockDesign" in ec.__all__ and set(ec.__all__) <= set(dir(ec))
    assert [getattr(ec, name).__name__ for name in ec.__all__] == ec.__all__
    assert all(getattr(ec, name).__doc__ for name in ec.__all__)
    assert not hasattr(ec, "Layout")


def test_a_result_prints_itself_however_it_was_imported():
    code = "from exactcanon.exact.spectrum import Spectrum; print(Spectrum({1: 2}).report('csv'))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == ["Value,Multiplicity,Degree", "1.00000000000000,2,1"]
