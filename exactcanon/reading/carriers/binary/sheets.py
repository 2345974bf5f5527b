"""The cells of one sheet, through calamine. This runs in a process of its own."""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from exactcanon import limits
from exactcanon.errors import listing, quoted, warn
from exactcanon.reading.carriers.binary.stored import cell_text, check_cells, chosen

Place = tuple[int, int]  # a row and a column, from 0

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Sheet(NamedTuple):
    rows: list[list[str]]
    merged: list[tuple[Place, Place]]  # the corners of each range


def load_sheet(data: bytes, choice: str | int | None, marker: str) -> Sheet:
    """Return a sheet as text, with `marker` in each cell that holds an error."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive is not None:
        _check_size(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if choice is None:
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = [s for s in map(book.get_sheet_by_name, shown) if s.height]
        sheets = [s for s in sheets if min(s.height, s.width) > 1] or sheets
        sheets = sheets or [book.get_sheet_by_index(0)]
        sheet = sheets[chosen(None, [s.name for s in sheets], "sheet")]
    else:
        sheet = book.get_sheet_by_index(chosen(choice, book.sheet_names, "sheet"))
    if sheet.end is not None:
        check_cells(sheet.end[0] + 1, sheet.end[1] + 1)
    try:
        values = sheet.to_python(skip_empty_area=False) if sheet.height else []
    except BaseException as error:
        if not re.search("TimeDelta|days=", str(error)):
            raise
        raise ValueError(
            "a cell formatted as a date or duration holds a number too large for one; "
            "format it as a number"
        ) from None
    _warn_of_early_dates(values)
    rows = [list(map(cell_text, row)) for row in values]
    if archive is not None:
        _mark_errors(rows, dict(_error_cells(archive, sheet.name)), marker)
    return Sheet(rows, sheet.merged_cell_ranges or [])


def _check_size(archive: zipfile.ZipFile) -> None:
    """calamine allocates a sheet's whole rectangle, so look for a far cell first."""
    members = archive.infolist()
    size = sum(member.file_size for member in members)
    limits.check("FILE_BYTES", size, "the size of the workbook in bytes, once decompressed,")
    for member in members:
        rows = columns = 0
        content = archive.read(member)
        if re.search(rb"</f>(<v ?/>|<v></v>)?</c>", content):
            warn("a formula has no stored value, so reads as empty; open and save the workbook")
        for cell in _FILLED_CELL.finditer(content):
            rows = max(rows, int(cell[2][:12]))
            columns = max(columns, _column_number(cell[1][:7]))
        check_cells(rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**i for i, c in enumerate(letters[::-1]))


def _reference(row: int, column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def _warn_of_early_dates(values: list[list[Any]]) -> None:
    """calamine gives a date before 1900, which is a negative number, as its time of day alone."""
    for column, cells in enumerate(zip(*values)):
        kinds = list(map(type, cells))
        if datetime.time in kinds and {datetime.date, datetime.datetime} & set(kinds):
            cell = _reference(kinds.index(datetime.time), column)
            warn(
                f"cell {cell} is among dates but reads as a time of day; "
                "if it is a date before 1900, store it as text"
            )


def _mark_errors(rows: list[list[str]], errors: dict[Place, str], marker: str) -> None:
    for row, column in errors:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = marker
    # #N/A is how a workbook says that a value is missing; the others are accidents.
    if said := {place: text for place, text in errors.items() if text != "#N/A"}:
        first, *others = said
        more = f", and so were {len(others)} more with errors" if others else ""
        kinds = f" ({listing(dict.fromkeys(said.values()))})" if len(set(said.values())) > 1 else ""
        warn(
            f"cell {_reference(*first)} holds the error {quoted(said[first])} "
            f"and was taken as missing{more}{kinds}"
        )


def _error_cells(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[Place, str]]:
    """Yield the errors, such as #DIV/0!, that calamine gives as empty cells."""
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        content = archive.read(_xlsx_member(archive, sheet))
        if re.search(rb"""\bt=["']e["']""", content):
            yield from _xlsx_errors(ElementTree.fromstring(content))
    elif "content.xml" in members and b'value-type="error"' in (
        content := archive.read("content.xml")
    ):
        for table in ElementTree.fromstring(content).iter(f"{_TABLE}table"):
            if table.get(f"{_TABLE}name") == sheet:
                yield from _ods_errors(table)


def _xlsx_member(archive: zipfile.ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(x for x in book.iterfind("{*}sheets/{*}sheet") if x.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(x.attrib["Target"] for x in relations if x.get("Id") == key)
    ending = posixpath.normpath(target).lstrip("/").lower()  # writers differ in folder and case
    return next(
        name for name in archive.namelist() if name.lower().replace("\\", "/").endswith(ending)
    )


def _xlsx_errors(sheet: ElementTree.Element) -> Iterator[tuple[Place, str]]:
    row = 0
    for line in sheet.iterfind("{*}sheetData/{*}row"):
        row, column = int(line.get("r", row + 1)), 0
        for cell in line.iterfind("{*}c"):
            letters = cell.get("r", "").rstrip("0123456789").upper()
            column = _column_number(letters.encode()) or column + 1
            if cell.get("t") == "e":
                yield (row - 1, column - 1), cell.findtext("{*}v", "")


def _ods_errors(table: ElementTree.Element) -> Iterator[tuple[Place, str]]:
    top = 0
    for line in table.iter(f"{_TABLE}table-row"):
        bottom, left = top + int(line.get(f"{_TABLE}number-rows-repeated", 1)), 0
        for cell in line:
            right = left + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.get(_ODS_TYPE) == "error":
                check_cells(bottom, right)
                text = "".join(cell.itertext()).strip()
                yield from (((i, j), text) for i in range(top, bottom) for j in range(left, right))
            left = right
        top = bottom
