"""An incidence matrix, with or without headings."""

import itertools
import re
from dataclasses import dataclass, replace
from fractions import Fraction

from exactcanon import limits
from exactcanon.errors import InputError
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.carriers import aligned
from exactcanon.reading.cells import column, transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import equireplicate, numbering, repeats
from exactcanon.reading.labels import (
    BLOCK_NAME,
    WORD,
    Block,
    Grid,
    Line,
    separator,
    split_line,
)
from exactcanon.reading.options import DesignOptions, Options

_COUNTS = (
    {str(count): count for count in range(10)}
    | dict.fromkeys([*"xX×*+✓✔•●", "TRUE"], 1)
    | dict.fromkeys([*".·-–—", "", "FALSE"], 0)
)
_FIGURE = re.compile(r"[0-9]{1,6}(?:\.[0-9]+)?")
_GAP = re.compile(r"([,;\t])\1|[\s,;][-–—.](?![^\s,;])|[0-9] {4,}[0-9]")
_TOTAL = re.compile(r"(?i)(?:grand )?totals?|sum|all|r|k|size|replications?|block size")
_BETWEEN_ROWS = re.compile(r"(?<=[])}])[,;]?\s*(?=[([{])|(?<=[01] [01]) ?; ?(?=[01] )")
_AROUND_ROW = re.compile(r"^\s*(?:\w+ ?:?= ?)?(?:\w*array|[mM]atrix)?[([{ ]+|[])} ]+[,;]?$")


@dataclass(frozen=True)
class _Matrix:
    """Entries, the line of each row, and the headings of each edge, if it has any."""

    entries: Grid
    lines: list[int]
    across: list[str]
    side: list[str]
    corner: str = ""  # what stands over the side
    banner: str = ""  # what stands over the top
    responses: bool = False  # the entries were figures and gaps, and are now 1 and 0


def read(
    lines: list[Line], options: Options, account: Account
) -> tuple[list[Block], list[str]] | None:
    """Return the blocks and all the treatments, or None if the lines are not such a matrix."""
    asked = options.form == "incidence"
    if not asked and (options.form or not _may_be_matrix(lines)):
        return None
    around: list[Line] = []
    matrix = _find(lines, around)
    shown = _orientation(matrix) if matrix else None
    if matrix is None or not (asked or _like_incidence(matrix, shown)):
        if asked:
            raise InputError("it is not an incidence matrix: a rectangle of counts from 0 to 9")
        return None
    as_labels: list[DesignOptions] = [] if asked or matrix.side else [{"form": "plain"}]
    gaps = [n for n, row in zip(matrix.lines, matrix.entries) if "" in row]
    if gaps and any("0" in row for row in matrix.entries):
        raise Unsure(f"line {gaps[0]} of the incidence matrix lacks an entry", *as_labels)
    for number, line in around:
        if not WORD.search(line) and "=" not in line:
            raise InputError(f"line {number} does not fit the incidence matrix next to it")
        account.pass_over(number, line, "a title or a note")
    if not (orientation := options.blocks_in or shown):
        symmetric = matrix.entries == transposed(matrix.entries)  # hardly so, were they labels
        raise Unsure(
            "it looks like an incidence matrix, and nothing says if a block is a row or a column",
            {"form": "incidence", "blocks_in": "columns"},
            {"form": "incidence", "blocks_in": "rows"},
            *([] if symmetric else as_labels),
        )
    if matrix.responses:
        account.infer("each figure was taken as the response of one plot", {"form": "plain"})
    elif as_labels or not (asked or shown):
        account.infer("the entries were taken as an incidence matrix", {"form": "plain"})
    account.take_as(f"an incidence matrix with a block in each {orientation[:-1]}")
    table, places, treatments = matrix.entries, matrix.lines, matrix.across
    if orientation == "columns":
        table, treatments = transposed(table), matrix.side
        places = places[:1] * len(table)
    treatments = treatments or [str(number) for number in range(1, len(table[0]) + 1)]
    if len(set(treatments)) < len(treatments) or "" in treatments:
        raise InputError("the treatments of an incidence matrix need distinct headings")
    limits.check("PLOTS", sum(_COUNTS[x] for row in table for x in row), "the number of plots")
    blocks = [[x for x, n in zip(treatments, row) for _ in range(_COUNTS[n])] for row in table]
    return list(map(Block, places, blocks)), treatments


def _may_be_matrix(lines: list[Line]) -> bool:
    """A quick look: the middle of the file must be largely zeros, ones and marks, or have gaps."""
    middle = lines[len(lines) // 2 :][:20]
    words = [word for _, line in middle for word in re.findall(r"[^\s,;|[\](){}]+", line[:400])]
    entries = sum(bool(re.fullmatch(r"[01]+(\.0)?|[xX]|\W|TRUE|FALSE", word)) for word in words)
    gaps = sum(len(_GAP.findall(line[:400])) for _, line in middle)
    return 4 * entries >= len(words) > 0 or 2 * gaps >= len(middle) > 0


def _cells(line: str) -> list[str]:
    line = _AROUND_ROW.sub("", line.rstrip("\t ") if "\t" not in line else line)
    if re.match(r"(?i)\s*(?:block|blk)s? +[01] +[12] +[23]\b", line):
        return line.split()
    if separator(line) == "|" and len(line.split()) > 2 * line.count("|") + 1:
        line = line.replace("|", " ")  # a bar that sets off the headings
    cells = line.split(",") if ",," in line and not separator(line) else split_line(line)
    if 0 < len(cells) <= 2 and re.fullmatch("[01]{3,}", cells[-1]):
        return [*cells[:-1], *cells[-1]]
    return [re.sub(r"(?<=^[0-9])\.0?$|:$", "", cell) for cell in cells]


def _rows(lines: list[Line]) -> Grid:
    """Split the lines. Where cells are left blank, the others are placed by their positions."""
    rows = [_cells(line) for _, line in lines]
    marks = {row[-1] for row in rows[len(rows) // 2 :] if row}
    if len(marks) == 1 and _COUNTS.get(min(marks)) == 1 and not separator(lines[-1][1]):
        start = max(next(i for i, row in enumerate(rows) if row[-1:] == [*marks]) - 1, 0)
        cut = aligned.under_header([line.expandtabs() for _, line in lines[start:]])
        if cut and not all(map(all, cut[1:])):
            return rows[:start] + cut
    if len(rows[0]) > max(map(len, rows[1:])) and not separator(lines[-1][1]):
        cut = aligned.under_header([line.expandtabs() for _, line in lines])
        if cut and any("" in row[1 : len(cells)] for row, cells in zip(cut[1:], rows[1:])):
            return cut
    return rows


def _find(lines: list[Line], around: list[Line]) -> _Matrix | None:
    """Find the rectangle of counts and its headings; the other lines go into `around`."""
    lines = [(n, part) for n, line in lines for part in _BETWEEN_ROWS.split(line)]
    lines = [(n, part) for n, part in lines if part.strip("[](){},; \t")]
    if len(lines) < 2:
        return None
    rows = _rows(lines)
    inside = [i for i, row in enumerate(rows) if _is_row(row)]
    if inside and _is_bare_heading(rows[inside[0]], rows[: inside[0]][-1:]):
        del inside[0]
    if len(inside) < 2:
        return None
    first, end = inside[0], inside[-1] + 1
    body, numbers = rows[first:end], [number for number, _ in lines[first:end]]
    top = first - 1
    corner = banner = ""
    if top > 0 and sum(map(bool, rows[top])) == 1:  # pandas puts the name of the side here
        corner, top = rows[top][0], top - 1
    head = rows[top] if top >= 0 else []
    width = min(
        next((i for i, x in enumerate(row[::-1]) if _count(x) is None), len(row)) for row in body
    )
    if len(body[0]) == width and len(body) > 2 and _are_labels(column(body, 0)):
        width -= 1  # the rows are numbered
    side = [" ".join(row[:-width]) for row in body]
    if width < 2 or (any(side) and not all(side)) or any(re.search("[0-9] [0-9]", x) for x in side):
        return None
    across = head[-width:]
    counts_up = numbering([x for x in across if not _TOTAL.fullmatch(x)]) is not None
    prose = not (counts_up or any(side) or separator(lines[top][1]))
    if not width <= len(head) <= width + 3 or len(set(across)) < width or prose:
        across, corner, top = [], "", first
    elif corner:
        banner = " ".join(head[:-width])
    else:
        corner = " ".join(head[:-width])
        if top and sum(map(bool, rows[top - 1])) == 1:  # and R the name of the top
            banner, top = "".join(rows[top - 1]), top - 1
    around += [*lines[:top], *lines[end:]]
    entries = [row[-width:] for row in body]
    matrix = _without_totals(
        _Matrix(entries, numbers, across, side if any(side) else [], corner, banner)
    )
    if _holds_responses(matrix):
        plots = [["1" if _FIGURE.fullmatch(x) else "0" for x in row] for row in matrix.entries]
        return replace(matrix, entries=plots, responses=True)
    return matrix if all(x in _COUNTS for row in matrix.entries for x in row) else None


def _count(cell: str) -> Fraction | int | None:
    return Fraction(cell) if _FIGURE.fullmatch(cell) else _COUNTS.get(cell)


def _holds_responses(matrix: _Matrix) -> bool:
    """Tell a two-way table of yields, with a gap where there is no plot, from padded blocks."""
    if not (matrix.across and matrix.side):
        return False
    figures = [list(filter(_FIGURE.fullmatch, row)) for row in matrix.entries]
    values = set(itertools.chain(*figures))
    measured = any("." in x for x in values) or not values & {"0", "1", "2"}
    scattered = _has_inner_gaps(matrix.entries) and _has_inner_gaps(transposed(matrix.entries))
    return measured and len(values) > 2 and scattered and not equireplicate(figures)


def _has_inner_gaps(lines: Grid) -> bool:
    """Tell whether half of the lines have a gap before a figure, as padded ones never do."""
    filled = [[bool(_FIGURE.fullmatch(cell)) for cell in line] for line in lines]
    return 2 * sum(line != sorted(line, reverse=True) for line in filled) >= len(lines)


def _is_row(row: list[str]) -> bool:
    return len(row) > 1 and None not in map(_count, row[-2:]) and sum(map(bool, row)) > 1


def _is_bare_heading(row: list[str], above: Grid) -> bool:
    """Tell numbers that head the columns from entries that happen to count up."""
    headed = any(numbering(list(filter(None, cells))[-2:], anywhere=True) for cells in above)
    if headed or re.match(BLOCK_NAME, row[0]):
        return False
    numbers = [cell for cell in row if cell.isdigit()]
    return _are_labels(numbers) and row[-len(numbers) :] == numbers


def _are_labels(numbers: list[str]) -> bool:
    """Counts repeat, but labels do not."""
    distinct = len(set(numbers)) == len(numbers) > 1 and all(map(str.isdigit, numbers))
    return distinct and (len(numbers) > 2 or numbers == ["1", "2"] or max(map(len, numbers)) > 1)


def is_matrix(lines: list[Line]) -> bool:
    matrix = _find(lines, []) if _may_be_matrix(lines) else None
    return matrix is not None and _like_incidence(matrix, _orientation(matrix))


def _without_totals(matrix: _Matrix) -> _Matrix:
    """Drop a last row or column that is headed as the totals of the others, and is so."""
    for _ in range(2):
        *rows, last = matrix.entries
        if matrix.side and _TOTAL.fullmatch(matrix.side[-1]) and len(rows) > 1:
            sums = [sum(_count(x) or 0 for x in cells) for cells in transposed(rows)]
            if sums[:-1] == list(map(_count, last[:-1])):
                matrix = replace(matrix, entries=rows, side=matrix.side[:-1])
        flipped = transposed(matrix.entries)
        matrix = replace(matrix, entries=flipped, across=matrix.side, side=matrix.across)
    return matrix


def _heads(edge: list[str], name: str) -> str | None:
    """Return whether an edge heads blocks, treatments or plots, if its words show it."""
    word = numbering(edge, anywhere=True)
    for text in (word or "", name):
        if names.names(names.BLOCK, text) or text in ("b", "roman"):
            return "blocks"
        if names.names_treatments(text) or text == "t":
            return "treatments"
        if names.names(names.PLOT, text):
            return "plots"
    return None


def _orientation(matrix: _Matrix) -> str | None:
    corner, banner = matrix.corner, matrix.banner
    if len(both := re.split(r" ?[/\\] ?", corner)) == 2:
        corner, banner = both
    across, side = _heads(matrix.across, banner), _heads(matrix.side, "")
    if not (across or side):
        # Beside bare numbers, the word in the corner could name either edge.
        bare = numbering(matrix.across) == "" and numbering(matrix.side) != ""
        side = None if bare and _heads([], corner) == "blocks" else _heads([], corner)
    votes = {
        {"blocks": "columns", "treatments": "rows"}.get(across or ""),
        {"blocks": "rows", "treatments": "columns"}.get(side or ""),
    } - {None}
    return votes.pop() if len(votes) == 1 else None


def _like_incidence(matrix: _Matrix, shown: str | None) -> bool:
    """Tell counts from the labels of a design that has very few treatments."""
    if "plots" in (_heads(matrix.across, ""), _heads(matrix.side, "")):
        return False
    if matrix.responses:
        return True
    entries = matrix.entries
    counts = [_COUNTS[cell] for row in entries for cell in row]
    spelt = {cell for row in entries for cell in row}
    if 0 not in counts or (spelt & {"x", "X", "*", "+"} and spelt & set("123456789")):
        return False
    if spelt & {"", "-", ".", "–", "—"} and max(counts) > 1 and not (shown and matrix.side):
        return False  # the gaps pad short blocks
    small = 4 * sum(count <= 1 for count in counts) >= 3 * len(counts) and max(counts) <= 4
    if {_heads(matrix.across, ""), _heads(matrix.side, "")} == {"blocks", "treatments"}:
        return max(counts) <= 4
    if matrix.across and matrix.side:
        named = not matrix.side[0].isdigit() and repeats(entries) and repeats(transposed(entries))
        return small or (named and max(counts) <= 4)
    blocks = transposed(entries) if shown == "columns" else entries
    if shown and all(sum(map(_COUNTS.__getitem__, block)) == 1 for block in blocks):
        return False  # as counts, they would give every block one plot
    used = all(any(map(_COUNTS.get, line)) for line in (*entries, *transposed(entries)))
    least = 4 if max(counts) > 1 else 2 if matrix.across else 3
    return small and used and min(len(entries), len(entries[0])) >= least
