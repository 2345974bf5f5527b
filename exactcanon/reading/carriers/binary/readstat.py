"""SPSS, Stata and SAS files, through pyreadstat."""

import io
import re
from typing import Any

import numpy as np
import pyreadstat

from exactcanon import limits
from exactcanon.errors import InputError, warn
from exactcanon.reading.carriers.binary.frames import Frame, Speller, Variable, span
from exactcanon.reading.carriers.binary.stored import CELL_BYTES, cell_text, check_cells, chosen
from exactcanon.reading.options import Options

_RECORD = 80  # a transport file is made of records of this many bytes
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8)  HEADER RECORD")


def load(data: bytes, extension: str, options: Options) -> Frame:
    if extension == "xport":
        data = _member(data, options.sheet)
    reader = getattr(pyreadstat, f"read_{extension}")
    settings: dict[str, Any] = {"output_format": "dict"}
    if extension != "por":
        settings["encoding"] = options.encoding
    declared = {"user_missing": True} if extension == "sav" else {}
    _, outline = reader(io.BytesIO(data), metadataonly=True, **settings, **declared)
    if extension == "xport":
        _check_last_row(data, sum(outline.variable_storage_width.values()))
    width = max(outline.number_columns, 1)
    check_cells(outline.number_rows or 0, width)
    if not outline.number_rows:  # the file does not say, so stop just past the limit
        settings["row_limit"] = min(
            limits.limit("FILE_BYTES") // (width * CELL_BYTES) + 1, 2**31 - 1
        )
    try:
        columns, about = reader(io.BytesIO(data), **settings)
    except OverflowError:
        warn("a date is outside the years 1 to 9999, so all dates are the numbers that are stored")
        columns, about = reader(io.BytesIO(data), disable_datetime_conversion=True, **settings)
    check_cells(about.number_rows or 0, width)
    spell, variables = Speller(), []
    for name, values in columns.items():
        if about.readstat_variable_types[name] == "float":  # it was widened on the way
            values = [np.float32(x) if isinstance(x, float) else x for x in values]
        labels = about.variable_value_labels.get(name, {})
        codes = sorted(labels, key=lambda code: (isinstance(code, str), code))
        absent = tuple(span(x["lo"], x["hi"]) for x in outline.missing_ranges.get(name, ()))
        variables.append(
            Variable(name, spell(values), {cell_text(x): labels[x] for x in codes}, absent=absent)
        )
    return Frame(variables)


def _check_last_row(data: bytes, row_bytes: int) -> None:
    """A transport file has no count of its rows, but it pads the last to a whole record."""
    start = data.index(b"HEADER RECORD*******OBS") + _RECORD
    over = (len(data) - start) % row_bytes
    if len(data) % _RECORD or data[len(data) - over :].strip(b" \0"):
        raise InputError("it is cut short in the middle of a row")


def _member(data: bytes, choice: str | int | None) -> bytes:
    """Return a transport file of one of its tables. pyreadstat would read the rest as more rows."""
    headers = [x for x in _MEMBER.finditer(data) if x.start() % _RECORD == 0]
    if not headers:
        raise InputError("it holds no table")
    starts = [x.start() for x in headers] + [len(data)]
    # The name follows "SAS" and five spaces, two records further on.
    names = [
        data[x.start() + 2 * _RECORD + 8 :][: 8 if x[1] == b"ER" else 32].decode("latin-1").strip()
        for x in headers
    ]
    index = chosen(choice, names, "table")
    return data[: starts[0]] + data[starts[index] : starts[index + 1]]
