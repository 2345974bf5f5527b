"""Tables of sums of squares as R and SAS print them, aligned by spaces."""

import re

from exactcanon.model.layout import Layout

_HEADINGS = {
    "df": r"df|d\.f\.",
    "ss": r"sum sq|(?:type \w+ )?(?:ss|sum of squares|squares)|s\.s\.",
    "ms": r"mean sq(?:uare)?|ms|m\.s\.",
    "p": r"pr ?\(?> ?f\)?|f pr\.|p(?:.value)?",
    "f": r"f(?: value)?|v\.r\.",
}
_HEADING = re.compile("|".join(rf"(?<!\S)(?P<{k}>{x})(?!\S)" for k, x in _HEADINGS.items()), re.I)
_FIGURE = r"[<>]?-?[0-9.]*[0-9](?:[eE][+-]?[0-9]+)?"
_ROW = re.compile(rf"\s*(\S.*?)((?:\s+{_FIGURE}){{2,5}})[\s*.]*")


def read_printout(text: str) -> Layout | None:
    """Return the rows under every line of headings, or None if there are none.

    A row may stop short, as a residual's does, but may not skip a column.
    """
    rows, lines, names, group = [], [], list[str](), dict[str, str]()
    for number, line in enumerate(text.split("\n"), 1):
        found = [match.lastgroup or "" for match in _HEADING.finditer(line)]
        if {"df", "ss"} <= set(found):
            names = found
            if kind := re.search(r"(?i)\btype (\w+)", line):
                group["type"] = kind[1]
        elif stratum := re.fullmatch(r"\s*Error: (\S+)\s*|(\S+) stratum\s*", line):
            group["stratum"] = stratum[1] or stratum[2]
        elif names and (row := _ROW.fullmatch(re.sub("([<>]) ", r"\1", line))):
            if len(figures := row[2].split()) > len(names):
                return None
            rows.append({**group, "source": row[1], **dict(zip(names, figures))})
            lines.append(number)
    keys = dict.fromkeys(key for row in rows for key in row)
    return Layout({key: [row.get(key) for row in rows] for key in keys}, lines) if rows else None
