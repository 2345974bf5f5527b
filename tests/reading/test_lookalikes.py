"""Files that are close to two forms, and lists that were read plainly when a survey was stored."""

import io

import pytest

import exactcanon as ec
from exactcanon.reading.carriers import latex
from exactcanon.reading.designs import records
from exactcanon.reading.options import Options
from tests.reading.test_forms import SQUARE, blocks

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")


def arguments(text, **options):
    (record,) = records(io.StringIO(text), Options(**options))
    return record.arguments


@pytest.mark.parametrize("mark", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "rows",
    [
        [[1, 5, 2, 6], [2, 6, 3, 7], [3, 7, 4, 8], [4, 8, 1, 5]] * 2,
        [[1, 5, 2, 6, 3], [2, 6, 3, 1, 4], [3, 1, 4, 2, 5]] * 2,
        [[7, 8, 9], [1, 2, 4], [2, 3, 5], [3, 4, 6]],
        [[0, 4, 8], [1, 5, 9], [2, 6, 10], [3, 7, 11]],
        [["T0", "T4", "T8"], ["T1", "T5", "T9"], ["T2", "T6", "T10"], ["T3", "T7", "T11"]],
        [["B1", "B4"], ["B2", "B5"], ["B3", "B6"]],
    ],
)
def test_a_first_column_that_happens_to_count_holds_treatments(rows, mark):
    assert arguments("\n".join(mark.join(map(str, row)) for row in rows)) == (rows,)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3 4; 2 4 1 5; 6\n6; 5 3 6 1; 2 5 6 4\n5 3", "1234 2415 6 6 5361 2564 53"),
        ("B1 B2 B3 B4\n0 1 1 0\n1 0 0 1", "01 10 10 01"),
        ("a, b, c,\nd; e, f, g,\nh; a, c, e,\ng; b, d,\nf, f.", "abcd efgh aceg bdff"),
        ("K-1 K-2x, K-3 K-4, K-1\nK-3, K-2 K-4, K-1\nK-4", "K-1K-2x K-3K-4 K-1K-3 K-2K-4 K-1K-4"),
        (
            "(0,0); (0,1)\n(1,0); (1,1)\n(0,0); (1,0)\n(0,1); (1,1)\n(2,2); (0,0)\n(2,2); (1,1)",
            "(0,0)(0,1) (1,0)(1,1) (0,0)(1,0) (0,1)(1,1) (2,2)(0,0) (2,2)(1,1)",
        ),
        ("Oat Rye Pea /\nFig Yam /\nRye Fig Pea\n/ Oat Yam", "OatRyePea FigYam RyeFigPea OatYam"),
        (
            "Oat Rye; Pea Fig; Oat\nFig; Pea Rye; Oat Rye;\nFig Yam; Oat Rye; Fig\nPea",
            "OatRye PeaFig OatFig PeaRye OatRye FigYam OatRye FigPea",
        ),
        ("a b\na, c d\ne, a c\ne, b d\nf, c e\nf", "aba cde ace bdf cef"),
        ("G3, G1; G4, G2; G4, G1;\nG3, G2; G2, G1; G3, G4.", "G3G1 G4G2 G4G1 G3G2 G2G1 G3G4"),
        ("a + b\nc + d\na + c\nb + d", SQUARE),
        ("- **Block 1:** a, b\n- **Block 2:** c, d\n* Block 3: a, c\n- Block 4: b, d", SQUARE),
        ("Plot,Block\n,1,2,3,4\n1,a,c,a,b\n2,b,d,c,d", SQUARE),
        ("Block Rep 1    Block Rep 2\n1     a b      3     a c\n2     c d      4     b d", SQUARE),
        ("Block Entry\n1  a\n,, b\n2  c\n,, d\n3  a\n,, c\n4  b\n,, d", SQUARE),
        ("Wdh;Block;Sorte\n1;1;a\n1;1;b\n1;2;c\n1;2;d\n2;1;a\n2;1;c\n2;2;b\n2;2;d", SQUARE),
    ],
)
def test_the_likely_reading_is_taken(text, expected):
    assert blocks(text) == expected


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("6 5; 6 9; 6\n7 9; 8 6", [[6, 5], [6, 9], [6], [7, 9], [8, 6]]),
        ("1 2 3 4; 5 6 7; 1 5\n1 6; 2 3 7", [[1, 2, 3, 4], [5, 6, 7], [1, 5], [1, 6], [2, 3, 7]]),
        ("1 1 0\n0 1 1\n1 1 1\n1 0 0", [[1, 1, 0], [0, 1, 1], [1, 1, 1], [1, 0, 0]]),
    ],
)
def test_a_refusal_names_the_option_that_gives_a_stored_survey_its_record(text, rows):
    with pytest.raises(ec.InputError, match="with --form plain it is"):
        arguments(text)
    assert arguments(text, form="plain") == (rows,)


def test_the_number_of_a_footnote_is_not_run_into_a_figure():
    assert latex.plain(r"0.75\textsuperscript{2} 8\tnote{12}") == "0.75² 8¹²"
