"""Lists of blocks as books, papers and GAP print them."""

import itertools
import re
from collections.abc import Hashable

from exactcanon import limits
from exactcanon.errors import InputError, quoted, warn

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_LABEL = re.compile(r'"([^"]*)"|\'([^\']*)\'|([^\s,;|&]+)')
_RANGE = re.compile(r"([0-9]{1,18})\s*\.\.\s*([0-9]{1,18})")
_ORDINAL = r"(?:[0-9]+|[IVX]+)"
_PREFIX = re.compile(
    rf"^\s*(?:[\w .-]{{1,40}}(?::=|[:=])|(?i:blocks?|rep(?:licate)?)\.?[ _]*{_ORDINAL}\b"
    r"|[0-9]+[.)](?=\s)|\([0-9]+\)(?=\s+\w))"
)
_HEADING = re.compile(rf"\s*(?:#.*|.*:|(?i:rep(?:licate|lication)?|class)\.? *{_ORDINAL})?[\s,;]*")
_BLOCK_HEADS = re.compile(rf"(?i:blocks?[\s,;:]+)?(?:(?i:block|blk|b)\.?[ _]*{_ORDINAL}[\s,;]*)+")
_ROMAN_HEADS = re.compile(r"(?i:blocks?[\s,;:]+)?I[\s,;]+II(?:[\s,;]+[IVXL]+)*[\s,;]*")
_PLOT_HEAD = re.compile(r"(?i:plot|unit|position|treatment|trt|entry|point|[ptxv])[ _.]*[0-9]+")
_BLOCK_WORD = re.compile(r"(?i:blocks?|blk)(?:[ _.]*(?i:no|id|number)\.?)?")

Blocks = list[list[Hashable]]


def parse_blocks(text: str, orientation: str | None = None, skip: int | None = None) -> Blocks:
    """Read blocks from a file's text. Labels are integers if all of them are.

    Example:
        >>> parse_blocks("(1, 2, 4), (2, 3, 5)"), parse_blocks("B1: a b\\nB2: b c")
        ([[1, 2, 4], [2, 3, 5]], [['a', 'b'], ['b', 'c']])
    """
    numbered = list(enumerate(text.replace("\\{", "{").replace("\\}", "}").split("\n"), 1))
    lines = [(n, line) for n, line in numbered[skip or 0 :] if not _HEADING.fullmatch(line)]
    while skip is None and len(lines) > 1 and _is_title(lines):
        warn(f"line {lines.pop(0)[0]} was taken as a title; if it is a block, give --skip 0")
    if not lines:
        raise InputError("there are no blocks")
    if any(re.search(r"[][(){}]", _PREFIX.sub("", line)) for _, line in lines):
        blocks = _bracketed(lines)
    else:
        blocks = _by_lines(lines, orientation, skip is None)
    if (
        blocks
        and all(len(block) == 1 and block[0].isalnum() for block in blocks)
        and len(blocks[0][0]) > 1
    ):
        warn("no block has a separator, so each character was taken as a treatment")
        blocks = [list(block[0]) for block in blocks]
    whole = all(re.fullmatch("-?[1-9][0-9]{0,17}|0", x) for block in blocks for x in block)
    return [[int(x) if whole else x for x in block] for block in blocks]


def _labels(text: str) -> list[str]:
    return [label for found in _LABEL.findall(text) if (label := "".join(found).strip())]


def _cells(line: str) -> list[str]:
    """Split a line on its strongest separator, keeping empty cells in their places."""
    for separator in "\t;,|&":
        if separator in line.strip().rstrip(",;"):
            cells = [cell.strip().strip('"') for cell in line.split(separator)]
            if not all(re.fullmatch(r"[0-9\s,]*", cell) for cell in cells) or " " not in "".join(
                cells
            ):
                return cells
    return _labels(line)


def _is_title(lines: list[tuple[int, str]]) -> bool:
    """A title has words, of which the blocks have none, and it does not head columns."""
    first = _PREFIX.sub("", lines[0][1])
    if re.search(r"[][(){}]", first):
        first = re.sub(r"[([{][^][(){}]*|BlockDesign|\bmod(ulo)?\b", "", first)
    elif (
        _BLOCK_HEADS.fullmatch(lines[0][1].strip())
        or _ROMAN_HEADS.fullmatch(lines[0][1].strip())
        or (re.search(r"[][(){}]", lines[-1][1]) is None and _heads_columns(lines))
    ):
        return False
    words = set(re.findall(r"[^\W\d]{3,}", first))
    later = set(re.findall(r"[^\W\d]{3,}", " ".join(line for _, line in lines[len(lines) // 2 :])))
    return (
        bool(words)
        and not words & later
        and not (later and len(_cells(first)) == len(_cells(lines[-1][1])))
    )


def _heads_columns(lines: list[tuple[int, str]]) -> bool:
    head, body = _cells(lines[0][1]), [_cells(line) for _, line in lines[1:]]
    fits = len(head) > 1 and all(len(row) == len(head) for row in body)
    known = any(_BLOCK_WORD.fullmatch(cell) or _PLOT_HEAD.fullmatch(cell) for cell in head)
    fresh = not {cell for cell in head if cell} & {cell for row in body for cell in row}
    words = all(re.search(r"[^\W\d]", cell) for cell in head if cell)
    numbers = (
        any(all(row[i].isdigit() for row in body) for i in range(len(head))) if fits else False
    )
    return fits and fresh and words and (known or (numbers and len(body) > 1))


def _bracketed(lines: list[tuple[int, str]]) -> list[list[str]]:
    """Take the innermost brackets as blocks; outside them only punctuation may stand."""
    blocks: list[list[str]] = []
    opened: list[tuple[str, int]] = []
    current: list[str] | None = None
    for number, line in lines:
        line = line if current is not None else _PREFIX.sub("", line)
        for piece in re.split(r"([][(){}])", re.sub(r"#.*|\\\\\s*$|\$", "", line)):
            if piece in _CLOSING:
                _only_punctuation(" ".join(current or []), number)
                opened.append((piece, number))
                current = []
            elif piece in _CLOSING.values():
                if not opened or _CLOSING[opened.pop()[0]] != piece:
                    raise InputError(
                        f"line {number}: {quoted(piece)} closes no bracket of its kind"
                    )
                if current is not None:
                    blocks.append(current)
                current = None
            elif current is None:
                _only_punctuation(re.sub(r"\w+\s*(:=|[:=])", "", piece), number)
            elif span := _RANGE.fullmatch(piece.strip()):
                limits.check("PLOTS", int(span[2]) - int(span[1]), f"the range {span[0]}")
                current += map(str, range(int(span[1]), int(span[2]) + 1))
            else:
                current += _labels(piece)
    if opened:
        raise InputError(f"line {opened[-1][1]}: {quoted(opened[-1][0])} is never closed")
    return blocks


def _only_punctuation(text: str, line: int) -> None:
    if stray := re.sub(r"\band\b|[\s,;.&|\"]+", " ", text).strip():
        hint = "; to develop initial blocks, give --cyclic V" * ("mod" in stray)
        raise InputError(f"line {line}: {quoted(stray)} is outside any block{hint}")


def _by_lines(
    lines: list[tuple[int, str]], orientation: str | None, guess: bool
) -> list[list[str]]:
    head = lines[0][1].strip()
    if len(lines) > 1 and (_BLOCK_HEADS.fullmatch(head) or _ROMAN_HEADS.fullmatch(head)):
        columns = _transposed(lines[1:])
        if len(columns) != (count := len(re.findall(_ORDINAL, head))):
            raise InputError(
                f"line {lines[0][0]} heads {count} blocks but there are {len(columns)}"
            )
        return columns
    if guess and len(lines) > 1 and _heads_columns(lines):
        names = _cells(head)
        named = [name for name in names[1:] if name and not _PLOT_HEAD.fullmatch(name)]
        if named or not (_BLOCK_WORD.fullmatch(names[0]) or _PLOT_HEAD.fullmatch(names[0] or "p0")):
            raise InputError(
                f"line {lines[0][0]} looks like a header; name the columns with --block and "
                "--treatment, or if each row is a block give --skip"
            )
        start = 0 if _PLOT_HEAD.fullmatch(names[0]) else 1
        return [list(filter(None, _cells(line)[start:])) for _, line in lines[1:]]
    if orientation == "columns":
        return _transposed(lines)
    blocks = []
    for _, line in lines:
        line = _PREFIX.sub("", line.partition(" #")[0])
        parts = [part for part in re.split("[;|]", line) if part.strip()]
        several = any(len(_labels(part)) > 1 for part in parts) and re.search("[;|]", line)
        blocks += [list(filter(None, _cells(part))) for part in (parts if several else [line])]
    if orientation is None:
        _question_rows(blocks)
    return blocks


def _transposed(lines: list[tuple[int, str]]) -> list[list[str]]:
    rows = [_cells(line) for _, line in lines]
    for (number, line), row in zip(lines, rows):
        if len(row) != len(rows[0]) and not re.search("[\t;,|&]", line):
            raise InputError(
                f"line {number} is short, and spaces do not show in which block; use commas"
            )
    columns = (
        [cell for cell in c if cell not in ("", "-")]
        for c in itertools.zip_longest(*rows, fillvalue="")
    )
    return list(filter(None, columns))


def _question_rows(rows: list[list[str]]) -> None:
    """Warn where a rectangle of labels makes better sense another way."""
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return
    repeats = any(len(set(row)) < len(row) for row in rows)
    numbered = [row[0] for row in rows] == [str(n + 1) for n in range(len(rows))]
    if (
        numbered
        and len(rows) > 3
        and (repeats or len(rows) > len({x for row in rows for x in row[1:]}) + 1)
    ):
        warn(
            "each line starts with its own number, which was read as a treatment; "
            "if it numbers the block, put a colon after it"
        )
    elif repeats and all(len(set(column)) == len(column) for column in zip(*rows)):
        warn(
            "lines repeat treatments and columns do not; "
            "if a block is a column, give --blocks-in columns"
        )
