"""Tables as text, CSV, Markdown, LaTeX and HTML. A user's label is only ever text in them."""

import csv
import html
import io
import re
import textwrap
import unicodedata
from collections.abc import Callable

from exactcanon.errors import printable
from exactcanon.reports.numbers import Spelling
from exactcanon.reports.table import Table

_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"$\sim$",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
}
_LATEX |= {c: f"{{{c}}}" for c in "[*-"}  # not an argument of \\, nor half of a dash
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho"
_GREEK += " varsigma sigma tau upsilon phi chi psi omega"
_LATEX |= {chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"}
_WIDE = 38  # characters, past which a LaTeX cell wraps
_SIZES = [  # for a LaTeX table of more than so many characters
    (120, r"\scriptsize\setlength{\tabcolsep}{3pt}"),
    (85, r"\footnotesize\setlength{\tabcolsep}{4pt}"),
]
_WIDEST_PADDED = 60


def _cells(table: Table, spelling: Spelling, blanks: bool = True) -> list[list[str]]:
    spelt = (spelling.column(x, column.style) for x, column in zip(zip(*table.rows), table.columns))
    rows = list(map(list, zip(*spelt)))
    if not blanks:
        return rows
    nested = [i for i, column in enumerate(table.columns) if column.nested]
    shown = [list(map(printable, row)) for row in rows]
    for above, row, out in zip(rows, rows[1:], shown[1:]):
        for i in nested:
            if row[i] != above[i]:
                break
            out[i] = ""
    return shown


def _left(table: Table) -> list[bool]:
    return [column.style in ("text", "factors", "exact") for column in table.columns]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        (unicodedata.east_asian_width(c) in "WF") + (not unicodedata.combining(c)) for c in text
    )


def text(table: Table, spelling: Spelling) -> str:
    rows = [[printable(column.name) for column in table.columns], *_cells(table, spelling)]
    sizes = [[_width(cell) for cell in column] for column in zip(*rows)]
    widths = [max((w for w in column if w <= _WIDEST_PADDED), default=0) for column in sizes]
    rows.insert(1, ["-" * width for width in widths])
    lines = [printable(table.title), ""] if table.title else []
    for row in rows if table.rows else []:
        padding = (" " * (width - _width(cell)) for cell, width in zip(row, widths))
        cells = (c + pad if left else pad + c for c, pad, left in zip(row, padding, _left(table)))
        lines.append("  ".join(cells).rstrip())
    notes = [
        textwrap.fill(printable(note), 100, break_long_words=False, break_on_hyphens=False)
        for note in table.notes
    ]
    return "\n".join(lines + [""] * bool(notes and table.rows) + notes).rstrip("\n") + "\n"


def comma_separated(table: Table, spelling: Spelling) -> str:
    """A spreadsheet would run a label that starts like a formula, so an apostrophe precedes it."""

    def guarded(cell: str) -> str:
        runs = cell.lstrip().startswith(("=", "+", "-", "@"))
        return "'" * (runs and not re.fullmatch(r"-[0-9.]+", cell)) + printable(cell)

    rows = [[guarded(column.name) for column in table.columns]]
    for values, cells in zip(table.rows, _cells(table, spelling, blanks=False)):
        rows.append([guarded(c) if isinstance(x, str) else c for x, c in zip(values, cells)])
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(rows)
    return output.getvalue()


def markdown(table: Table, spelling: Spelling) -> str:
    def escape(cell: str) -> str:
        return re.sub(r"([\\`*_[\]<>|&~$#!]|(?<=\w):(?=//)|(?<=www)\.|@)", r"\\\1", printable(cell))

    def line(cells: list[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    rule = line([":--" if left else "--:" for left in _left(table)])
    body = [line(list(map(escape, row))) for row in _cells(table, spelling)]
    grid = "\n".join([line([escape(column.name) for column in table.columns]), rule, *body])
    parts = [
        table.title and f"**{escape(table.title.strip())}**",
        grid * bool(body),
        *map(escape, table.notes),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def latex(table: Table, spelling: Spelling) -> str:
    def escape(cell: str) -> str:
        return "".join(_LATEX.get(c, c) for c in printable(cell))

    def mathematics(cell: str) -> str:
        cell = re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", cell)
        cell = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", re.sub(r"\^(\d+)", r"^{\1}", cell))
        cell = re.sub(r" \(x(\d+)\)", r"\\,({\\times}\1)", cell).replace("*", "")
        cell = re.sub(r"x(\d+)", r"{\\times}\1", cell).replace("inf", r"\infty")
        pieces = re.split(r"(, root |, | values from | to | each\)| of | \((?=\{))", cell)
        return "".join(p if i % 2 or not p else f"${p}$" for i, p in enumerate(pieces))

    def entry(value: object, cell: str) -> str:
        spelt = escape(cell) if isinstance(value, str | bool) else mathematics(cell)
        if len(cell) <= _WIDE:
            return spelt
        return rf"\parbox[t]{{{_WIDE / 2:.0f}em}}{{\raggedright {spelt}\strut}}"

    names, cells = [column.name for column in table.columns], _cells(table, spelling)
    lines = [" & ".join(map(entry, *pair)) + r" \\" for pair in zip(table.rows, cells)]
    width = sum(min(max(map(len, column)), _WIDE) + 2 for column in zip(names, *cells))
    size = next((command for most, command in _SIZES if width > most), "")
    alignment = "".join("l" if left else "r" for left in _left(table))
    head = " & ".join(map(escape, names)) + r" \\"
    grid = [
        rf"\noindent{{{size}\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        head,
        r"\midrule",
        *lines,
    ]
    parts = [
        table.title and rf"\noindent\textbf{{{escape(table.title)}}}\par\nobreak\smallskip",
        "\n".join([*grid, r"\bottomrule", r"\end{tabular}}\par\smallskip"]) * bool(lines),
        *(rf"\noindent{{\small {escape(note)}\par}}" for note in table.notes),
        r"\bigskip",
    ]
    return "\n".join(filter(None, parts)) + "\n"


def hypertext(table: Table, spelling: Spelling) -> str:
    def escape(cell: str) -> str:
        # A notebook would typeset what stands between dollars, unless they are in elements apart.
        escaped = html.escape(printable(cell)).encode("ascii", "xmlcharrefreplace").decode()
        return re.sub(r"[$\\]", r"<span>\g<0></span>", escaped)

    def line(tag: str, cells: list[str], style: str = "") -> str:
        inner = "".join(
            f'<{tag} style="text-align:{"left" if left else "right"};padding:.15em .6em{style}">'
            f"{escape(cell)}</{tag}>"
            for cell, left in zip(cells, _left(table))
        )
        return f"<tr>{inner}</tr>"

    head = line("th", [column.name for column in table.columns], ";border-bottom:1px solid")
    body = [line("td", row) for row in _cells(table, spelling)]
    grid = [
        '<table style="border-collapse:collapse;border-top:2px solid;border-bottom:2px solid;'
        'margin:0 0 1em">',
        f"<thead>{head}</thead>\n<tbody>",
        *body,
        "</tbody>\n</table>",
    ]
    parts = [f"<p><b>{escape(table.title)}</b></p>"] * bool(table.title) + grid * bool(body)
    return "\n".join(parts + [f"<p>{escape(note)}</p>" for note in table.notes]) + "\n"


WRITERS: dict[str, Callable[[Table, Spelling], str]] = {
    "text": text,
    "markdown": markdown,
    "latex": latex,
    "html": hypertext,
}
