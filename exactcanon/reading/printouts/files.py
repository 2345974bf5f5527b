"""The tables of a file that is to be checked, whatever carries them."""

from contextlib import suppress
from dataclasses import replace

from exactcanon.errors import InputError
from exactcanon.reading import source, tables
from exactcanon.reading.carriers import delimited, workbook
from exactcanon.reading.options import Options
from exactcanon.reading.printouts.headings import Holds
from exactcanon.reading.printouts.tables import (
    Printed,
    Printout,
    cell_rows,
    read_printout,
    text_rows,
)


def read_tables(data: bytes, options: Options, holds: Holds, printout: bool) -> Printout:
    """Return the tables whose headings `holds` knows, or else the file as one table.

    Args:
        printout: Expect prose and several tables even in delimited text or a workbook.
    """
    stored = workbook.is_workbook(data)
    if not (stored or options.delimiter or options.sheet):
        text = delimited.after(source.decode(data, options.encoding), options.skip or 0)
        if printout or not _is_delimited(data, options):
            found = read_printout(text_rows(text), holds, options)
            if found.tables:
                return found
    cells = tables.to_cells(data, options)
    if printout and (found := read_printout(cell_rows(cells), holds, options)).tables:
        return replace(found, stored=stored)
    return Printout((Printed(tables.to_layout(cells, options)),), stored=stored)


def _is_delimited(data: bytes, options: Options) -> bool:
    """Tell whether a delimiter other than the space divides the file into one table."""
    with suppress(InputError):
        cells = tables.to_cells(data, options)
        return cells.delimiter != " " and all(len(row) > 1 for row in cells.rows[:2])
    return False
