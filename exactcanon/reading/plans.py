"""A field plan, drawn as a grid of treatments, as a layout."""

import itertools
import re

from exactcanon import limits
from exactcanon.errors import InputError, listing, warn
from exactcanon.model.layout import Layout
from exactcanon.reading.cells import Cells, clean, filled
from exactcanon.reading.edges import NO_PLOT, apart, numbering
from exactcanon.reading.options import Options

Grid = list[list[str]]


def field_plan(cells: Cells, options: Options) -> Layout:
    rows, lines = _rectangle(cells, options.skip is None)
    rows = [[x if x not in (*NO_PLOT, *options.missing) else "" for x in row] for row in rows]
    top, side = _headed(rows), _headed(_transposed(rows))
    corner = rows[0][0]
    counted = all(numbering(edge[1:]) is not None for edge in (rows[0], [row[0] for row in rows]))
    if counted and sum(row.count(corner) for row in rows if corner) <= 1 and not corner.isdigit():
        top = side = True
    elif top and not side and numbering(rows[0]) is None:  # the corner heads the first column
        side = True
    rows, lines = [row[side:] for row in rows[top:]], lines[top:]
    for where, edge, rest in _edges(rows):
        if apart(edge, rest) and len(rest) > 1:
            warn(
                f"the {where} of the plan has labels found nowhere else "
                f"({listing(filter(None, edge), 3)}); if they are not plots, remove them"
            )
    plots = [
        (str(r + 1), str(c + 1), label, line)
        for r, (row, line) in enumerate(zip(rows, lines))
        for c, label in enumerate(row)
        if label
    ]
    if not plots:
        raise InputError("the plan has no plots")
    *values, places = map(list, zip(*plots))
    return Layout(dict(zip(("Row", "Column", "treatment"), values)), places)


def _transposed(rows: Grid) -> Grid:
    return list(map(list, itertools.zip_longest(*rows, fillvalue="")))


def _edges(rows: Grid) -> list[tuple[str, list[str], Grid]]:
    return [
        (f"{end} {name}", lines[index], lines[1:] if index == 0 else lines[:-1])
        for name, lines in (("row", rows), ("column", _transposed(rows)))
        for end, index in (("first", 0), ("last", -1))
        if lines
    ]


def _headed(rows: Grid) -> bool:
    """The first line is a heading if it counts up, after any corner, in labels of its own."""
    edge, inner = rows[0], [row[1:] for row in rows[1:]]
    if numbering(edge) is not None:
        return apart(edge, rows[1:])
    return numbering(edge[1:]) is not None and apart(edge[1:], inner)


def _rectangle(cells: Cells, titled: bool) -> tuple[Grid, list[int]]:
    limits.check("FILE_BYTES", max(map(len, cells.rows)) * len(cells.rows), "the number of cells")
    rows, lines = [list(map(clean, row)) for row in cells.rows], list(cells.lines)
    if cells.delimiter == "|" and all(re.fullmatch(r"\S{1,3}( +\S{1,3})+|", x) for x in rows[-1]):
        rows = [" ".join(row).split() for row in rows]  # the bars only mark off blocks
    while titled and len(rows) > 1 and filled(rows[0]) == 1 < filled(rows[-1]):
        warn(f"line {lines.pop(0)} was taken as a title; if it is a row of the plan, give --skip 0")
        del rows[0]
    if all(len(row) == 1 < len(row[0]) == len(rows[0][0]) and row[0].isalpha() for row in rows):
        warn("the plan has no separators, so each letter was taken as a plot")
        rows = [list(row[0]) for row in rows]
    if cells.delimiter == " ":
        if len(rows[0]) == len(rows[-1]) - 1 and numbering(rows[0]) is not None:
            rows[0].insert(0, "")
        if odd := [line for line, row in zip(lines, rows) if len(row) != len(rows[-1])]:
            raise InputError(
                f"line {odd[0]} is not as long as the last row; write NA for an empty plot, "
                "or give --skip for a title"
            )
        if len(rows[0]) > 2 and numbering([" ".join(row[:2]) for row in rows]):
            rows = [[" ".join(row[:2]), *row[2:]] for row in rows]  # Row 1, Row 2, ...
    if not (columns := [column for column in _transposed(rows) if any(column)]):
        raise InputError("the plan has no plots")
    return _transposed(columns), lines
