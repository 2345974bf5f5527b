"""The header of a table, and the lines around and within it that are not rows."""

import itertools
import re
from collections.abc import Sequence

from exactcanon.errors import InputError, quoted
from exactcanon.reading import footnotes
from exactcanon.reading.account import COMMENT, Account
from exactcanon.reading.cells import SAMPLE, Cells, Rows, filled, widths
from exactcanon.reading.labels import NUMBER, PAGE_NUMBER, WORD
from exactcanon.reading.prose import is_sentence

_COMMENT = re.compile(r"\s*#\s+\S")
_TYPES = re.compile(r"<[a-z0-9]{3,6}>|[iuf](?:8|16|32|64)|str|cat|bool|enum|date|---|")
_CUT_SHORT = re.compile(
    r"^#.*[0-9] more (?:rows?|variables?)|^\s*(?:\.\.+|…)(?:\s|$)|omitted [0-9]+ rows"
)
_JUMP = re.compile(r"(?m)^ *([0-9]{1,9}): .*\n *--- *\n *([0-9]{1,9}): ")
_REMARK = re.compile(
    r"(?i)\s*(?:(?:notes?|source|key)\s*:|\[[0-9]+ rows x [0-9]+ columns\]|\([0-9]+ rows\))"
)


def header_row(cells: Cells, account: Account) -> int:
    """Return the first row that is not part of a title."""
    rows = list(cells.rows[:SAMPLE])
    counts = [0 if _is_comment(row) else filled(row) for row in rows]
    if rows[0][0] == "#" and len(rows[0]) == len(rows[-1]):  # a column that numbers the rows
        counts[0] = filled(rows[0])
    usual = sorted(filter(None, counts))[sum(map(bool, counts)) // 2] if any(counts) else 1
    # R's header has no name for its first column; a title may by chance be as wide as the table.
    wide = [i for i, count in enumerate(counts[:-1]) if count >= max(usual - 1, 1)]
    if cells.delimiter == " ":  # there a title has more cells than any row
        widest = sorted(counts)[(len(counts) - 1) * 2 // 3]
        while len(wide) > 2 and like_header(rows, wide[1]):
            if counts[wide[0]] <= widest and not is_sentence(rows[wide[0]]):
                break
            del wide[0]
    full = [i for i in wide if counts[i] >= usual][:2]
    if not wide:
        return 0
    first = wide[0]
    for other in (i for i in full if first < i < first + 20 and like_header(rows, i)):
        if counts[first] < counts[other] or not like_header(rows, first):
            return other
        if len(rows) > other + 3 and not _is_types(rows[other]):
            account.doubts.append(
                f"the row {quoted(', '.join(rows[other]))} looks like a header but was read "
                "as data; to start further down, give --skip"
            )
        break
    return first


def like_header(rows: Sequence[list[str]], index: int) -> bool:
    """A header's cells are words, and the columns below hold numbers or repeat other words."""
    if _is_types(rows[index]):
        return False
    columns = list(itertools.zip_longest(*rows[index:], fillvalue=""))
    evidence = False
    for name, *below in ([cell.strip() for cell in column] for column in columns):
        if name and (NUMBER.fullmatch(name) or name in below):
            return False
        if name and below:
            evidence |= 2 * len(set(below)) <= len(below) or all(map(NUMBER.fullmatch, below[-3:]))
    return evidence


def _is_comment(row: list[str]) -> bool:
    return row[0] == "#" or _COMMENT.match(row[0]) is not None


def _is_types(row: list[str]) -> bool:
    """A tibble or a Polars frame prints the type of each column under its name."""
    return filled(row) > 1 and all(_TYPES.fullmatch(cell.strip()) for cell in row)


def text_of(row: list[str], cells: Cells) -> str:
    return (", " if cells.delimiter == "," else " ").join(x.strip() for x in row if x.strip())


def pass_title(cells: Cells, start: int, account: Account) -> None:
    for row, line in zip(cells.rows[:start], cells.lines):
        text = text_of(row, cells)
        account.pass_over(line, text, COMMENT if text.startswith("#") else "a title")


def without_footer(cells: Cells, start: int, account: Account) -> tuple[int, list[str]]:
    """Return where the rows under row `start` end, and the marks of the footnotes that follow."""
    width, end, marks = len(cells.rows[min(start + 1, len(cells.rows) - 1)]), len(cells.rows), []
    for row, line in zip(cells.rows[-20:], cells.lines[-20:]):
        if _CUT_SHORT.search(text_of(row, cells)):
            raise InputError(f"line {line} shows that the printout leaves out part of the table")
    _check_row_numbers(cells)
    while end > start + 2 and _is_comment(cells.rows[end - 1]):
        end -= 1
    for index in range(end - 1, max(start + 1, end - 20), -1):
        row, line = cells.rows[index], cells.lines[index]
        text = text_of(row, cells)
        no_figures = not any(NUMBER.fullmatch(cell.strip()) for cell in row[1:])
        set_off = line > cells.lines[index - 1] + 1
        if cells.delimiter == " ":
            unlike = len(row) != width or no_figures
            sentence = set_off and len(row) != width and 2 * len(WORD.findall(text)) > len(row)
        else:
            unlike = filled(row) == 1 < width or (" " in row[0].strip() and no_figures)
            sentence = filled(row) == 1 < width and len(WORD.findall(row[0])) > 1 and set_off
        mark = footnotes.mark_of(text) if unlike else None
        if mark and (set_off or not mark.isalpha() or not mark.isascii()):
            marks.append(mark)
        elif not (unlike and (sentence or _REMARK.match(text))):
            continue
        if all(_is_prose(other) for other in cells.rows[index + 1 : end]):
            end = index
    for row, line in zip(cells.rows[end:], cells.lines[end:]):
        role = COMMENT if _is_comment(row) else "a note under the table"
        account.pass_over(line, text_of(row, cells), role)
    if end < len(cells.rows) and not _is_comment(cells.rows[end]):
        account.infer(f"line {cells.lines[end]} was taken as a note under the table")
    return end, marks if end < len(cells.rows) else []


def _check_row_numbers(cells: Cells) -> None:
    """R's data.table prints its first and last rows, with only a rule for those between."""
    jump = _JUMP.search(cells.text[:20000])
    if jump and int(jump[2]) > int(jump[1]) + 1:
        line = cells.text.count("\n", 0, jump.start()) + 2
        raise InputError(f"line {line} shows that the printout leaves out part of the table")


def _is_prose(row: list[str]) -> bool:
    words = " ".join(row).split()
    return 2 * sum(bool(WORD.search(word)) for word in words) > len(words) or filled(row) == 1


def without_breaks(
    rows: Rows, lines: Sequence[int], cells: Cells, account: Account
) -> tuple[Rows, Sequence[int]]:
    """Pass over the types of the columns, and the page numbers that came with a pasted table."""
    while len(rows) > 1 and _is_types(rows[0]):
        account.pass_over(lines[0], text_of(rows[0], cells), "the types of the columns")
        rows, lines = rows[1:], lines[1:]
    if len(sizes := widths(rows)) == 1 or min(sizes) > 4:
        return rows, lines
    first = {row[0].strip() for row in rows if len(row) > 1}
    numbered = len(first) == sum(len(row) > 1 for row in rows)
    texts = cells.text.split("\n")
    kept = []
    for index, (row, line) in enumerate(zip(rows, lines)):
        alone = len(row) == 1 or (cells.delimiter == " " and len(row) <= 4 and not row[0].isdigit())
        if alone and PAGE_NUMBER.fullmatch(text := " ".join(row).strip()) and text not in first:
            set_off = index > 0 and line > lines[index - 1] + 1
            indented = bool(cells.text) and texts[line - 1].startswith(" ")
            if set_off or not (text.isdigit() and (numbered or indented)):
                account.pass_over(line, text, "a page number")
                account.infer(f"line {line} ({quoted(text)}) was taken as a page number")
                continue
        kept.append(index)
    return [rows[i] for i in kept], [lines[i] for i in kept]
