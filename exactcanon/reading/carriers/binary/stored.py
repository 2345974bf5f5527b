"""What workbooks and statistics packages' files share: typed cells, and a choice among tables."""

import datetime
from collections.abc import Sequence

from exactcanon import limits
from exactcanon.errors import InputError, listing, quoted

CELL_BYTES = 8  # what a cell counts for against the limit on file size


def cell_text(value: object) -> str:
    """Spell a stored value. A number is its shortest decimal, and a date is in ISO's order."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    is_float = isinstance(value, float) or type(value).__name__ in ("float32", "float16")
    return str(value).removesuffix(".0") if is_float else str(value)


def check_cells(rows: int, columns: int) -> None:
    what = f"the size of a table of {rows:,} x {columns:,} cells"
    limits.check("FILE_BYTES", rows * columns * CELL_BYTES, what)


def chosen(choice: str | int | None, names: Sequence[str], thing: str) -> int:
    """Return the index of the sheet or table that --sheet names or numbers, or of the only one."""
    if choice is None:
        if len(names) > 1:
            raise InputError(f"choose one of the {thing}s {listing(names)} with --sheet")
        return 0
    numbers = [str(number) for number in range(1, len(names) + 1)]
    folded = [name.casefold() for name in names]
    for known, wanted in (
        (names, str(choice)),
        (folded, str(choice).casefold()),
        (numbers, str(choice)),
    ):
        if wanted in known:
            return known.index(wanted)
    raise InputError(f"there is no {thing} {quoted(choice)}; there are {listing(names)}")
