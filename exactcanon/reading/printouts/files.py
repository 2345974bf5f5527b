"""The tables of a file that is to be checked, whatever carries them."""

from contextlib import suppress
from dataclasses import replace

from exactcanon.errors import InputError
from exactcanon.reading import source, tables
from exactcanon.reading.carriers import delimited, packages, workbook
from exactcanon.reading.carriers.page import Page
from exactcanon.reading.options import Options
from exactcanon.reading.printouts.drafts import Printed
from exactcanon.reading.printouts.headings import Holds
from exactcanon.reading.printouts.tables import Printout, cell_rows, read_printout, text_rows


def read_tables(data: bytes, name: str, options: Options, holds: Holds, printout: bool) -> Printout:
    """Return the tables whose headings `holds` knows, or else the file as one table.

    Args:
        printout: Expect prose and several tables even in delimited text or a workbook.
    """
    stored = bool(workbook.is_workbook(data) or packages.kind(data))
    free = not (stored or options.delimiter or options.sheet or options.literal)
    if free and (printout or not _is_delimited(data, options)):
        text = delimited.after(source.decode(data, options.encoding), options.skip or 0)
        if (found := read_printout(text_rows(text), holds, options)).tables:
            return found
    page = Page.of(data, options)
    if printout and not (page.stored or options.literal):
        cells = page.cells(options)
        tried = free and cells.delimiter == " "
        if not tried and (found := read_printout(cell_rows(cells), holds, options)).tables:
            return replace(found, stored=stored)
    try:
        reading = tables.read(page, options)
    except InputError as error:
        if not printout:
            raise
        raise InputError(
            f"no table has headings that we know (--map names others); as one table, {error}"
        ) from None
    reading.account.announce(name)
    return Printout((Printed(reading.layout),), stored=stored)


def _is_delimited(data: bytes, options: Options) -> bool:
    """Tell whether the file is one table, divided by something other than spaces."""
    with suppress(InputError):
        cells = Page.of(data, options).cells(options)
        return cells.delimiter != " " and all(len(row) > 1 for row in cells.rows[:2])
    return False
