"""Field plans with more in them than plots: read as they were meant, refused, or doubted."""

import io
import warnings

import pytest

import exactcanon as ec

SQUARE = ["ABCD", "BCDA", "CDAB", "DABC"]
DIGITS = str.maketrans("ABCD", "1234")


def each(pattern, gap=" "):
    return "".join(pattern.format(gap.join(x), n=n) + "\n" for n, x in enumerate(SQUARE, 1))


def plan(text, **options):
    layout = ec.read_layout(io.StringIO(text), grid=True, **options)
    return ["".join(row.treatment) for _, row in layout.groupby("Row")]


@pytest.mark.parametrize(
    "text",
    [
        each("{}") + "1 2 3 4",
        each("{} {n}"),
        ",1,2,3,4,\n" + each("{n},{},{n}", ",") + ",1,2,3,4,",
        each("{n} {}", ""),
        "Subject,Sequence\n" + each("S{n},{}", ""),
        each("{}", "-"),
        each("{n} {}", " -> "),
    ],
)
def test_far_headings_and_sequences_are_read_with_a_warning(text):
    with pytest.warns(ec.ExactcanonWarning, match="taken as (headings|a sequence)"):
        assert plan(text) == SQUARE


@pytest.mark.parametrize("pattern", ["{n}: {}", "Row{n} {}", "{n} | {}"])
def test_a_first_row_that_counts_is_kept_if_it_has_a_heading(pattern):
    assert plan(each(pattern).translate(DIGITS)) == [x.translate(DIGITS) for x in SQUARE]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (each("{}") + "\n" + each("{}"), "2 plans .* 8 rows"),
        (each("{0}    {0}"), "2 plans .* 8 columns"),
        (each("{0},,{0}", ","), "2 plans .* 8 columns"),
        (each("{}", " washout "), "--missing 'washout'"),
        ("A B C D\nB C D A\nx x x x\nC D A B", "'x' fills a row"),
        (each("{n} {}").translate(DIGITS), "first column of the plan counts"),
        (each("{}", ",") + "\nA,none\nB,lime\nC,dung\nD,both", "last 4 rows .* a key"),
        ("Low N High N Nil\nHigh N Nil Low N\nNil Low N High N", "'Low N' was read as two"),
        ("ABC BCA CAB", "no treatment occurs twice"),
    ],
)
def test_what_may_not_be_plots_of_one_plan_gets_a_warning(text, doubt):
    with pytest.warns(ec.ExactcanonWarning, match=doubt):
        plan(text)


def test_a_heading_among_the_rows_is_refused():
    with pytest.raises(ec.InputError, match=r"line 6 \('Rep 2'\) starts another plan"):
        plan("Rep 1,,,\n" + each("{}", ",") + "Rep 2,,,\n" + each("{}", ","))


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3 4\n2 3 4 1\n3 4 1 2\n. 1 2 3",
        "A B C\n\nB C A\n\nC A B",
        "T1 T2 T3\nT2 T3 T4\nT3 T4 T5\nT4 T5 T2",
        "A B C\nB B A\nC B A",
        "G-1\nG-2\nG-2\nG-1",
    ],
)
def test_plots_that_only_resemble_them_are_left_alone(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "".join(plan(text)) == "".join(text.replace(".", "").split())


def test_two_numbers_are_not_the_name_of_a_row():
    with pytest.warns(ec.ExactcanonWarning, match="found nowhere else"):
        assert plan("3 1 2\n3 2 1") == ["312", "321"]
