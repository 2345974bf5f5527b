"""Knowing a statistics package's file by its first bytes, and making a layout of it."""

import importlib
import importlib.util
import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from exactcanon.errors import InputError, listing, note, quoted
from exactcanon.model.containers import Column
from exactcanon.model.layout import Layout
from exactcanon.model.variables import number_in
from exactcanon.reading.carriers.binary.apart import run_apart
from exactcanon.reading.carriers.binary.frames import Frame, Variable
from exactcanon.reading.options import Options


class _Format(NamedTuple):
    name: str
    extension: str
    library: str
    start: bytes  # a pattern


_FORMATS = [
    _Format("an SPSS file", "sav", "pyreadstat", rb"\$FL[23]@\(#\)"),
    _Format("an SPSS portable file", "por", "pyreadstat", rb".{40}ASCII SPSS PORT FILE"),
    _Format("a Stata file", "dta", "pyreadstat", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"),
    _Format("a SAS transport file", "xport", "pyreadstat", rb"HEADER RECORD\*{7}LIB(RARY|V8  ) "),
    _Format("a SAS data set", "sas7bdat", "pyreadstat", rb"\0{12}\xc2\xea\x81\x60"),
    _Format("an R workspace", "rda", "rdata", rb"RD[XAB][23]\n[XAB]\r?\n"),
    _Format(
        "an R data file",
        "rds",
        "rdata",
        rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n(131840|197888)\r?\n",
    ),
    _Format("a Parquet file", "parquet", "pyarrow", rb"PAR1[\0-\x08\x0e-\x1f]"),
]
_MODULES = {"pyreadstat": "readstat", "rdata": "r", "pyarrow": "parquet"}


def _format(data: bytes) -> _Format | None:
    return next((x for x in _FORMATS if re.match(x.start, data, re.DOTALL)), None)


def kind(data: bytes) -> str | None:
    """Say which package's file starts with these bytes, as in "an SPSS file"."""
    found = _format(data)
    return found and found.name


def read(data: bytes, options: Options) -> Layout:
    """Return the table in a file whose `kind` is known, with every cell as text."""
    found = _format(data)
    assert found is not None
    if importlib.util.find_spec(found.library) is None:
        raise InputError(
            f"it is {found.name}, which needs {found.library}; install the extra called files "
            "(pip install 'exactcanon[files]'), or save it as CSV"
        )
    if options.skip or options.grid:
        raise InputError(
            f"it is {found.name}, with named columns, so --skip and --grid do not apply"
        )
    frame = run_apart(found.name, _load, found, data, options)
    # The usual markers are for text: here a level may well be called NA.
    missing = () if options.missing == Options().missing else options.missing
    return _layout(frame, set(missing))


def _load(found: _Format, data: bytes, options: Options) -> Frame:
    module = importlib.import_module(f"{__package__}.binary.{_MODULES[found.library]}")
    frame: Frame = module.load(data, found.extension, options)
    return frame


def _layout(frame: Frame, missing: Collection[str]) -> Layout:
    columns, doubts = {}, {}
    repeated = Counter(variable.name for variable in frame.variables)
    for number, variable in enumerate(frame.variables, 1):
        name = variable.name
        name = name if repeated[name] == 1 else f"{name} (column {number})"
        columns[name] = column = _column(variable, missing)
        if doubt := _doubt(name, column.codes or {}):
            doubts[name] = doubt
    if labelled := [name for name, column in columns.items() if column.codes]:
        note(f"Value labels name the levels of {listing(labelled)}.")
    for variable in frame.variables:
        if variable.absent:
            codes = ", ".join(variable.absent)
            note(f"The file declares {quoted(codes)} to be missing in {quoted(variable.name)}.")
    if frame.left_out:
        note(f"Left out, since a cell is not one label or number: {listing(frame.left_out)}.")
    layout = Layout(columns, doubts=doubts)
    if not layout.size:
        raise InputError("it has no rows")
    return layout


def _column(variable: Variable, missing: Collection[str]) -> Column:
    """Use the value labels if every code that occurs has one; otherwise they mark a few numbers."""
    cells, labels = variable.cells, variable.labels
    if missing:
        cells = [None if x in missing or labels.get(x or "") in missing else x for x in cells]
    used = set(cells) - {None} if labels else set()
    labels = {code: label for code, label in labels.items() if code in used and label.strip()}
    if not labels or len(labels) < len(used):
        return Column(cells, order=variable.levels)
    shared = Counter(labels.values())
    names = {code: x if shared[x] == 1 else f"{x} ({code})" for code, x in labels.items()}
    codes = {name: code for code, name in names.items()}
    return Column([cell and names[cell] for cell in cells], order=list(codes), codes=codes)


def _doubt(name: str, codes: Mapping[str, str]) -> str | None:
    """Labels that are numbers, and not their own codes, give a column two sets of values."""
    for label, code in codes.items():
        if number_in(label) not in (None, number_in(code)):
            return (
                f"as a number, {quoted(name)} could be its codes or its labels: the code {code} is "
                f"labelled {quoted(label)}; to use it as one, store the numbers without labels"
            )
    return None
