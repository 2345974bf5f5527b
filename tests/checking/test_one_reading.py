"""A table is read in one way throughout, and no reading lets a wrong figure pass."""

import io

import pytest

import exactcanon as ec

# The cells' means are 2, 6 (a) and 4, 11 (b).
DATA = {"A": list("aaabbbb"), "B": list("ppqppqq"), "y": [1, 3, 6, 3, 5, 10, 12]}
TWO_WAY = {"layout": DATA, "formulae": "y ~ A*B"}
SPLIT = {
    "layout": ec.example("split-plot"),
    "formulae": "yield ~ variety*nitrogen + Error(Block/Plot)",
}


def verdicts(table, **options):
    rows = ec.verify(io.StringIO(table) if isinstance(table, str) else table, **options).rows
    return "".join(row.verdict[0] for row in rows)


def of_fano(*figures):
    return {"initial_blocks": ["(1 2 4) mod 7"] * len(figures), "A": list(figures)}


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        (["77.8", "78", "7/9", "77.8%"], "aaaa"),
        (["0.778", "77.8", "0.78"], "ada"),
        (["77.8", "0.778", "78"], "ada"),
        (["77.8", "0.778"], "da"),
    ],
)
def test_a_column_has_one_scale(figures, expected):
    assert verdicts(of_fano(*figures)) == expected


@pytest.mark.parametrize("mark", ["²", "^2", " (a)", "[3]", "§", "^†", "ᵇ"])
def test_footnotes(mark):
    assert verdicts(of_fano(f"0.778{mark}", f"0.779{mark}")) == "ad"


def test_a_mixed_number():
    table = {"blocks": ["1 2; 2 3; 3 1"] * 3, "max_variance": ["1 1/3", "1⅓", "1 2/3"]}
    assert verdicts(table) == "aad"


def test_short_orbits_are_taken_alike():
    once, repeated = (
        ec.BlockDesign([(0, 1), (1, 2), (2, 3), (3, 0)] + [(0, 2), (1, 3)] * n).a for n in (1, 2)
    )

    def table(*figures):
        return {"initial_blocks": ["(0 1)(0 2) mod 4"] * 3, "A": list(map(str, figures))}

    assert verdicts(table(once, once, once)) == verdicts(table(*[repeated] * 3)) == "aaa"
    assert verdicts(table(once, repeated, once)) == "ada"


def test_only_a_bare_e_may_be_a():
    row = {"blocks": ["1 2; 2 3; 3 4; 4 1"]}
    assert verdicts(row | {"E": ["0.6"]}) == "a"
    assert verdicts(row | {"E-efficiency": ["0.6"]}) == "d"


def test_a_decimal_is_not_two_concurrences():
    assert verdicts({"blocks": ["1 2; 2 3"] * 2, "lambda": [1.0, 0.1]}) == "dd"
    assert verdicts("Initial block  lambda  A\n(0 1) mod 4    1,0     0,60") == "a"


def test_dittos_lines_that_run_on_and_parts_side_by_side():
    assert (
        verdicts("""v  r  Initial blocks  A
4  2  (0 1)           0.60
"  4  (0 1)           0.60
      (0 3)
〃  "  (0 1)           0.60""")
        == "aad"
    )
    assert (
        verdicts("""v  Initial block  A       v  Initial block  A
3  (0 1)          0.75    5  (0 1)          0.51
4  (0 1)          0.60""")
        == "aad"
    )


def test_a_line_that_does_not_fit_hides_no_others():
    table = """Source  df     SS
A        1  l9.60
B        1  {}
Error    3   6.00"""
    ss = float(ec.anova("y ~ A*B", DATA, type=3).tables[3][1].ss)
    assert verdicts(table.format(f"{ss:.2f}"), **TWO_WAY) == "uaa"
    assert verdicts(table.format("99.99"), **TWO_WAY) == "uda"


def test_a_total_is_corrected_unless_the_table_counts_the_mean():
    assert verdicts("Source df\nError 3\nTotal 6", **TWO_WAY) == "aa"
    assert verdicts("Source df\nError 3\nTotal 7", **TWO_WAY) == "ad"
    assert verdicts("Source df\nMean 1\nTotal 7", **TWO_WAY) == "aa"
    assert verdicts("Source,df\nError,3\nUncorrected Total,6", **TWO_WAY) == "ad"


def test_means_are_all_adjusted_or_all_arithmetic():
    table = "B  Mean\np  3.00\nq  {}".format
    assert verdicts(table("8.50"), **TWO_WAY) == verdicts(table("9.33"), **TWO_WAY) == "aa"
    mixed = {"A": ["a", None], "B": [None, "q"], "Mean": ["3.33", "8.50"]}
    assert verdicts(mixed, **TWO_WAY) == "da"


def test_the_f_of_a_stratum_is_judged():
    first, second = list(ec.anova(SPLIT["formulae"], SPLIT["layout"]).strata.values())[:2]
    f = float(first[-1].ms / second[-1].ms)
    table = {"Source": ["Block", "Block"], "F": [f"{f:.3f}", f"{f + 0.002:.3f}"]}
    assert verdicts(table, **SPLIT) == "ad"


def test_abbreviations():
    table = {"Source": ["Varieties (V)", "Nitrogen (N)", "V × N"], "df": ["1", "1", "1"]}
    rows = ec.verify(table, **SPLIT).rows
    one, other, both = (int(row.claims[0].right) for row in rows)
    assert both == one * other > 1


def test_floats_printed_in_full_are_held_against_their_own_type():
    lines = ec.anova("y ~ A*B", DATA, type=2).tables[2]
    table = {"Source": ["A", "B"], "SS": [f"{float(x.ss) + 3e-13:.14f}" for x in lines[:2]]}
    assert "type 2" in ec.verify(table, **TWO_WAY).notes[0]
