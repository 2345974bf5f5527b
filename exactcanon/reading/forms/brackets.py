"""Blocks in brackets, as books, GAP and Python write them. A treatment may itself be a tuple."""

import itertools
import re
from dataclasses import dataclass, field

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import numbering_in_runs, repeats
from exactcanon.reading.forms import rivals
from exactcanon.reading.labels import (
    BLOCK_NAME,
    BRACKET,
    GROUP_NAME,
    INNER_PREFIX,
    PREFIX,
    Block,
    Line,
    labels,
)
from exactcanon.reading.options import Options

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_RANGE = re.compile(r"([0-9]{1,18})\s*\.\.\s*([0-9]{1,18})")
_NAME = re.compile(
    rf"{BLOCK_NAME}:?|{GROUP_NAME}:?|\bdtype=\w+|(?<!\w)['\"]?\w+['\"]?\s*(?::=|[:=]|<-)"
    r"|\b(?:c|list|rbind|(?:np\.)?array|(?:frozen)?set)$|(?<!\w)[0-9]+\.(?=\s*$)|^\s*- +$"
)
_MATRIX = re.compile(r"\s*(?:\w+\s*=\s*)?\[(?P<rows>[^][(){}]*)\]\s*;?\s*")
CYCLIC_HINT = "; initial blocks are developed by --cyclic V"


@dataclass
class _Inner:
    """An innermost bracket, or a label beside such brackets, and the group that it is in."""

    line: int
    labels: list[str]
    group: tuple[int, ...]
    bare: bool = False


@dataclass
class _Scan:
    found: list[_Inner] = field(default_factory=list)
    opened: list[tuple[str, int, int]] = field(default_factory=list)  # bracket, line and serial
    breaks: int = 0  # the semicolons and line ends so far, which group brackets that none encloses

    def group(self) -> tuple[int, ...]:
        return (self.opened[-1][2],) if self.opened else (-1, self.breaks)

    def outside(self, text: str, line: int) -> None:
        for index, part in enumerate(_NAME.sub("", text).split(";")):
            self.breaks += index > 0
            stray = re.sub(r"\band\b|[\s,.&|\"]+", " ", part).split()
            self.found += [_Inner(line, [word], self.group(), bare=True) for word in stray]


def without_matrix_brackets(lines: list[Line]) -> list[Line]:
    """Take off the one pair of brackets that MATLAB and Julia put round the rows of a matrix."""
    if "[" not in lines[0][1] or not (whole := _MATRIX.fullmatch("\n".join(x for _, x in lines))):
        return lines
    if not re.search(r";|[^,\s]\s*\n\s*\S", whole["rows"]):
        return lines  # one block
    rows = zip(lines, whole["rows"].split("\n"))
    return [(number, row.rstrip("; ")) for (number, _), row in rows if row.strip()]


def read(lines: list[Line], options: Options, account: Account) -> list[Block] | None:
    """Take the innermost brackets as blocks, or as treatments. Outside only names may stand."""
    if not any(BRACKET.search(line) and BRACKET.search(_unlabelled(line)) for _, line in lines):
        return None
    if names.only_headings(labels(lines[0][1])):
        account.pass_over(*lines[0], "a heading")
        lines = lines[1:]
    lines = _without_numbers(lines)
    found = _scan(lines)
    if len(_grouped(found)) == len(found) and any(";" in line for _, line in lines):
        found = _scan([(n, line.replace(";", ",")) for n, line in lines])  # they group nothing
    groups = _grouped(found)
    if options.form == "tuples" or (options.form is None and _are_tuples(groups, account)):
        account.take_as("a list of blocks whose treatments are tuples")
        return [Block(group[0].line, list(map(_tuple, group))) for group in groups]
    if bare := next((inner for inner in found if inner.bare), None):
        stray = " ".join(x.labels[0] for x in found if x.bare and x.line == bare.line)
        hint = CYCLIC_HINT if "mod" in stray else ""
        raise InputError(f"line {bare.line}: {quoted(stray)} is outside any block{hint}")
    account.take_as("a list of blocks in brackets", plain=True)
    if not options.literal and _lists_treatments(groups):
        account.pass_over(found[0].line, " ".join(found[0].labels), "the set of treatments")
        account.infer("the first bracket was taken as the set of treatments", {"form": "plain"})
        del found[0]
    if not options.literal and options.blocks_in is None:
        rivals.check_edges([inner.labels for inner in found], found[0].line)
    return [Block(inner.line, inner.labels) for inner in found]


def _lists_treatments(groups: list[list[_Inner]]) -> bool:
    """Tell whether a design is written as the pair (V, B), with its blocks in one more bracket."""
    if len(groups) != 2 or len(groups[0]) != 1 or groups[1][0].group[0] < 0:
        return False
    (first,), blocks = groups
    holds_all = set(first.labels) == {label for block in blocks for label in block.labels}
    return holds_all and sum(len(block.labels) for block in blocks) > len(first.labels)


def _grouped(found: list[_Inner]) -> list[list[_Inner]]:
    return [list(group) for _, group in itertools.groupby(found, lambda inner: inner.group)]


def _unlabelled(line: str) -> str:
    if not PREFIX.match(line):
        return line
    return "".join(PREFIX.sub("", part) for part in INNER_PREFIX.split(line))


def _without_numbers(lines: list[Line]) -> list[Line]:
    """Drop a count that stands before the bracket on every line."""
    parts = [re.match(r"\s*(\w+)[\s,]+(?=[([{\"])", line) for _, line in lines]
    if all(parts) and numbering_in_runs([part[1] for part in parts if part]) is not None:
        return [(n, line[part.end() :]) for (n, line), part in zip(lines, parts) if part]
    return lines


def _scan(lines: list[Line]) -> list[_Inner]:
    scan, serials = _Scan(), itertools.count()
    current: list[str] | None = None  # the labels so far of a bracket that may be innermost
    for number, line in lines:
        for piece in re.split(r"([][(){}])", line if current is not None else PREFIX.sub("", line)):
            if piece in _CLOSING:
                scan.outside(" ".join(current or []), number)
                scan.opened.append((piece, number, next(serials)))
                current = []
            elif piece in _CLOSING.values():
                if not scan.opened or _CLOSING[scan.opened[-1][0]] != piece:
                    raise InputError(
                        f"line {number}: {quoted(piece)} closes no bracket of its kind"
                    )
                _, start, _ = scan.opened.pop()
                if current is not None:
                    scan.found.append(_Inner(start, current, scan.group()))
                current = None
            elif current is None:
                scan.outside(piece, number)
            elif span := _RANGE.fullmatch(piece.strip()):
                limits.check("PLOTS", int(span[2]) - int(span[1]), f"the range {span[0]}")
                current += map(str, range(int(span[1]), int(span[2]) + 1))
            else:
                current += labels(piece)
        if not (scan.opened or line.rstrip().endswith(",")):
            scan.breaks += 1
    if scan.opened:
        bracket, number, _ = scan.opened[-1]
        raise InputError(f"line {number}: {quoted(bracket)} is never closed")
    return scan.found


def _tuple(inner: _Inner) -> str:
    return inner.labels[0] if inner.bare else f"({','.join(inner.labels)})"


def _are_tuples(groups: list[list[_Inner]], account: Account) -> bool:
    """Tell blocks of tuples from groups of blocks, such as replicates."""
    inners = [inner for group in groups for inner in group]
    tuples = [tuple(inner.labels) for inner in inners if not inner.bare]
    if len(groups) < 2 or 2 * len(groups) > len(inners) or len(set(map(len, tuples))) != 1:
        return False
    if any(x.bare and not re.fullmatch(r"(?:∞|inf(?:inity)?)\w*", x.labels[0]) for x in inners):
        return False
    distinct = set(tuples)
    contents = [sorted(x for inner in group for x in inner.labels) for group in groups]
    if len(tuples[0]) < 2 or (not repeats(contents) and all(x == contents[0] for x in contents)):
        return False  # each group is a replicate
    # As treatments they must meet again in other groups.
    meetings = len({(inner.group, *inner.labels) for inner in inners if not inner.bare})
    if meetings - len(distinct) < len(groups) - 1:
        return False
    first, last = ({x[i] for x in distinct} for i in (0, -1))
    crossed = len(distinct) == len(first) * len(last) and min(len(first), len(last)) > 1
    no_blocks = repeats(distinct) or any(inner.bare for inner in inners)
    doubled = sum(repeats([x]) for x in tuples)  # one alone may be a slip in a block
    enclosed, even = groups[0][0].group[0] >= 0, len(set(map(len, groups))) == 1
    if (no_blocks and (enclosed or (even and len(distinct) > 3 and doubled != 1))) or (
        crossed and enclosed
    ):
        account.infer("the inner brackets were taken as treatments", {"form": "plain"})
        return True
    if enclosed or (even and crossed and first.isdisjoint(last)):
        raise Unsure(
            "the inner brackets could be blocks, or treatments that are tuples",
            {"form": "plain"},
            {"form": "tuples"},
        )
    if no_blocks and len(distinct) < len(tuples) // 2 + 1:
        account.infer("each bracket was taken as a block, though they recur", {"form": "tuples"})
    return False
