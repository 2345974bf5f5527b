"""Each form and habit on a small file, and the files that only look like them."""

import io
import re
import shlex

import pytest

import exactcanon as ec
from exactcanon.reading.options import DesignOptions, Options

SQUARE = "ab cd ac bd"

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")


def blocks(text, **options):
    (design,) = ec.read_designs(io.StringIO(text), **options)
    return " ".join("".join(map(str, block)) for block in design.blocks)


def table(text, **options):
    found = ec.read_layout(io.StringIO(text), **options).to_dict("list")
    return {name: " ".join(cell or "?" for cell in cells) for name, cells in found.items()}


@pytest.mark.parametrize(
    "text",
    [
        "Rep. I Rep. II\na b a c\nc d b d",
        "First replicate   Second replicate\na b               a c\nc d               b d",
        "Block  Rep I   Rep II\n1      a b     a c\n2      c d     b d",
        "  Rep 1     Rep 2\n  B1 B2     B1 B2\n  a  c      a  b\n  b  d      c  d",
        "Block Plots   Block Plots\n1     a b     3     a c\n2     c d     4     b d",
        "a,b,,a,c\nc,d,,b,d",
        "Rep,Block 1,Block 2\n1,a,c\n,b,d\n2,a,b\n,c,d",
        "Rep Block  Plot 1 Plot 2\n1   1      a      b\n    2      c      d\n"
        "2   1      a      c\n    2      b      d",
        "| Day | Early | Late |\n|-|-|-|\n|Mon|a|b|\n|Tue|c|d|\n|Wed|a|c|\n|Thu|b|d|",
        "   block\ntrt 1 2 3 4\n  a 1 0 1 0\n  b 1 0 0 1\n  c 0 1 1 0\n  d 0 1 0 1",
        "Block,a,b,c,d,Total\n1,x,x,,,2\n2,,,x,x,2\n3,x,,x,,2\n4,,x,,x,2",
        "The blocks are a b; c\nd; a c; and b d.",
        "sep=;\nplot1;plot2;Block\na;b;1\nc;d;2\na;c;3\nb;d;4",
        "a,\nb; c,\nd; a, c; b,\nd",
        "a-b, c-d, a-c, b-d",
        "1 a b\n2 c d\n3 a c\n4 b d",
        "a b\nc d†\n- 12 -\na c\nb d\n† lost to frost",
        "Block 1\na\nb\nBlock 2\nc\nd\nBlock 3\na\nc\nBlock 4\nb\nd",
        "year,block,hybrid\n7,1,a\n7,1,b\n7,2,c\n7,2,d\n8,1,a\n8,1,c\n8,2,b\n8,2,d",
        "BLOCK_NO,ENTRY_NO\n1,a\n1,b\n2,c\n2,d\n2,Filler\n3,a\n3,c\n3,\n4,b\n4,d",
    ],
    ids=range(20),
)
def test_form(text):
    assert blocks(text) == SQUARE


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{(1,2),(3,4)}\n{(1,3),(2,4)}", "12 34 13 24"),
        ("1 2 3; 4 5\n1 4; 2 3 5", "123 45 14 235"),
        ("1 4 2 5\n2 5 3 6\n3 6 1 4\n" * 3, " ".join(["1425 2536 3614"] * 3)),
        ("(1,2), (3,4), (1,3),\n(1,2), (3,3), (2,4)", "12 34 13 12 33 24"),
        (
            "Kx1 Kx3 Kx2\nKx4 Kx7 Kx8\nKx5 Kx8 Kx7\nKx6 Kx8 Kx7",
            "Kx1Kx3Kx2 Kx4Kx7Kx8 Kx5Kx8Kx7 Kx6Kx8Kx7",
        ),
        ("K-1 K-2, K-3 K-4,\nK-1 K-2, K-3 K-5", "K-1K-2 K-3K-4 K-1K-2 K-3K-5"),
        ("1 2\n3 4;\n1 3\n2 4;", "12 34 13 24"),
        ("0 0 1\n0 1 1", "001 011"),
        ("1 A B\n2 A B\n3 A B", "1AB 2AB 3AB"),
        ("Ctrl Std 1\nCtrl Std 2\nCtrl Std 3", "CtrlStd1 CtrlStd2 CtrlStd3"),
        ("1 2\n2 3\n1 3\n4", "12 23 13 4"),
        ("B1,B2,B3\nG1,G2,G3\nG2,G3,G1", "G1G2 G2G3 G3G1"),
    ],
)
def test_what_only_looks_like_another_form(text, expected):
    assert blocks(text) == expected


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1 1 0 0\n0 1 1 0\n0 0 1 1", ["1 12 23 3", "12 23 34", "1100 0110 0011"]),
        ("1 1 2\n2 2 3\n3 3 1", ["12 23 31", "112 223 331"]),
        ("1 2    3 4\n1 5    2 6", ["12 15 34 26", "1234 1526"]),
        ("Day 1,Day 2,Day 3\n1,2,3\n2,3,1", ["123 231", "12 23 31"]),
        ("1 2; 1 3 4 5; 2 3\n4 5; 3 5", ["12 1345 23 45 35", "12 1345 2345 35"]),
        ("{(1,2),(1,3)} {(1,2),(2,3)}", ["12 13 12 23", "(1,2)(1,3) (1,2)(2,3)"]),
        ("block,entry,variety\n1,a,x\n1,b,y\n2,a,y\n2,b,z", ["ab ab", "xy yz"]),
    ],
)
def test_two_readings_are_shown_with_options_that_work(cli, write, text, readings):
    path = write(text)
    status, _, error = cli("design", path)
    offers = re.findall(r"; with (.*?) it is", error)
    assert status == 2
    found = []
    for offer in offers:
        shown = cli("show", path, *shlex.split(offer))
        assert shown.status == 0
        words = shlex.split(offer)
        options = {flag[2:].replace("-", "_"): x for flag, x in zip(words[::2], words[1::2])}
        found.append(blocks(text, **options))
    assert found == readings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n1 3\n\n2\n\n2 3\n3 4", "line 4 .* page number"),
        ("a,b,y\n1,2,3\n1,2,3,4\n2,2,2\n1,1,1", "line 1 looks like a header"),
        ("1 2 3\n1 2 4\n...", r"line 3: '\.\.\.' is not a treatment"),
        ('1 2 3\n" 2 4\n" 3 4', "line 2: .* is not a treatment"),
        ("  B1 B2 B3\nT1 1 1 0\nT2 1 O 1\nT3 0 1 1\nT4 1 0 1", "incidence matrix, but not 'O'"),
        (",B1,B2,B3\nT1,1,1,0\nT2,1,,1\nT3,0,1,1", "line 3 of the incidence matrix"),
        ("1 2\n1 3\nand with 2 3 for the rest\n2 3", "line 3 holds both words and"),
    ],
)
def test_a_token_with_no_role_is_refused_with_its_place(text, message):
    with pytest.raises(ec.InputError, match=message):
        blocks(text)


def test_an_option_that_would_fail_is_not_advised():
    with pytest.warns(ec.ExactcanonWarning, match="line 1 was taken as a title$"):
        blocks("Plan 11.3 of the book\n1 2\n2 3")
    with pytest.warns(ec.ExactcanonWarning, match="title; if that is wrong, give --skip 0"):
        blocks("North field trial\n1 2\n2 3")


def test_a_treatment_in_no_block_of_an_incidence_matrix_is_kept():
    (design,) = ec.read_designs(io.StringIO(",B1,B2\nT1,1,1\nT2,1,0\nT3,0,1\nT4,0,0"))
    assert design.treatments == ("T1", "T2", "T3", "T4") and design.a == 0


@pytest.mark.parametrize(
    "text",
    [
        "b  v      y\n1  Old A  4.2\n   Old B\n2  Old A  5\n   Old B  6.5",
        "b\tv\ty\n1\tOld A\t4·2\n1\tOld B\t\n2\tOld A 5\n2\tOld B\t6·5",
        'b,v,y\n1,Old A,4.2a\n",Old B,\n2,Old A,5\n",Old B,6.5\n\na Sown late, by hand',
        "data t; infile cards dlm=','; input b v $ y @@; z = 2*y;\ncards;\n"
        "1,Old A,4.2,1,Old B,.,2\nOld A,5,2,Old B,6.5\n;\nproc glm; run;",
        "data t; input b 1 v $ 3-7 y 9-11; datalines;\n"
        "1 Old A 4.2\n1 Old B\n2 Old A 5\n2 Old B 6.5\n;",
        "\\begin{tabular}{@{}llr@{}}\\toprule\n\\textbf{b} & v & $y$\\\\ \\midrule\n"
        "\\multirow{2}{*}{1} & Old~A & $4.2^{*}$\\\\ % checked\n & Old B & --\\\\\n"
        "2 & Old A & 5\\\\\n & Old B & 6.5\\\\\n\\multicolumn{3}{l}{$^{*}$ Sown late.}\n"
        "\\end{tabular}",
        "Results:\n\n| **b** | v | y |\n|:--|--|--:|\n|1|Old A|4.2\\*|\n|1|Old B||\n|2|Old A|5|\n"
        "|2|Old B|6.5|\n\n\\* Sown late",
    ],
    ids=range(7),
)
def test_table(text):
    assert table(text) == {"b": "1 1 2 2", "v": "Old A Old B Old A Old B", "y": "4.2 ? 5 6.5"}


def test_a_blank_in_a_table_of_designs_claims_nothing():
    assert table("r,blocks\n1,1 2; 3 4\n,1 2; 2 3\n2,1 2; 1 2\n,1 2; 1 3")["r"] == "1 ? 2 ?"


def test_blanks_that_are_not_labels_stay_missing():
    assert table("b,v,x,y\n1,A,3,4\n1,B,,5\n2,A,5,6\n2,B,,7")["x"] == "3 ? 5 ?"
    assert table("b,y\n1,4\n,5\n2,6\n,7", form="plain")["b"] == "1 ? 2 ?"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("b,v,y\n1,A,4.2\n1,B,5.1\n2,5.0\n2,A,4.4", "line 4 has 2 cells.*out of place"),
        ("b  v  y\n1  A  4.2\n1  B  5.1\n2  5.0\n2  B  4.4", "line 4 has"),
        ("# A tibble\n  b v\n1 1 A\n2 1 B\n3 2 A\n# i 9 more rows", "line 6 .* leaves out"),
        ("data t; input b y; if b = 1 then delete;\ncards;\n1 2\n;", "line 1: the SAS statement"),
        ("data t; input b y;\ncards;\n1 2\n3\n;", "line 4 has 1 values"),
        ("|a|b|\n|-|-|\n|1|2|\n\n|c|d|\n|-|-|\n|3|4|", r"1 \(line 1\), 2 \(line 5\) with --sheet"),
    ],
)
def test_table_refusals(text, message):
    with pytest.raises(ec.InputError, match=message):
        table(text)


def test_a_short_row_that_could_be_shifted_is_padded_aloud():
    with pytest.warns(ec.ExactcanonWarning, match="lacking from line 4"):
        assert table("b,v,y\n1,1,40\n1,2,50\n2,1\n2,2,45")["y"] == "40 50 ? 45"


@pytest.mark.parametrize(
    "text",
    [
        "A 12.3 B 14.1\nB 13.7 A 12.9",
        "A (12.3),B (14.1)\nB (13.7),A (12.9)",
        "A B\n12.3 14.1\nB A\n13.7 12.9",
        "A 12,3;B 14,1\nB 13,7;A 12,9",
        ",31,32\n7,101 A 12.3,102 B 14.1\n8,201 B 13.7,202 A 12.9",
    ],
)
def test_a_plan_with_yields(text):
    found = table(text, grid=True)
    assert (found["treatment"], found["yield"]) == ("A B B A", "12.3 14.1 13.7 12.9")


@pytest.mark.parametrize("text", ["N 0,N 1,N 2\nN 1,N 2,N 0", "A 1,A 2,B 1\nB 2,C 1,C 2"])
def test_names_with_numbers_are_kept_whole(text):
    assert table(text, grid=True)["treatment"] == re.sub("[,\n]", " ", text)


def test_commas_part_the_cells_of_a_plan_that_has_only_numbers():
    plan = "A plan in brief\n1 12.3,2 14.1,3 9.9\n2 13.7,3 12.9,1 8.8"
    assert table(plan, grid=True)["treatment"] == "1 2 3 2 3 1"


def test_any_number_of_lines_may_be_skipped():
    for read in (table, blocks):
        with pytest.raises(ec.InputError, match=r"empty|no blocks"):
            read("a,b\n1,2", skip=10**30)


def test_the_typed_keywords_are_the_options():
    assert DesignOptions.__optional_keys__ == vars(Options()).keys()
