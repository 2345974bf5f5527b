"""Tables with one design a row."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from exactcanon.blocks.constructions import alpha_design, cyclic_design
from exactcanon.errors import InputError, LimitError
from exactcanon.formats.records import Record
from exactcanon.model.layout import Layout
from exactcanon.model.variables import is_missing
from exactcanon.reading.blocklists import parse_blocks
from exactcanon.reading.blockrows import is_list

DESIGN_COLUMNS = ("blocks", "initial_blocks", "alpha_array", "file")
_DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")  # printed for a figure that is not given


def heading(name: str) -> str:
    """Return a heading in lower case, with an underscore for any spacing or punctuation."""
    return re.sub(r"[\s._-]+", "_", name.strip().casefold())


def text_rows(table: Layout, names: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """Yield the filled cells of each row as text, under new names for some of the columns."""
    columns = {new: table.cells(old) for old, new in names.items()}
    for i in range(table.size):
        yield {
            name: str(x[i]).strip()
            for name, x in columns.items()
            if not is_missing(x[i]) and x[i] not in _DASHES
        }


def _whole(row: Mapping[str, str], name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", row.get(name, "")):
        raise InputError(f"this design needs a whole number in a column called {name}")
    return int(row[name].partition(".")[0])


def row_record(
    row: Mapping[str, str], number: int, from_file: Callable[[Path], Record], folder: Path
) -> Record:
    """Return the design that a row gives; `from_file` reads one that is in a file of its own."""
    name = row.get("id", f"row {number}")
    given = [column for column in DESIGN_COLUMNS if column in row]
    try:
        if len(given) != 1:
            raise InputError(
                f"a row gives its design in exactly one of {', '.join(DESIGN_COLUMNS)}"
            )
        if "file" in row:
            found = from_file(folder / row["file"])
            return Record(name, found.arguments, found.build, found.error)
        lists: Any = parse_blocks(row[given[0]], "rows", None if "blocks" in row else 0)
        if "blocks" in row:
            return Record(name, (lists,))
        if "initial_blocks" in row:
            return Record(name, (_whole(row, "v"), lists), cyclic_design)
        if "s" in row:
            return Record(name, (lists, _whole(row, "s")), alpha_design)
        if (v := _whole(row, "v")) % len(lists):
            raise InputError(f"v = {v} is not a multiple of the array's {len(lists)} rows")
        return Record(name, (lists, v // len(lists)), alpha_design)
    except (InputError, LimitError) as error:
        return Record(name, error=str(error))


def holds_designs(table: Layout) -> bool:
    """Tell a table of designs from a layout, whose column of blocks has one label in a cell."""
    names = {heading(name): name for name in table.names}
    if "blocks" in names and not names.keys() & DESIGN_COLUMNS[1:]:
        cells = (str(cell) for cell in table.cells(names["blocks"]) if cell)
        return any(re.search(r"[;([{\n]", cell) or is_list(cell) for cell in cells)
    return bool(names.keys() & DESIGN_COLUMNS)
