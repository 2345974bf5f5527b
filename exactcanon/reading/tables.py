"""A layout from any file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from exactcanon.errors import InputError, at, warn
from exactcanon.model.layout import Layout
from exactcanon.reading import source
from exactcanon.reading.account import Account
from exactcanon.reading.carriers.page import JSON_START, Page
from exactcanon.reading.decision import decide
from exactcanon.reading.forms import codes, plans, summaries, table
from exactcanon.reading.forms.table import TableReading
from exactcanon.reading.options import Options, TableOptions
from exactcanon.reading.source import File

if TYPE_CHECKING:
    from pandas import DataFrame


def read_layout(file: File, **options: Unpack[TableOptions]) -> DataFrame:
    """Read a table from text, a workbook or a statistics package's file; `-` is standard input.

    Every cell stays text, so that no decimal passes through a double; a missing one is None.

    Args:
        options: `encoding`, `delimiter`, `decimal`, `sheet`, `skip`, `missing`, `grid` and
            `form`, for a file that is ambiguous; see notes/files.md.

    Example:
        >>> import io
        >>> read_layout(io.StringIO("Trial 7\\nBlock; yield\\n1; 4,50\\n2; NA")).to_dict("list")
        {'Block': ['1', '2'], 'yield': ['4.50', None]}
    """
    layout = read_table(file, Options(**options))
    for doubt in layout.doubts.values():
        warn(doubt)
    return layout.to_frame()


def read_table(file: File, options: Options) -> Layout:
    with at(source.name_of(file)):
        page = Page.of(source.gather(source.chunks(file)), options)
        reading = read_data(page, options)
    reading.account.announce(source.name_of(file))
    return reading.layout


def read_data(page: Page, options: Options) -> TableReading:
    """Read a table whose rows are units, and question those that may be something else."""
    if JSON_START.match(page.text):
        raise InputError("it is JSON, from which only designs are read; save the table as CSV")
    reading = decide(lambda given: read(page, given), options)
    if not (page.stored or options.grid or options.literal):
        reading.account.doubts += [*summaries.doubts(reading.layout), *codes.doubts(reading.layout)]
    return reading


def read(page: Page, options: Options) -> TableReading:
    if page.stored:
        return TableReading(page.stored.layout, Account(page.stored.kind, plain=True))
    cells = page.cells(options)
    return plans.read(cells, options) if options.grid else table.read(cells, options)
