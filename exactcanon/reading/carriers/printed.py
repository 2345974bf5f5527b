"""Every line of a printout that mixes prose and tables, with the place of each cell."""

from collections.abc import Sequence
from typing import NamedTuple

from exactcanon.reading.carriers import aligned, latex, markdown
from exactcanon.reading.cells import RULE


class Cell(NamedTuple):
    """Text and its place: in characters for a word, and in columns for a marked-up table."""

    text: str
    start: int
    end: int


class Row(NamedTuple):
    """A row of a Markdown or LaTeX table if `ruled`, and otherwise the words of a line.

    `table` rises at each blank line, and at each edge of a marked-up table.
    """

    line: int
    cells: tuple[Cell, ...]
    table: int
    ruled: bool

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells if cell.text)


def printed_rows(text: str) -> list[Row]:
    """Return every line that is neither blank nor a rule."""
    marked = {table[0][0]: table for table in latex.tables(text) or markdown.tables(text)}
    rows: list[Row] = []
    count = done = 0
    for number, line in enumerate(text.expandtabs().split("\n"), 1):
        if table := marked.get(number):
            for place, cells in table:
                placed = tuple(Cell(cell, i, i + 1) for i, cell in enumerate(cells))
                rows.append(Row(place, placed, count + 1, True))
            count, done = count + 2, table[-1][0]
        elif number > done and not line.strip():
            count += 1
        elif number > done and not RULE.fullmatch(line):
            words = tuple(Cell(line[a:b], a, b) for a, b in aligned.word_spans(line))
            rows.append(Row(number, words, count, False))
    return rows


def under(headings: Sequence[Cell], cells: Sequence[Cell]) -> list[str] | None:
    """Return the text under each heading; None if a cell is under no heading, or under two."""
    found: list[list[str]] = [[] for _ in headings]
    for cell in (cell for cell in cells if cell.text):
        above = [i for i, x in enumerate(headings) if x.start < cell.end and cell.start < x.end]
        if len(above) != 1:
            return None
        found[above[0]].append(cell.text)
    return list(map(" ".join, found))
