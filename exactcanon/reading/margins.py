"""What stands around the blocks of a list: comments, headings, footnotes and page numbers."""

import itertools
import re

from exactcanon.errors import InputError, quoted
from exactcanon.reading import footnotes
from exactcanon.reading.account import COMMENT, Account
from exactcanon.reading.decision import Unsure
from exactcanon.reading.facts import without_facts
from exactcanon.reading.labels import (
    BLOCK_NAME,
    BRACKET,
    GROUP_NAME,
    NUMERAL,
    PAGE_NUMBER,
    PREFIX,
    Line,
)
from exactcanon.reading.options import Options
from exactcanon.reading.prose import without_prose

_ORNAMENT = re.compile(
    r"\\\\\s*$|\\hline|\$|\\(?=[{}])|^[-=:+| ]{3,}$|^```\w*$|^\s*[•◦▪](?=\s)"  # LaTeX and rules
    r"|^\s*\[[0-9]+,?\](?=\s+[\w\"])|\[,[0-9]+\]"  # R's indices
    rf"|^\s*[-*+] +(?=\**(?:{BLOCK_NAME}|{GROUP_NAME}))"  # Markdown's bullets
    r'|^"?sep=."?[,;\t]*$'  # Excel's hint
)
_R_ELEMENT = re.compile(r"\s*(?:\[\[[0-9]+\]\]|\$`[^`]*`|\$[\w.]+)+\s*")
_R_VECTOR = re.compile(r"\s*\[([0-9]+)\]\s")
_R_LEVELS = re.compile(r"(?:[0-9]+ )?Levels: ")
_QUOTING = re.compile(r"\s*(?:>|##|#>)")
_WIDE_MARKS = str.maketrans(
    "\N{FULLWIDTH COMMA}、\N{FULLWIDTH SEMICOLON}\N{FULLWIDTH COLON}", ",,;:"
)
_BOLD = re.compile(r"(?<![\w*])\*\*(\w[^*]*)\*\*")
_COMMENT = re.compile(r"(?:^|\s)#(?!N/A\b|[A-Z/0]+[!?]).*")  # but not a spreadsheet's error
_HEADING = re.compile(
    rf".*:[\s,;]*|\s*\w+\s*=\s*|[\s,;]*{GROUP_NAME}(?:(?:,| and| &) {NUMERAL})*[\s,;.]*"
)
_LONE_BLOCK_NAME = re.compile(rf"[\s,;]*({BLOCK_NAME})[\s,;:.]*")
_LAST_WORD = re.compile(r"(?<![\w.])(\w+)\.\s*$")


def written(lines: list[Line], account: Account) -> list[Line]:
    """Return the lines that hold something, without comments or the ornaments of printing."""
    result = []
    for number, line in _without_r_list(_unquoted(lines)):
        if not line.isascii() and not re.search("[,;\t]", line):
            line = line.translate(_WIDE_MARKS)
        if "#" in line:
            line = re.sub(r"(?i)\b(block|rep|plot) ?#(?=[0-9])", r"\1 ", line)
            if comment := _COMMENT.search(line):
                account.pass_over(number, comment[0], COMMENT)
                line = line[: comment.start()]
        if "**" in line:
            line = _BOLD.sub(r"\1", line)
        if '"' in line and not re.search(r'"[^\s,;]|[^\s,;]"', line):
            line = line.replace('"', "\N{DITTO MARK}")
        if re.search(r"[^\s,;]", line := _ORNAMENT.sub("", line)):
            result.append((number, line))
    return result


def _unquoted(lines: list[Line]) -> list[Line]:
    """Take off what a mail or knitr puts before every line."""
    filled = [(number, line) for number, line in lines if line.strip()]
    if not all(_QUOTING.match(line) for _, line in filled):
        return lines
    if not any(line.lstrip().startswith(">") or "[1" in line for _, line in filled):
        return lines  # comments
    return [(number, _QUOTING.sub("", line, count=1)) for number, line in filled]


def _without_r_list(lines: list[Line]) -> list[Line]:
    """Drop the names and levels of a list that R printed, and join the lines of each vector."""
    result: list[Line] = []
    in_list, last_index = False, 0
    for number, line in lines:
        if _R_ELEMENT.fullmatch(line) or (last_index and _R_LEVELS.match(line)):
            in_list, last_index = True, 0
            continue
        vector = _R_VECTOR.match(line)
        if vector and in_list and 0 < last_index < int(vector[1][:18]):
            result[-1] = (result[-1][0], f"{result[-1][1]} {line[vector.end() :]}")
        else:
            result.append((number, line))
        last_index = int(vector[1][:18]) if vector else 0
    return result


def body(lines: list[Line], options: Options, account: Account) -> list[Line]:
    """Return the lines that hold blocks, or that head their columns."""
    if options.literal:
        return _without_headings(lines, account)
    lines = _without_footnotes(_without_headings(without_facts(lines, account), account), account)
    lines = without_prose(lines, options.skip is None, account)
    lines = _without_page_numbers(lines, account)
    return [(number, _without_and(line)) for number, line in _without_full_stops(lines)]


def _without_headings(lines: list[Line], account: Account) -> list[Line]:
    result = []
    for number, line in lines:
        if name := _LONE_BLOCK_NAME.fullmatch(line):
            result.append((number, f"{name[1]}:"))  # its treatments follow
        elif not _HEADING.fullmatch(line):
            result.append((number, line))
        elif re.fullmatch(r"\W*(?:(?:[0-9]+|[^\W\d])\W+){2,}", line) and "=" not in line:
            raise InputError(f"line {number} ends with a colon, but seems to hold treatments")
        else:
            account.pass_over(number, line, "a heading")
    return result


def _without_footnotes(lines: list[Line], account: Account) -> list[Line]:
    """A line is a footnote if its mark, which cannot be a block's label, is on some treatment."""
    found = {number: footnotes.mark_of(line) for number, line in lines[1:]}
    marks = {n: mark for n, mark in found.items() if mark and ("*" in mark or not mark.isascii())}
    rest = [(number, line) for number, line in lines if number not in marks]
    if not marks or len(marks) > len(rest):
        return lines
    reference = footnotes.reference(set(marks.values()))
    bare = [(number, reference.sub("", line)) for number, line in rest]
    if bare == rest:
        return lines
    for number, line in lines:
        if number in marks:
            account.pass_over(number, line, "a footnote")
    account.infer(f"line {min(marks)} was taken as a footnote, and its marks were dropped")
    return bare


def _without_page_numbers(lines: list[Line], account: Account) -> list[Line]:
    """A lone number is a page number if it is no treatment, and cannot be the next one."""
    lone = {n: line.strip() for n, line in lines if PAGE_NUMBER.fullmatch(line.strip())}
    if not lone or 2 * len(lone) >= len(lines):
        return lines
    others = {x for number, line in lines if number not in lone for x in re.findall(r"\w+", line)}
    greatest = max((int(x) for x in others if re.fullmatch("[0-9]{1,9}", x)), default=-len(lines))
    bracketed = any(BRACKET.search(PREFIX.sub("", line)) for _, line in lines)
    apart = _standing_apart([number for number, _ in lines])
    result, in_block = [], False
    for number, line in lines:
        if (text := lone.get(number)) is None:
            if brackets := BRACKET.findall(line):
                in_block = brackets[-1] in "([{"
            result.append((number, line))
            continue
        foreign = not text.isdigit() or int(text) > greatest + len(lone)
        alone = number in apart or not text.isdigit()
        if (foreign and alone) or (not in_block and (foreign or bracketed)):
            account.pass_over(number, line, "a page number")
            message = f"line {number} ({quoted(text)}) was taken as a page number"
            account.infer(message, {"form": "plain"})
        elif number in apart:
            raise Unsure(
                f"line {number} ({quoted(text)}) stands apart like a page number, but could be a "
                "treatment; remove it, or close up the lines around it",
                {"form": "plain"},
            )
        else:
            result.append((number, line))
    return result


def _standing_apart(numbers: list[int]) -> set[int]:
    """Return the lines that have a blank on each side, unless most lines do."""
    gaps = [True, *(b > a + 1 for a, b in itertools.pairwise(numbers)), True]
    apart = {n for n, sides in zip(numbers, itertools.pairwise(gaps)) if all(sides)}
    return apart if 2 * len(apart) <= len(numbers) else set()


def _without_full_stops(lines: list[Line]) -> list[Line]:
    """Drop a stop at the end of a line, unless it belongs to an abbreviation such as `Ctrl.`."""
    text = "\n".join(line for _, line in lines)
    if "." not in text:
        return lines
    abbreviations = set(re.findall(r"(?<!\w)([^\W\d]\w*)\.(?=[ \t,;]+\S)", text))
    ends = [(number, line, _LAST_WORD.search(line)) for number, line in lines]
    return [
        (n, x[: end.end(1)] if end and end[1] not in abbreviations else x) for n, x, end in ends
    ]


def _without_and(line: str) -> str:
    """Put the list's own separator for the "and" before its last item."""
    if "and" not in line:
        return line
    line = re.sub(r"(?:^|(?<=[;,]))\s?and\b", "", line)
    return re.sub(r"\sand\b", ";" if ";" in line else "," if "," in line else " ", line)
