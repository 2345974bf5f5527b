"""Every way of saving a table gives the clean table, or a message."""

import bz2
import gzip
import io

import openpyxl
import pytest

import exactcanon as ec

ROWS = [
    ["Block", "variété", "yield"],
    ["1", "Maris Piper", "4.50"],
    ["1", "Désirée", "-0.125"],
    ["2", "Maris Piper", None],
    ["2", "Désirée", "12"],
    ["3", "Désirée", "7.25"],
    ["3", "Maris Piper", "8"],
]
CLEAN = {name: list(cells) for name, *cells in zip(*ROWS)}


def save(delimiter=",", missing="", quote="", comma=False, end="\n", rows=ROWS):
    def cell(x):
        return missing if x is None else quote + (x.replace(".", ",") if comma else x) + quote

    return "".join(delimiter.join(map(cell, row)) + end for row in rows)


def named(corner):
    return [[*corner, *ROWS[0]], *([str(n), *row] for n, row in enumerate(ROWS[1:], 1))]


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


VARIANTS = {
    "commas": save(),
    "semicolons": save(";"),
    "tabs": save("\t"),
    "spaces": save("   ", "NA", '"'),
    "markdown": "".join(f"| {line} |\n" for line in save(" | ").splitlines()).replace(
        "\n", "\n|--|--|--:|\n", 1
    ),
    "write.csv": save(",", "NA", '"', rows=named([""])),
    "write.table": save(" ", "NA", '"', rows=named([])),
    "write.csv2": save(";", "NA", comma=True, rows=named([""])),
    "decimal commas, tabs": save("\t", comma=True),
    "decimal commas, quoted": save(quote='"', comma=True),
    "decimal commas, spaces": save(" ", ".", '"', comma=True),
    "SAS missing": save(missing="."),
    "CRLF": save(end="\r\n"),
    "CR": save(end="\r"),
    "padded": save(" ,\xa0 "),
    "empty rows": "\n,,\n" + save(end="\n \n,,\n"),
    "empty columns": save(rows=[[None, row[0], None, *row[1:], None] for row in ROWS]),
    "title": "Potato trial\nNorth field, 1998\n\n" + save(),
    "title as wide as the table": "Potatoes, north field, 1998\n" + save(),
    "padded title": "Potato trial;;\n;;\n" + save(";"),
    "comments": "# by: x\n# on: y\n" + save(),
    "sep line": "sep=;\n" + save(";"),
    "UTF-8 mark": save().encode("utf-8-sig"),
    "UTF-16": save("\t", end="\r\n").encode("utf-16"),
    "UTF-16 unmarked": save().encode("utf-16-be"),
    "decomposed accents": save().replace("é", "e\u0301"),
    "gzip": gzip.compress(save().encode()),
    "bzip2": bz2.compress(save().encode()),
    "workbook": workbook(
        {"About": [["notes"]], "Data": [["Trial"], [], *([None, *r] for r in ROWS)]}
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant(name, write):
    found = ec.read_layout(write(VARIANTS[name])).to_dict("list")
    found.pop("(column 1)", None)
    assert found == CLEAN


def test_a_code_page_is_guessed_aloud_or_named(write):
    path = write(save().encode("cp1252"))
    with pytest.warns(ec.ExactcanonWarning, match="cp1252.*--encoding"):
        assert ec.read_layout(path).to_dict("list") == CLEAN
    text = "сорт,урожай\nпшеница озимая,1\nячмень яровой,2\n"
    assert (
        ec.read_layout(write(text.encode("cp1251")), encoding="cp1251")["сорт"][1]
        == "ячмень яровой"
    )


def test_workbook_numbers_sheets_and_merged_labels(write):
    path = write(
        workbook({"One": [["a", "y"], [1, 0.1], [2, 1e-7]], "Two": [["b", "z"], [3, True]]})
    )
    with pytest.raises(ec.InputError, match="'One', 'Two' with --sheet"):
        ec.read_layout(path)
    assert ec.read_layout(path, sheet="one").to_dict("list") == {
        "a": ["1", "2"],
        "y": ["0.1", "1e-07"],
    }
    assert ec.read_layout(path, sheet=2)["z"][0] == "TRUE"
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    book["One"].merge_cells("A2:A3")
    book.save(merged := path.with_suffix(".xlsx"))
    with pytest.warns(ec.ExactcanonWarning, match="merged cells, the first in row 2"):
        assert list(ec.read_layout(merged, sheet=1)["a"]) == ["1", "1"]


def test_points_and_commas_that_could_be_thousands(cli, write):
    path = write("A;y\n1;1.234\n1;2.000\n2;950\n")
    status, _, error = cli("anova", path, "y ~ A")
    assert status == 2 and "'1.234' could mark decimals or thousands; give --decimal" in error
    assert list(ec.read_layout(path, decimal="comma")["y"]) == ["1234", "2000", "950"]
    assert list(ec.read_layout(path, decimal="point")["y"]) == ["1.234", "2.000", "950"]
    assert "--decimal" in cli("anova", write('A,y\n1,"1,234"\n2,950\n'), "y ~ A").err
    assert list(ec.read_layout(write('A,y\n1,"1,234.5"\n2,950\n'))["y"]) == ["1234.5", "950"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no rows below"),
        ("a,y\n1,2\n1,2,5\n2,3\n", "line 3 has 3 cells but the header has 2"),
        ("a b c\n1 2 3\n1 2\n4 5 6\n", "line 3 has 2 cells.*NA"),
        ('a,b\n1,"x\n2,y\n3,z\n', "quotation mark on line 2"),
        ("a,b\n1,2\n1,3\na,b\n2,4\n", "line 4 repeats the header"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (gzip.compress(b"a,b\n1,2\n")[:-9], "cut short"),
        (workbook({"S": ROWS})[:300], "not a workbook"),
    ],
    ids=range(9),
)
def test_refusals_name_the_file_and_the_cause(write, content, message):
    with pytest.raises(ec.InputError, match=f"input.txt: .*{message}"):
        ec.read_layout(write(content))


def test_a_repeated_heading_cannot_be_used_by_mistake(write):
    assert list(ec.read_layout(write("a,b,a\n1,2,3\n"))) == ["a (column 1)", "b", "a (column 3)"]


def test_na_can_be_a_level(write):
    assert list(ec.read_layout(write("region,y\nNA,1\nEU,2\n"), missing=[])["region"]) == [
        "NA",
        "EU",
    ]


@pytest.mark.parametrize(
    "plan",
    [
        "A B C\nB . A\n",
        "A,B,C\nB,,A\n",
        ",1,2,3\n1,A,B,C\n2,B,,A\n",
        "  1 2 3\n1 A B C\n2 B NA A\n",
        "Row;Col 1;Col 2;Col 3\nRow 1;A;B;C\nRow 2;B;;A\n",
        "1 A B C\n2 B - A\n",
        "1 2 3\nA B C\nB * A\n",
        "Row 1 A B C\nRow 2 B . A\n",
        "I,A,B,C\nII,B,,A\n",
        '"V1","V2","V3"\n"A","B","C"\n"B",NA,"A"\n',
        "Cow,Period 1,Period 2,Period 3\n101,A,B,C\n107,B,,A\n",
        "+---+---+---+\n| A | B | C |\n+---+---+---+\n| B |   | A |\n+---+---+---+\n",
        workbook({"Plan": [[], [None, "A", "B", "C"], [None, "B", None, "A"]]}),
    ],
    ids=range(13),
)
def test_a_field_plan(write, plan):
    found = ec.read_layout(write(plan), grid=True).to_dict("list")
    assert found == {"Row": list("11122"), "Column": list("12313"), "treatment": list("ABCBA")}


def test_a_numbered_latin_square_keeps_its_first_row_and_column(write):
    assert (
        "".join(ec.read_layout(write("1 2 3\n2 3 1\n3 1 2\n"), grid=True)["treatment"])
        == "123231312"
    )


@pytest.mark.parametrize(
    "plan", ["North field 2024\nA B C\nB C A\n", "A,B,C\nB,C,A\nnorth,middle,south\n"]
)
def test_an_edge_that_may_not_be_plots(write, plan):
    with pytest.warns(ec.ExactcanonWarning, match="found nowhere else"):
        ec.read_layout(write(plan), grid=True)


def test_a_cell_too_many_in_every_row(write):
    with pytest.warns(ec.ExactcanonWarning, match="taken as a row name"):
        ec.read_layout(write("Plot Variety Yield\n1 Golden Promise 3\n2 Maris Otter 4\n"))
