"""Rows that are not as wide as their header. None is padded where that could shift its cells."""

import re
from collections import Counter
from collections.abc import Sequence

from exactcanon.errors import InputError, plural, quoted
from exactcanon.reading.account import Account, line_numbers
from exactcanon.reading.carriers import aligned
from exactcanon.reading.cells import SAMPLE, Cells, Rows, clean, column, widths
from exactcanon.reading.labels import BLOCK_NAME, GROUP_NAME, NUMBER

_BLANK = ("", "NA", ".", "-", "*", "#N/A", "NaN", "\N{DITTO MARK}")


class _Column:
    """The cells that a column is known to hold, to tell whether another could be one of them."""

    def __init__(self, cells: list[str]) -> None:
        self.seen = {cell.strip() for cell in cells}
        self.kinds = {_kind(cell) for cell in self.seen if cell not in _BLANK}

    def admits(self, cell: str) -> bool:
        if (cell := cell.strip()) in self.seen or cell in _BLANK or not self.kinds:
            return True
        kind = _kind(cell)
        return kind in self.kinds or {"whole": "decimal", "word": "words"}.get(kind) in self.kinds


def _kind(cell: str) -> str:
    if NUMBER.fullmatch(cell):
        return "whole" if cell.lstrip("+-").isdigit() else "decimal"
    return "words" if re.search(r"\s", cell) else "word"


def squared(
    header: list[str], rows: Rows, top: int, lines: Sequence[int], cells: Cells, account: Account
) -> tuple[list[str], Rows]:
    """Return a header, which is on line `top`, and rows whose cells are each under their name."""
    if cells.text and (found := _by_position(header, rows, [top, *lines], cells, account)):
        return found
    if widths(rows) == {len(header) + 1} and any(map(str.strip, column(rows, len(header)))):
        header = _longer_header(header, rows, top, cells, account)
    if widths(rows) == {len(header)}:
        return header, rows
    width = len(header)
    for row, line in zip(rows, lines):
        if len(row) != width and (cells.delimiter == " " or "".join(row[width:]).strip()):
            remedy = "quote a cell that holds the delimiter, or mend the header"
            if cells.delimiter == " ":
                remedy = "write NA for a missing value and quote a label with spaces"
            raise InputError(
                f"line {line} has {len(row)} cells but the header has {width}; {remedy}"
            )
    return header, _padded(header, list(rows), lines, account)


def _by_position(
    header: list[str], rows: Rows, lines: Sequence[int], cells: Cells, account: Account
) -> tuple[list[str], Rows] | None:
    """Cut aligned text into columns, where its words are not simply its cells."""
    if '"' in cells.text or "  " not in cells.text.expandtabs():
        return None
    source = cells.text.expandtabs().split("\n")
    texts = [source[line - 1] for line in lines]
    if regular := widths(rows) == {len(header)}:
        # Words that pair off with the headings may yet be halves of labels.
        spaced = aligned.between_gaps(texts[:SAMPLE])
        if not spaced or len(spaced[0]) == len(header):
            return None
    cut = aligned.under_header(texts)
    if cut and not (regular and len(cut[0]) == len(header)):
        _check_kinds(cut, lines)
    elif regular or not (cut := aligned.between_gaps(texts)):
        return None
    if [list(filter(None, row)) for row in cut] != [header, *rows] or not all(map(all, cut[1:])):
        account.carrier, account.plain = "text aligned in columns", False
    return list(map(clean, cut[0])), cut[1:]


def _check_kinds(cut: list[list[str]], lines: Sequence[int]) -> None:
    """A row with a blank may be out of line by chance; then its cells do not suit their columns."""
    header, *rows = cut
    for index, name in enumerate(header):
        cells = column(rows, index)
        figures = Counter(_is_figure(cell) for cell in cells if cell not in _BLANK)
        kinds = Counter(_kind(cell) for cell in cells if cell not in _BLANK)
        for cell, row, line in zip(cells, rows, lines[1:]):
            merged = " " in cell and all(map(NUMBER.fullmatch, cell.split()))
            unlike = figures[_is_figure(cell)] == 1 and figures.total() > 2
            lone_decimal = _kind(cell) == "decimal" and kinds["decimal"] == 1 and kinds["whole"] > 1
            if merged or (cell not in _BLANK and not row[-1] and (unlike or lone_decimal)):
                raise InputError(
                    f"line {line} has {quoted(cell)} under {quoted(name)}, where it seems out of "
                    "place; line up its cells, and write NA for a missing value"
                )


def _is_figure(cell: str) -> bool:
    return re.match(r"[-+−]?[.·]?[0-9]", cell) is not None


def _longer_header(
    header: list[str], rows: Rows, line: int, cells: Cells, account: Account
) -> list[str]:
    """Every row has one cell more: R's row names, or two headings with only a space between."""
    names = column(rows, 0)
    numbered = all(name.strip() == str(number) for number, name in enumerate(names, 1))
    words = [word for name in header for word in name.split() or [""]]
    joined = len(words) == len(header) + 1 and not cells.quoted
    serial = re.fullmatch(r"(?i)plot|unit|id|no\.?|obs|run", words[0])
    if len(set(names)) == len(names) and (not joined or (numbered and not serial)):
        # A decimal comma or a label with a space would add a cell to every row too.
        if not cells.quoted and (cells.delimiter in (",", " ") or not numbered or joined):
            account.infer(
                "every row has one more cell than the header, so the first was taken as a row name"
            )
        return ["", *header]
    if joined:
        account.infer(f"on line {line} a space was taken for the delimiter between two headings")
        return words
    if cells.delimiter != " ":
        raise InputError(
            f"the header on line {line} has {plural(len(header), 'cell')} but every row has "
            f"{len(header) + 1}; add the heading or the delimiter that it lacks"
        )
    return header


def _mended(row: list[str], known: list[_Column]) -> list[str] | None:
    """Return the row split at the one space where that makes it suit its columns better."""
    found = []
    for index, cell in enumerate(row):
        words = [] if cell.strip() in known[index].seen else cell.split()
        for cut in range(1, min(len(words), 9)):
            halves = [" ".join(words[:cut]), " ".join(words[cut:])]
            parts = [*row[:index], *halves, *row[index + 1 :]]
            met = any(half in x.seen for half, x in zip(halves, known[index:]))
            if (met or not known[index].admits(cell)) and all(map(_Column.admits, known, parts)):
                found.append(parts)
    return found[0] if len(found) == 1 else None


def _heads_section(cell: str, first: _Column) -> bool:
    """Tell a heading such as `Block 2` from a row that has only its label."""
    word = re.match(r"[^\W\d]*", cell)
    like = word and any(x.startswith(word[0]) for x in first.seen)
    return not like and re.fullmatch(rf"(?:{BLOCK_NAME}|{GROUP_NAME}):?", cell) is not None


def _padded(
    header: list[str], rows: list[list[str]], lines: Sequence[int], account: Account
) -> Rows:
    """Check that each short row lacks only its last cells, or has a space for a delimiter."""
    width = max(index for index, name in enumerate(header, 1) if name or index == 1)
    longest = min(width, max(widths(rows)))
    full = [row for row in rows if len(row) >= longest]
    known = [_Column(column(full, index)) for index in range(longest)]
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    short, unsure = [], []
    for index, (row, line) in enumerate(zip(rows, lines)):
        if len(row) >= longest:
            continue
        if len(row) == 1 and _heads_section(row[0].strip(), known[0]):
            raise InputError(
                f"line {line} ({quoted(row[0].strip())}) heads a part of the table; "
                "give the parts a column of their own"
            )
        misfits = [i for i, cell in enumerate(row) if not known[i].admits(cell)]
        if len(row) + 1 in (longest, usual) and (parts := _mended(row, known)):
            account.infer(f"on line {line} a space was taken for the delimiter between two cells")
            rows[index] = parts
            continue
        last = row[-1].strip()
        later = [x for x in known[len(row) :] if x.kinds and last not in _BLANK and x.admits(last)]
        if misfits and (later or len(row) != usual):
            raise InputError(
                f"line {line} has {plural(len(row), 'cell')} but the header has {width}, and "
                f"{quoted(row[misfits[0]])} seems out of place under {quoted(header[misfits[0]])}; "
                "add the delimiter that it lacks"
            )
        short.append(line)
        if later:
            unsure.append(line)
    if unsure:
        account.infer(
            f"the cells lacking from {line_numbers(unsure)} were taken to be the last of the row; "
            "add delimiters to show which are empty"
        )
    elif short:
        account.take_as(f"a table whose rows stop short on {line_numbers(short)}")
    return rows
