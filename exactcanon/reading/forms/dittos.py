"""Cells that mean "as above": ditto marks, and blanks under the first row of each group."""

import itertools
from collections.abc import Sequence

from exactcanon.errors import InputError, quoted
from exactcanon.reading.account import Account
from exactcanon.reading.cells import SAMPLE

_DITTOS = frozenset(
    ['"', "''", "〃", "”", "“", "″", "„", ",,", '-"-', "-do-", "do.", "ditto", "Do."]
)


def filled_down(
    columns: dict[str, list[str]], lines: Sequence[int], account: Account
) -> dict[str, list[str]]:
    """Return the columns with each such cell replaced by the label above it."""
    result: dict[str, list[str]] = {}
    for position, (name, cells) in enumerate(columns.items()):
        distinct = set(cells)
        if not distinct.isdisjoint(_DITTOS):
            if cells[0] in _DITTOS:
                raise InputError(f"line {lines[0]} has a ditto mark with nothing above it")
            cells = _repeated(cells, _DITTOS)
            account.infer(f"ditto marks in {quoted(name)} were read as the cell above")
        for blank, what in (("", "blanks"), ("do", "cells 'do'")):
            if blank in distinct and _heads_groups(cells, blank, list(result.values())):
                following = itertools.islice(columns.values(), position + 1, None)
                if any(all(x[:SAMPLE]) for x in following):
                    cells = _repeated(cells, frozenset([blank]))
                    account.infer(
                        f"{what} in {quoted(name)} were read as the label above", {"form": "plain"}
                    )
        result[name] = cells
    return result


def _repeated(cells: list[str], marks: frozenset[str]) -> list[str]:
    def below(above: str, cell: str) -> str:
        return above if cell in marks else cell

    return list(itertools.accumulate(cells, below))


def _heads_groups(cells: list[str], blank: str, earlier: list[list[str]]) -> bool:
    """Tell whether a column names each group of rows once, on the first row of the group.

    Most groups must have several rows, and a label may come again only in another outer group.
    Measurements are never labels.
    """
    if cells[0] == blank or 3 * cells.count(blank) < len(cells):
        return False
    starts = [index for index, cell in enumerate(cells) if cell != blank]
    groups = list(itertools.pairwise([*starts, len(cells)]))
    labels = [cells[start] for start in starts]
    if len(groups) < 2 or 2 * sum(end > start + 1 for start, end in groups) <= len(groups):
        return False
    if any("." in label and label.replace(".", "").lstrip("-").isdigit() for label in labels):
        return False
    outer = [x for x in earlier if all(len(set(x[start:end])) == 1 for start, end in groups)]
    return len({(cells[start], *(x[start] for x in outer)) for start in starts}) == len(starts)
