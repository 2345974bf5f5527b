"""What stands around the blocks of a list: headings, footnotes and page numbers."""

import itertools
import re

from exactcanon.errors import InputError, listing, quoted
from exactcanon.reading import footnotes
from exactcanon.reading.account import Account
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import numbering
from exactcanon.reading.facts import without_facts
from exactcanon.reading.labels import (
    BLOCK_NAME,
    BRACKET,
    GROUP_NAME,
    NUMERAL,
    PAGE_NUMBER,
    PREFIX,
    Line,
    labels,
)
from exactcanon.reading.options import Options
from exactcanon.reading.prose import without_prose

_HEADING = re.compile(
    rf".*:[\s,;]*|\s*\w+\s*=\s*|[\s,;]*{GROUP_NAME}(?:(?:,| and| &) {NUMERAL})*[\s,;.]*"
)
_LONE_BLOCK_NAME = re.compile(rf"[\s,;]*({BLOCK_NAME})[\s,;:.]*")
_COUNTED_HEADING = re.compile(r"\s*(?:[^\W\d]{3,} [0-9]+|[IVX]+)\s*")
_LAST_WORD = re.compile(r"(?<![\w.])(\w+)\.\s*$")


def body(lines: list[Line], options: Options, account: Account) -> list[Line]:
    """Return the lines that hold blocks, or that head their columns."""
    if options.literal:
        return _without_headings(lines, account)
    lines = without_facts(lines, account)
    lines = _without_headings(lines, account)
    lines = _without_footnotes(lines, account)
    lines = _without_counted_headings(lines, account)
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


def _without_counted_headings(lines: list[Line], account: Account) -> list[Line]:
    """Lines such as `Week 1` or `II` head groups, if they count and each has blocks under it."""
    found = {i: x.strip() for i, (_, x) in enumerate(lines) if _COUNTED_HEADING.fullmatch(x)}
    if not (word := numbering(list(found.values()))) or 2 * len(found) > len(lines):
        return lines
    rest = [line for index, line in enumerate(lines) if index not in found]
    empty = any(index + 1 in found or index + 1 == len(lines) for index in found)
    own = {word, *map(str.casefold, found.values())}
    if empty or any(own.intersection(labels(line.casefold())) for _, line in rest):
        return lines
    for index in found:
        account.pass_over(*lines[index], "a heading")
    account.infer(f"{listing(found.values(), 3)} were taken as headings", {"form": "plain"})
    return rest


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
