"""Which carrier holds a file, and its content as the forms see it: as cells, or as lines."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from exactcanon.errors import InputError, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading import footnotes, source
from exactcanon.reading.account import Account, Passed
from exactcanon.reading.carriers import delimited, latex, markdown, packages, sas, workbook
from exactcanon.reading.cells import RULE, Cells
from exactcanon.reading.labels import Line
from exactcanon.reading.options import Options

JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:')

_BOXES = str.maketrans(
    dict.fromkeys("│┃║┆", "|") | dict.fromkeys("─━═╌", "-") | dict.fromkeys("┌┬┐├┼┤└┴┘╞╪╡", "+")
)
_COMMAS_AS_DITTO = re.compile(r"(?<!\S),,(?= +[^\s,]| +,, )")
_SAS = "SAS data lines"
_MARKUP = (
    (_SAS, sas.tables, str.strip, "\t"),
    ("a LaTeX table", latex.tables, latex.plain, "&"),
    ("a Markdown table", markdown.tables, markdown.plain, "|"),
)


class Stored(NamedTuple):
    """The table in a statistics package's file, whose columns need no finding."""

    kind: str
    layout: Layout


@dataclass(frozen=True)
class Page:
    """A file's content. `marked` is its table, if a workbook or markup shows what the cells are."""

    text: str = ""
    marked: Cells | None = None
    stored: Stored | None = None

    @staticmethod
    def of(data: bytes, options: Options) -> Page:
        skip = options.skip or 0
        if kind := packages.kind(data):
            return Page(stored=Stored(kind, packages.read(data, options)))
        if workbook.is_workbook(data):
            marker = next(iter(options.missing), "")
            return Page(marked=workbook.read_sheet(data, options.sheet, skip, options.grid, marker))
        text = source.decode(data, options.encoding)
        if not text.isascii() and re.search("[│─═]", text):
            if "┆" in text:  # Polars: the rule under its types must not end the table
                text = text.replace("╪", "|")
            text = text.translate(_BOXES)
        if ",, " in text and "," not in (dittoed := _COMMAS_AS_DITTO.sub("〃 ", text)):
            text = dittoed
        return Page(text, None if options.delimiter else _marked_up(text, options.sheet, skip))

    def cells(self, options: Options) -> Cells:
        if self.stored:
            raise InputError(f"{self.stored.kind} holds data, not a printed table")
        return self.marked or delimited.split(self.text, options.delimiter, options.skip or 0)

    def lines(self, skip: int | None) -> list[Line]:
        """Return the lines after `skip`. A tab stands between the cells of a marked table."""
        if not self.marked:
            return list(enumerate(self.text.split("\n"), 1))[skip or 0 :]
        rows = zip(self.marked.lines, self.marked.rows)
        lines = [(n, "\t".join(row).replace("\n", " ")) for n, row in rows if n > (skip or 0)]
        notes = [(x.line, x.text) for x in self.marked.passed if footnotes.mark_of(x.text)]
        return lines + [(n, text) for n, text in notes if lines and n > lines[-1][0]]

    def first_lines(self, skip: int | None) -> list[Line]:
        """Return enough lines to hold any header."""
        start = (
            self if self.marked else Page(delimited.after(self.text, skip or 0).lstrip("\n")[:8192])
        )
        return start.lines(skip if self.marked else 0)[:40]

    def account(self) -> Account:
        return self.marked.account() if self.marked else Account()


def _marked_up(text: str, choice: str | int | None, skip: int) -> Cells | None:
    text = delimited.after(text, skip)
    for carrier, find, plain, delimiter in _MARKUP:
        if tables := find(text):
            table = _chosen(tables, choice)
            cells = Cells.of(table, delimiter, 0)
            cells.carrier, cells.headed = carrier, carrier == _SAS
            cells.passed = _around(text, table[0][0], table[-1][0], plain)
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


def _around(text: str, first: int, last: int, plain: Callable[[str], str]) -> list[Passed]:
    return [
        Passed(number, plain(line), "text outside the table")
        for number, line in enumerate(text.split("\n"), 1)
        if not first <= number <= last and plain(line) and not RULE.fullmatch(line)
    ]
