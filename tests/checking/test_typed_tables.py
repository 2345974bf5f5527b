"""Tables as people type them: loosely aligned, numbered, and in their own words."""

import io

import pytest

import exactcanon as ec


def verified(text, **arguments):
    return ec.verify(io.StringIO(text), **arguments)


def verdicts(text, **arguments):
    return {row.id: row.verdict for row in verified(text, **arguments).rows}


def test_numbers_under_a_heading_are_kept():
    text = "No.  v   Initial block  A\n1    6   0 1            0.429\n2    7   0 1            0.376"
    assert verdicts(text) == {"1": "agrees", "2": "disagrees"}


def test_wide_gaps_part_cells_that_are_not_aligned():
    text = (
        "Plan  Initial blocks  v  b  A\nC1  0 1 3 (mod 7)  7  7  0.778\nC2  0 1 mod 7  7  8  .375"
    )
    assert verdicts(text) == {"C1": "agrees", "C2": "disagrees"}


def second_row(first_id, text):
    blocks = ["(1 2 4) mod 7", text]
    table = {"id": [first_id, "last"], "initial_blocks": blocks, "v": ["7", "7"], "k": ["3", "4"]}
    return ec.verify(table).rows[1]


@pytest.mark.parametrize(
    ("id", "name"),
    [("1", "1"), ("1", "No. 1"), ("11.7", "plan 11.7"), ("plan 2", "2"), ("C1", "design C1")],
)
def test_a_row_may_be_named_by_its_number(id, name):
    assert second_row(id, f"complement of {name}").verdict == "agrees"


@pytest.mark.parametrize("text", ["complement of 2", "dual of C7", "C2", "SR12 twice", "plan 3"])
def test_an_unknown_name_is_not_taken_for_a_block(text):
    assert "names no design above it" in second_row("C1", text).error


def test_a_block_written_without_spaces_is_no_name():
    with pytest.warns(ec.ExactcanonWarning, match="each character"):
        assert second_row("1", "complement of 124").verdict == "agrees"


def test_names_joined_by_a_plus_are_not_taken_for_a_block():
    assert "joins designs" in second_row("C1", "C1 + C1").error


def test_a_plus_may_join_initial_blocks():
    assert verdicts("initial_blocks,b\n(0 1 3) mod 7 + (0 1 5) mod 7,14") == {"row 1": "agrees"}


def test_two_moduli_are_questioned():
    with pytest.warns(ec.ExactcanonWarning, match="both as 8 and as 7; 8 is used"):
        (design,) = ec.read_designs(io.StringIO("(0 1 3) mod 8"), cyclic=7)
    assert design.v == 8


# The cell means are 2, 6, 4 and 12.
DATA = {"V": list("aaaabbbb"), "N": list("ppqqppqq"), "y": [1, 3, 5, 7, 3, 5, 11, 13]}
MODEL = {"layout": DATA, "formulae": "y ~ V*N"}
BOOK = """Source of variation   df   Sum of squares
Cultivars              1       32
Nitrogen rate          1       72
Cultivars x Nitrogen rate  1    9
"""


def test_sources_may_be_mapped_to_the_layouts_names():
    assert "--map" in verified(BOOK + "Error  4  8", **MODEL).rows[0].error
    found = verdicts(BOOK, headings={"cultivars": "V", "Nitrogen rate": "N"}, **MODEL)
    assert found == {"V": "agrees", "N": "agrees", "V x N": "disagrees"}


def test_levels_may_be_mapped_beside_headings():
    words = {"Cultivar": "V", "y": "mean", "Alba": "a", "Bora": "b"}
    found = verdicts("Cultivar    y\nAlba      4.0\nBora      8.0", headings=words, **MODEL)
    assert list(found.values()) == ["agrees", "agrees"]


def test_a_mapped_word_that_is_nowhere_is_an_error():
    with pytest.raises(ec.InputError, match="Varieties"):
        verified(BOOK, headings={"Varieties": "ss"}, **MODEL)


def test_a_table_of_neither_kind_is_told_both_remedies():
    with pytest.raises(ec.InputError, match=r"source.*mean.*'V', 'y'"):
        verified("V    y\na  4.0\nb  8.0", **MODEL)


def test_an_unknown_heading_after_aic_is_a_column_of_its_own():
    text = """       Df Sum of Sq RSS    AIC Pr(>Chi)
<none>                8  8.000
V:N     1         8  16 11.545  0.01853 *"""
    result = verified(text, **MODEL)
    assert [row.verdict for row in result.rows] == ["agrees", "agrees"]
    assert result.ignored == ("AIC", "Pr(>Chi)")


def test_an_anova_table_alone_asks_for_its_data():
    with pytest.raises(ec.InputError, match="--layout and --formula"):
        verified("          Df Sum Sq Mean Sq F value\nV  1  32  32  16\nResiduals  4  8  2")


def test_options_of_an_anova_are_not_dropped_in_silence():
    with pytest.warns(ec.ExactcanonWarning, match="no use for --type or --random"):
        verified("blocks,v\n1 2; 2 3,3", type=3, random=["Block"])


def test_data_without_a_formula_asks_for_one():
    data = io.StringIO("Sex,Diet,Gain\n1,a,1.5\n1,b,2.5\n2,a,3.5\n2,b,5.5\n")
    with pytest.raises(ec.InputError, match="for an ANOVA table give --formula"):
        verified(BOOK, layout=data)
