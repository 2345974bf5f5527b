"""What a carrier hands to the forms: rows of cells, each row with its line."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import overload

from exactcanon.errors import InputError
from exactcanon.reading.account import Account, Passed

Rows = Sequence[list[str]]

SAMPLE = 200  # rows that are looked at to find a delimiter or a header
RULE = re.compile(r"(?=.*(?:--|==))[-=:+| \t]*|```\w*")
WORKBOOK = "a workbook"


@dataclass
class Cells:
    """The rows that are not empty, with the line that each starts on.

    Attributes:
        delimiter: None for a workbook.
        text: The text itself, where cells are words and so their positions may matter.
        headed: Whether the carrier knows that the first row is the header.
        passed: What the carrier found around the table.
    """

    rows: Rows
    lines: Sequence[int]
    delimiter: str | None
    quoted: bool = False  # whether the text starts with a quotation mark, as R's tables do
    carrier: str = "text"
    text: str = ""
    headed: bool = False
    passed: list[Passed] = field(default_factory=list)

    @staticmethod
    def of(numbered: Iterable[tuple[int, list[str]]], delimiter: str | None, skip: int) -> Cells:
        rows, lines = [], []
        for line, row in numbered:
            text = "".join(row)
            if line > skip and text.strip() and not (text[0] in "-=:+` " and RULE.fullmatch(text)):
                rows.append(row)
                lines.append(line)
        if not rows:
            raise InputError("it is empty" + (" after the lines to --skip" if skip else ""))
        return Cells(rows, lines, delimiter, carrier=WORKBOOK if delimiter is None else "text")

    def account(self) -> Account:
        return Account(self.carrier, passed=list(self.passed))


@dataclass(frozen=True)
class Rectangle(Rows):
    """Rows of one width in one flat list, since a million small lists are slow to make."""

    flat: list[str]
    width: int
    span: range

    def __len__(self) -> int:
        return len(self.span)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> Rectangle: ...
    def __getitem__(self, index: int | slice) -> list[str] | Rectangle:
        if isinstance(index, slice):
            return Rectangle(self.flat, self.width, self.span[index])
        start = self.span[index] * self.width
        return self.flat[start : start + self.width]


def widths(rows: Rows) -> set[int]:
    return {rows.width} if isinstance(rows, Rectangle) else set(map(len, rows))


def column(rows: Rows, index: int) -> list[str]:
    """Return a column, with blanks for the rows that stop short of it."""
    if isinstance(rows, Rectangle) and index < rows.width and rows.span.step == 1:
        start, stop = rows.span.start * rows.width, rows.span.stop * rows.width
        return rows.flat[start + index : stop : rows.width]
    return [row[index] if index < len(row) else "" for row in rows]


def transposed(rows: Rows) -> list[list[str]]:
    return [column(rows, index) for index in range(max(widths(rows), default=0))]


def clean(cell: str) -> str:
    text = cell.strip()
    if text.startswith('="') and text.endswith('"'):  # how a CSV file keeps 007 from Excel
        text = text[2:-1]
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)
