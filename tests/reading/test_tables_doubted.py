"""Tables and field books with rows or cells that are not data, and others that only seem so."""

import io

import pytest

import exactcanon as ec

YIELDS = [[12.1, 14.3, 11.8], [13.4, 15.9, 12.2], [11.5, 13.1, 10.9]]


def table(after_block=lambda block, yields: "", foot=""):
    rows = "".join(
        "".join(f"{block},{t},{y}\n" for t, y in zip("ABC", yields)) + after_block(block, yields)
        for block, yields in enumerate(YIELDS, 1)
    )
    return f"block,trt,y\n{rows}{foot}"


def layout(text, **options):
    return ec.read_layout(io.StringIO(text), **options)


def design(text, **options):
    return next(ec.read_designs(io.StringIO(text), **options))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (table(foot="Summe,,115.2"), "line 11 may hold the total"),
        (table(foot="all,Moyenne,12.80"), "line 11 may hold the mean"),
        (table(foot=",LSD (5%),1.3"), "line 11 may hold a statistic"),
        (table(foot="Sown,March,2021"), "line 11 may hold a note"),
        (table(lambda b, y: f"{b},Suma,{sum(y):.1f}\n"), "lines 5, 9, 13 may hold the total"),
        (table(lambda b, y: f"{b},,{sum(y) / 3:.2f}\n"), "lines 5, 9, 13 may hold the mean"),
        (table().replace("15.9", "-9"), r"'-9' in 'y', row 5 \(line 6\).*--missing -9"),
        (table().replace("15.9", "999.9"), "--missing 999.9"),
        (table().replace("15.9", "-1"), "--missing -1"),
        (table(foot="-,A,12.0"), "'-' in 'block'"),
        (table().replace("2,B", "#2,B"), r"\(line 6\) starts with '#'"),
    ],
)
def test_what_may_not_be_data_is_kept_with_a_warning(text, doubt):
    with pytest.warns(ec.ExactcanonWarning, match=doubt):
        kept = layout(text)
    assert kept.equals(layout(text, form="plain"))


@pytest.mark.parametrize(
    "text",
    [
        table(foot="3,Control,12.8"),
        "block,plot,y\n" + "".join(f"{b},{p},{p}\n" for b in range(1, 30) for p in (1, 2, 3)),
        "plot,pos\n" + "".join(f"{n},{n % 2}\n" for n in range(1, 200)),
        "entry,y\n1,5\n2,6\n3,5\n4,7\n99,6\n",
        "x,y\n-1,98.1\n0,98.2\n1,98.3\n1,99.0\n",
        "x,y\n+,-9\n+,-4\n-,3\n+,8\n0,1\n0,2\n",
    ],
)
def test_data_that_only_resembles_it_gets_none(text):
    assert len(layout(text)) == len(text.splitlines()) - 1


def test_a_code_that_is_declared_or_is_rs_is_missing():
    assert layout(table().replace("15.9", "-9"), missing=["-9"])["y"][4] is None
    assert layout(table().replace("2,B", "2,<NA>"))["trt"][4] is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("    a y\n 1: A 4\n 2: B 5\n---\n 9: A 6\n10: B 7\n", "line 4 .* leaves out part"),
        ("trt,y\nBlock 1\nA,4.1\nB,5.2\nBlock 2\nA,6.0\nB,7.3\n", "line 2 .* heads a part"),
        ('[{"trt": "A", "y": 1},\n {"trt": "B", "y": 2}]', "it is JSON"),
    ],
)
def test_what_is_not_one_whole_table_is_refused(text, cause):
    with pytest.raises(ec.InputError, match=cause):
        layout(text)


def book(header, *patterns):
    plots = enumerate(zip([1, 1, 2, 2, 3, 3], "ABACBC"), 1)
    return header + "".join("\n" + x.format(n=n, b=b, t=t) for n, (b, t) in plots for x in patterns)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (book("plot,block,trt", "{n},{b},{t}", "{n},{b},{t}"), "the same 'plot'"),
        (book("block,trt,cut", "{b},{t},May", "{b},{t},July"), "once for each 'cut'"),
        ("block,trt\n1,A\n1,B\n2,C\n2,D\n1,A\n1,C\n2,B\n2,D", r"starts again in row 5 \(line 6\)"),
        (table(foot="Summe,Summe,115.2"), "may hold the total"),
    ],
)
def test_rows_of_a_field_book_that_may_not_be_plots(text, doubt):
    with pytest.warns(ec.ExactcanonWarning, match=doubt):
        design(text)
    design(text, form="plain")


def test_a_treatment_may_have_two_plots_in_a_block():
    assert design(book("plot,block,trt", "{n}1,{b},{t}", "{n}2,{b},{t}")).b == 3


def test_a_printout_of_polars_is_read_unless_it_is_cut_short():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"trt": list("AB") * 10, "y": range(20)})
    assert layout(str(frame[:3])).to_dict("list") == {"trt": list("ABA"), "y": list("012")}
    with pytest.raises(ec.InputError, match="leaves out part"):
        layout(str(frame))
