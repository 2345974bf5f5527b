"""Text whose columns are lined up with spaces, so that a cell may be blank or hold a space."""

import itertools
import re
from collections.abc import Iterable, Sequence

Span = tuple[int, int]

_WORD = re.compile(r"\S+")


def word_spans(line: str) -> list[Span]:
    return [word.span() for word in _WORD.finditer(line)]


def occupied(spans: Iterable[Span]) -> list[Span]:
    """Merge spans that touch. What lies between the results is blank in every line.

    >>> occupied([(0, 2), (5, 6), (1, 3)])
    [(0, 3), (5, 6)]
    """
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def columns(lines: Sequence[str]) -> list[Span]:
    return occupied(span for line in lines for span in word_spans(line))


def cut(lines: Sequence[str], spans: Sequence[Span]) -> list[list[str]] | None:
    """Return the cells, unless a wide gap inside one shows that the lines are not aligned."""
    if len(spans) * len(lines) > 4 * sum(map(len, lines)):
        return None
    rows = [[line[start:end].strip() for start, end in spans] for line in lines]
    return None if any("  " in cell for row in rows for cell in row) else rows


def under_header(lines: Sequence[str]) -> list[list[str]] | None:
    """Cut lines into the columns that the first of them heads; only the first may be unnamed.

    >>> under_header(["n  name    dry weight", "1  Old Ox  4", "           5"])
    [['n', 'name', 'dry weight'], ['1', 'Old Ox', '4'], ['', '', '5']]
    """
    header, *body = lines
    used = {start for start, _ in columns(body)}
    spans: list[Span] = []
    for start, end in columns(lines):
        named, has_cells = header[start:end].strip(), not used.isdisjoint(range(start, end))
        if spans and start == spans[-1][1] + 1 and not (named and has_cells):
            spans[-1] = (spans[-1][0], end)  # the next word of a heading, or of every label
        elif spans and not named:
            return None
        else:
            spans.append((start, end))
    rows = cut(lines, spans) if len(spans) > 1 else None
    return rows if rows and any("  " in line.rstrip() for line in lines) else None


def between_gaps(lines: Sequence[str]) -> list[list[str]] | None:
    """Split at runs of spaces, if that gives every line the same number of cells."""
    rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
    same = all(len(row) == len(below) > 1 for row, below in itertools.pairwise(rows))
    return rows if same else None
