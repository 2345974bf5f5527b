"""Which carrier holds a file, and its content as the forms see it: as cells, or as lines."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from exactcanon.errors import InputError, quoted
from exactcanon.reading import source, workbook
from exactcanon.reading.account import Account, Passed
from exactcanon.reading.carriers import delimited, latex, markdown, sas
from exactcanon.reading.cells import RULE, Cells
from exactcanon.reading.options import Options

Line = tuple[int, str]

_BOXES = str.maketrans(
    dict.fromkeys("│┃║┆", "|") | dict.fromkeys("─━═╌", "-") | dict.fromkeys("┌┬┐├┼┤└┴┘╞╪╡", "+")
)
_SAS = "SAS data lines"
_MARKUP = (
    (_SAS, sas.tables, "\t"),
    ("a LaTeX table", latex.tables, "&"),
    ("a Markdown table", markdown.tables, "|"),
)


@dataclass(frozen=True)
class Page:
    """A file's content. `marked` is its table, if a workbook or markup shows what the cells are."""

    text: str
    marked: Cells | None = None
    delimiter: str | None = None
    skip: int = 0

    @staticmethod
    def of(data: bytes, options: Options) -> Page:
        skip = options.skip or 0
        if workbook.is_workbook(data):
            return Page("", workbook.read_sheet(data, options.sheet, skip, options.grid))
        return Page.of_text(source.decode(data, options.encoding), options)

    @staticmethod
    def of_text(text: str, options: Options) -> Page:
        if not text.isascii() and re.search("[│─═]", text):
            text = text.translate(_BOXES)
        skip = options.skip or 0
        marked = None if options.delimiter else _marked_up(text, options.sheet, skip)
        return Page(text, marked, options.delimiter, skip)

    @cached_property
    def cells(self) -> Cells:
        return self.marked or delimited.split(self.text, self.delimiter, self.skip)

    @cached_property
    def lines(self) -> list[Line]:
        """Every line after those skipped. A tab stands between the cells of a marked table."""
        if self.marked:
            return [(n, "\t".join(row)) for n, row in zip(self.marked.lines, self.marked.rows)]
        return list(enumerate(self.text.split("\n"), 1))[self.skip :]

    def account(self) -> Account:
        return self.marked.account() if self.marked else Account()


def _marked_up(text: str, choice: str | int | None, skip: int) -> Cells | None:
    text = delimited.after(text, skip)
    for carrier, find, delimiter in _MARKUP:
        if tables := find(text):
            table = _chosen(tables, choice)
            cells = Cells.of(table, delimiter, 0)
            cells.carrier, cells.headed = carrier, carrier == _SAS
            cells.passed = _around(text, table[0][0], table[-1][0])
            stray = [passed.line for passed in cells.passed if passed.text.count("|") > 1]
            if stray and delimiter == "|" and len(tables) == 1:
                raise InputError(f"line {stray[0]} is a row outside the table; join it to the rest")
            return cells
    return None


def _chosen(tables: list[latex.Table], choice: str | int | None) -> latex.Table:
    numbered = {str(number): table for number, table in enumerate(tables, 1)}
    if choice is None and len(tables) == 1:
        return tables[0]
    if str(choice) not in numbered:
        starts = ", ".join(f"{n} (line {table[0][0]})" for n, table in list(numbered.items())[:12])
        problem = "" if choice is None else f"there is no table {quoted(choice)}; "
        raise InputError(f"{problem}choose one of the tables {starts} with --sheet")
    return numbered[str(choice)]


def _around(text: str, first: int, last: int) -> list[Passed]:
    return [
        Passed(number, line.strip(), "text outside the table")
        for number, line in enumerate(text.split("\n"), 1)
        if not first <= number <= last and line.strip() and not RULE.fullmatch(line)
    ]
