"""Dividing a printout into its tables."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from exactcanon.errors import InputError
from exactcanon.reading.carriers.printed import Cell, Row, printed_rows
from exactcanon.reading.cells import Cells, clean
from exactcanon.reading.options import Options
from exactcanon.reading.printouts.drafts import Draft, Printed, absorb, finished
from exactcanon.reading.printouts.headings import Holds, headings, stacked
from exactcanon.reading.printouts.rows import Header
from exactcanon.reading.printouts.words import is_figure, overlap, phrases, tokens, unstarred

_COMMENT = re.compile(r"(?m)^ *(?:#>|##?)(?= |$)")  # as knitr and scripts mark a program's output
_BAR = re.compile(r"(?m)^([^|\n]* )\|(?=[^|\n]*$)")  # Stata has one, after the labels
_COLUMN_TYPES = re.compile(r"(?:<[a-z]+> ?){2,}")  # under the headings of R's tibbles
_LEGEND = re.compile(r"(?i)signif\b")


@dataclass(frozen=True)
class Printout:
    """The tables of a file.

    Attributes:
        passed: The lines that hold figures and are in no table.
        stored: Figures were stored as numbers, which keep no trailing zeros.
    """

    tables: tuple[Printed, ...]
    passed: tuple[int, ...] = ()
    stored: bool = False


def text_rows(text: str) -> list[Row]:
    """Return the rows of a text, in which a line with a tab has its cells marked."""
    text = _BAR.sub(r"\1 ", _COMMENT.sub("", text))
    lines = text.split("\n")
    return [
        _ruled(row.line, lines[row.line - 1].split("\t"), row.table)
        if not row.ruled and re.search(r"\S *\t+ *\S", lines[row.line - 1])
        else row
        for row in printed_rows(text)
        if not _COLUMN_TYPES.fullmatch(row.text)
    ]


def cell_rows(cells: Cells) -> list[Row]:
    return [_ruled(line, row, 0) for line, row in zip(cells.lines, cells.rows)]


def _ruled(line: int, texts: Sequence[str], table: int) -> Row:
    return Row(line, tuple(Cell(clean(x), n, n + 1) for n, x in enumerate(texts)), table, True)


def read_printout(rows: Sequence[Row], holds: Holds, options: Options) -> Printout:
    """Find every table whose headings are mostly known to `holds`.

    Example:
        >>> rows = text_rows("Error: Block\\n     Df Sum Sq\\nA:B   2   1.50 **")
        >>> known = {"Df": "figures", "Sum Sq": "figures"}
        >>> (found,) = read_printout(rows, known.get, Options()).tables
        >>> found.caption, found.table.columns
        (('Error: Block',), {'(column 1)': ['A:B'], 'Df': ['2'], 'Sum Sq': ['1.50']})
    """
    drafts: list[Draft] = []
    prose: list[str] = []
    passed: list[int] = []
    at = 0
    while at < len(rows):
        draft, end = _sideways(rows, at, prose) or _table(rows, at, holds, prose) or (None, 0)
        if draft is None:
            prose.append(rows[at].text)
            if _has_figures(rows[at]):
                passed.append(rows[at].line)
            at += 1
            continue
        if not (drafts and absorb(drafts[-1], draft)):
            drafts.append(draft)
        prose, at = [], end
    return Printout(tuple(finished(draft, options) for draft in drafts), tuple(passed))


def _has_figures(row: Row) -> bool:
    decimal = any(is_figure(x.text) and re.search("[.,][0-9]", x.text) for x in row.cells)
    return decimal and not _LEGEND.match(row.text)


def _header_at(rows: Sequence[Row], at: int, holds: Holds) -> tuple[list[Cell], int] | None:
    """Return the headings that start at a row, and where their body starts."""
    if at + 1 < len(rows) and (cells := stacked(rows[at], rows[at + 1], holds)):
        return cells, at + 2
    cells = headings(rows[at], holds)
    return (cells, at + 1) if cells else None


def _table(
    rows: Sequence[Row], at: int, holds: Holds, caption: Sequence[str]
) -> tuple[Draft, int] | None:
    if (found := _header_at(rows, at, holds)) is None:
        return None
    cells, start = found
    if start == len(rows):
        return None
    if not rows[start].ruled:
        rows = [*rows[:start], *_unnumbered(rows[start:], cells)]
    header = _with_labels(cells, rows[start], holds)
    end, strays = start, []
    while end < len(rows) and not _starts_another(rows, end, holds):
        if not _goes_on(header, rows[end - 1], rows[end], end == start):
            if end == start or not _is_stray(header, rows, end, holds):
                break
            strays.append(rows[end])
        end += 1
    body = [row for row in rows[start:end] if row.cells]
    placed = [header.by_position(row) for row in body]
    if not all(texts or row in strays for row, texts in zip(body, placed)):
        placed = [header.by_order(row) or texts for row, texts in zip(body, placed)]
    draft = Draft([cell.text for cell in header.cells], rows[start - 1].line, tuple(caption))
    for row, texts in zip(body, placed):
        if texts is None and row.ruled:
            raise InputError(f"line {row.line} has more cells than line {draft.line} has headings")
        draft.rows[row.line] = texts or [row.text]
    return (draft, end) if body else None


def _starts_another(rows: Sequence[Row], at: int, holds: Holds) -> bool:
    """Within a table, a row of known words is a line of headings only if figures follow it."""
    if not rows[at].cells or any(is_figure(cell.text) for cell in rows[at].cells):
        return False
    found = _header_at(rows, at, holds)
    below = rows[found[1] : found[1] + 1] if found else []
    return any(is_figure(cell.text) for row in below for cell in row.cells)


def _unnumbered(rows: Sequence[Row], cells: Sequence[Cell]) -> list[Row]:
    """Drop the numbers that a data frame prints before its rows, and that have no heading."""
    first = rows[0].cells
    if first[0].text not in ("0", "1") or len(tokens(unstarred(first))) != len(cells) + 1:
        return list(rows)
    if overlap(first[0], cells[0]) and len(phrases(unstarred(first))) == len(cells):
        return list(rows)  # the numbers have a heading, and a later cell has spaces in it
    numbers = map(str, itertools.count(int(first[0].text)))
    count = sum(1 for _ in itertools.takewhile(lambda x: x.cells[0].text == next(numbers), rows))
    return [*(row._replace(cells=row.cells[1:]) for row in rows[:count]), *rows[count:]]


def _with_labels(cells: list[Cell], first: Row, holds: Holds) -> Header:
    """Add the heading that R and pandas leave out, over the labels of the rows."""
    numeric = [holds(cell.text) == "figures" for cell in cells]
    word = first.cells[0]
    labelled = numeric[0] and not is_figure(word.text) and "sqrt" not in first.text
    if first.ruled and labelled:
        cells = [Cell(cell.text, cell.start + 1, cell.end + 1) for cell in cells]
    outside = not first.ruled and word.start == 0 and phrases(first.cells)[0].end < cells[0].start
    if labelled or outside:
        label = Cell("", word.start, word.start + 1)
        return Header([label, *cells], [False, *numeric])
    return Header(cells, numeric)


def _goes_on(header: Header, above: Row, row: Row, first: bool) -> bool:
    """Tell whether a row belongs to the table that the row above it is in."""
    if row.text.endswith(" stratum") or not row.cells:
        return True
    if row.ruled or above.ruled:
        filled = [cell for cell in row.cells if cell.text]
        remark = len(filled) == 1 and filled[0].start == 0 and " " in row.text
        return row.ruled and above.ruled and row.table == above.table and not remark
    cells = tokens(unstarred(row.cells))
    figures = sum(is_figure(cell.text) for cell in cells)
    if _LEGEND.match(row.text) or cells[0].text.endswith((":", "=")):
        return False
    aligned = header.by_position(row) is not None
    if row.table != above.table and not first:
        inner = aligned and cells[0].start in [x.start for x in header.cells if x.start]
        fits = figures > 1 or figures == len(cells) or (inner and figures > 0)
    else:
        fits = figures > 0 or (aligned and len(phrases(row.cells)) > 1)
    return fits and (aligned or header.by_order(row) is not None)


def _is_stray(header: Header, rows: Sequence[Row], at: int, holds: Holds) -> bool:
    """Tell whether a line that does not fit is a row even so, and must not end the table unseen."""
    above, row = rows[at - 1], rows[at]
    if row.ruled or above.ruled or row.table != above.table or _LEGEND.match(row.text):
        return False
    below = rows[at + 1] if at + 1 < len(rows) else None
    followed = below and below.table == row.table and _goes_on(header, row, below, first=False)
    if followed and not _starts_another(rows, at + 1, holds):
        return True
    carried_over = row.text.startswith(("(", "[", "{")) and row.cells[0].start > header.cells[0].end
    figures = sum(is_figure(cell.text) for cell in row.cells)
    return carried_over or (figures > 2 and not re.search("[:=]", row.text))


def _sideways(rows: Sequence[Row], at: int, caption: Sequence[str]) -> tuple[Draft, int] | None:
    """Read what R prints for an aov itself, which has a column for each term."""
    names = ["Sum of Squares", "Deg. of Freedom"]
    below = rows[at + 1 : at + 3]
    if len(below) < 2 or not all(row.text.startswith(name) for row, name in zip(below, names)):
        return None
    columns = [[x.text for x in tokens(row.cells)[1:]] for row in below]
    terms = re.findall(r"(?:[^\s(]|\([^()]*\))+", rows[at].text)
    if any(len(column) != len(terms) for column in columns):
        return None
    # These rows have no lines of their own.
    draft = Draft(["", *names], rows[at].line, tuple(caption))
    draft.rows = {-n: list(row) for n, row in enumerate(zip(terms, *columns))}
    return draft, at + 3
