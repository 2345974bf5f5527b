"""Reading the user's words for sources and levels as the layout's."""

import re
from collections.abc import Mapping
from dataclasses import replace

from exactcanon.model.layout import Layout
from exactcanon.reading.printouts.drafts import Printed
from exactcanon.reading.printouts.tables import Printout
from exactcanon.reading.printouts.words import is_figure


def renamed(printout: Printout, mapped: Mapping[str, str]) -> tuple[Printout, dict[str, str]]:
    """Replace the mapped words that are in labels and head no column; return the others too."""
    headings = {name.casefold() for x in printout.tables for name in x.table.names}
    words = {x.casefold(): ours for x, ours in mapped.items() if x and x.casefold() not in headings}
    if not words:
        return printout, dict(mapped)
    longest_first = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    pattern = re.compile(rf"(?<!\w)(?:{longest_first})(?!\w)", re.IGNORECASE)
    used = set()

    def word(match: re.Match[str]) -> str:
        used.add(theirs := match[0].casefold())
        return words.get(theirs, match[0])

    def cell(text: object) -> object:
        return pattern.sub(word, text) if isinstance(text, str) and not is_figure(text) else text

    def table(printed: Printed) -> Printed:
        old = printed.table
        columns = {name: list(map(cell, old.cells(name))) for name in old.names}
        return replace(printed, table=Layout(columns, old.lines, old.doubts))

    tables = tuple(map(table, printout.tables))
    left = {x: ours for x, ours in mapped.items() if x.casefold() not in used}
    return replace(printout, tables=tables), left
