"""Reports on analyses of variance and estimable functions."""

from collections.abc import Iterator
from typing import Any

from exactcanon.formats.documents import linear as documents
from exactcanon.formats.documents.values import Document
from exactcanon.linear.anova import Anova, Hypothesis
from exactcanon.linear.estimable import Estimable, Functions
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova
from exactcanon.reports.table import Column, Report, Table, columns, plural, report_on

_ROMAN = {1: "I", 2: "II", 3: "III", 4: "IV"}
_LINE = [Column("Source"), Column("df", "auto"), *columns("decimal", "SS", "MS", "F", "p")]
_NO_ANSWER = "no answer"
_UNANSWERED = "For {} the construction of Type IV gives no estimable function."
_DIGITS = 7


def _cells(line: Line) -> list[Any]:
    return [
        line.source,
        line.df,
        line.ss,
        None if line.source == "Total" and not line.error else line.ms,
        line.f,
        line.p,
    ]


def _dropped(count: int) -> list[str]:
    return [f"Dropped {plural(count, 'row')} with a missing value."] * bool(count)


def _mark(line: Line) -> str | None:
    return _NO_ANSWER if line.df is None else "not unique" if line.not_unique else None


def _fourth_notes(lines: tuple[Line, ...]) -> Iterator[str]:
    for line in lines:
        if line.df is None:
            yield _UNANSWERED.format(line.source)
    if any(line.not_unique for line in lines):
        yield "Not unique: other Type IV hypotheses exist, and may give other sums of squares."


def _hypothesis(result: Hypothesis) -> list[Table]:
    rows = [(n, "not estimable" if x is None else x) for n, x in enumerate(result.estimates, 1)]
    found = [Table("Hypothesis", [Column("Function", "auto"), Column("Estimate", "decimal")], rows)]
    return found + ([Table("", _LINE, [_cells(result.line)])] if result.line else [])


@report_on.register
def hypothesis(result: Hypothesis) -> Report:
    return Report(lambda: _hypothesis(result), lambda: documents.hypothesis(result), digits=_DIGITS)


@report_on.register
def anova(result: Anova, tested: Hypothesis | None = None) -> Report:
    def main() -> Table:
        marks = [Column("Note")] * any(_mark(x) for x in result.tables.get(4, ()))
        rows = [
            [_ROMAN[n], *_cells(line), *[_mark(line)] * len(marks)]
            for n, lines in result.tables.items()
            for line in lines
        ]
        extra = [tested.line] if tested and tested.line else []
        rows += [
            [None, *_cells(x), *[None] * len(marks)]
            for x in (*extra, result.residual, result.total)
        ]
        notes = _dropped(result.dropped) + list(_fourth_notes(result.tables.get(4, ())))
        if not result.residual.ss:
            notes.append("The model fits exactly, so there are no F tests.")
        title = f"{result.formula} on {plural(result.units, 'row')}"
        return Table(title, [Column("Type", nested=True), *_LINE, *marks], rows, notes)

    def tables() -> list[Table]:
        rows = [
            (line.source, f"{function} = 0")
            for line in result.tables.get(4, ())
            if line.functions and line.not_unique
            for function in line.functions.hypothesis
        ]
        heads = [Column("Source", nested=True), Column("Hypothesis tested")]
        fourth = [Table("Type IV hypotheses, on cell means", heads, rows)] * bool(rows)
        return [main(), *fourth, *(_hypothesis(tested)[:1] if tested else [])]

    def document() -> Document:
        return documents.anova(result) | (
            {"hypothesis": documents.hypothesis(tested)} if tested else {}
        )

    return Report(tables, document, digits=_DIGITS)


@report_on.register
def strata(result: StratifiedAnova) -> Report:
    def tables() -> list[Table]:
        lines = [(name, line) for name, listed in result.strata.items() for line in listed]
        rows = [
            [name, *_cells(line), row.criteria and row.criteria.aefficiency]
            for (name, line), row in zip(lines, result.anatomy.rows)
        ]
        rows.append([None, *_cells(result.total), None])
        heads = [Column("Stratum", nested=True), *_LINE, Column("A", "auto")]
        title = f"{result.formula} in strata {result.anatomy.structures[0].formula}"
        return [Table(title, heads, rows, _dropped(result.dropped))]

    return Report(tables, lambda: documents.strata(result), digits=_DIGITS)


@report_on.register
def estimable(result: Estimable) -> Report:
    def table(title: str, found: dict[str, Functions | None], notes: list[str]) -> Table:
        shown = {name: f.coefficients for name, f in found.items() if f}
        rows = [[p, *(c[p] for c in shown.values())] for p in result.design.parameters]
        for name, functions in found.items():
            if functions is None:
                notes.append(_UNANSWERED.format(name))
            elif functions.not_unique:
                notes.append(f"For {name} other Type IV functions exist.")
        return Table(title, columns("text", "Parameter", *shown), rows, notes)

    def tables() -> list[Table]:
        general = table("General form", {"Coefficient": result.general}, _dropped(result.dropped))
        return [
            general,
            *(table(f"Type {_ROMAN[n]}", dict(x), []) for n, x in result.types.items()),
        ]

    def main() -> Table:
        named = {f"{_ROMAN[n]} {name}": f for n, x in result.types.items() for name, f in x.items()}
        return table("", {"General form": result.general} | named, _dropped(result.dropped))

    return Report(tables, lambda: documents.estimable(result), main)
