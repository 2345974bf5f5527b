"""Lists in which something is not a treatment: read as they were meant, refused, or doubted."""

import io
import warnings

import pytest

import exactcanon as ec
from tests.reading.test_forms import blocks

ROWS = ["1 2 3", "1 4 5", "2 4 6", "3 5 6", "1 2 6"]
DESIGN = "123 145 246 356 126"

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")


def each(pattern, gap=" "):
    """Write every block by the pattern, with its number as n, and as a letter as a."""
    rows = (row.replace(" ", gap) for row in ROWS)
    return "".join(
        pattern.format(row, n=n, a="vwxyz"[n - 1]) + "\n" for n, row in enumerate(rows, 1)
    )


@pytest.mark.parametrize(
    "text",
    [
        "D = [" + "; ".join(ROWS) + "];",
        "D = [\n" + each("  {};") + "];",
        "D =\n\n" + each("    {}"),
        "Blocks: " + each("{}"),
        "array([" + each("[{}],", ", ") + "], dtype=int32)",
        each("$`{n}`\n[1] {}\nLevels: 1 2 3 4 5 6\n"),
        "[[1]]\n[1] 1 2\n[3] 3\n\n" + each("[[{n}]]\n[1] {}\n").partition("\n\n")[2],
        each("## [{n},] {}"),
        each("> {}"),
        each("+ {}"),
        each("<{}>", ","),
        "[" + each("[{}.]", ". ") + "]",
        "Week 1\n1 2 3\n1 4 5\nWeek 2\n2 4 6\n3 5 6\n1 2 6",
        "I\n1 2 3\n1 4 5\nII\n2 4 6\n3 5 6\n1 2 6",
        each("Judge {n} {}"),
        each("No. {n}  {}"),
        each("Block-{n} {}"),
        each("B{n} -> {}", ", "),
        each("{}", " vs "),
        each("{}", " -- "),
        each("{}\n", "\n"),
        each("区组{n}：{}", "、"),
        "v = 6\nk = 3\n" + each("{}") + "Replications: 3 3 2 2 2 3",
        "Points: 1 2 3 4 5 6\nBlocks:\n" + each("{}"),
        "V = {1,2,3,4,5,6}\nB = {" + each("{{{}}},", ",") + "}",
        "11231\n24452\n35666",
        "Treatment,Blocks\n1,1 2 5\n2,1 3 5\n3,1 4\n4,2 3\n5,2 4\n6,3 4 5",
        "Trt 1: 1 2 5\nTrt 2: 1 3 5\nTrt 3: 1 4\nTrt 4: 2 3\nTrt 5: 2 4\nTrt 6: 3 4 5",
        "block,1,1,1,2,2,2,3,3,3,4,4,4,5,5,5\ntreatment," + ",".join(DESIGN.replace(" ", "")),
    ],
    ids=range(29),
)
def test_a_list_as_programs_and_books_print_it(text):
    assert blocks(text) == DESIGN


def test_short_columns_of_large_numbers_are_no_yields():
    text = "Plot,B1,B2,B3\n1,11,12,13\n2,-,13,14\n3,-,14,11\n4,-,-,15"
    assert blocks(text) == "11 121314 13141115"


def test_a_line_that_is_labelled_like_the_next_is_no_title():
    assert blocks("Day 1: ABC DEF\nDay 2: ADE BCF") == "ABC DEF ADE BCF"


def test_the_blocks_of_equally_replicated_treatments_are_no_table():
    assert blocks("Treatment 1: 1 2\nTreatment 2: 1 3\nTreatment 3: 2 3") == "12 13 23"


@pytest.mark.parametrize(
    "text",
    [
        "Treatment 1 2 3\nA 7.1 - 6.5\nB 8.0 7.7 -\nC - 9.2 9.0",
        "Block,A,B,C,Total\nB1,71,80,,151\nB2,,77,92,169\nB3,65,,90,155",
        "Block  A   B   C\n1      71  80\n2          77  92\n3      65      90",
    ],
)
def test_a_two_way_table_of_yields_gives_its_design(text):
    with pytest.warns(ec.ExactcanonWarning, match="response of one plot"):
        assert blocks(text) == "AB BC AC"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("6 5\n" + each("{}"), "numbers of treatments and blocks.*--skip 1"),
        ("(6, 5, 3, 1)\n" + each("({})"), "numbers of treatments and blocks"),
        ("0,1,2\n" + each("{}", ","), "could number the columns"),
        ("1 2 3\n-----\n2 3 1\n3 1 2", "could number the columns.*--blocks-in columns"),
        ("Mon Tue Wed Thu\n1 2 3 4\n2 3 4 1\n4 1 2 3", "a row or a column"),
        (
            each("2024-03-1{n},{}", ","),
            "labels or treatments; with --form numbered it is 5 blocks of 3",
        ),
        (each("{} B{n}"), "put them first"),
        (each("10{n} {}"), "labels or treatments"),
        (each("3 {}"), "its block's size"),
        ("1,1\n1,2\n2,2\n2,3\n3,1\n3,3", "counts in runs"),
        ("A 1\nB 1\nB 2\nC 2\nA 3\nC 3", "counts in runs"),
        ("[(1, a), (1, b), (2, b), (2, c)]", "counts in runs"),
        ("R1 B1 a b\nR1 B2 c d\nR2 B1 a c\nR2 B2 b d", "counts in runs"),
        ("a x b\nb x c\nc x a", "could be a treatment, or join"),
        ("2 x " + each("({})"), "could repeat one block or all"),
        (each("block {}"), "line 2 names the same block"),
        ("Design 1:\n1 2\n2 3\nDesign 2:\n1 3\n2 3", "line 4 seems to start another design"),
        ("block,1,1,1,1\nrep,1,1,2,2\nentry,a,b,a,b", "line 2 also groups the plots"),
        ("block,1,1,2,2\nentry,a,b,a", "line 2 does not have a treatment under each block"),
    ],
)
def test_a_list_that_reads_two_ways_is_refused(text, message):
    with pytest.raises(ec.InputError, match=message):
        blocks(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (each("{} 4{n}0"), "totals or counts"),
        ("1 2 1\n1 3 1\n3 4 1\n2 4 1", "ends in 1"),
        (each("{}") + "3 4 0", "--missing=0"),
        (each("{}") + "3 4 None", "--missing=None"),
        (each("{} 0"), "--missing=0"),
        (" ".join(ROWS), "one block"),
        ("Oat Rye, Rye Pea, Yam Soy\nFig Pea, Oat Rye, Yam Soy", "were read as names"),
        ("4 2 2\n2 4 2\n2 2 4", "concurrences"),
    ],
)
def test_a_list_that_may_hold_something_else_is_read_with_a_warning(text, message):
    with pytest.warns(ec.ExactcanonWarning, match=message):
        blocks(text)


@pytest.mark.parametrize(
    "text",
    [
        "Check 1 2\nCheck 2 3\nCheck 3 1",
        "C1 1 2\nC1 3 4\nC2 1 3\nC2 2 4",
        "1 2 3\n1 4 5\n2 4 6\n2 5 7\n3 4 7\n3 5 6",
        "1 3\n1 4\n2 3\n2 4",
        "1 2 3 4\n1 2\n3 4\n1 3\n2 4",
        "0 1 3\n1 2 4\n2 3 0\n3 4 1\n4 0 2",
        "7 1 2\n8 2 3\n9 1 3",
        "C1 1\nC1 2\nC2 1\nC2 3",
    ],
)
def test_controls_and_sorted_blocks_are_read_without_a_word(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (design,) = ec.read_designs(io.StringIO(text))
    assert [list(map(str, x)) for x in design.blocks] == [x.split() for x in text.split("\n")]
