"""Tables with one design a row."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from exactcanon.blocks.constructions import alpha_design
from exactcanon.errors import InputError, LimitError, note, quoted
from exactcanon.formats.records import Record
from exactcanon.model.containers import is_missing
from exactcanon.model.layout import Layout
from exactcanon.reading.blocklists import parse_blocks
from exactcanon.reading.labels import is_list
from exactcanon.reading.names import names_treatments
from exactcanon.reading.notation.designs import Context, Reading, readings

DESIGN_COLUMNS = ("blocks", "initial_blocks", "alpha_array", "file")
SYNONYMS = {"mod": "modulus", "inc": "increment"} | dict.fromkeys(
    ["initial_block", "initial_block(s)", "base_blocks", "base_block", "difference_set"],
    "initial_blocks",
)
_RUNNING_ON = ("blocks", "initial_blocks", "alpha_array", "plan")
_WHOLE = re.compile(r"[0-9]{1,18}(\.0*)?")
_DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")  # printed for a figure that is not given
_DITTO = ('"', "''", ",,", "〃", "″", "”", "“", "„", "do.", "ditto", "Ditto")


def heading(name: str) -> str:
    """Return a heading in lower case, with an underscore for any spacing or punctuation."""
    return re.sub(r"[\s._-]+", "_", name.strip().casefold())


def text_rows(table: Layout, names: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """Yield the filled cells of each row as text, under new names for some of the columns.

    A ditto mark repeats the cell above it.
    """
    columns = {new: table.cells(old) for old, new in names.items()}
    above: dict[str, str] = {}
    for i in range(table.size):
        row = {
            name: str(x[i]).strip()
            for name, x in columns.items()
            if not is_missing(x[i]) and x[i] not in _DASHES
        }
        row = {name: above.get(name, x) if x in _DITTO else x for name, x in row.items()}
        above = dict(row) if len(row) > 1 else above | row  # a lone cell may be a line that runs on
        yield row


def design_rows(
    rows: Iterable[dict[str, str]], columns: Sequence[str]
) -> list[tuple[int, dict[str, str]]]:
    """Number the rows from 1, and join to a design the lines that it runs on over.

    Such a line has nothing but more of the design, and blanks to the left of that.
    """
    found: list[tuple[int, dict[str, str]]] = []
    for number, row in enumerate(rows, 1):
        column = next(iter(row), None)
        above = found[-1][1] if found else {}
        indented = column in _RUNNING_ON and column in above and columns[0] in set(above) - {column}
        if column and len(row) == 1 and indented:
            above[column] += f"; {row[column]}"
            note("A line with nothing but more of a design was read as part of the row above.")
        else:
            found.append((number, row))
    return found


def is_count(table: Layout, column: str) -> bool:
    """Tell whether every cell is one whole number, as in a column that counts the blocks."""
    cells = [row[column] for row in text_rows(table, {column: column}) if row]
    return all(map(_WHOLE.fullmatch, cells))


def whole(row: Mapping[str, str], name: str) -> int | None:
    """Return the whole number in a cell, if it holds one."""
    return int(row[name].partition(".")[0]) if _WHOLE.fullmatch(row.get(name, "")) else None


def row_name(row: Mapping[str, str], number: int) -> str:
    return row.get("id", f"row {number}")


def row_readings(
    row: Mapping[str, str],
    name: str,
    from_file: Callable[[Path], Record],
    folder: Path,
    earlier: Mapping[str, Record],
) -> list[Reading]:
    """Return the designs that a row may mean. A stated b, or else r, picks among them.

    Args:
        from_file: Reads a design that is in a file of its own, under `folder`.
        earlier: The designs of the rows above, by their ids.
    """
    given = [column for column in DESIGN_COLUMNS if column in row]
    if len(given) != 1:
        raise InputError(f"a row gives its design in exactly one of {', '.join(DESIGN_COLUMNS)}")
    if "file" in row:
        return [Reading(replace(from_file(folder / row["file"]), id=name, element=None))]
    if "alpha_array" in row:
        return [Reading(_alpha(row, name))]
    for column in ("increment", "modulus"):
        if column in row and whole(row, column) is None:
            raise InputError(f"the {column} {quoted(row[column])} is not a whole number")
    context = Context(
        develop="initial_blocks" in row,
        v=whole(row, "v"),
        b=whole(row, "b"),
        modulus=whole(row, "modulus"),
        increment=whole(row, "increment"),
        named=earlier,
    )
    found = readings(row[given[0]], name, context)
    if len(found) == 1:
        return found
    designs = [(reading, reading.record.design()) for reading in found]
    by_b = [reading for reading, design in designs if design.b == context.b]
    by_r = [reading for reading, design in designs if set(design.replications) == {whole(row, "r")}]
    return by_b or by_r or found


def _alpha(row: Mapping[str, str], name: str) -> Record:
    array = parse_blocks(row["alpha_array"], "rows", 0)
    s, v = whole(row, "s"), whole(row, "v")
    if s is not None:
        return Record(name, (array, s), alpha_design)
    if v is None or "s" in row:
        raise InputError("this design needs a whole number in a column called s")
    if v % len(array):
        raise InputError(f"v = {v} is not a multiple of the array's {len(array)} rows")
    return Record(name, (array, v // len(array)), alpha_design)


def table_records(
    table: Layout, from_file: Callable[[Path], Record], folder: Path
) -> Iterator[Record]:
    """Yield the design of each row, or the reason why it has none."""
    names = {column: SYNONYMS.get(heading(column), heading(column)) for column in table.names}
    if len(set(names.values()) & set(DESIGN_COLUMNS)) > 1:
        names |= {x: "b" for x, ours in names.items() if ours == "blocks" and is_count(table, x)}
    earlier: dict[str, Record] = {}
    for number, row in enumerate(text_rows(table, names), 1):
        name = row_name(row, number)
        try:
            first = row_readings(row, name, from_file, folder, earlier)[0]
        except (InputError, LimitError) as error:
            first = Reading(Record(name, error=str(error)))
        if first.choice:
            note(f"{name}: {first.choice}.")
        earlier[reference(name)] = first.record
        yield first.record


def reference(id: str) -> str:
    """Return the name by which a later row refers to this one, and which is not also a block."""
    return id if not is_list(id) and re.search(r"[^\W\d]", id) else f"plan {id}"


def holds_designs(table: Layout) -> bool:
    """Tell a table of designs from a layout, whose column of blocks has one label in a cell."""
    names = {SYNONYMS.get(heading(name), heading(name)): name for name in table.names}
    if "blocks" in names and not names.keys() & DESIGN_COLUMNS[1:]:
        cells = (str(cell) for cell in table.cells(names["blocks"]) if cell)
        by_treatment = len(table.names) == 2 and names_treatments(table.names[0])
        return any(re.search(r"[;([{\n]", x) or (is_list(x) and not by_treatment) for x in cells)
    return bool(names.keys() & DESIGN_COLUMNS)
