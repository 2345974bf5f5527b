"""The data lines of a SAS program, named by its INPUT statement."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from exactcanon import limits
from exactcanon.errors import InputError, at, quoted, warn
from exactcanon.reading.carriers.latex import Table

_DATA_LINES = re.compile(r"(?im)(?:^|;)[ \t]*(?:datalines|cards|lines)(4?)[ \t]*;[ \t]*\n")
_STATEMENT = re.compile(r"""(?:[^;'"]|'[^'\n]*'|"[^"\n]*"|['"])+""")
_VARIABLE = re.compile(
    r"\s*(?P<name>[A-Za-z_]\w*)(?:\s*-\s*(?P<last>[A-Za-z_]\w*))?(?:\s*\$)?"
    r"(?:\s*:\s*\$?[A-Za-z]*[0-9]*\.|\s+(?P<start>[0-9]{1,5})(?:\s*-\s*(?P<end>[0-9]{1,5}))?(?!\S))?"
)
_HARMLESS = re.compile(r"(?i)(?:\*|(?:title[0-9]*|label|length|format|options|footnote[0-9]*)\b)")


@dataclass
class _Step:
    """What the statements of a data step say of its lines."""

    names: list[str]
    spans: list[slice]  # for column input
    flowing: bool = False  # @@: observations follow one another, whatever the lines
    delimiter: str | None = None
    padded: bool = False  # MISSOVER: a line may stop short


def tables(text: str) -> list[Table]:
    """Return the names and the observations of each data step that has its data inline."""
    if not re.search(r"(?i)\binput\s", text[: 2**16]):
        return []
    found, done, line = [], 0, 1
    while keyword := _DATA_LINES.search(text, done):
        step = _step(text[done : keyword.start()], line)
        line += text.count("\n", done, keyword.end())
        end = text.find(";;;;" if keyword[1] else ";", keyword.end())
        done = len(text) if end < 0 else end
        *lines, last = text[keyword.end() : done].split("\n")
        # A semicolon ends the data, and may close its last line or the next statement.
        if not re.match(r"(?i)\s*(?:run|quit|proc|data|title[0-9]*|ods)\b", last):
            lines.append(last)
        found.append([(line - 1, step.names), *_observations(step, lines, line)])
        line += text.count("\n", keyword.end(), done)
    return found


def _step(program: str, line: int) -> _Step:
    """Read the last data step. A statement that could change the data is refused."""
    program = re.sub(r"(?s)/\*.*?(?:\*/|\Z)", lambda x: "\n" * x[0].count("\n"), program)
    statements: list[tuple[int, str]] = []
    for match in _STATEMENT.finditer(program):
        statement = match[0].lstrip()
        line += match[0].count("\n")
        if re.match(r"(?i)data\b", statement):
            statements.clear()
        elif statement and not _HARMLESS.match(statement):
            statements.append((line - statement.count("\n"), statement.strip()))
    step = _Step([], [])
    for number, statement in statements:
        word, _, rest = " ".join(statement.split()).partition(" ")
        with at(f"line {number}"):
            if word.lower() == "input" and not step.names:
                _read_input(step, rest)
            elif word.lower() == "infile":
                _read_infile(step, rest)
            elif _adds_variable(statement, step):
                warn(f"line {number}: the SAS statement {quoted(statement)} was not run")
            else:
                raise InputError(
                    f"the SAS statement {quoted(statement)} is not run here, and may change the "
                    "data; remove it, or save the data set from SAS"
                )
    if not step.names:
        raise InputError(f"the data lines after line {line} have no INPUT statement")
    return step


def _adds_variable(statement: str, step: _Step) -> bool:
    target = re.match(r"(\w+)\s*=", statement)
    return bool(target and step.names and target[1].lower() not in map(str.lower, step.names))


def _read_input(step: _Step, text: str) -> None:
    step.flowing = text.endswith("@@")
    text, position = text.removesuffix("@@").rstrip(), 0
    while position < len(text):
        if not (variable := _VARIABLE.match(text, position)):
            raise InputError(
                f"only list and column input are read, not {quoted(text[position:].strip())}"
            )
        step.names += _numbered(variable["name"], variable["last"])
        if start := variable["start"]:
            step.spans.append(slice(int(start) - 1, int(variable["end"] or start)))
        position = variable.end()
    if step.spans and len(step.spans) != len(step.names):
        raise InputError("give columns for every variable of INPUT, or for none")


def _numbered(first: str, last: str | None) -> list[str]:
    if last is None:
        return [first]
    if not (ends := re.fullmatch(r"(?i)(\w*?)([0-9]{1,9}) \1([0-9]{1,9})", f"{first} {last}")):
        raise InputError(f"{quoted(f'{first}-{last}')} is not a numbered range of variables")
    limits.check("TERMS", int(ends[3]) - int(ends[2]), "the number of variables in a range")
    return [f"{ends[1]}{number}" for number in range(int(ends[2]), int(ends[3]) + 1)]


def _read_infile(step: _Step, text: str) -> None:
    setting = r"""(?i)\b(?:dlm|delimiter) ?= ?(?:(['"])09\1x|['"]([^"])['"])"""
    if given := re.search(setting, text):
        step.delimiter = given[2] or "\t"
    for word in re.sub(setting, "", text).lower().split()[1:]:
        if word == "dsd":
            step.delimiter = step.delimiter or ","
        elif word in ("missover", "truncover"):
            step.padded = True
        elif word != "expandtabs":
            raise InputError(f"the INFILE option {quoted(word)} is not read")


def _observations(step: _Step, lines: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
    width = len(step.names)
    held: list[str] = []
    for number, line in enumerate(lines, first):
        if not line.strip():
            continue
        values = ["" if re.fullmatch(r"\.[A-Z_]?", x) else x for x in _values(step, line)]
        if step.flowing:
            held += values
            whole = len(held) - len(held) % width
            yield from ((number, held[i : i + width]) for i in range(0, whole, width))
            del held[:whole]
        elif len(values) == width or (step.padded and len(values) < width):
            yield number, values + [""] * (width - len(values))
        else:
            raise InputError(f"line {number} has {len(values)} values but INPUT names {width}")
    if held:
        raise InputError(f"the data lines end with {len(held)} of the {width} values of INPUT")


def _values(step: _Step, line: str) -> list[str]:
    if step.spans:
        return [line[span].strip() for span in step.spans]
    if step.delimiter in (None, " "):
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=step.delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"a data line cannot be split: {error}") from None
    return [cell.strip() for cell in cells]
