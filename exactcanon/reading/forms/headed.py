"""A rectangle of treatments under headings that count its columns."""

import itertools
import re

from exactcanon.errors import InputError
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import column, transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import BLOCK_WORDS, numbering, numbering_in_runs, repeats
from exactcanon.reading.forms import wide
from exactcanon.reading.forms.lines import blocks_of, placed
from exactcanon.reading.forms.wide import heading_cells
from exactcanon.reading.labels import (
    PREFIX,
    Block,
    Grid,
    Line,
    is_list,
    split_line,
)
from exactcanon.reading.options import Options


def read(lines: list[Line], options: Options, account: Account) -> list[Block] | None:
    """Return None if the first line is not a heading."""
    if len(lines) < 2 or PREFIX.match(lines[0][1]):
        return None
    lines = wide.with_keys_first(_with_one_heading(lines))
    head = heading_cells(lines[0][1], lines[1][1])
    if any(PREFIX.match(line) for _, line in lines[1:3]):
        return _over_labels(head, lines, options, account)
    body = [split_line(line) for _, line in lines[1:]]
    keys = wide.keys_of(head)
    corner, word = _counted(head, keys, body, lines[0][1])
    keyed = any(names.names(names.BLOCK, cell) for cell in head[:keys])
    if word is not None:
        side = _side(head, corner, body, lines[0][0])
        orientation = options.blocks_in or _orientation(word, keyed, side, body, lines[0][0])
        if orientation == "columns":
            account.take_as("a list with a block in each column", plain=True)
            return _by_columns(lines, head, corner, side, account)
        if not keys or corner < 2:
            account.take_as("a list with a block in each row, under headings", plain=True)
            rows = [(n, row[side:]) for (n, _), row in zip(lines[1:], body) if row != head]
            return blocks_of(rows, account)
    if keys and (keyed or word is not None) and set(filter(None, head[:keys])).isdisjoint(body[0]):
        return wide.read(lines, head, keys, account)
    if options.blocks_in or options.literal:
        return None
    return wide.under_words(lines, head, body, account)


def _with_one_heading(lines: list[Line]) -> list[Line]:
    """Join a heading in two tiers: a corner and a word such as Block, over the columns' numbers."""
    if len(lines) < 4 or not names.only_headings(top := _filled(lines[0])) or len(top) != 2:
        return lines
    numbers, *rows = map(_filled, lines[1:])
    counted = numbering(numbers) == "" and numbering(column(rows, 0)) is not None
    if not counted or max(map(len, rows)) != len(numbers) + 1:
        return lines
    corner, word = top
    heads = [corner, *(f"{word.removesuffix('s')} {number}" for number in numbers)]
    return [(lines[0][0], "\t".join(heads)), *lines[2:]]


def _filled(line: Line) -> list[str]:
    return list(filter(None, split_line(line[1])))


def _over_labels(
    head: list[str], lines: list[Line], options: Options, account: Account
) -> list[Block] | None:
    """Under `B1 B2 B3`, lines that start `Plot 1:` are rows of plots; other labels name blocks."""
    if numbering(list(filter(None, head))) in BLOCK_WORDS:
        return read([lines[0], *((n, PREFIX.sub("", x)) for n, x in lines[1:])], options, account)
    return None


def _counted(head: list[str], keys: int, body: Grid, text: str) -> tuple[int, str | None]:
    """Return how many cells precede headings that count the columns, and the headings' word."""
    head = head[: max(i for i, cell in enumerate(head, 1) if cell or i == 1)] if head else head
    used = set(itertools.chain.from_iterable(row for row in body if row != head))
    for corner in dict.fromkeys([0, 1, keys, keys + 1 if keys else 0]):
        across = head[corner:]
        word = numbering(across, anywhere=True)
        if word is None or (numbering(across) is None and word not in BLOCK_WORDS[:3]):
            continue
        if re.search("[0-9][ ,]", word) and all(map(is_list, across)):
            continue  # G4 G1 and G4 G2 are blocks
        if word:
            if word in BLOCK_WORDS[:3] or not (used & set(across) or _has_kin(word, body)):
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


def _has_kin(word: str, body: Grid) -> bool:
    """T1 T2 above T3 T4 is a block, not a heading; but B1 B2 may come again over more blocks."""
    rows = [row for row in body if word != "b" or numbering(row, anywhere=True) != word] or body
    later = {re.sub("[0-9]+", "2", cell) for row in rows for cell in row[1:]}
    return any(numbering([f"{word}1", cell]) for cell in later)


def _is_block_heading(row: list[str]) -> bool:
    cells = list(filter(None, row))
    if cells and re.fullmatch(r"(?i)(?:block|blk)s?(?:_[0-9]+)?", cells[0]):
        return (
            numbering([x.rpartition("_")[2] for x in cells if x[-1].isdigit()], anywhere=True) == ""
        )
    return False


def _side(head: list[str], corner: int, body: Grid, line: int) -> int:
    """Count the columns at the left that hold headings."""
    across = max(i for i, cell in enumerate(head, 1) if cell) - corner
    rows = (row for row in body if row != head and not _is_block_heading(row))
    width = max((i for row in rows for i, cell in enumerate(row, 1) if cell), default=0)
    if width > across + max(corner, 1) and not any(map(is_list, body[0])):
        raise InputError(
            f"line {line} heads {across} columns, but a row has {width} cells; if it heads "
            "replicates, write Rep 1, Rep 2 and so on"
        )
    if width > across:
        return max(min(corner, width - across), 1)
    down = numbering_in_runs(column(body, 0)) or ""
    return int(down in BLOCK_WORDS[:3] or names.names(names.PLOT, down))


def _orientation(word: str, keyed: bool, side: int, body: Grid, line: int) -> str:
    """Tell whether a block is a row or a column, from the words of the headings."""
    down = numbering_in_runs(column(body, 0)) if side else None
    lists = any(is_list(cell) for cell in body[0])
    if word in BLOCK_WORDS or (keyed and not word and not (side and body[0][0])):
        return "columns"
    if down and not word and names.names(names.PLOT, down):
        return "columns"
    if names.names(names.REPLICATE, word) and not lists and not keyed:
        return "columns"
    known = (
        names.names(names.PLOT, word) or names.names_treatments(word) or word in wide.PLOT_LETTERS
    )
    if keyed or lists or down in BLOCK_WORDS or (known and (word or side)):
        return "rows"
    inner = [row[side:] for row in body]
    across, along = repeats(inner), repeats(transposed(inner))
    if across != along:
        return "columns" if across else "rows"
    if word and not names.OCCASION.fullmatch(word):
        return "rows"
    raise Unsure(
        f"line {line} heads the columns, but nothing says if a block is a row or a column",
        {"blocks_in": "rows"},
        {"blocks_in": "columns"},
    )


def _by_columns(
    lines: list[Line], head: list[str], corner: int, side: int, account: Account
) -> list[Block]:
    """Each repeat of the headings, and each new replicate at the side, starts more blocks."""
    word = numbering(list(filter(None, head[corner:])), anywhere=True)
    sections: list[list[Line]] = []
    for number, line in lines:
        cells = list(filter(None, heading_cells(line, "")))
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
