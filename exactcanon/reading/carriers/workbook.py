"""A sheet of a workbook as rows of cells."""

from exactcanon.errors import warn
from exactcanon.reading.carriers.binary.apart import run_apart
from exactcanon.reading.carriers.binary.sheets import load_sheet
from exactcanon.reading.cells import Cells


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheet(
    data: bytes, choice: str | int | None, skip: int, across: bool, marker: str = "#N/A"
) -> Cells:
    """Read a sheet. A merged cell fills the rows that it spans and, with `across`, the columns.

    Args:
        marker: What stands for a missing value, to put in each cell that holds an error.
    """
    rows, merged = run_apart("a workbook", load_sheet, data, choice, marker)
    repeated = []
    for (top, left), (bottom, right) in merged:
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
