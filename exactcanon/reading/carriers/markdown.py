"""Tables in Markdown, and others that are drawn with bars and a rule under the header."""

import itertools
import re

from exactcanon.reading.carriers.latex import Table
from exactcanon.reading.cells import RULE

_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(?=[^\s*])(.*[^\s*\\])\1")
_ESCAPE = re.compile(r"\\([!-/:-@[-`{-~])")


def tables(text: str) -> list[Table]:
    """Return the rows of each run of lines with bars, in which the second line is a rule."""
    if "|" not in text or not re.search(r"-:? ?\||\| ?:?-", text):
        return []
    found = []
    numbered = enumerate(text.split("\n"), 1)
    for barred, group in itertools.groupby(numbered, lambda item: "|" in item[1]):
        run = list(group)
        if barred and len(run) > 2 and _is_rule(run[1][1]) and not _is_rule(run[0][1]):
            found.append([(number, _cells(line)) for number, line in run if not _is_rule(line)])
    return found


def _is_rule(line: str) -> bool:
    return bool(RULE.fullmatch(line) or re.fullmatch(r" *(?:\|:?-:?)+\| *", line))


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line.strip().removeprefix("|"))
    return [plain(cell) for cell in (cells if cells[-1] else cells[:-1])]


def plain(cell: str) -> str:
    cell = cell.strip()
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    return _ESCAPE.sub(r"\1", cell)
