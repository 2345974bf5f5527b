import csv
import io
import json
import re
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.checking.claims import judge
from exactcanon.checking.spectra import judge_spectrum
from tests.reading.test_tables import workbook
from tests.support import REFERENCE, needs_reference, reference_cases

PBIBD = {"v": ["6"], "initial_blocks": ["0 1 3 4"]}


def claim(name, printed, design=PBIBD, **options):
    return ec.verify(design | {name: [printed]}, **options).rows[0].claims[-1]


@pytest.mark.parametrize(
    ("printed", "value", "status", "right"),
    [
        ("0.75", "3/4", "exact", "0.75"),
        ("0.75", "0.754", "rounded", "0.75"),
        ("0.750", "0.754", "wrong", "0.754"),
        ("0.75", "0.756", "truncated", "0.76"),
        ("0.76", "0.754", "wrong", "0.75"),
        ("0.75", "0.76", "wrong", "0.76"),
        ("0.12", "1/8", "rounded", "0.13"),
        ("0.13", "1/8", "rounded", "0.13"),
        ("88.2 %", "15/17", "rounded", "88.2%"),
        ("0,882", "15/17", "rounded", "0.882"),
        (".9", "15/17", "rounded", "0.9"),
        ("30/34", "15/17", "exact", "15/17"),
        ("7/8", "15/17", "wrong", "15/17"),
        ("7.1e-9", "1/139968001", "rounded", "0.0000000071"),
        ("-0.69", "-0.696", "truncated", "-0.70"),
        ("<.0001", "1e-9", "rounded", "1.000000e-09"),
        ("about 1", "1", "unreadable", None),
    ],
)
def test_figures(printed, value, status, right):
    found = judge("x", printed, F(value))
    assert (found.status, found.right) == (status, right)


@pytest.mark.parametrize(
    ("printed", "status"),
    [
        ("3/4^2 1^3", "exact"),
        ("1 (x3), 0.75 (x2)", "exact"),
        ("0.8^2; 1.0^3", "rounded"),
        ("0.75 0.75 1 1 1", "exact"),
        ("0,75^2 1^3", "exact"),
        ("(3/4)^2 1³", "exact"),
        ("3/4^3 1^2", "wrong"),
        ("3/4^2 1^2", "wrong"),
        ("3/4^2", "wrong"),
        ("three quarters", "unreadable"),
    ],
)
def test_lists_of_factors(printed, status):
    assert judge_spectrum("f", printed, ec.Spectrum({"3/4": 2, 1: 3})).status == status


def test_a_multiplicity_that_rounding_made_up():
    found = judge_spectrum("f", "0.50^2", ec.Spectrum({"0.501": 1, "0.502": 1}))
    assert found.status == "wrong" and "2 distinct values" in found.note


@pytest.mark.parametrize(
    ("name", "printed", "note"),
    [
        ("E", "0.8824", "this is A"),
        ("A", "88.2", "percentage"),
        ("A", "0.882352941176479", "floating-point"),
        ("A", "0.9000", "bound on A for binary"),
        ("lambda", "2", "not constant"),
    ],
)
def test_explanations(name, printed, note):
    assert note in claim(name, printed).note


def test_the_dual_explains_a_figure():
    assert "A of the dual" in claim("A", "0.6667", {"blocks": ["1 2 3; 1 4 5; 2 4 6; 3 5 6"]}).note


def test_options_and_ways_to_give_a_design(write):
    assert claim("E", "0.8824", headings={"E": "A"}).status == "rounded"
    assert claim("A", "1").status == "wrong"
    assert not ec.verify(PBIBD | {"A": ["0.8823"]}).agrees
    assert ec.verify(PBIBD | {"A": ["0.8823"]}, allow_truncation=True).agrees
    assert claim("A", "5/9", {"s": ["3"], "alpha_array": ["0 0; 0 1"]}).right == "3/7"
    write("1 2\n2 3\n1 3\n", "triangle.txt")
    assert ec.verify(write("file,A,v,b,r,k,lambda\ntriangle.txt,3/4,3,3,2,2,1\n")).agrees


TABLE = "id,blocks,A,page\ngood,1 2; 2 3,0.667,7\n"


@pytest.mark.parametrize(
    ("more", "verdict", "status"),
    [
        ("x,1 2; 2 3,2/3,7", "agrees", 0),
        ("x,1 2; 2 3,0.669,7", "disagrees", 1),
        ("x,1 2; 2 3,,7", "unchecked", 0),
        ("x,1 2; 2 3,0.6?7,7", "unchecked", 2),
        ("x,(1 2; 2 3,0.667,7", "unchecked", 2),
    ],
)
def test_verdicts_and_exit_status(cli, write, more, verdict, status):
    outcome = cli("verify", write(TABLE + more), "--format", "json")
    document = json.loads(outcome.out)
    assert [row["verdict"] for row in document["rows"]] == ["agrees", verdict]
    assert (outcome.status, document["ignored"]) == (status, ["page"])


@pytest.mark.parametrize(
    "text", ["blocks,eff\n1 2; 2 3,0.5\n", "v,initial_blocks\n5,0 1\n", "a,b\n1,2\n"]
)
def test_a_table_with_nothing_to_check_is_an_error(cli, write, text):
    assert cli("verify", write(text))[:2] == (2, "")


@pytest.mark.parametrize(
    "content",
    [
        'Table 3\nid;Blocks;a\nx;"1 2; 2 3";0,667\n',
        "id\tblocks\tA\r\nx\t{1,2} {2,3}\t66,7%\r\n".encode("utf-16"),
        workbook({"S": [["id", "blocks", "A"], ["x", "1 2\n2 3", 0.667]]}),
    ],
    ids=range(3),
)
def test_tables_as_people_save_them(write, content):
    assert [c.status for c in ec.verify(write(content)).rows[0].claims] == ["rounded"]


def test_every_stored_ext_rep_figure_is_checked(tmp_path):
    ec.write_extrep(
        ec.BlockDesign([[1, 2], [2, 3], [3, 4], [1, 2, 4]]), tmp_path / "d.xml", digits=9
    )
    text = (tmp_path / "d.xml").read_text()
    numbers = re.finditer(r'(\d)(?=</[qd]>)|(?<=multiplicity=")(\d)|(?<=<value>\n<z>)(\d)', text)
    changed = [
        text[: m.start()] + str((int(m[0]) + 2) % 10 or 1) + text[m.end() :] for m in numbers
    ]
    changed += [text.replace('<connected flag="true"', '<connected flag="false"')]
    assert len(changed) > 25
    assert {ec.verify(io.StringIO(x)).rows[0].verdict for x in changed} == {"disagrees"}


def test_a_printed_skeleton():
    printed = "Stratum,Source,df,A\nBlock,,5,\n,trt,2,0.25\n,Error,3,\n"
    printed += "Block:Unit,trt,5,0.7500\n,Residual,12,\nTotal,,23,\n"
    result = ec.verify(
        io.StringIO(printed), layout=ec.example("pbibd2"), formulae=["~ Block/Unit", "~ trt"]
    )
    assert [row.verdict[0] for row in result.rows] == list("aaadda")
    assert (result.rows[3].claims[1].note, result.rows[4].claims[0].right) == (
        "this is eefficiency",
        "13",
    )


def test_a_printed_table_of_sums_of_squares():
    data = ec.example("empty-cells")
    second = ec.to_text(ec.anova("y ~ A*B", data, type=2)["A"].ss, 5)
    printed = f"Source,DF,Type III SS,Pr > F\nA,2,{second},\nB,2,31.350,0.0070\n"
    printed += "A*B,2,1.907,<.6\nError,6,7.415,\nC,1,1,\n"
    result = ec.verify(io.StringIO(printed), layout=data, formulae="y ~ A*B")
    assert [row.verdict[0] for row in result.rows] == list("daaau")
    assert result.rows[0].claims[1].note == "this is the figure of type 2"


@pytest.mark.parametrize(
    ("example", "options"),
    [
        ("two-phase", {"formulae": ["~ Run/Position", "~ Block/Plot/Sample", "~ trt"]}),
        ("pbibd2", {"formulae": ["~ Block/Unit", "~ trt"]}),
        ("empty-cells", {"formulae": "y ~ A*B"}),
        ("split-plot", {"formulae": "yield ~ variety*nitrogen", "strata": "~ Block/Plot"}),
    ],
)
def test_our_own_tables_verify(example, options):
    data, formulae = ec.example(example), options["formulae"]
    if isinstance(formulae, list):
        table = (
            ec.anatomy(formulae, data)
            .to_frame()
            .drop(columns="Efficiency factors")
            .map(lambda x: x if x is None or isinstance(x, str | int) else ec.to_text(x, 9))
        )
    else:
        result = ec.anova(
            formulae, data, strata=options.get("strata"), type=1 if "strata" in options else [1, 3]
        )
        table = io.StringIO(result.report("csv"))
    assert ec.verify(table, layout=data, **options).agrees


@reference_cases("published/*.csv")
def test_published(path):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    result = ec.verify(path)
    assert [row.verdict for row in result.rows] == [row["expected_verdict"] for row in rows]
    for row in (row for row in result.rows if row.verdict == "disagrees"):
        assert "upper bound on A for resolvable designs" in row.claims[0].note
    changed = []
    for row in (row for row in rows if row["expected_verdict"] == "agrees"):
        for name in filter(row.get, ("A", "D", "E", "MV", "efficiency_factors")):
            digits = [d for d in (int(row[name][-1]) - 2, int(row[name][-1]) + 2) if 0 <= d <= 9]
            changed += [row | {name: row[name][:-1] + str(d)} for d in digits]
    table = {name: [row[name] for row in changed] for name in rows[0]}
    assert {row.verdict for row in ec.verify(table, allow_truncation=True).rows} == {"disagrees"}


@needs_reference
def test_there_are_39_published_rows():
    assert sum(len(ec.read_layout(path)) for path in REFERENCE.glob("published/*.csv")) == 39


@pytest.mark.parametrize(
    ("example", "options", "printout"),
    [
        (
            "split-plot",
            {"formulae": "yield ~ variety*nitrogen", "strata": "~ Block/Plot"},
            """Error: Block:Plot
                      Df Sum Sq Mean Sq F value  Pr(>F)
            variety    2  68.20   34.10   55.15 0.00122 **
            Residuals  4   2.47    0.62
            ---
            Error: Within
                      Df Sum Sq Mean Sq F value   Pr(>F)
            nitrogen   1 145.07  145.07 106.233 < 5e-05 ***""",
        ),
        (
            "empty-cells",
            {"formulae": "y ~ A*B"},
            """Source  DF  Type I SS  Mean Square  F Value  Pr > F
            A        2   18.91558     9.457788     7.65  0.0223
            Source  DF  Type III SS  Mean Square  F Value  Pr > F
            A        2   4.939824     2.469912     2.00  0.2162
            Corrected Total 12 63.34308""",
        ),
        (
            "empty-cells",
            {"formulae": "y ~ A*B"},
            "Source,Type I Sum of Squares,df,Sig.\nA,18.916,2,.022\n"
            "Total,,13,\nCorrected Total,63.343,12,",
        ),
    ],
)
def test_what_other_programs_print(example, options, printout):
    result = ec.verify(io.StringIO(printout), layout=ec.example(example), **options)
    assert result.agrees and not result.ignored and len(result.rows) == 3


def test_blocks_of_two_among_decimal_commas(write):
    assert ec.verify(write("id;v;initial_blocks;A;E\n1;7;0,1;0,375;-\n")).agrees
