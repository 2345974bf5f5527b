"""No output takes the place of an input, and names of files are treated as a shell would."""

import os
import subprocess

import pytest

from exactcanon.cli import wildcards
from exactcanon.cli.program import program
from tests.support import PROGRAM

BLOCKS = "1 2\n2 3\n3 1\n"


@pytest.fixture
def plan(write, tmp_path):
    (tmp_path / "plans").mkdir()
    write("id,file,A\nt,plans/ring.svg,0.75\n", "table.csv")
    return write(BLOCKS, "plans/ring.svg")  # a name that --plot takes too


@pytest.mark.parametrize(
    "command",
    [
        "design plans/ring.svg -o plans/../plans/ring.svg",
        "design plans/ring.svg --extrep hard",
        "design soft -o hard",
        "design table.csv --extrep plans/ring.svg",
        "design table.csv --plot plans/ring.svg",
        "anatomy soft ~A --hasse plans/ring.svg",
        "survey plans --out hard",
        "survey table.csv --out plans/ring.svg",
        "verify table.csv -o soft",
        "survey plans --out results -o plans/ring.svg",
        "survey plans --out results --plot plans/ring.svg",
        "survey table.csv --out results -o hard",
    ],
)
def test_an_input_is_never_replaced(cli, plan, command):
    os.link(plan, "hard")
    os.symlink(plan, "soft")
    outcome = cli(*command.split())
    assert outcome.status == 2
    assert "already an input" in outcome.err
    assert plan.read_text() == BLOCKS


def test_redirected_standard_input_is_an_input(plan):
    with plan.open() as file:
        done = subprocess.run(
            [*PROGRAM, "design", "-", "-o", plan], stdin=file, capture_output=True
        )
    assert (done.returncode, plan.read_text()) == (2, BLOCKS)
    assert b"already an input" in done.stderr


def test_outputs_must_differ_but_may_replace_old_ones(cli, plan):
    assert "already an output" in cli("design", plan, "-o", "x", "--extrep", "./x").err
    assert [cli("design", plan, "-o", "x").status for _ in range(2)] == [0, 0]
    assert cli("design", plan, "-o", os.devnull, "--extrep", os.devnull).status == 0


def test_a_name_that_suggests_another_format(cli, plan, tmp_path):
    assert "--format html" in cli("design", plan, "-o", "report.HTML").err
    assert (tmp_path / "report.HTML").read_text() == cli("design", plan).out
    assert not cli("design", plan, "-o", "report.html", "--format", "text").err
    assert not cli("design", plan, "-o", "report.txt").err


def test_on_windows_only_names_of_files_are_expanded(cli, write, monkeypatch, tmp_path):
    for command in program.commands.values():
        for parameter in command.params:
            monkeypatch.setattr(parameter, "callback", parameter.callback)
    wildcards.expand_in_files(program)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    write(BLOCKS, "a.txt"), write(BLOCKS, "b.txt")
    write("A,y\n1,1\n1,2\n2,4\n2,*\n", "~A.csv")
    assert cli("survey", "~/*.txt", "--out", "~/results").status == 0
    assert (tmp_path / "results").read_text().count('"id"') == 2
    assert "matches 2 files" in cli("show", "*.txt").err
    assert cli("anatomy", "*.csv", "~A*", "--missing", "*").err.count("'~A*'") == 1
    assert cli("anova", "*.csv", "y ~ A", "--missing", "*").status == 0
