"""A sheet of a workbook as rows of cells."""

import datetime
import io
import re
import zipfile
import zlib
from typing import Any

from exactcanon import limits
from exactcanon.errors import InputError, listing, quoted, warn
from exactcanon.reading.cells import Cells

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_CELL_BYTES = 8  # what a cell counts for against the limit on file size


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheet(data: bytes, choice: str | int | None, skip: int, across: bool) -> Cells:
    """Read a sheet. A merged cell fills the rows that it spans and, with `across`, the columns."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if choice is None:
            shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            sheets = [s for s in map(book.get_sheet_by_name, shown) if s.height]
            sheets = [s for s in sheets if min(s.height, s.width) > 1] or sheets
            if len(sheets) > 1:
                raise InputError(
                    f"choose one of the sheets {listing(s.name for s in sheets)} with --sheet"
                )
            sheet = sheets[0] if sheets else book.get_sheet_by_index(0)
        else:
            sheet = book.get_sheet_by_name(_resolve(str(choice), names))
        values = sheet.to_python(skip_empty_area=False) if sheet.height else []
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"it is not a workbook that can be read: {error}") from None
    rows = [list(map(_text, row)) for row in values]
    repeated = []
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        spanned = [
            row for row in rows[top : bottom + 1] if left < len(row) and (across or any(row))
        ]
        label = rows[top][left] if spanned else ""
        for row in spanned if across and sum(map(bool, rows[top])) > 1 else []:
            row[left : right + 1] = [label] * len(row[left : right + 1])
        for row in spanned[1:] if label else []:
            row[left] = label
            repeated.append(top + 1)
    if repeated:
        warn(f"merged cells, the first in row {min(repeated)}, were repeated in each of their rows")
    return Cells.of(enumerate(rows, 1), None, skip)


def _resolve(choice: str, names: list[str]) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names}
    if choice.casefold() not in known:
        raise InputError(f"there is no sheet {quoted(choice)}; there are {listing(names)}")
    return known[choice.casefold()]


def _check_size(data: bytes) -> None:
    """The reader allocates a sheet's whole rectangle, so one far cell could abort the process."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        limits.check("FILE_BYTES", size, "the size of the workbook in bytes, once decompressed,")
        for member in members:
            rows = columns = 0
            content = archive.read(member)
            if re.search(rb"</f>(<v ?/>|<v></v>)?</c>", content):
                warn("a formula has no stored value, so reads as empty; open and save the workbook")
            for cell in _FILLED_CELL.finditer(content):
                column = sum((c - 64) * 26**i for i, c in enumerate(cell[1][:7][::-1]))
                rows, columns = max(rows, int(cell[2][:12])), max(columns, column)
            what = f"the size of a sheet of {rows:,} x {columns:,} cells"
            limits.check("FILE_BYTES", rows * columns * _CELL_BYTES, what)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    return str(value)
