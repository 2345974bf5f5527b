"""A wide table: a row for each block, with its names and then its plots."""

import itertools
import re

from exactcanon.errors import InputError, listing, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import column, transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import apart, numbering, repeats
from exactcanon.reading.forms.lines import blocks_of
from exactcanon.reading.labels import (
    Block,
    Grid,
    Line,
    is_list,
    labels,
    separator,
    split_line,
)
from exactcanon.reading.options import DesignOptions
from exactcanon.reading.prose import like_table

_HEADING = re.compile(r"[^\W\d]{2}\D*")
PLOT_LETTERS = ("", "v", "x", "p", "t", "c", "u")  # V1, X1: what R calls the columns of a matrix


def heading_cells(line: str, below: str) -> list[str]:
    line = re.sub(r"(?i)\b(block|rep\w*) +(no\b\.?|number|id\b)", r"\1_\2", line)
    bare = re.match(r"(?i)\s*(?:block|blk)s? +[0-9]+ +[0-9]", line)
    if (
        bare
        and numbering(line.split()[1:], anywhere=True) == ""
        and not below.lstrip().startswith(line.split()[0])
    ):
        return line.split()  # Block 1 2 3
    return split_line(line)


def with_keys_first(lines: list[Line]) -> list[Line]:
    """Move the columns that name the block to the left, if they stand after its plots."""
    head = split_line(lines[0][1])
    keys = [index for index, name in enumerate(head) if names.names_groups(name)]
    if not keys or keys[-1] < len(keys) or not any(map(_heads_plots, filter(None, head))):
        return lines
    rows = [split_line(line) for _, line in lines]
    if any(len(row) != len(head) for row in rows):
        return lines
    order = sorted(range(len(head)), key=lambda index: index not in keys)
    return [(n, "\t".join(row[i] for i in order)) for (n, _), row in zip(lines, rows)]


def keys_of(head: list[str]) -> int:
    """Count the leading columns that name the block, its replicate or its place."""
    named = [i for i, cell in enumerate(head[:4], 1) if names.names_groups(cell)]
    return named[-1] if named and named[0] <= 2 else 0


def read(lines: list[Line], head: list[str], keys: int, account: Account) -> list[Block]:
    (top, header), *rest = lines
    rest = [(number, line) for number, line in rest if heading_cells(line, "") != head]
    rows = [_keyed(line, header, keys) for _, line in rest]
    others = head[keys:]
    everything = names.only_headings(head)
    plots = [i for i, name in enumerate(others, keys) if everything or _heads_plots(name)]
    named = [tuple(row[:keys]) for row in rows]
    again = any(a == b and all(a) and "〃" not in a for a, b in itertools.pairwise(named))
    columns = [column(rows, i) for i in range(keys, len(head))]
    if not plots and (
        _share_labels(columns) or (len(set(named)) == len(named) and _alike(columns))
    ):
        plots = list(range(keys, len(head)))
    if again or not plots or not rows:
        raise Unsure(
            f"line {top} looks like the header of a layout; name its columns with --block and "
            "--treatment",
            *(DesignOptions(treatment=name) for name in others if name),
            {"skip": top},
            complete=False,
        )
    if extra := [name for i, name in enumerate(head) if i >= keys and i not in plots]:
        for (number, line), row in zip(rest, rows):
            if len(row) != len(head) and not separator(line):
                raise InputError(
                    f"line {number} has {len(row)} cells but the header has {len(head)}"
                )
        account.infer(f"the columns {listing(extra)} were not taken as plots")
    account.take_as("a table with a row for each block", plain=keys == 1)
    found: list[tuple[int, list[str]]] = []
    for (number, _), row in zip(rest, rows):
        cells = [x for i, x in enumerate(row) if i in plots or i >= len(head)]
        if len(others) == 1 or any(map(is_list, cells)):
            cells = [
                x
                for cell in cells
                for x in (labels(cell) if is_list(cell) or "," in cell else [cell])
            ]
        if found and not "".join(row[:keys]).strip("〃"):
            found[-1][1].extend(cells)  # the block goes on
        else:
            found.append((number, cells))
    return [Block(number, list(filter(None, cells))) for number, cells in found]


def _keyed(line: str, header: str, keys: int) -> list[str]:
    """Split a row, with a blank for each leading name that an indent shows to be left out."""
    if separator(line) in (None, ",") and not separator(header):
        indent = len(line) - len(line.lstrip())
        ends = [match.end() for match in re.finditer(r"\S+(?: (?i:no\b\.?|number|id\b))?", header)]
        return [""] * sum(indent >= end for end in ends[:keys]) + labels(" ".join(split_line(line)))
    return split_line(line)


def _heads_plots(name: str) -> bool:
    stem = re.sub(r"_?(?:[0-9]+|(?<=_)[ivx]+|(?<=_)[a-z])$", "", names.key(name))
    numbered = stem != names.key(name) and stem in PLOT_LETTERS
    ordinal = names.ORDINAL.fullmatch(names.key(name).partition("_")[0])
    return bool(not name or numbered or ordinal or names.only_headings([stem]))


def _alike(columns: Grid) -> bool:
    """Tell whether several columns hold recurring labels of one kind."""
    cells = list(filter(None, itertools.chain(*columns)))
    recur = 4 * len(set(cells)) <= 3 * len(cells)
    return len(columns) > 1 and recur and len({cell.isdigit() for cell in cells}) == 1


def _share_labels(columns: Grid) -> bool:
    """Tell whether columns draw on one set of labels, as plots do and variables do not."""
    sets = [set(cells) - {""} for cells in columns]
    if len(sets) < 2 or len(sets) > 200:
        return False
    rests = [set().union(*sets[:i], *sets[i + 1 :]) for i in range(len(sets))]
    return all(3 * len(own & rest) >= len(own) > 0 for own, rest in zip(sets, rests))


def under_words(
    lines: list[Line], head: list[str], body: Grid, account: Account
) -> list[Block] | None:
    """Words over a rectangle may head a wide table or a layout, or be a title."""
    top, columns = lines[0][0], transposed(body)
    corner = not head or not head[0] or _HEADING.fullmatch(head[0])  # 7 or T7 is a treatment
    labelled = (
        corner and len(body) > 2 and all(_HEADING.fullmatch(x) or _heads_plots(x) for x in head)
    )
    if labelled and 2 < len(head) == len(columns) and not names.names(names.PLOT, head[0]):
        first, *rest = columns
        own = set(head).isdisjoint(itertools.chain(*body)) and not repeats([first])
        counted = numbering(first) is not None and all(map(_heads_plots, head[1:]))
        if own and (counted or (apart(first, rest) and _share_labels(rest))):
            account.infer(f"the column {quoted(head[0])} was taken to name the blocks")
            return read(lines, head, 1, account)
    if not like_table(lines):
        return None
    numbered = numbering(columns[0]) is not None
    if len(head) < 3 or numbered or repeats(body) or not _share_labels(columns):
        raise Unsure(
            f"line {top} looks like a header; name the columns with --block and --treatment",
            {"skip": top},
        )
    if len(set(map(frozenset, body))) == 1 and len(columns) > len(body):  # as in a Youden square
        raise Unsure(
            f"line {top} heads the columns, but nothing says if a block is a row or a column",
            {"skip": top, "blocks_in": "columns"},
            {"skip": top, "blocks_in": "rows"},
        )
    account.pass_over(*lines[0], "a title")
    account.infer(f"line {top} ({quoted(lines[0][1].strip())}) was taken as a title")
    return blocks_of([(number, row) for (number, _), row in zip(lines[1:], body)], account)
