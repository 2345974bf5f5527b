"""A rectangle of treatments under headings: a block in each column, or in each row of a table."""

import itertools
import re

from exactcanon.errors import InputError, listing, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import column, transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import BLOCK_WORDS, numbering, numbering_in_runs, repeats
from exactcanon.reading.forms.lines import blocks_of, placed
from exactcanon.reading.labels import (
    PREFIX,
    Block,
    Grid,
    Line,
    is_list,
    labels,
    separator,
    split_line,
)
from exactcanon.reading.options import DesignOptions, Options
from exactcanon.reading.prose import like_table

_ORDINAL = re.compile(
    r"first|second|third|(?:four|fif|six|seven|eigh|nin|ten)th|[0-9]+(?:st|nd|rd|th)"
)
_ALONG_ROWS = ("", "v", "x", "p", "t", "c", "u")  # V1, X1: what R calls the columns of a matrix


def read(lines: list[Line], options: Options, account: Account) -> list[Block] | None:
    """Return None if the first line is not a heading."""
    if len(lines) < 2 or PREFIX.match(lines[0][1]):
        return None
    head = _head(lines[0][1], lines[1][1])
    if any(PREFIX.match(line) for _, line in lines[1:3]):
        return _over_labels(head, lines, options, account)
    body = [split_line(line) for _, line in lines[1:]]
    keys = _keys(head)
    corner, word = _counted(head, keys, body, lines[0][1])
    keyed = any(names.names(names.BLOCK, cell) for cell in head[:keys])
    if word is not None:
        side = _side(head, corner, body)
        shown = _orientation(word, keyed, side, body)
        if shown == "either" and not options.blocks_in:
            raise Unsure(
                f"line {lines[0][0]} heads the columns, but nothing says if a block is a row or "
                "a column",
                {"blocks_in": "rows"},
                {"blocks_in": "columns"},
            )
        if (options.blocks_in or shown) == "columns":
            account.take_as("a list with a block in each column", plain=shown == "columns")
            return _by_columns(lines, head, corner, side, account)
        if not keys or corner < 2:
            account.take_as("a list with a block in each row, under headings", plain=True)
            rows = [(n, row[side:]) for (n, _), row in zip(lines[1:], body) if row != head]
            return blocks_of(rows, account)
    if keys and (keyed or word is not None) and not set(head[:keys]) & set(body[0]) - {""}:
        return _wide(lines, head, keys, account)
    if like_table([head, *body]) and not options.blocks_in and not options.literal:
        return _under_words(lines, head, body, account)
    return None


def _head(line: str, below: str) -> list[str]:
    line = re.sub(r"(?i)\b(block|rep\w*) +(no\b\.?|number|id\b)", r"\1_\2", line)
    bare = re.match(r"(?i)\s*(?:block|blk)s? +[0-9]+ +[0-9]", line)
    if (
        bare
        and numbering(line.split()[1:], anywhere=True) == ""
        and not below.lstrip().startswith(line.split()[0])
    ):
        return line.split()  # Block 1 2 3
    return split_line(line)


def _over_labels(
    head: list[str], lines: list[Line], options: Options, account: Account
) -> list[Block] | None:
    """Under `B1 B2 B3`, lines that start `Plot 1:` are rows of plots; other labels name blocks."""
    if numbering(list(filter(None, head))) in BLOCK_WORDS:
        return read([lines[0], *((n, PREFIX.sub("", x)) for n, x in lines[1:])], options, account)
    return None


def _keys(head: list[str]) -> int:
    """Count the leading columns that name the block, its replicate or its place."""
    kinds = (names.BLOCK, names.REPLICATE, names.PLACE)
    named = [i for i, cell in enumerate(head[:4], 1) if any(names.names(x, cell) for x in kinds)]
    return named[-1] if named and named[0] <= 2 else 0


def _counted(head: list[str], keys: int, body: Grid, text: str) -> tuple[int, str | None]:
    """Return how many cells precede headings that count the columns, and the headings' word."""
    head = head[: max(i for i, cell in enumerate(head, 1) if cell or i == 1)] if head else head
    used = set(itertools.chain.from_iterable(row for row in body if row != head))
    for corner in dict.fromkeys([0, 1, keys, keys + 1 if keys else 0]):
        across = head[corner:]
        word = numbering(across, anywhere=True)
        if word is None or (numbering(across) is None and word not in BLOCK_WORDS[:3]):
            continue
        if word:
            # T1 T2 above T3 T4 is a block, not a heading.
            later = (
                re.sub("[0-9]+", "2", x)
                for row in body
                if not _is_block_heading(row)
                for x in row[1:]
            )
            kin = any(numbering([f"{word}1", cell]) for cell in set(later))
            if (not kin and used.isdisjoint(across)) or word in BLOCK_WORDS[:3]:
                return corner, word
        elif corner and (keys or not head[0] or names.names(names.PLOT, head[0])):
            return corner, word
        elif not corner and len(body) > 1:
            indented = text.startswith("  ") and all(len(row) == len(head) + 1 for row in body)
            lettered = not any(cell.isdigit() for row in body for cell in row[1:])
            if (indented and numbering(column(body, 0)) is not None) or (
                lettered and len(head) > 2
            ):
                return 0, word
    return 0, None


def _is_block_heading(row: list[str]) -> bool:
    cells = list(filter(None, row))
    if cells and re.fullmatch(r"(?i)(?:block|blk)s?(?:_[0-9]+)?", cells[0]):
        return (
            numbering([x.rpartition("_")[2] for x in cells if x[-1].isdigit()], anywhere=True) == ""
        )
    return False


def _side(head: list[str], corner: int, body: Grid) -> int:
    """Count the columns at the left that hold headings."""
    across = max(i for i, cell in enumerate(head, 1) if cell) - corner
    rows = (row for row in body if row != head and not _is_block_heading(row))
    width = max((i for row in rows for i, cell in enumerate(row, 1) if cell), default=0)
    if width > across:
        return max(min(corner, width - across), 1)
    down = numbering_in_runs(column(body, 0)) or ""
    return int(down in BLOCK_WORDS[:3] or names.names(names.PLOT, down))


def _orientation(word: str, keyed: bool, side: int, body: Grid) -> str:
    """Tell whether a block is a row or a column, from the words of the headings."""
    down = numbering_in_runs(column(body, 0)) if side else None
    lists = any(is_list(cell) for cell in body[0])
    if word in BLOCK_WORDS or (keyed and not word and not (side and body[0][0])):
        return "columns"
    if down and not word and names.names(names.PLOT, down):
        return "columns"
    if names.names(names.REPLICATE, word) and not lists and not keyed:
        return "columns"
    known = names.names(names.PLOT, word) or names.names_treatments(word) or word in _ALONG_ROWS
    if keyed or lists or down in BLOCK_WORDS or (known and (word or side)):
        return "rows"
    inner = [row[side:] for row in body]
    across, along = repeats(inner), repeats(transposed(inner))
    if across != along:
        return "columns" if across else "rows"
    return "either" if not word or names.OCCASION.fullmatch(word) else "rows"


def _by_columns(
    lines: list[Line], head: list[str], corner: int, side: int, account: Account
) -> list[Block]:
    """Each repeat of the headings, and each new replicate at the side, starts more blocks."""
    word = numbering(list(filter(None, head[corner:])), anywhere=True)
    sections: list[list[Line]] = []
    for number, line in lines:
        cells = list(filter(None, _head(line, "")))
        again = word and word in (numbering(x, anywhere=True) for x in (cells, cells[corner:]))
        if not sections or again or (not word and _is_block_heading(cells)):
            sections.append([])
        sections[-1].append((number, line))
    grouped = side and names.names(names.REPLICATE, head[0])
    blocks = []
    for _, *rest in sections:
        rows = placed(rest)
        starts = [0]
        if grouped:
            named = [(i, row[0]) for i, row in enumerate(rows) if row[0] not in ("", "〃")]
            starts = [next(run)[0] for _, run in itertools.groupby(named, lambda item: item[1])]
        for start, end in itertools.pairwise([*starts, len(rows)]):
            columns = transposed([row[side:] for row in rows[start:end]])
            blocks += (
                blocks_of([(rest[start][0], x) for x in columns if any(x)], account) if rest else []
            )
    return blocks


def _wide(lines: list[Line], head: list[str], keys: int, account: Account) -> list[Block]:
    """Read a table with a row for each block: its names, and then its plots."""
    (top, header), *rest = lines
    rest = [(number, line) for number, line in rest if _head(line, "") != head]
    rows = [_keyed(line, header, keys) for _, line in rest]
    others = head[keys:]
    everything = names.only_headings(head)
    plots = [i for i, name in enumerate(others, keys) if everything or _heads_plots(name)]
    named = [tuple(row[:keys]) for row in rows]
    again = any(a == b and all(a) and "〃" not in a for a, b in itertools.pairwise(named))
    if not plots and _share_labels([column(rows, i) for i in range(keys, len(head))]):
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
    numbered = stem != names.key(name) and stem in _ALONG_ROWS
    ordinal = _ORDINAL.fullmatch(names.key(name).partition("_")[0])
    return bool(not name or numbered or ordinal or names.only_headings([stem]))


def _share_labels(columns: Grid) -> bool:
    """Tell whether columns draw on one set of labels, as plots do and variables do not."""
    sets = [set(cells) - {""} for cells in columns]
    if len(sets) < 2 or len(sets) > 200:
        return False
    rests = [set().union(*sets[:i], *sets[i + 1 :]) for i in range(len(sets))]
    return all(3 * len(own & rest) >= len(own) > 0 for own, rest in zip(sets, rests))


def _under_words(lines: list[Line], head: list[str], body: Grid, account: Account) -> list[Block]:
    """Words over a rectangle are a title or the names of plots, or else the header of a layout."""
    top = lines[0][0]
    if len(head) < 3 or repeats(body) or not _share_labels(transposed(body)):
        raise Unsure(
            f"line {top} looks like a header; name the columns with --block and --treatment",
            {"skip": top},
        )
    account.pass_over(*lines[0], "a title")
    account.infer(f"line {top} ({quoted(lines[0][1].strip())}) was taken as a title")
    return blocks_of([(number, row) for (number, _), row in zip(lines[1:], body)], account)
