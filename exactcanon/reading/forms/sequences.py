"""Rows of a plan that are written as sequences: `ABC`, `A-B-C` or `A -> B -> C`."""

import re

from exactcanon.reading.account import Account
from exactcanon.reading.edges import repeats
from exactcanon.reading.labels import Grid

_LINK = re.compile(r"\s*(?:[-=]*>|[-/→⇒\N{EN DASH}])\s*")


def spread(
    rows: Grid, lines: list[int], literal: bool, account: Account
) -> tuple[Grid, list[int]] | None:
    """Return the plots, if each row is a sequence, perhaps after its label and under a heading."""
    if all(len(row) == 1 < len(row[0]) == len(rows[0][0]) and row[0].isalpha() for row in rows):
        account.infer("the plan has no separators, so each letter was taken as a plot")
        return [list(row[0]) for row in rows], lines
    for top in () if literal else (0, 1):
        cells = [_joined(row) for row in rows[top:]]
        if len(cells) < 2 or {len(row) for row in cells} not in ({1}, {2}):
            continue
        labels, plots = [row[:-1] for row in cells], [_steps(row[-1]) for row in cells]
        named = not repeats([[x for label in labels for x in label]]) and not any(
            len(_steps(x)) == len(plots[0]) for label in labels for x in label
        )
        if named and _cross_over(plots) and not (top and _like(rows[0], plots)):
            if top:
                account.pass_over(lines[0], " ".join(rows[0]), "the headings of the columns")
            account.infer(
                f"each row was taken as a sequence, the first of {', '.join(plots[0][:8])}",
                {"form": "plain"},
            )
            return plots, lines[top:]
    return None


def _joined(row: list[str]) -> list[str]:
    """Make one cell of words that have links between them."""
    for start in (0, 1):
        links = row[start + 1 :: 2]
        if links and (len(row) - start) % 2 and all(map(_LINK.fullmatch, links)):
            return [*row[:start], " ".join(row[start:])]
    return row


def _steps(cell: str) -> list[str]:
    return list(cell) if cell.isalpha() and cell.isupper() else _LINK.split(cell)


def _cross_over(plots: Grid) -> bool:
    """In sequences, unlike names such as `G-1`, the treatments of the first place come again."""
    if len({len(row) for row in plots}) > 1 or len(plots[0]) < 2 or not all(map(all, plots)):
        return False
    first = {row[0] for row in plots}
    return len(first) > 1 and first <= {step for row in plots for step in row[1:]}


def _like(row: list[str], plots: Grid) -> bool:
    """Tell whether a line is a faulty sequence, and so no heading."""
    known = {step for steps in plots for step in steps}
    steps = _steps(_joined(row)[-1])
    return 2 * sum(step in known for step in steps) >= len(steps)
