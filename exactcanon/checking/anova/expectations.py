"""Checking expected mean squares: a column for each random term, of its coefficients."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactcanon.checking.anova.analysis import Lines
from exactcanon.checking.claims import Claim, judge, judge_count
from exactcanon.checking.headings import key
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.decomposition.anatomy import Anatomy
from exactcanon.errors import InputError, listing, quoted
from exactcanon.linear.lines import Line
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import text_rows

KNOWN = {"line": "line", "df": "df", "fagainst": "F against", "f": "f", "p": "p"}
_COLUMN = re.compile(r"(?i)EMS[ _](.+)")


@dataclass(frozen=True)
class Expected:
    """A line's df, its coefficients, and its `test` against the line that F should use."""

    df: int | None
    ems: Mapping[str, Fraction]
    against: Collection[str]  # the names of the lines that would do
    test: Line | None = None


def term_of(heading: str) -> str | None:
    """Return the random term of a heading such as `EMS Block:Plot`."""
    match = _COLUMN.fullmatch(heading)
    return match[1] if match else None


def vocabulary_of(table: Layout) -> dict[str, str]:
    return {key(name): name for name in table.names if term_of(name)}


def is_own_table(table: Layout) -> bool:
    """Tell the table that our reports give to them, whose headings are the terms themselves."""
    return {"line", "fagainst"} <= set(map(key, table.names))


def random_terms(tables: Sequence[Layout]) -> list[str]:
    """Return the random terms that the tables' headings name."""
    found = [term_of(name) for table in tables for name in table.names]
    found += (
        x for table in filter(is_own_table, tables) for x in table.names if key(x) not in KNOWN
    )
    return list(dict.fromkeys(filter(None, found)))


def of_anatomy(result: Anatomy) -> dict[str, Expected]:
    return {
        _line(row.sources): Expected(
            row.df, row.ems, [_line(row.denominator)] if row.denominator else []
        )
        for row in result.rows
    }


def of_lines(lines: Lines) -> dict[str, Expected]:
    def against(test: Line | None) -> list[str]:
        error = test and test.error
        return [
            _line(name)
            for name, x in lines.items()
            if error and (x.source, x.df, x.ss) == (error.source, error.df, error.ss)
        ]

    return {
        _line(name): Expected(x.df, x.ems, against(x.test), x.test) for name, x in lines.items()
    }


def _line(sources: Iterable[str | None]) -> str:
    return " & ".join(filter(None, sources))


def names_lines(table: Layout, lines: Collection[str]) -> bool:
    """Tell whether each row of one of our own tables is called as one of `lines` is."""
    column = next(name for name in table.names if key(name) == "line")
    return all(label in lines for label in table.cells(column))


def check_expectations(table: Layout, lines: Mapping[str, Expected]) -> Verification:
    rows = []
    names = {name: KNOWN.get(key(name), name) for name in table.names}
    for number, cells in enumerate(text_rows(table, names)):
        label = cells.pop("line", "")
        try:
            if label not in lines:
                raise InputError(f"{quoted(label)} is not one of the lines {listing(lines)}")
            claims = tuple(_claims(cells, lines[label]))
            rows.append(Checked(f"EMS of {label}", claims))
        except InputError as error:
            rows.append(Checked(f"EMS of {label}", error=f"{table.place(number)}: {error}"))
    return Verification(tuple(rows))


def _claims(cells: Mapping[str, str], line: Expected) -> Iterator[Claim]:
    for name, printed in cells.items():
        if name == "df":
            yield judge_count(name, printed, line.df)
        elif name == "F against":
            right = " or ".join(line.against) or "no line"
            yield Claim(name, printed, "exact" if printed in line.against else "wrong", right)
        elif name in ("f", "p"):
            yield judge(name, printed, getattr(line.test, name) if line.test else None)
        else:
            yield judge(f"EMS {name}", printed, line.ems.get(name), exact_integers=True)
