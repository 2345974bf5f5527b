"""The command show, and the line of account in every other report."""

import json

import pytest

import exactcanon as ec

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")

PASTED = "North field trial\n1 2 4\n2 3 5\n3 4\n\n214\n\n4 5 7\n5 6 1\n6 7 2\n7 1 3\n"
DESIGNS = [
    PASTED,
    "{(0,0),(0,1)} {(0,0),(1,1)} {(0,1),(1,1)}",
    "Old A, Old B\nOld B, New C\nNew C, Old A\nOld A, Old B",
    "rep,block,gen,y\n1,1,a,3\n1,1,b,\n1,2,c,4\n1,2,d,5\n2,1,a,4\n2,1,c,5\n2,2,b,6\n2,2,d,7",
    "id,blocks\nx,1 2; 2 3\ny,1 2; 1 3; 2 3",
]


def contents(path):
    return [[list(map(str, block)) for block in x.blocks] for x in ec.read_designs(path)]


@pytest.mark.parametrize("format", ["text", "json", "csv", "markdown", "latex"])
@pytest.mark.parametrize("text", DESIGNS, ids=range(5))
def test_a_design_reads_back(cli, write, text, format):
    path = write(text)
    assert contents(write(cli("show", path, "--format", format).out, "again")) == contents(path)


@pytest.mark.parametrize("format", ["text", "csv", "markdown", "latex"])
def test_a_table_reads_back(cli, write, format):
    path = write("Trial\ndose;kind of seed;y\nlo;Old A;-4,5\nhi;New B;\nlo;New B;3\nhi;Old A;2\n")
    again = write(cli("show", path, "--format", format).out, "again")
    assert ec.read_layout(again).to_dict("list") == ec.read_layout(path).to_dict("list")


def test_the_account_and_the_slips(cli, write):
    shown = json.loads(cli("show", write(PASTED), "--format", "json").out)
    assert shown["read_as"] == "a list with a block on each line"
    assert shown["passed_over"] == [
        {"line": 1, "text": "North field trial", "role": "a title"},
        {"line": 6, "text": "214", "role": "a page number"},
    ]
    assert shown["slips"] == [
        "block 3 (line 4) has size 2, where the others have 3",
        "'6', first in block 5 (line 9), has replication 2, where most treatments have 3",
    ]


def test_a_list_that_reads_two_ways_is_not_shown_as_a_table(cli, write):
    assert "incidence matrix" in cli("show", write("1 1 0 0\n0 1 1 0\n0 0 1 1")).err


def test_slips_in_a_table(cli, write):
    rows = ["lo,4", "lo,5.O", "lo,3", "hi,2", "hi,1", "hi,6", "hj,7"]
    out = cli("show", write("\n".join(["dose,y", *rows]))).out
    assert "'hj' in 'dose', row 7 (line 8), occurs only once" in out
    assert "'5.O' in 'y', row 2 (line 3), is not a number" in out


def test_other_reports_say_how_a_file_was_read_unless_it_was_plain(cli, write):
    def notes(text):
        return json.loads(cli("design", write(text), "--format", "json").out).get("notes", [])

    assert notes("1 2\n2 3 # checked") == []
    (note,) = notes("Rep I   Rep II\n1 2     1 3\n3 4     2 4")
    assert note.startswith("input.txt was read as replicates side by side")


def test_a_plan_is_drawn(cli, write, tmp_path):
    pytest.importorskip("matplotlib")
    assert cli("show", write("A B\nB A"), "--grid", "--plot", "plan.svg").status == 0
    assert "<svg" in (tmp_path / "plan.svg").read_text()
    assert "a plot shows" in cli("show", write("x,y\n1,2\n1,3\n2,2"), "--plot", "p.svg").err
