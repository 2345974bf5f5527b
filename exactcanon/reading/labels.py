"""The labels and cells of a line of text."""

import re
from typing import NamedTuple

from exactcanon.reading.names import REPLICATE_WORD

NUMBER = re.compile(r"[+−-]?(?=[.,/·]*[0-9])[0-9.,/·]+(?:[eE][+-]?[0-9]+)?%?")
WORD = re.compile(r"[^\W\d]{3,}")
NUMERAL = r"(?:[0-9]+|[IVX]+)\b"
BLOCK_NAME = rf"(?i:blocks?|blk)\.?(?:-|[ _]*)(?:{NUMERAL}|(?<= )[A-Z]\b)"
GROUP_NAME = (  # of a replicate, or another set of blocks
    rf"(?i:{REPLICATE_WORD}|(?:parallel |resolution )?class|(?:replication )?group|square|set"
    rf"|round)\.?[ _]*(?:{NUMERAL}|(?<= )[A-H]\b)"
)
BRACKET = re.compile(r"[][(){}]")
PAGE_NUMBER = re.compile(
    r"(?i)[0-9]{1,4}|[-–—] *[0-9]{1,4} *[-–—]|(?:page|pg?\.) *[0-9]{1,4}(?: *(?:of|/) *[0-9]+)?"
)
# What names a block at the start of its line.
PREFIX = re.compile(
    r"^\s*(?:[\w .-]{1,40}(?::=|[:=])|[0-9]+[.)](?=\s)|(?:[a-z]|[ivx]+)\)(?=\s)"
    r"|\((?:[0-9]+|[a-z]|[ivx]+)\)(?=[ \t]+[\w∞]))"
)
INNER_PREFIX = re.compile(
    rf"(?<=\S)\s+(?=(?i:blocks?|blk|{REPLICATE_WORD}|b)\.?[ _]*{NUMERAL}\s*[:=]|\([0-9]+\)[ \t]+\w)"
    r"|(?<=\S)(?:\s{2,}|\t)(?=[0-9]+[:.)][ \t]+\w)"
)
SEPARATORS = ("\t", ";", "|", " / ", "&", ",")  # the strongest first

_LABEL = re.compile(r'"([^"]*)"|\'([^\']*)\'|([^\s,;|&]+)')
_BARE_LABEL = re.compile(r"[^\s,;|&]+")
_SHORT_LABEL = re.compile(r"[0-9]+|\w|[A-Za-z][0-9]+|∞|inf")
_WORD_AND_NUMBER = re.compile(rf"(?i:\b(block|blk|plot|unit|{REPLICATE_WORD})\.? +)({NUMERAL})")
_HEADINGS = re.compile(
    rf"\s*(?:[^\W\d]+\s+)?([^\W\d]{{2,}})\.? {NUMERAL}(?:\s+\1\.? {NUMERAL})+\s*"
)


Line = tuple[int, str]
Grid = list[list[str]]


class Entry(NamedTuple):
    """A line, or the part of one that follows a label."""

    line: int
    label: str
    text: str


class Block(NamedTuple):
    line: int
    labels: list[str]


def labels(text: str) -> list[str]:
    if '"' not in text and "'" not in text:
        return _BARE_LABEL.findall(text)
    return [label for found in _LABEL.findall(text) if (label := "".join(found).strip())]


def is_list(text: str) -> bool:
    """Tell several short labels from one that has a space in it."""
    found = labels(text)
    return len(found) > 1 and all(map(_SHORT_LABEL.fullmatch, found))


def separator(line: str) -> str | None:
    inner = line.strip(" ").rstrip(",;. ")
    return next((mark for mark in SEPARATORS if mark in inner), None)


def split_line(line: str) -> list[str]:
    """Split a line on its strongest separator, keeping empty cells in their places.

    >>> split_line("1, 2,, 3;"), split_line("Block 1  Block 2"), split_line("Day 1 Day 2")
    (['1', '2', '', '3'], ['Block_1', 'Block_2'], ['Day_1', 'Day_2'])
    """
    line = _WORD_AND_NUMBER.sub(r"\1_\2", line)
    if mark := separator(line):
        line = line if mark == ";" else line.rstrip("; ")
        return [cell.strip().strip('"') for cell in line.split(mark)]
    if (headings := _HEADINGS.fullmatch(line)) and line.count(headings[1]) > 1:
        return labels(re.sub(rf"({re.escape(headings[1])})\.? ", r"\1_", line))
    return labels(line)
