"""Cells that mean "as above": ditto marks, and blanks under the first row of each group."""

import itertools
import re
from collections.abc import Sequence

from exactcanon.errors import InputError, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import SAMPLE

DITTOS = frozenset(
    ['"', "''", "〃", "”", "“", "″", "„", ",,", '-"-', "-do-", "do.", "ditto", "Do."]
)
_BLANKS = (("", "blanks"), ("do", "cells 'do'"))
_OF_DESIGNS = re.compile(r"(?:initial|base)_?block.*|alpha_?array|difference_?set|plan|file")


def filled_down(
    columns: dict[str, list[str]], lines: Sequence[int], account: Account
) -> dict[str, list[str]]:
    """Return the columns with each such cell replaced by the label above it."""
    result = dict(columns)
    # In a table of designs each row stands alone, and a blank makes no claim.
    blanks = () if any(map(_gives_designs, columns.items())) else _BLANKS
    for position, (name, cells) in enumerate(columns.items()):
        if not DITTOS.isdisjoint(cells):
            if cells[0] in DITTOS:
                raise InputError(f"line {lines[0]} has a ditto mark with nothing above it")
            result[name] = cells = _repeated(cells, DITTOS)
            account.infer(f"ditto marks in {quoted(name)} were read as the cell above")
        for blank, what in blanks:
            if blank in cells[:SAMPLE] and _heads_groups(list(result.items()), position, blank):
                result[name] = _repeated(cells, frozenset([blank]))
                message = f"{what} in {quoted(name)} were read as the label above"
                account.infer(message, {"form": "plain"})
    return result


def _gives_designs(column: tuple[str, list[str]]) -> bool:
    name, cells = column
    if names.names(_OF_DESIGNS, name) or re.match(r"(?i)lambda|λ", name):
        return True
    return any(re.search(r"\w ?; ?\w|[)}\]],? ?[({[]", cell) for cell in cells[:SAMPLE])


def _repeated(cells: list[str], marks: frozenset[str]) -> list[str]:
    def below(above: str, cell: str) -> str:
        return above if cell in marks else cell

    return list(itertools.accumulate(cells, below))


def _heads_groups(columns: list[tuple[str, list[str]]], position: int, blank: str) -> bool:
    """Tell whether a column names each group of rows once, on the first row of the group.

    Most groups must have several rows, and a label may come again only in another outer group.
    Unless its name shows that it groups the rows, it must stand to the left of what varies within
    them, since a measurement may also be made once in each group.
    """
    name, cells = columns[position]
    if cells[0] == blank or 3 * cells.count(blank) < len(cells):
        return False
    starts = [index for index, cell in enumerate(cells) if cell != blank]
    groups = list(itertools.pairwise([*starts, len(cells)]))
    if len(groups) < 2 or 2 * sum(end > start + 1 for start, end in groups) <= len(groups):
        return False
    earlier = [x for _, x in columns[:position] if len(set(x)) < len(x)]  # not the units' numbers
    outer = [x for x in earlier if all(len(set(x[start:end])) == 1 for start, end in groups)]
    leading = len(outer) == len(earlier) and any(
        all(x[:SAMPLE]) for _, x in columns[position + 1 :]
    )
    measured = any(re.fullmatch(r"-?[0-9]*[.,·][0-9]+", cells[start]) for start in starts)
    if not (names.names_groups(name) or (leading and not measured)):
        return False
    return len({(cells[start], *(x[start] for x in outer)) for start in starts}) == len(starts)
