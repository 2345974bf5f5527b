import csv
import html.parser
import json
import shutil
import subprocess
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon import testing
from exactcanon.formats.documents.values import load_spectrum
from tests.support import FANO, layout_of

FORMATS = ["text", "json", "csv", "markdown", "latex", "html"]
LABEL = '=<b>a|b</b> $x_1$ & 5% #{~^\\} [*"\x1b[31m'


def results():
    skeleton = ec.anatomy(["~ Block/Plot", "~ trt"], ec.example("close-factors"))
    row, data = skeleton["Block", "trt"], ec.example("empty-cells")
    fitted, design = ec.anova("y ~ A*B", data, type=[1, 4]), ec.cyclic_design(5, [[0, 1]])
    return [
        skeleton,
        ec.anatomy(["~ Block + trt"], ec.example("pbibd2")),
        ec.anatomy(["~ Run/Position", "~ Block/Plot/Sample", "~ trt"], ec.example("two-phase")),
        skeleton.structures[0],
        row.joint,
        row.efficiency_factors,
        row.joint.contrasts()[0],
        design,
        ec.cyclic_design(70, [[0, 2]]),
        ec.cyclic_design(67, [[0, 1]]),
        design.canonical_variances,
        design.pairwise_variances,
        fitted,
        fitted.test([{"A[a]": 1}, {"A[a]:B[1]": 0}]),
        ec.anova("y ~ A", data, strata="~ B"),
        ec.estimable("~ A*B", data, type=[1, 4]),
        ec.verify({"id": [LABEL], "blocks": ["1 2; 2 3"], "A": ["0.5"]}),
        testing.compare_spectrum([0.1] * 4, design.efficiency_factors),
        testing.separation(design.efficiency_factors),
        ec.summarize(ec.survey([*ec.cyclic_designs(13, 3), [[]]])),
    ]


RESULTS = results()


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: type(result).__name__)
def test_every_result_in_every_format(result):
    reports = {name: result.report(name) for name in FORMATS}
    frame = result.to_frame()
    header, *rows = csv.reader(reports["csv"].splitlines())
    assert (header, len(rows)) == (list(frame.columns), len(frame))
    assert json.loads(reports["json"])["format"] == 1
    assert reports["html"].count("<table") == reports["latex"].count("\\toprule") > 0
    assert result._repr_html_() == reports["html"]
    assert isinstance(result, ec.Spectrum) or str(result) + "\n" == reports["text"]
    assert len(result.report(exact=True, digits=30)) >= len(reports["text"]) - 40


def test_the_json_of_an_anatomy():
    row = json.loads(
        ec.anatomy(
            ["~ Block/Plot", "~ trt"], layout_of(ec.cyclic_design(5, [[0, 1]]).blocks)
        ).report("json")
    )["rows"][1]
    factor = {
        "polynomial": ["5/16", "-5/4", "1"],
        "multiplicity": 2,
        "roots": [0.3454915028125263, 0.9045084971874737],
    }
    assert row["efficiency_factors"] == row["pairwise"] == [factor]
    assert row["criteria"]["aefficiency"] == "1/2"
    assert row["criteria"]["xefficiency"] == {
        "approx": factor["roots"][1],
        "polynomial": factor["polynomial"],
        "root": 1,
    }


def test_hundreds_of_values_make_a_short_table():
    text = str(
        ec.anatomy(["~ Block/Plot", "~ trt"], layout_of(ec.cyclic_design(401, [[0, 1, 3]]).blocks))
    )
    assert (
        "200 values from" in text and "(x2 each)" in text and max(map(len, text.splitlines())) < 125
    )


def test_different_values_never_print_alike():
    text = ec.Spectrum({"0.1234567": 1, "0.1234568": 1, "0.99999999": 1}).report()
    assert all(value in text for value in ("0.1234567", "0.1234568", "0.99999999"))


def test_digits_and_exact():
    result = ec.anova("y ~ A", {"A": list("aabbb"), "y": [1, 2, 4, 7, 9]})
    assert "32.03333" in result.report() and "961/30" in result.report(exact=True)
    assert "32.033333333333333333" in result.report(digits=20)
    assert result.to_frame()["SS"][0] == F(961, 30)


def test_huge_numbers_print_and_load():
    data = {"Block": [1, 1, 2, 2], "Plot": [1, 2, 1, 2], "x": [0, 1, "7" * 6000, 5]}
    result = ec.anatomy(["~ Block/Plot", "~ x"], data, covariates=["x"])
    stored = json.loads(result.report("json"))["rows"][0]["efficiency_factors"]
    assert load_spectrum(stored) == result.rows[0].efficiency_factors
    assert all(len(result.report(name, exact=True)) > 24_000 for name in FORMATS)


class Page(html.parser.HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(source)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_labels_stay_text():
    result, shown = RESULTS[16], LABEL.replace("\x1b", "\\x1b")
    assert not any("\x1b" in result.report(name) for name in FORMATS)
    assert json.loads(result.report("json"))["rows"][0]["id"] == LABEL
    assert list(csv.reader(result.report("csv").splitlines()))[1][0] == "'" + shown
    page = Page(result.report("html"))
    assert shown in page.text and "b" not in page.tags
    assert r"=\<b\>a\|b\</b\> \$x\_1\$" in result.report("markdown")
    assert r"\$x\_1\$ \& 5\% \#\{" in result.report("latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_latex_compiles(tmp_path):
    body = "\n".join(result.report("latex") for result in RESULTS) + RESULTS[7].report(
        "latex", exact=True
    )
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + body + r"\end{document}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"],
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    assert done.returncode == 0, done.stdout.decode()[-600:]


def test_plots(tmp_path):
    figure = ec.plot(
        ec.anatomy(["~ Block/Unit", "~ trt"], ec.example("pbibd2")), tmp_path / "a.png"
    )
    assert [axes.get_title("left") for axes in figure.axes] == ["Block", "Unit[Block]"]
    assert figure.axes[1].lines[0].get_xydata().tolist() == [[0.75, 2], [1, 3]]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    ec.plot(ec.BlockDesign(FANO, id="$\\broken{$"), tmp_path / "b.svg")
    (axes,) = ec.plot(ec.summarize(ec.survey([FANO])), tmp_path / "c.pdf").axes
    assert axes.collections[0].get_offsets().tolist() == [[7 / 9, 7 / 9]]


def test_one_spectrum_is_singular():
    assert "1 distinct spectrum," in str(ec.summarize(ec.survey([[[1, 2], [2, 3]]])))
