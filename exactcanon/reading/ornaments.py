"""The marks that programs and typesetters put around a list, and that mean nothing in it."""

import re

from exactcanon.reading.account import COMMENT, Account
from exactcanon.reading.labels import BLOCK_NAME, GROUP_NAME, Line

_ORNAMENT = re.compile(
    r"\\\\\s*$|\\hline|\$|\\(?=[{}])|^[-=:+| ]{3,}$|^```\w*$|^\s*[•◦▪](?=\s)"  # LaTeX and rules
    r"|^\s*\[[0-9]+,?\](?=\s+[\w\"])|\[,[0-9]+\]"  # R's indices
    rf"|^\s*[-*+] +(?=\**(?:{BLOCK_NAME}|{GROUP_NAME}))"  # Markdown's bullets
    r'|^"?sep=."?[,;\t]*$'  # Excel's hint
)
_R_ELEMENT = re.compile(r"\s*(?:\[\[[0-9]+\]\]|\$`[^`]*`|\$[\w.]+)+\s*")
_R_VECTOR = re.compile(r"\s*\[([0-9]+)\]\s")
_R_LEVELS = re.compile(r"(?:[0-9]+ )?Levels: ")
_QUOTING = re.compile(r"\s*(?:>|##|#>)")
_WIDE_MARKS = str.maketrans(
    "\N{FULLWIDTH COMMA}、\N{FULLWIDTH SEMICOLON}\N{FULLWIDTH COLON}", ",,;:"
)
_BULLET = re.compile(r"\s*([*+·] +|o\t)(?=\w[^*+·\t]*$)")
_ANGLED = re.compile(r"[<⟨](\w+(?:[, ]+\w+)+)[>⟩]")
_WHOLE_FLOATS = re.compile(r"[][ (,]*[0-9]+\.(?:[][ ,]+[0-9]+\.)+[][ ),]*")  # as NumPy prints them
_BOLD = re.compile(r"(?<![\w*])\*\*(\w[^*]*)\*\*")
_COMMENT = re.compile(r"(?:^|\s)#(?!N/A\b|[A-Z/0]+[!?]).*")  # but not a spreadsheet's error


def written(lines: list[Line], account: Account) -> list[Line]:
    """Return the lines that hold something, without comments or the ornaments of printing."""
    result = []
    for number, line in _without_r_list(_unquoted(lines)):
        if not line.isascii() and not re.search("[,;\t]", line):
            line = line.translate(_WIDE_MARKS)
        if "#" in line:
            line = re.sub(r"(?i)\b(block|rep|plot) ?#(?=[0-9])", r"\1 ", line)
            if comment := _COMMENT.search(line):
                account.pass_over(number, comment[0], COMMENT)
                line = line[: comment.start()]
        if _WHOLE_FLOATS.fullmatch(line := _ANGLED.sub(r"(\1)", line)):
            line = line.replace(".", "")
        if "**" in line:
            line = _BOLD.sub(r"\1", line)
        if '"' in line and not re.search(r'"[^\s,;]|[^\s,;]"', line):
            line = line.replace('"', "\N{DITTO MARK}")
        if re.search(r"[^\s,;]", line := _ORNAMENT.sub("", line)):
            result.append((number, line))
    return result


def _unquoted(lines: list[Line]) -> list[Line]:
    """Take off what a mail, knitr or a list of bullets puts before every line."""
    filled = [(number, line) for number, line in lines if line.strip()]
    if len(filled) > 1 and all(_BULLET.match(line) for _, line in filled):
        return [(number, _BULLET.sub("", line, count=1)) for number, line in filled]
    if not all(_QUOTING.match(line) for _, line in filled):
        return lines
    if not any(line.lstrip().startswith(">") or "[1" in line for _, line in filled):
        return lines  # comments
    return [(number, _QUOTING.sub("", line, count=1)) for number, line in filled]


def _without_r_list(lines: list[Line]) -> list[Line]:
    """Drop the names and levels of a list that R printed, and join the lines of each vector."""
    result: list[Line] = []
    in_list, last_index = False, 0
    for number, line in lines:
        if _R_ELEMENT.fullmatch(line) or (last_index and _R_LEVELS.match(line)):
            in_list, last_index = True, 0
            continue
        vector = _R_VECTOR.match(line)
        if vector and in_list and 0 < last_index < int(vector[1][:18]):
            result[-1] = (result[-1][0], f"{result[-1][1]} {line[vector.end() :]}")
        else:
            result.append((number, line))
        last_index = int(vector[1][:18]) if vector else 0
    return result
