"""Text to rows of cells: finding the delimiter, and splitting on it."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from exactcanon import limits
from exactcanon.errors import InputError, quoted

_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"|(\S+)')
_RULE = re.compile(r"[-=:+| \t]*(--|==)[-=:+| \t]*|```\w*")
SAMPLE = 200


@dataclass
class Cells:
    """The rows that are not empty, with the line that each starts on."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str | None  # None for a workbook
    quoted: bool = False  # whether the text starts with a quotation mark, as R's tables do

    @staticmethod
    def of(numbered: Iterable[tuple[int, list[str]]], delimiter: str | None, skip: int) -> "Cells":
        result = Cells([], [], delimiter)
        for line, row in numbered:
            text = "".join(row)
            if line > skip and text.strip() and not (text[0] in "-=:+` " and _RULE.fullmatch(text)):
                result.rows.append(row)
                result.lines.append(line)
        if not result.rows:
            raise InputError("it is empty")
        return result


def split(text: str, delimiter: str | None, skip: int) -> Cells:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text):  # Excel's own hint
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    if skip:  # a title may hold a stray quote
        text = "\n" * min(skip, len(text)) + "".join(text.split("\n", skip)[skip:])
    if delimiter is None:
        delimiter = _sniff(text)
    delimiter = _NAMES.get(delimiter, delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(
            f"the delimiter {quoted(delimiter)} is not one character, 'tab' or 'space'"
        )
    cells = Cells.of(_records(text, delimiter, True), delimiter, skip)
    cells.quoted = text.lstrip().startswith('"')
    return cells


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
    lines = (x for x in io.StringIO(text[: 2**20]) if x.strip() and not _RULE.fullmatch(x.strip()))
    sample = "".join(itertools.islice(lines, SAMPLE))
    scores = {}
    for delimiter in "\t;|, ":
        rows = [row for _, row in _records(sample, delimiter, False)]
        scores[delimiter] = _agreement(rows, delimiter)
    if re.search(r"[,;|]\s|\s[,;|]", sample) and any(scores[d] for d in "\t;|,"):
        scores[" "] = 0  # spaces only pad those cells
    if 2 * scores["\t"] > sample.count("\n") and not re.search("\t\t", sample.partition("\n")[0]):
        scores[" "] = 0  # so an empty cell between tabs keeps its place
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else ","


def _agreement(rows: Sequence[list[str]], delimiter: str) -> float:
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    if width < 2:
        return 0
    # R leaves the row names without a heading.
    short_header = len(rows[0]) == width - 1 and (width > 2 or delimiter != ",")
    return widths[width] + short_header / 2


def clean(cell: str) -> str:
    text = cell.strip()
    if text.startswith('="') and text.endswith('"'):  # how a CSV file keeps 007 from Excel
        text = text[2:-1]
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)
