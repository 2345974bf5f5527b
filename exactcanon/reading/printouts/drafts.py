"""A table as it is gathered from a printout: joining its parts, and finishing it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from exactcanon.model.layout import Layout
from exactcanon.reading import decimals
from exactcanon.reading.options import Options
from exactcanon.reading.printouts.words import BLANKS, is_figure

UNNAMED = "(column 1)"  # the name of a first column that has no heading

_PAIR = re.compile("[0-9]{1,2},[0-9]{1,2}")  # a decimal or two counts: its heading will tell


@dataclass(frozen=True)
class Printed:
    """A table, and the lines of prose between it and the table before."""

    table: Layout
    caption: tuple[str, ...] = ()


@dataclass
class Draft:
    """A table as it is gathered; `line` is that of its headings."""

    names: list[str]
    line: int
    caption: tuple[str, ...]
    rows: dict[int, list[str]] = field(default_factory=dict)


def absorb(table: Draft, rest: Draft) -> bool:
    """Join to a table the columns that were printed below it for lack of width."""
    named = [name for name in rest.names if name]
    lines = {line - rest.line + table.line: texts for line, texts in rest.rows.items()}
    if rest.caption or set(named) & set(table.names):
        return False
    start = len(rest.names) - len(named)
    figures = all(is_figure(x) for texts in lines.values() for x in texts[start:] if x)
    same_rows = all(
        line in table.rows and texts[:start] == table.rows[line][:start]
        for line, texts in lines.items()
    )
    # dae may break between tiers, and leave a row blank before the break.
    tiers = not start and re.match(r"Source[.0-9]", table.names[0]) and max(lines) < rest.line
    if not (tiers or (figures and same_rows)):
        return False
    width = len(table.names)
    table.rows = {
        line: (table.rows.get(line, []) + [""] * width)[:width] + lines.get(line, [])[start:]
        for line in sorted(table.rows.keys() | lines.keys())
    }
    table.names += named
    return True


def _one_below_another(draft: Draft) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the headings, and the rows with their lines. A page may hold parts side by side."""
    names = draft.names
    width = next(n for n in range(1, len(names) + 1) if names == names[:n] * (len(names) // n))
    rows = [
        (line, texts[start : start + width])
        for start in range(0, len(names), width)
        for line, texts in draft.rows.items()
        if start == 0 or any(texts[start : start + width])
    ]
    return names[:width], rows


def _columns(
    names: list[str], rows: list[list[str]], missing: set[str]
) -> Iterator[tuple[str, list[str | None]]]:
    repeated = Counter(names)
    for n, name in enumerate(names):
        texts = [row[n] if n < len(row) else "" for row in rows]
        if name or any(texts):
            unique = name if name and repeated[name] == 1 else f"{name} (column {n + 1})".strip()
            yield unique, [None if text in missing else text for text in texts]


def finished(draft: Draft, options: Options) -> Printed:
    names, rows = _one_below_another(draft)
    columns = dict(_columns(names, [texts for _, texts in rows], {"", *BLANKS, *options.missing}))
    figures = {name: x for name, x in columns.items() if all(is_figure(t) for t in x if t)}
    for name, change in decimals.respell(figures, options.decimal, " ")[0].items():
        spelt = {old: new for old, new in change.items() if not _PAIR.fullmatch(old)}
        columns[name] = [text and spelt.get(text, text) for text in columns[name]]
    lines = [line if line > 0 else draft.line for line, _ in rows]
    return Printed(Layout(columns, lines), draft.caption)
