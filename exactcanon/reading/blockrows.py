"""Lists of blocks with no brackets: a block a line, several on a line, or a block a column."""

import itertools
import re

from exactcanon.errors import InputError, warn
from exactcanon.reading.edges import apart, numbering

Line = tuple[int, str]
Rows = list[list[str]]

_LABEL = re.compile(r'"([^"]*)"|\'([^\']*)\'|([^\s,;|&]+)')
_NAME = r"(?i:blocks?|blk|rep(?:licate)?|b)\.?[ _]*(?:[0-9]+|[IVX]+)\b"
PREFIX = re.compile(r"^\s*(?:[\w .-]{1,40}(?::=|[:=])|[0-9]+[.)](?=\s)|\([0-9]+\)(?=\s+\w))")
_INNER_PREFIX = re.compile(rf"\s+(?={_NAME}\s*:)")
_WORD_AND_NUMBER = re.compile(r"(?i:\b(block|blk|plot|unit|rep|replicate)\.? +)([0-9]+|[IVX]+)\b")
_BLOCK_WORDS = ("block", "blocks", "blk", "b", "roman")
_BLOCK_HEADING = re.compile(r"(?i:blocks?|blk)(?:[ _.]*(?i:no|id|number)\.?)?|")


def labels(text: str) -> list[str]:
    return [label for found in _LABEL.findall(text) if (label := "".join(found).strip())]


def is_list(text: str) -> bool:
    """Tell several short labels from one that has a space in it."""
    found = labels(text)
    return len(found) > 1 and all(re.fullmatch(r"[0-9]+|\w|[A-Za-z][0-9]+|∞|inf", x) for x in found)


def cells(line: str) -> list[str]:
    """Split a line on its strongest separator, keeping empty cells in their places."""
    line = _WORD_AND_NUMBER.sub(r"\1_\2", line)
    for separator in ("\t", ";", "|", " / ", "&", ","):
        if separator in line.strip(" ").rstrip(",;."):
            return [cell.strip().strip('"') for cell in line.split(separator)]
    return labels(line)


def is_heading(line: str) -> bool:
    found = list(filter(None, cells(line)))
    return bool(numbering(found) or numbering(found[1:]))


def by_lines(lines: list[Line], orientation: str | None) -> Rows:
    named = [PREFIX.match(line) is not None for _, line in lines]
    if named[0] and not all(named):
        lines = _unwrapped(lines, named)
    rows = [cells(PREFIX.sub("", part)) for _, line in lines for part in _INNER_PREFIX.split(line)]
    rows = [row for row in rows if any(row)]
    if not rows:
        return []
    labelled = any(named)
    if not labelled:
        rows, heads, labelled = _without_edges(rows, lines[0][0], orientation)
        orientation = orientation or heads
    if orientation == "columns":
        for (number, line), row in zip(lines[::-1], rows[::-1]):
            if len(row) < max(map(len, rows)) and not re.search("[\t;,|&]", line):
                raise InputError(
                    f"line {number} is short, and spaces do not show where; use commas"
                )
        rows = [
            list(column) for column in itertools.zip_longest(*rows, fillvalue="") if any(column)
        ]
    blocks = []
    for row in ([cell for cell in row if cell] for row in rows):
        lists = any(map(is_list, row)) or any(re.search(",.", cell) for cell in row)
        blocks += list(map(labels, row)) if lists else [row]
    if orientation is None:
        _question(blocks, labelled)
    return blocks


def _unwrapped(lines: list[Line], named: list[bool]) -> list[Line]:
    """Where blocks have labels, a line with none carries on the one above. Replicates differ."""
    if re.match(r"\s*(?i:rep|class)", lines[0][1]):
        return lines
    joined: list[Line] = []
    for (number, line), starts in zip(lines, named):
        joined += [(number, line)] if starts else [(number, f"{joined.pop()[1]} {line.strip()}")]
    return joined


def _without_edges(rows: Rows, line: int, orientation: str | None) -> tuple[Rows, str | None, bool]:
    """Drop headings from the top and side; return what they show the blocks to be, and if rows
    had labels.
    """
    head, body = rows[0], rows[1:]
    corner = len(head) > 2 and numbering(head[1:]) is not None and numbering(head) is None
    word = numbering(head[1:] if corner else head)
    if corner and not (word or _BLOCK_HEADING.fullmatch(head[0])):
        word = None
    used = {cell for row in body for cell in row}
    # T1 T2 above T3 T4 is a block, not a heading.
    kin = any(
        numbering([f"{word}1", re.sub("[0-9]+", "2", cell)]) for row in body for cell in row[1:]
    )
    if body and ((word and not kin and not set(head[corner:]) & used) or (corner and word == "")):
        width = max(map(len, body))
        side = width > len(head) - corner and not (corner and width < len(head))
        blocks_across = word in _BLOCK_WORDS or (not word and bool(head[0]) and not side)
        if side or numbering([row[0] for row in body]) not in (None, ""):
            return [row[1:] for row in body], "columns" if blocks_across else None, True
        return body, "columns" if blocks_across else None, False
    headed = len(head) == 2 and _BLOCK_HEADING.fullmatch(head[0]) and not set(head) & used
    if body and headed and all(len(labels(" ".join(row[1:]))) > 1 for row in body):
        return [[" ".join(row[1:])] for row in body], "rows", True
    if orientation is None and _like_table(rows):
        raise InputError(
            f"line {line} looks like a header; name the columns with --block and --treatment, "
            "or if it is a title give --skip 1"
        )
    first, rest = [row[0] for row in rows], [row[1:] for row in rows]
    word = numbering(first)
    lists = word is not None and all(len(row) == 1 and is_list(row[0]) for row in rest)
    fresh = not set(first) & {cell for row in rest for cell in row}
    if lists or (word and fresh and (word in _BLOCK_WORDS or apart(first, rest))):
        return rest, None, True
    return rows, None, False


def _like_table(rows: Rows) -> bool:
    """A header has words of its own, over rows as wide as it is with a column of numbers."""
    head, body = rows[0], rows[1:]
    if len(body) < 2 or len(head) < 2 or any(len(row) != len(head) for row in body):
        return False
    fresh = not set(filter(None, head)) & {cell for row in body for cell in row}
    words = all(re.search(r"[^\W\d]", cell) for cell in head if cell)
    numbers = any(all(cell.isdigit() for cell in column) for column in zip(*body))
    return fresh and words and (numbers or any(map(_BLOCK_HEADING.fullmatch, head)))


def like_table(lines: list[Line]) -> bool:
    rows = [cells(line) for _, line in lines[:200]]
    return _like_table(rows) or any(cell and _BLOCK_HEADING.fullmatch(cell) for cell in rows[0][:1])


def _question(rows: Rows, labelled: bool) -> None:
    """Warn where a rectangle of labels makes better sense another way."""
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return
    repeats = any(len(set(row)) < len(row) for row in rows)
    numbered = not labelled and numbering([row[0] for row in rows]) == ""
    others = {x for row in rows for x in row[1:]}
    if {x for row in rows for x in row} == {"0", "1"} and len(rows[0]) > 2:
        warn("every entry is 0 or 1; these were read as two treatments, not as an incidence matrix")
    elif numbered and len(rows) > 2 and (repeats or len(rows) > len(others) + 1):
        warn(
            "each line starts with its own number, which was read as a treatment; "
            "if it numbers the block, put a colon after it"
        )
    elif repeats and all(len(set(column)) == len(column) for column in zip(*rows)):
        warn(
            "lines repeat treatments and columns do not; "
            "if a block is a column, give --blocks-in columns"
        )
