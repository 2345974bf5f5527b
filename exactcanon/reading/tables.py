"""Rows of cells to a layout: finding the header, or reading a field plan."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from typing import TYPE_CHECKING, Any

from exactcanon import limits
from exactcanon.errors import InputError, at, quoted, warn
from exactcanon.model.layout import Layout
from exactcanon.reading import decimals, source
from exactcanon.reading.carriers.page import Page
from exactcanon.reading.cells import SAMPLE, Cells, clean, filled
from exactcanon.reading.options import Options
from exactcanon.reading.plans import field_plan
from exactcanon.reading.source import File

if TYPE_CHECKING:
    from pandas import DataFrame

_NUMERIC = re.compile(r"[+-]?[0-9.,/]*[0-9][0-9.,/]*(?:[eE][+-]?[0-9]+)?%?")
_LISTS = re.compile(r"(?i)(initial.)?blocks|alpha.array")  # where 0,1 is two treatments


def read_layout(file: File, **options: Any) -> DataFrame:
    """Read a table from CSV, other delimited text or a workbook; `-` is standard input.

    Every cell stays text, so that no decimal passes through a double; a missing one is None.

    Args:
        options: `encoding`, `delimiter`, `decimal`, `sheet`, `skip`, `missing` and `grid`, for a
            file that is ambiguous; see notes/files.md.

    Example:
        >>> import io
        >>> read_layout(io.StringIO("Trial 7\\nBlock; yield\\n1; 4,50\\n2; NA")).to_dict("list")
        {'Block': ['1', '2'], 'yield': ['4.50', None]}
    """
    from pandas import DataFrame

    layout = read_table(file, Options(**options))
    for doubt in layout.doubts.values():
        warn(doubt)
    return DataFrame(layout.columns, dtype=object)


def read_table(file: File, options: Options) -> Layout:
    with at(source.name_of(file)):
        return to_layout(to_cells(source.gather(source.chunks(file)), options), options)


def to_cells(data: bytes, options: Options) -> Cells:
    return Page.of(data, options).cells


def to_layout(cells: Cells, options: Options) -> Layout:
    if options.grid:
        return field_plan(cells, options)
    start = 0 if options.skip is not None else _header_row(list(cells.rows[:SAMPLE]))
    header = list(map(clean, cells.rows[start]))
    rows, lines = list(cells.rows[start + 1 :]), list(cells.lines[start + 1 :])
    if not rows:
        raise InputError(f"there are no rows below the header on line {cells.lines[start]}")
    header = _with_row_names(header, rows, cells)
    _check_widths(header, rows, lines, cells.delimiter)
    limits.check("FILE_BYTES", len(header) * len(rows), "the number of cells")

    table: dict[str, list[str | None]] = {}
    repeated = Counter(header)
    missing = {"", *options.missing}
    for index, name in enumerate(header):
        texts = [row[index].strip() if index < len(row) else "" for row in rows]
        if not (joined := "".join(texts)).isascii() or '="' in joined:
            texts = list(map(clean, texts))
        if name or joined:
            unique = name if name and repeated[name] == 1 else f"{name} (column {index + 1})"
            table[unique.strip()] = [None if text in missing else text for text in texts]
    numbers = {name: x for name, x in table.items() if not _LISTS.fullmatch(name)}
    changes, doubts = decimals.respell(numbers, options.decimal, cells.delimiter)
    for name, change in changes.items():
        table[name] = [text and change.get(text, text) for text in table[name]]
    return Layout(table, lines, doubts)


def _like_header(rows: list[list[str]], index: int) -> bool:
    """A header's cells are words, and the columns below hold numbers or repeat other words."""
    columns = list(itertools.zip_longest(*rows[index:], fillvalue=""))
    evidence = False
    for name, *below in ([cell.strip() for cell in column] for column in columns):
        if name and (_NUMERIC.fullmatch(name) or name in below):
            return False
        if name and below:
            evidence |= 2 * len(set(below)) <= len(below) or all(
                map(_NUMERIC.fullmatch, below[-3:])
            )
    return evidence


def _header_row(rows: list[list[str]]) -> int:
    """Return the first row that is not part of a title."""
    counts = [0 if re.match(r"\s*#\s+\w", row[0]) else filled(row) for row in rows]
    usual = sorted(counts)[len(counts) // 2]
    # R's header has no name for its first column; a title may by chance be as wide as the table.
    wide = [i for i, count in enumerate(counts[:-1]) if count >= max(usual - 1, 1)]
    full = [i for i in wide if counts[i] >= usual][:2]
    if not wide:
        return 0
    first = wide[0]
    for other in (i for i in full if first < i < first + 20 and _like_header(rows, i)):
        if counts[first] < counts[other] or not _like_header(rows, first):
            return other
        if len(rows) > other + 3:
            warn(
                f"the row {quoted(', '.join(rows[other]))} looks like a header but was read "
                "as data; to start further down, give --skip"
            )
        break
    return first


def _with_row_names(header: list[str], rows: list[list[str]], cells: Cells) -> list[str]:
    """Give a heading to the row names of R's write.table, which has none for them."""
    if any(len(row) != len(header) + 1 for row in rows) or not any(row[-1].strip() for row in rows):
        return header
    if len({row[0] for row in rows}) < len(rows):
        return header
    numbered = all(row[0].strip() == str(number) for number, row in enumerate(rows, 1))
    # A decimal comma or a label with a space would add a cell to every row too.
    if not cells.quoted and (cells.delimiter in (",", " ") or not numbered):
        warn("every row has one more cell than the header, so the first was taken as a row name")
    return ["", *header]


def _check_widths(
    header: list[str], rows: list[list[str]], lines: list[int], delimiter: str | None
) -> None:
    width = len(header)
    first = next((i for i, name in enumerate(header) if name), 0)
    for row, line in zip(rows, lines):
        if len(row) != width and (delimiter == " " or "".join(row[width:]).strip()):
            remedy = "quote a cell that holds the delimiter, or give --delimiter or --skip"
            if delimiter == " ":
                remedy = "write NA for a missing value and quote a label with spaces"
            raise InputError(
                f"line {line} has {len(row)} cells but the header has {width}; {remedy}"
            )
        same = len(row) > first and row[first].strip() == header[first]
        if same and width > 1 and list(map(clean, row)) == header:
            raise InputError(f"line {line} repeats the header; remove it")
