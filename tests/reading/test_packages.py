import io
import lzma
import os
import shutil
import subprocess
import sys
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon.errors import held_notes
from exactcanon.reading import source
from exactcanon.reading.carriers import packages
from exactcanon.reading.carriers.binary.apart import run_apart
from exactcanon.reading.options import Options

pyreadstat = pytest.importorskip("pyreadstat")
rdata = pytest.importorskip("rdata")
pytest.importorskip("pyarrow")

TRIAL = pd.DataFrame({"SOIL": ["clay", "NA", "clay"], "Y": [0.1, None, 12.0]})
WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "dta": pyreadstat.write_dta,
    "old dta": lambda frame, path: frame.to_stata(path, version=114, write_index=False),
    "xpt": lambda frame, path: pyreadstat.write_xport(frame, path, file_format_version=5),
    "xpt 8": pyreadstat.write_xport,
    "rds": lambda frame, path: rdata.write_rds(path, frame.astype({"SOIL": "category"})),
    "rda": lambda frame, path: rdata.write_rda(path, {"trial": frame.astype({"SOIL": object})}),
    "parquet": lambda frame, path: frame.to_parquet(path),
}


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "stored")


@pytest.fixture
def read(monkeypatch, path):
    """Read the file at `path` in this process, which is quicker."""
    monkeypatch.setattr(packages, "run_apart", lambda _, load, *given: load(*given))

    def call(**options):
        return packages.read(source.gather(source.chunks(path)), Options(**options))

    return call


def cells(layout):
    return {name: layout.cells(name) for name in layout.names}


@pytest.mark.parametrize("writer", WRITERS.values(), ids=WRITERS)
def test_every_package(read, path, writer, monkeypatch):
    writer(TRIAL, path)
    assert cells(read()) == {"SOIL": ["clay", "NA", "clay"], "Y": ["0.1", None, "12"]}
    assert read(missing=["12"]).cells("Y") == ["0.1", None, None]
    writer(pd.concat([TRIAL[:1]] * 3000, ignore_index=True), path)
    data = source.gather(source.chunks(path))
    monkeypatch.setenv("EXACTCANON_MAX_FILE_BYTES", "40000")
    with pytest.raises(ec.LimitError, match="x 2 cells"):
        packages.read(data, Options())


@pytest.mark.parametrize("text", ["A\n2\n3\n", "PAR1,PAR2\n1,2\n", "X\n1\n", "$FL2,y\n1,2\n"])
def test_text_is_not_taken_for_a_package(text):
    assert packages.kind(text.encode()) is None


def test_value_labels_and_missing_codes(read, path):
    frame = pd.DataFrame({"a": [2, 1, 9, 3], "b": [1, 2, 5, 98], "c": [1, 2, 1, 2]})
    labels = {
        "a": {1: "none", 2: "much", 3: "much", 9: "refused"},
        "b": {1: "poor", 5: "good"},
        "c": {1: "0", 2: "60"},
    }
    missing = {"a": [9], "b": [{"lo": 90, "hi": 99}]}
    pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges=missing)
    with held_notes() as notes:
        layout = read().complete(["a"])
    assert layout.factor("a").levels == ("none", "much (2)", "much (3)")
    assert list(layout.to_frame()["a"].cat.categories) == ["none", "much (2)", "much (3)"]
    assert layout.covariate("a").numerators.tolist() == [2, 1, 3]
    assert layout.cells("b") == ["1", "2", None]
    assert "'90 to 99' to be missing in 'b'" in notes[-1]
    with pytest.raises(ec.InputError, match="its codes or its labels"):
        layout.covariate("c")


@pytest.mark.parametrize("kind", ["old dta", "parquet"])
def test_single_precision_and_dates(read, path, kind):
    frame = pd.DataFrame({"y": np.float32([0.1, 4.7]), "day": pd.to_datetime(["2020-02-29", None])})
    WRITERS[kind](frame, path)
    assert cells(read()) == {"y": ["0.1", "4.7"], "day": ["2020-02-29 00:00:00", None]}


def test_a_transport_file_of_two_tables(read, path, write):
    parts = []
    for name, frame in (("FIRST", TRIAL), ("SECOND", TRIAL[:1])):
        pyreadstat.write_xport(frame, path, table_name=name, file_format_version=5)
        parts.append(source.gather(source.chunks(path)))
    write(parts[0] + parts[1][240:], "stored")
    with pytest.raises(ec.InputError, match="'FIRST', 'SECOND' with --sheet"):
        read()
    assert (read(sheet="first").size, read(sheet=2).size) == (3, 1)
    write(parts[0][:-7], "stored")
    with pytest.raises(ec.InputError, match="cut short"):
        read()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_what_r_saves(read, path):
    script = """
    d <- data.frame(n = 1:3, f = factor(c(20, NA, 3), c(20, 3)), s = as.character(c(1.5, NA, 2)),
                    day = as.Date("1999-12-31") + c(0, 1, NA), row.names = c("p", "q", "r"))
    d$at <- as.POSIXct("2001-02-03 04:05:06", tz = "UTC") + c(0, 0.5, NA)
    d$v <- structure(c(2, 9, 1), labels = c(no = 1, yes = 2), na_values = 9)
    d$wide <- matrix(1:6, 3)
    long <- list(book = structure(list(x = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)))
    save(d, long, file = commandArgs(TRUE), compress = "xz")
    """
    subprocess.run(["Rscript", "-", path], input=script, text=True, check=True)
    with held_notes() as notes:
        layout = read(sheet="d")
    assert cells(layout) == {
        "n": ["1", "2", "3"],
        "f": ["20", None, "3"],
        "s": ["1.5", None, "2"],
        "day": ["1999-12-31", "2000-01-01", None],
        "at": ["2001-02-03 04:05:06+00:00", "2001-02-03 04:05:06.500000+00:00", None],
        "v": ["yes", None, "no"],
        "row.names": ["p", "q", "r"],
    }
    assert layout.complete(["f"]).factor("f").levels == ("20", "3")
    assert "'wide'" in notes[-1]
    with pytest.raises(ec.LimitError):
        read(sheet="long$book")


def test_without_the_extra_the_message_names_it(read, path, monkeypatch):
    pyreadstat.write_dta(TRIAL, path)
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(ec.InputError, match=r"a Stata file.*extra called files"):
        read()


def test_a_damaged_file_and_a_reader_that_crashes(path):
    pyreadstat.write_sav(TRIAL, path)
    data = source.gather(source.chunks(path))
    with pytest.raises(ec.InputError, match="not an SPSS file that can be read"):
        packages.read(data[:-20], Options())
    with pytest.raises(ec.InputError, match="crashed"):
        run_apart("a file", os.abort)
    with pytest.raises(ec.InputError, match="cut short"):
        source.gather(source.chunks(io.BytesIO(lzma.compress(data)[:-20])))


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's resource limits")
def test_a_reader_cannot_take_all_memory(monkeypatch):
    monkeypatch.setenv("EXACTCANON_MAX_FILE_BYTES", "1000")
    with pytest.raises(ec.LimitError, match="FILE_BYTES"):
        run_apart("a file", bytearray, 2**31)


def workbook(values, style="General"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["B2"] = "#NUM!"  # another sheet's error is not this one's
    sheet = book.create_sheet("Trial")
    for row in [("plot", "y"), *enumerate(values, 1)]:
        sheet.append(row)
        sheet.cell(sheet.max_row, 2).number_format = style
    book.save(data)
    return io.BytesIO(data.getvalue())


def test_error_cells_are_missing_and_said():
    with pytest.warns(ec.ExactcanonWarning, match="cell B3 holds the error '#REF!'.* 1 more"):
        layout = ec.read_layout(workbook([4, "#REF!", "#N/A", "#VALUE!"]))
    assert list(layout["y"]) == ["4", None, None, None]


def test_error_cells_of_an_open_document():
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(x, more=""):
        start = f'<table:table-cell office:value-type="string" {more}>'
        return f"{start}<text:p>{x}</text:p></table:table-cell>"

    spaces = {
        x: f"urn:oasis:names:tc:opendocument:xmlns:{x}:1.0" for x in ("office", "table", "text")
    }
    spaces["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    declared = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in spaces.items())
    error = text("#DIV/0!", 'office:string-value="" calcext:value-type="error"')
    rows = row(text("a"), text("y")) + row(text("p"), text("1")) + row(text("q"), error)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {declared}><table:table table:name="S">{rows}'
            "</table:table></office:document-content>",
        )
    with pytest.warns(ec.ExactcanonWarning, match="cell B3 holds the error '#DIV/0!'"):
        assert list(ec.read_layout(io.BytesIO(data.getvalue()))["y"]) == ["1", None]


def test_extreme_dates():
    day = date(2023, 3, 15)
    assert list(ec.read_layout(workbook([day, 3e6], "yyyy-mm-dd"))["y"]) == [str(day), "3000000"]
    with pytest.warns(ec.ExactcanonWarning, match="B3 is among dates.*before 1900"):
        ec.read_layout(workbook([day, -400], "yyyy-mm-dd"))
    for value, style in ((-1e300, "yyyy-mm-dd"), (1e10, "[h]:mm")):
        with pytest.raises(ec.InputError, match="format it as a number"):
            ec.read_layout(workbook([value], style))
