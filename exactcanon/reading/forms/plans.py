"""A field plan, drawn as a grid of treatments, as a layout."""

import itertools
import re

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading import footnotes
from exactcanon.reading.account import Account
from exactcanon.reading.carriers import aligned
from exactcanon.reading.cells import Cells, clean, filled, transposed
from exactcanon.reading.edges import NO_PLOT, apart, lettering, numbering
from exactcanon.reading.forms import header, plan_cells, plan_doubts, sequences
from exactcanon.reading.forms.table import TableReading
from exactcanon.reading.labels import BLOCK_NAME, GROUP_NAME, WORD, Grid, is_list
from exactcanon.reading.options import Options
from exactcanon.reading.prose import is_sentence


def read(cells: Cells, options: Options) -> TableReading:
    account = cells.account()
    account.take_as("a field plan", plain=True)
    rows, lines = _rows(cells, options, account)
    columns = [(c, column) for c, column in enumerate(transposed(rows)) if any(column)]
    if not columns:
        raise InputError("the plan has no plots")
    rows, across = transposed([x for _, x in columns]), [c for c, _ in columns]
    rows = [[x if x not in (*NO_PLOT, *options.missing) else "" for x in row] for row in rows]
    if not options.literal:
        rows, lines = _without_far_headings(rows, lines, account)
        across = across[: len(rows[0])]
        rows, lines = _without_headings(rows, lines, account)
        rows, lines = plan_cells.with_figures_joined(rows, lines, account)
    places = [(r, c) for r, row in enumerate(rows) for c, label in enumerate(row) if label]
    if not places:
        raise InputError("the plan has no plots")
    labels = [rows[r][c] for r, c in places]
    parts = {"treatment": labels} if options.literal else plan_cells.parts(labels, options, account)
    for (r, c), treatment in zip(places, parts["treatment"]):
        rows[r][c] = treatment or ""
    account.doubts += plan_doubts.doubts(rows, lines, across[-len(rows[0]) :])
    position = {"Row": [str(r + 1) for r, _ in places], "Column": [str(c + 1) for _, c in places]}
    return TableReading(Layout({**position, **parts}, [lines[r] for r, _ in places]), account)


def _without_far_headings(rows: Grid, lines: list[int], account: Account) -> tuple[Grid, list[int]]:
    """Take off headings along the bottom and the right."""
    if _ends_in_headings(rows):
        account.pass_over(lines[-1], " ".join(rows[-1]), "the headings of the columns")
        account.infer(f"line {lines[-1]} was taken as headings", {"form": "plain"})
        rows, lines = rows[:-1], lines[:-1]
    if _ends_in_headings(transposed(rows)):
        account.infer("the last column was taken as headings", {"form": "plain"})
        rows = [row[:-1] for row in rows]
    return rows, lines


def _ends_in_headings(rows: Grid) -> bool:
    """The last line must count from 1, either as the first does or in labels unlike the plots'."""
    last = rows[-1]
    edge = list(filter(None, last))
    if len(rows) < 3 or len(edge) < len(last) - 2 or (word := numbering(edge)) is None:
        return False
    if last == rows[0] and not last[0]:
        return True
    rest = [list(itertools.compress(row, last)) for row in rows[last == rows[0] : -1]]
    figures = any(cell.isdigit() for row in rest for cell in row)
    return (_names_lines(word) or (word == "" and not figures)) and apart(edge, rest)


def _without_headings(rows: Grid, lines: list[int], account: Account) -> tuple[Grid, list[int]]:
    top, side = _headed(rows), _headed(transposed(rows))
    corner, across, down = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    inner = [row[1:] for row in rows[1:]]
    counted = all(
        numbering(edge, anywhere=not corner.isdigit()) is not None for edge in (across, down)
    )
    foreign = all(apart(edge, inner) and len(set(edge)) == len(edge) for edge in (across, down))
    if numbering([corner, *down]) is not None:
        counted = False  # the corner belongs to the first row
    if (
        counted and sum(row.count(corner) for row in rows if corner) <= 1 and not corner.isdigit()
    ) or (foreign and not corner):
        top = side = True
    elif top and not side and numbering(rows[0], anywhere=True) is None:
        side = not lettering(rows[0])  # the corner heads the first column
    if top:
        account.pass_over(lines[0], " ".join(rows[0]), "the headings of the columns")
    if side:
        account.take_as("a field plan with headings at the side")
    return [row[side:] for row in rows[top:]], lines[top:]


def _headed(rows: Grid) -> bool:
    """The first line is a heading if it counts up, after any corner, in labels of its own."""
    for edge, rest in ((rows[0], rows[1:]), (rows[0][1:], [row[1:] for row in rows[1:]])):
        others = [cell for row in rest for cell in row if cell]
        numbers = any(cell.isdigit() for cell in others)
        word = numbering(edge, anywhere=True)
        # Entries 11 12 13 among other numbers are plots, but not so among letters.
        if numbering(edge) is not None or (word == "" and not numbers) or _names_lines(word):
            compound = word == "" and all(map(plan_cells.is_compound, others))
            return apart(edge, rest) or (compound and bool(others))
        if lettering(edge) and others and all(map(str.isdigit, others)):
            return apart(edge, rest)
    return False


def _names_lines(word: str | None) -> bool:
    return word in ("row", "col", "column", "range", "bed", "period")


def _rows(cells: Cells, options: Options, account: Account) -> tuple[Grid, list[int]]:
    limits.check("FILE_BYTES", max(map(len, cells.rows)) * len(cells.rows), "the number of cells")
    rows, lines = [list(map(clean, row)) for row in cells.rows], list(cells.lines)
    if cells.delimiter == "|" and all(re.fullmatch(r"\S{1,3}( +\S{1,3})+|", x) for x in rows[-1]):
        words = [" ".join(row).split() for row in rows]
        if not plan_cells.in_pairs(words[-1]):
            rows = words  # the bars only mark off blocks
    elif cells.delimiter == "|" and all(map(_is_headed_row, rows)):
        rows = [[heading and f"{heading}:", *rest.split()] for heading, rest in rows]
    if not options.literal:
        _drop_margins(rows, lines, cells, options, account)
        _check_one_plan(rows, lines)
    if found := sequences.spread(rows, lines, options.literal, account):
        return found
    if cells.delimiter == " ":
        rows = _from_words(rows, lines, cells, options, account)
    return rows, lines


def _check_one_plan(rows: Grid, lines: list[int]) -> None:
    for row, line in zip(rows[1:-1], lines[1:]):
        text = " ".join(filter(None, row))
        if filled(row) < filled(rows[-1]) and re.fullmatch(
            f"(?:{GROUP_NAME}|{BLOCK_NAME}):?", text
        ):
            raise InputError(
                f"line {line} ({quoted(text)}) starts another plan; remove it if the columns run "
                "on, or else give a table with a row for each plot"
            )


def _is_headed_row(row: list[str]) -> bool:
    """Tell a row such as `1 | A B C`, whose one bar sets off its heading."""
    words = row[-1].split()
    listed = len(words) > 2 and is_list(row[-1]) and not plan_cells.in_pairs(words)
    return len(row) == 2 and listed and not is_list(row[0])


def _drop_margins(
    rows: Grid, lines: list[int], cells: Cells, options: Options, account: Account
) -> None:
    """Take titles off the top of the rows, and footnotes off their end."""
    end, marks = header.without_footer(cells, 0, account)
    del rows[end:], lines[end:]
    if marks:
        reference = footnotes.reference(marks)
        rows[:] = [[reference.sub("", cell) for cell in row] for row in rows]
        account.infer("the marks of footnotes were taken off the plots", {"form": "plain"})
    used = {cell for row in rows[len(rows) // 2 :] for cell in row}
    start = 0
    while options.skip is None and start < min(len(rows) - 1, 20):
        row, last = rows[start], rows[-1]
        words = cells.delimiter == " " and (len(row) != len(last) or is_sentence(row))
        prose = words and (own := WORD.findall(" ".join(row))) and used.isdisjoint(own)
        if not (filled(row) == 1 < filled(last) or (prose and not _counts(row))):
            break
        account.pass_over(lines[start], " ".join(row), "a title")
        account.infer(f"line {lines[start]} was taken as a title", {"skip": lines[start] - 1})
        start += 1
    del rows[:start], lines[:start]


def _counts(row: list[str]) -> bool:
    pairs = [" ".join(pair) for pair in zip(row[::-1][1::2], row[::-2])]
    return any(numbering(x, anywhere=True) is not None for x in (row, row[1:], pairs))


def _from_words(
    rows: Grid, lines: list[int], cells: Cells, options: Options, account: Account
) -> Grid:
    """Make cells of words, where spaces alone do not show which belong together or are absent."""
    source = cells.text.expandtabs().split("\n")
    texts = [source[line - 1] for line in lines]
    if not options.literal and '"' not in cells.text:
        rows = plan_cells.grouped(rows, texts)
    first, body = rows[0], rows[1:] or rows
    if len(first) == len(rows[-1]) - 1 and (_counts(first) or lettering(first)):
        indented = texts[0].startswith(" ") or numbering(first) is not None
        first = ["", *first] if indented else first
    rows = [first, *rows[1:]]
    if not (odd := [line for line, row in zip(lines, rows) if len(row) != len(body[-1])]):
        word = len(first) > 2 and numbering([" ".join(row[:2]) for row in rows])
        if word and not any(map(str.isdigit, word)):
            return [[" ".join(row[:2]), *row[2:]] for row in rows]  # Row 1, Row 2, ...
        return _with_gaps(rows, texts)
    cut = aligned.cut(texts, aligned.columns(texts)) or []
    gaps = any(not cell and any(row[i:]) for row in cut for i, cell in enumerate(row))
    same = [list(filter(None, row)) for row in cut] == [list(filter(None, row)) for row in rows]
    if gaps and same and len(cut[0]) == max(map(len, rows)):
        account.infer("gaps in the aligned rows of the plan were taken as empty plots")
        return cut
    raise InputError(
        f"line {odd[0]} is not as long as the last row; write NA for an empty plot, "
        "and put no note among the rows"
    )


def _with_gaps(rows: Grid, texts: list[str]) -> Grid:
    """Put an empty column where the gap between words is wide in every row."""
    gaps = [list(map(len, re.findall(r"(?<=\S) +(?=\S)", text))) for text in texts]
    least = [min(x) for x in zip(*(x for x in gaps if len(x) == len(rows[0]) - 1))]
    usual = min(least, default=0)
    cuts = [0, *(i for i, gap in enumerate(least, 1) if gap > usual + 1), len(rows[0])]
    return [[x for a, b in itertools.pairwise(cuts) for x in (*row[a:b], "")] for row in rows]
