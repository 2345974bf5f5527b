"""Delimited text: finding the delimiter, and splitting on it."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.reading.cells import RULE, SAMPLE, Cells, Rectangle

_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"|(\S+)')
_LONE_QUOTES = (  # as a whole word, or as a whole cell
    re.compile(r'(?<!\S)"(?!\S)'),
    re.compile(r'(?<![^,;|\t\n]) ?" ?(?![^,;|\t\n])'),
)
_NO_DATA = re.compile(r"\n(?:[-=:+|,;]|[^\S\n])*\n|\n```")  # a line that may be empty, or a rule


def split(text: str, delimiter: str | None, skip: int) -> Cells:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text):  # Excel's own hint
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    text = _with_ditto_marks(after(text, skip))
    if delimiter is None:
        delimiter = _sniff(text)
    delimiter = _NAMES.get(delimiter, delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(
            f"the delimiter {quoted(delimiter)} is not one character, 'tab' or 'space'"
        )
    cells = _rectangle(text, delimiter) or Cells.of(
        _records(text, delimiter, True), delimiter, skip
    )
    cells.quoted = re.match(r'\s*"', text) is not None
    cells.text = text if delimiter == " " else ""
    return cells


def after(text: str, skip: int) -> str:
    """Empty the lines to be skipped, so that the others keep their numbers."""
    if not skip:
        return text
    skip = min(skip, text.count("\n") + 1)
    return "\n" * skip + "".join(text.split("\n", skip)[skip:])


def _with_ditto_marks(text: str) -> str:
    """If every quotation mark stands alone, they are ditto marks and quote nothing."""
    if '"' in text and not re.search(r'"\w|\w"', text):
        for pattern in _LONE_QUOTES:
            if len(pattern.findall(text)) == text.count('"'):
                return text.replace('"', "\N{DITTO MARK}")
    return text


def _rectangle(text: str, delimiter: str) -> Cells | None:
    """Split in one step text that has no quotes, no empty row and no row of another width."""
    body = text.rstrip("\n")
    if delimiter not in ",;|\t" or '"' in body or _NO_DATA.search(f"\n{body}\n"):
        return None
    lines = body.split("\n")
    counts = set(map(str.count, lines, itertools.repeat(delimiter)))
    if len(counts) > 1:
        return None
    height = len(lines)
    del lines
    flat = body.replace("\n", delimiter).split(delimiter)
    return Cells(Rectangle(flat, counts.pop() + 1, range(height)), range(1, height + 1), delimiter)


def _records(text: str, delimiter: str, checked: bool) -> Iterator[tuple[int, list[str]]]:
    stream = io.StringIO(text)
    if delimiter == " ":
        for number, line in enumerate(stream, 1):
            words = [a + b for a, b in _WORD.findall(line)] if '"' in line else line.split()
            yield number, words
        return
    csv.field_size_limit(min(max(limits.limit("FILE_BYTES"), csv.field_size_limit()), 2**31 - 1))
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    done = 0
    for row in reader:
        if checked and reader.line_num > done + 1:
            _check_quotes(row, delimiter, done + 1)
        yield done + 1, row
        done = reader.line_num


def _check_quotes(row: list[str], delimiter: str, line: int) -> None:
    """A cell may run over several lines, but not over ones that look like rows of the table."""
    for cell in row:
        inner = cell.split("\n")[1:]
        if inner and all(
            part.count(delimiter) >= max(len(row) - 1, 1) for part in inner[:-1] or inner
        ):
            raise InputError(f"a quotation mark on line {line} is not closed on that line")


def _sniff(text: str) -> str:
    """Return the delimiter on whose number of cells most lines agree."""
    lines = (
        line
        for line in io.StringIO(text[: 2**20])
        if line.strip() and not RULE.fullmatch(line.strip()) and not line.startswith("# ")
    )
    sample = "".join(itertools.islice(lines, SAMPLE))
    scores = {}
    for delimiter in "\t;|, ":
        rows = [row for _, row in _records(sample, delimiter, False)]
        scores[delimiter] = _agreement(rows, delimiter)
    if re.search(r"[,;|]\s|\s[,;|]", sample) and any(scores[d] for d in "\t;|,"):
        scores[" "] = 0  # spaces only pad those cells
    if 2 * scores["\t"] > sample.count("\n") and not re.search("\t\t", sample.partition("\n")[0]):
        scores[" "] = 0  # so an empty cell between tabs keeps its place
    if any(_parts_words(mark, sample) for mark in ",;|" if 2 * scores[mark] > sample.count("\n")):
        scores[" "] = 0
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    # Most lines have one word: a single column, unless it is indented under a second heading.
    return " " if re.search(r"\S  +\S", sample) and "\n  " in sample else ","


def _parts_words(mark: str, sample: str) -> bool:
    """Tell whether a mark is twice on most lines, and not only in decimals, quotes or tuples."""
    if re.search(rf'"|\([^()\n]*[{mark}]', sample):
        return False
    lines = [
        x
        for x in sample.split("\n")
        if x.count(mark) > 1 and re.search(r"[;|]|\D,|,\D|,[0-9]+:|\.[0-9]+,[0-9]+ [0-9]+\.", x)
    ]
    return 2 * len(lines) > sample.count("\n")


def _agreement(rows: Sequence[list[str]], delimiter: str) -> float:
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    if width < 2:
        return 0
    # R leaves the row names without a heading.
    short_header = len(rows[0]) == width - 1 and (width > 2 or delimiter != ",")
    return widths[width] + short_header / 2
