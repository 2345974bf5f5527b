"""A list with no brackets or headings: a block on each line, perhaps labelled or wrapped."""

import re
from collections import Counter

from exactcanon.errors import InputError, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.carriers import aligned
from exactcanon.reading.cells import transposed
from exactcanon.reading.edges import numbering
from exactcanon.reading.forms import numbered, rivals, separated
from exactcanon.reading.labels import (
    BLOCK_NAME,
    GROUP_NAME,
    INNER_PREFIX,
    PREFIX,
    Block,
    Entry,
    Grid,
    Line,
    is_list,
    labels,
    split_line,
)
from exactcanon.reading.options import Options

_NAMED = re.compile(
    rf"(?<!\w)({BLOCK_NAME}|{GROUP_NAME})(?!\s*[:=])(?:\.| +[-–—](?= ))?(?=[\s,;|]+\S)"
)
_MANY_LABELS = re.compile(r"(?:(?:[0-9]+|[^\W\d]) +){2,}\w+ ?:|[0-9]+ +[0-9]+ ?:")


def read(lines: list[Line], options: Options, account: Account) -> list[Block]:
    account.take_as("a list with a block on each line", plain=True)
    if len(lines) > 1 and _is_header(lines[0][1], lines[1][1]):
        account.pass_over(*lines[0], "a heading")
        lines = lines[1:]
    entries = _entries(lines)
    if not any(entry.label for entry in entries):
        entries = numbered.labelled(entries, options, account)
    if options.blocks_in == "columns":
        account.take_as("a list with a block in each column")
        columns = transposed(placed([(entry.line, entry.text) for entry in entries]))
        return blocks_of([(lines[0][0], cells) for cells in columns if any(cells)], account)
    if (blocks := separated.read(entries, options, account)) is not None:
        return blocks
    rows = _unwrapped(entries, options, account)
    if options.blocks_in is None and not options.literal:
        grid = [list(filter(None, cells)) for _, cells in rows]
        if not re.match(BLOCK_NAME, entries[0].label):
            rivals.check_edges(grid, lines[0][0])
        rivals.question_names(grid, account)
        rivals.question_rectangle(grid, account)
    return blocks_of(rows, account)


def _is_header(line: str, below: str) -> bool:
    cells = list(filter(None, split_line(line)))
    counted = bool(numbering(cells) or numbering(cells[1:])) and PREFIX.match(below) is not None
    return not PREFIX.match(line) and (counted or names.only_headings(cells))


def _entries(lines: list[Line]) -> list[Entry]:
    """Split off the labels. A block's may follow its replicate's, as in `Rep I: Block 1: a b`."""
    entries: list[Entry] = []
    for number, line in lines:
        if _NAMED.match(bare := line.lstrip(" \t,;|")):
            line = _NAMED.sub(r"\1:", bare)
        for text in INNER_PREFIX.split(line) if PREFIX.match(line) else [line]:
            label = ""
            while (not label or _names_group(label)) and (prefix := PREFIX.match(text)):
                label, text = prefix[0].strip(), text[prefix.end() :].lstrip(" \t,;|")
            if _MANY_LABELS.fullmatch(label):
                raise InputError(f"line {number}: {quoted(label)} seems to hold treatments")
            if entries and label == entries[-1].label and re.match(BLOCK_NAME, label):
                raise InputError(f"line {number} names the same block as the one before it")
            entries.append(Entry(number, label, text))
    return entries


def _names_group(label: str) -> bool:
    return re.match(rf"(?i:rep|class)|{GROUP_NAME}", label) is not None


def _unwrapped(
    entries: list[Entry], options: Options, account: Account
) -> list[tuple[int, list[str]]]:
    """Join a line to the one above if only that has a label, or if it completes a block."""
    given = [entry.label for entry in entries if entry.label]
    whole_list = len(given) == 1 and not re.match(BLOCK_NAME, given[0])  # as in `Blocks: 1 2 4`
    labelled = any(entry.label and not _names_group(entry.label) for entry in entries[:2])
    labelled = labelled and bool(entries[0].label) and not whole_list
    rows: list[tuple[int, list[str]]] = []
    carried = []
    for above, entry in zip([None, *entries], entries):
        cells = split_line(entry.text)
        if labelled and not entry.label and rows:
            rows[-1][1].extend(cells)
        elif any(cells) or (entry.label and not _names_group(entry.label)):
            indent = len(entry.text) - len(entry.text.lstrip(" "))
            comma = above is not None and above.text.rstrip().endswith(",")
            carried.append(bool(rows) and not entry.label and (comma or indent > 1))
            rows.append((entry.line, cells))
    rows = [(number, cells) for number, cells in rows if any(cells) or labelled]
    if any(carried) and len(carried) == len(rows) and len(_sizes(rows)) > 1 and not options.literal:
        joined: list[tuple[int, list[str]]] = []
        for (number, cells), goes_on in zip(rows, carried):
            if goes_on:
                joined[-1][1].extend(cells)
            else:
                joined.append((number, list(cells)))
        varied = len({frozenset(cells) for _, cells in joined}) > 1  # or they are replicates
        if len(_sizes(joined)) == 1 and varied:
            account.infer(
                "lines that complete the block above were joined to it", {"form": "plain"}
            )
            return joined
    return rows


def _sizes(rows: list[tuple[int, list[str]]]) -> set[int]:
    return {sum(map(bool, cells)) for _, cells in rows}


def blocks_of(rows: list[tuple[int, list[str]]], account: Account) -> list[Block]:
    """Take each row as a block, or each cell if the cells are lists. A stray list is mended."""
    rows = [(number, list(filter(None, cells))) for number, cells in rows]
    cells = [cell for _, row in rows for cell in row]
    if not any(" " in cell or "," in cell for cell in cells):
        return [Block(number, row) for number, row in rows]
    if separated.are_lists(cells):
        return [Block(n, x) for n, row in rows for cell in row for x in separated.nested(cell)]
    counts = Counter(cells)
    usual = Counter(len(row) for _, row in rows).most_common(1)[0][0]
    blocks = []
    for number, row in rows:
        odd = [x for x in row if counts[x] == 1 and _is_several(x, counts)]
        if odd:
            row = [label for x in row for label in (labels(x) if x in odd else [x])]
            if len(row) != usual:
                raise InputError(
                    f"line {number}: {quoted(odd[0])} could be one treatment, several, or a "
                    "block; separate it as the other lines are"
                )
            account.infer(f"on line {number} {quoted(odd[0])} was taken as several treatments")
        blocks.append(Block(number, row))
    return blocks


def _is_several(cell: str, counts: Counter[str]) -> bool:
    words = labels(cell)
    return len(words) > 1 and (is_list(cell) or any(word in counts for word in words))


def placed(lines: list[Line]) -> Grid:
    """Split rows; where spaces alone separate the cells, a short row is placed by position."""
    rows = [split_line(line) for _, line in lines]
    width = max(map(len, rows), default=0)
    spaced = [not re.search("[\t;,|&]", line) for _, line in lines]
    short = [n for (n, _), row, loose in zip(lines, rows, spaced) if len(row) < width and loose]
    if not short:
        return rows
    texts = [line.expandtabs() for _, line in lines]
    spans = aligned.columns(texts)
    cut = aligned.cut(texts, spans) if "  " in texts[0].strip() else None
    if cut and len(spans) == width and [list(filter(None, row)) for row in cut] == rows:
        return cut
    raise InputError(f"line {short[0]} is short, and spaces do not show where; use commas")
