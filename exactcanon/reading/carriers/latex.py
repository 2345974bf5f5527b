"""Tables in LaTeX, with the markup undone."""

import itertools
import re
import unicodedata
from collections.abc import Iterator

from exactcanon import limits

Table = list[tuple[int, list[str]]]

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTION = r"(?:\[[^][]*\])?"
_ENVIRONMENT = re.compile(
    rf"\\begin\{{(?:(?:tabular[x*y]\}}{_GROUP}|(?:tabular|longtable|array)\}}){_OPTION}\s*{_GROUP}"
    r"|(?:[pbv]|small)?matrix\})"
    r"|(?P<end>\\end\{(?:tabular[x*y]?|longtable|array|(?:[pbv]|small)?matrix)\})"
)
_COMMENT = re.compile(r"(?<!\\)%.*")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-0-9.]+ ?[a-z]{2}\])?|\\tabularnewline|\\cr\b")
_NOT_TEXT = re.compile(
    rf"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot){_OPTION}"
    rf"|\\(?:cline|hhline|cmidrule(?:\(\w*\))?|noalign|(?:row|cell)color{_OPTION}|[hv]space\*?"
    rf"|[hv]?phantom|label|caption|parbox{_OPTION}){_GROUP}"
    rf"|\\multirow{_OPTION}{_GROUP}(?:{_GROUP}|\*)"
)
_SPANNING = re.compile(rf"\\multicolumn\{{([0-9]{{1,3}})\}}{_GROUP}")
_STYLES = re.compile(
    r"text(?:bf|it|rm|sc|sf|tt|sl)?|math(?:bf|it|rm|sf|tt|cal)|emph|underline|[mh]box|bm|boldsymbol"
    r"|bf(?:series)?|it(?:shape)?|rm|sc|em|tt|small|footnotesize|scriptsize|centering|raggedright"
    r"|left|right|num|ensuremath|textsuperscript|makecell|thead|tnote|operatorname|newline|strut"
)
_SYMBOLS = {
    "infty": "∞",
    "cdot": "·",
    "times": "×",
    "pm": "±",
    "ast": "*",
    "dag": "†",
    "dagger": "†",
    "ddag": "‡",
    "ddagger": "‡",
    "bullet": "•",
    "checkmark": "✓",
    "dots": "...",
    "ldots": "...",
    "cdots": "...",
    "vdots": "...",
    "quad": " ",
    "qquad": " ",
    "bmod": " mod ",
    "pmod": " mod ",
    "mod": " mod ",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "textbackslash": "\\",
}
_RAISED = re.compile(r"\\(?:textsuperscript|tnote|footnotemark)\s*[{[]([0-9]+)[]}]")
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ACCENTS = dict(zip("`'^~\"", "\u0300\u0301\u0302\u0303\u0308"))
_PIECE = re.compile(
    r"\\(?P<accent>[`'^~\"])\{?(?P<letter>[a-zA-Z])|\\(?P<word>[a-zA-Z]+)(?:\{\})?|\\(?P<sign>.)"
    r"|\^(?=\{?(?:\*|\\d?dag|\\ast))|[{}$~]"
)


def tables(text: str) -> list[Table]:
    """Return the rows of each tabular. Rows pasted with no environment are one table."""
    if "\\" not in text:
        return []
    text = _COMMENT.sub("", text)
    found, start, line, counted = [], None, 1, 0
    for mark in _ENVIRONMENT.finditer(text):
        if not mark["end"]:
            start = mark.end()
        elif start is not None:
            line, counted = line + text.count("\n", counted, start), start
            found.append(list(_rows(text[start : mark.start()], line)))
            start = None
    if start is not None:  # a table whose end was not copied
        found.append(list(_rows(text[start:], line + text.count("\n", counted, start))))
    lines = [line for line in _NOT_TEXT.sub("", text).split("\n") if line.strip()]
    if not found and all("&" in x for x in lines) and all("\\\\" in x for x in lines[:-1]):
        found.append(list(_rows(text, 1)))
    return [table for table in found if table]


def _rows(body: str, line: int) -> Iterator[tuple[int, list[str]]]:
    for source in _ROW_END.split(body):
        row = _NOT_TEXT.sub(lambda match: "\n" * match[0].count("\n"), source)
        cells = list(itertools.chain.from_iterable(map(_spanned, re.split(r"(?<!\\)&", row))))
        limits.check("FILE_BYTES", len(cells), "the number of cells")
        if any(cells):
            yield line + row.count("\n", 0, len(row) - len(row.lstrip())), cells
        line += source.count("\n")


def _spanned(cell: str) -> list[str]:
    """A cell over several columns is followed by blanks."""
    span = _SPANNING.search(cell)
    return [plain(_SPANNING.sub("", cell))] + [""] * (int(span[1]) - 1 if span else 0)


def plain(source: str) -> str:
    r"""Return the text that LaTeX prints. A command that is not known is left as it is.

    >>> plain(r"\textbf{N\_2} $\lambda_{1}$ 4$\cdot$2$^{*}$ \{1, $\infty$\}")
    'N_2 λ_1 4·2* {1, ∞}'
    """
    text = re.sub(r"\s*\{?\\times\}?\s*10\^\{?([-+]?[0-9]+)\}?", r"e\1", source)
    text = _RAISED.sub(lambda mark: mark[1].translate(_RAISED_DIGITS), text)
    text = re.sub(rf"\\sqrt({_GROUP})", r"sqrt(\1)", text)
    text = re.sub(rf"\\[dt]?frac({_GROUP})({_GROUP})", _fraction, text)
    text = " ".join(_PIECE.sub(_printed, text).split())
    return "" if text in ("--", "---") else re.sub("(?<=[0-9]) ?· ?(?=[0-9])", "·", text)


def _fraction(match: re.Match[str]) -> str:
    return "/".join(f"({part})" if re.search("[^{][-+]", part) else part for part in match.groups())


def _printed(piece: re.Match[str]) -> str:
    if piece["accent"]:
        return unicodedata.normalize("NFC", piece["letter"] + _ACCENTS[piece["accent"]])
    if sign := piece["sign"]:
        return " " if sign in " ,;:" else "" if sign in "!()" else sign
    if not (word := piece["word"]):
        return " " if piece[0] == "~" else ""
    if _STYLES.fullmatch(word):
        return ""
    try:
        greek = word.upper().replace("LAMBDA", "LAMDA")  # as Unicode spells it
        return _SYMBOLS.get(word) or unicodedata.lookup(f"GREEK SMALL LETTER {greek}")
    except KeyError:
        return f"\\{word} "
