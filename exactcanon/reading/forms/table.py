"""A table with a header and a row for each unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from exactcanon import limits
from exactcanon.errors import InputError, listing, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading import decimals, footnotes
from exactcanon.reading.account import Account
from exactcanon.reading.cells import WORKBOOK, Cells, Rows, clean, column
from exactcanon.reading.forms import dittos, header, ragged
from exactcanon.reading.labels import NUMBER
from exactcanon.reading.options import Options

# Columns in which 0,1 is two things and not a decimal.
_LISTS = re.compile(
    r"(?i)((initial|base).)?blocks|(initial|base).block.*|alpha.array|plan|lambda|λ|efficiency.factors"
)


@dataclass(frozen=True)
class TableReading:
    """A layout as it was read. No two compare equal."""

    layout: Layout
    account: Account = field(compare=False)

    def summary(self) -> str:
        return f"{self.layout.size:,} rows of {listing(self.layout.names, 4)}"


def read(cells: Cells, options: Options) -> TableReading:
    account = cells.account()
    account.take_as("a table", plain=cells.carrier in ("text", WORKBOOK))
    start = 0 if options.skip is not None or cells.headed else header.header_row(cells, account)
    header.pass_title(cells, start, account)
    end, marks = len(cells.rows), list[str]()
    if not (options.literal or cells.headed):
        end, marks = header.without_footer(cells, start, account)
        marks += filter(None, (footnotes.mark_of(passed.text) for passed in cells.passed))
    rows, lines = cells.rows[start + 1 : end], cells.lines[start + 1 : end]
    if not options.literal and rows:
        rows, lines = header.without_breaks(rows, lines, cells, account)
    if not rows:
        raise InputError(f"there are no rows below the header on line {cells.lines[start]}")
    names = list(map(clean, cells.rows[start]))
    names, rows = ragged.squared(names, rows, cells.lines[start], lines, cells, account)
    limits.check("FILE_BYTES", len(names) * len(rows), "the number of cells")

    columns = _columns(names, rows, lines)
    if marks:
        columns = _without_marks(columns, marks, account)
    if not (options.literal or cells.headed):
        columns = dittos.filled_down(columns, lines, account)
    table, doubts = _values(columns, cells.delimiter, options, account)
    return TableReading(Layout(table, lines, doubts), account)


def _columns(names: list[str], rows: Rows, lines: Sequence[int]) -> dict[str, list[str]]:
    """Return the columns that have a name or a cell, under distinct names."""
    columns: dict[str, list[str]] = {}
    repeated = Counter(names)
    for index, name in enumerate(names):
        texts = column(rows, index)
        joined = "".join(texts)
        if not joined.isascii() or '="' in joined:
            texts = list(map(clean, texts))
        elif any(space in joined for space in " \t\n\v\f"):
            texts = list(map(str.strip, texts))
        if name and not columns and len(names) > 1 and name in joined:
            for place in (i for i, text in enumerate(texts) if text == name):
                if list(map(clean, rows[place])) == names:
                    raise InputError(f"line {lines[place]} repeats the header; remove it")
        if name or any(texts):
            unique = name if name and repeated[name] == 1 else f"{name} (column {index + 1})"
            columns[unique.strip()] = texts
    return columns


def _without_marks(
    columns: dict[str, list[str]], marks: list[str], account: Account
) -> dict[str, list[str]]:
    """Take the marks of footnotes off cells and headings. A letter may be part of a label."""
    signs = [mark for mark in marks if not (mark.isascii() and mark.isalpha())]
    result, marked = {}, []
    for name, cells in columns.items():
        measured = 2 * sum(bool(NUMBER.fullmatch(x)) for x in cells) > sum(map(bool, cells))
        if usable := marks if measured else signs:
            pattern = footnotes.reference(usable)
            changes = {cell: pattern.sub("", cell) for cell in dict.fromkeys(cells)}
            marked += [cell for cell, bare in changes.items() if cell != bare]
            cells = [changes[cell] for cell in cells]
        bare = footnotes.reference(signs).sub("", name) if signs else name
        result[name if bare in columns or bare in result else bare] = cells
    if marked:
        account.infer(
            f"the marks of footnotes were taken off {listing(marked, 3)}", {"form": "plain"}
        )
    return result


def _values(
    columns: dict[str, list[str]], delimiter: str | None, options: Options, account: Account
) -> tuple[dict[str, Sequence[str | None]], dict[str, str]]:
    """Return the columns with None for what is missing and a point in every decimal."""
    missing = dict.fromkeys(["", *options.missing])
    table: dict[str, Sequence[str | None]] = {}
    for name, cells in columns.items():
        changes: dict[str, str | None] = {}
        if not "".join(cells).isascii():
            changes |= decimals.lowered_points([x for x in set(cells) if x not in missing])
        if changes:
            account.take_as(f"a table with raised decimal points in {quoted(name)}")
        respelt = changes or not missing.keys().isdisjoint(cells)
        table[name] = list(map((changes | missing).get, cells, cells)) if respelt else cells
    numbers = {name: x for name, x in table.items() if not _LISTS.fullmatch(name)}
    spellings, doubts = decimals.respell(numbers, options.decimal, delimiter)
    for name, change in spellings.items():
        table[name] = [text and change.get(text, text) for text in table[name]]
    return table, doubts
