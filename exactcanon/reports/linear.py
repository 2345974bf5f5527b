"""Reports on analyses of variance and estimable functions."""

from collections.abc import Iterator, Sequence
from typing import Any

from exactcanon.errors import plural
from exactcanon.formats.documents import linear as documents
from exactcanon.formats.documents.values import Document
from exactcanon.linear.anova import Anova, Hypothesis
from exactcanon.linear.estimable import ROMAN, Estimable, Functions
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova
from exactcanon.reports.means import all_means, means_tables
from exactcanon.reports.table import Column, Report, Table, columns, report_on

_LINE = [Column("Source"), Column("df", "auto"), *columns("decimal", "SS", "MS", "F", "p")]
_NO_ANSWER = "no answer"
_UNANSWERED = "For {} the construction of Type IV gives no estimable function."
_COSTLY = "The efficiency factors would take long; --efficiencies adds them."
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
    return [f"Dropped {plural(count, 'row')} with a missing value."] if count else []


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


def _with_ems(table: Table, lines: Sequence[Line | None]) -> Table:
    """Add the coefficients to the one table of CSV, whose rows are the given lines."""
    terms = _random_terms(lines)
    heads = [*table.columns, *columns("auto", *(f"EMS {term}" for term in terms))]
    rows = [
        [*row, *(line.ems.get(term) if line else None for term in terms)]
        for row, line in zip(table.rows, lines, strict=True)
    ]
    return Table(table.title, heads, rows, table.notes)


def _random_terms(lines: Sequence[Line | None]) -> list[str]:
    return next((list(line.ems) for line in lines if line and line.ems), [])


def _expectations(named: Sequence[tuple[str, Line]], of: str = "") -> list[Table]:
    if not (terms := _random_terms([line for _, line in named])):
        return []
    names = {(x.source, x.df, x.ss, *x.ems.values()): name for name, x in named}
    rows = []
    for name, line in named:
        test: list[Any] = [None] * 3
        if line.test and (error := line.test.error):
            test = [
                names[error.source, error.df, error.ss, *error.ems.values()],
                line.test.f,
                line.test.p,
            ]
        rows.append([name, line.df, *map(line.ems.get, terms), *test])
    heads = [Column("Line"), *columns("auto", "df", *terms), Column("F against"), *_LINE[-2:]]
    notes = ["Each also holds the residual variance once, and any fixed effects."]
    return [Table(f"Expected mean squares{of}: coefficients of the variances", heads, rows, notes)]


@report_on.register
def anova(result: Anova, tested: Hypothesis | None = None) -> Report:
    extra = [tested.line] if tested and tested.line else []
    typed: list[tuple[str | None, Line]]
    typed = [(ROMAN[n], line) for n, lines in result.tables.items() for line in lines]
    typed += [(None, line) for line in (*extra, result.residual, result.total)]

    def first() -> Table:
        heads = [Column("Type", nested=True), *_LINE]
        rows = [[type, *_cells(line)] for type, line in typed]
        if any(_mark(line) for _, line in typed):
            heads.append(Column("Note"))
            rows = [[*row, _mark(line)] for row, (_, line) in zip(rows, typed)]
        notes = _dropped(result.dropped) + list(_fourth_notes(result.tables.get(4, ())))
        if not result.residual.ss:
            notes.append("The model fits exactly, so there are no F tests.")
        return Table(f"{result.formula} on {plural(result.units, 'row')}", heads, rows, notes)

    def tables() -> list[Table]:
        found = [first(), *_fourth_hypotheses(result.tables.get(4, ()))]
        found += _hypothesis(tested)[:1] if tested else []
        for n, lines in result.tables.items():
            named = [(line.source, line) for line in (*lines, result.residual)]
            found += _expectations(named, f" of Type {ROMAN[n]}")
        return found + means_tables(result.means)

    def main() -> Table:
        return _means_alone(result) or _with_ems(first(), [line for _, line in typed])

    def document() -> Document:
        more = {"hypothesis": documents.hypothesis(tested)} if tested else {}
        return documents.anova(result) | more

    return Report(tables, document, main, _DIGITS, result._remarks)


def _fourth_hypotheses(lines: Sequence[Line]) -> list[Table]:
    rows = [
        (line.source, f"{function} = 0")
        for line in lines
        if line.functions and line.not_unique
        for function in line.functions.hypothesis
    ]
    heads = [Column("Source", nested=True), Column("Hypothesis tested")]
    return [Table("Type IV hypotheses, on cell means", heads, rows)] if rows else []


def _means_alone(result: Anova | StratifiedAnova) -> Table | None:
    return all_means(result.means) if result.means else None


@report_on.register
def strata(result: StratifiedAnova, efficiencies: bool | None = None) -> Report:
    """Report with the efficiency factors or without.

    By default they are always there for programs, in JSON and CSV, and for people unless costly.
    """
    lines = [(name, line) for name, listed in result.strata.items() for line in listed]
    wanted = efficiencies is not False
    deferred = efficiencies is None and result._anatomy_is_costly and result.type == 1

    def first(with_anatomy: bool, *notes: str) -> Table:
        heads = [Column("Stratum", nested=True), *_LINE]
        rows = [[name, *_cells(line)] for name, line in (*lines, (None, result.total))]
        if with_anatomy and result.type == 1:
            heads.append(Column("A", "auto"))
            found = [row.criteria and row.criteria.aefficiency for row in result.anatomy.rows]
            rows = [[*row, a] for row, a in zip(rows, [*found, None], strict=True)]
        title = result.formula
        if not result._inputs.model.formula.strata:
            title += f" in strata {result._structure.formula}"
        if result.type > 1:
            title += f", Type {ROMAN[result.type]}"
        return Table(title, heads, rows, [*_dropped(result.dropped), *notes])

    def tables() -> list[Table]:
        named = [(f"{name} & {line.source}", line) for name, line in lines]
        table = first(False, _COSTLY) if deferred else first(wanted)
        return [table, *_expectations(named), *means_tables(result.means)]

    def main() -> Table:
        return _means_alone(result) or _with_ems(first(wanted), [*(x for _, x in lines), None])

    return Report(tables, lambda: documents.strata(result, wanted), main, _DIGITS, result._remarks)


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
            *(table(f"Type {ROMAN[n]}", dict(x), []) for n, x in result.types.items()),
        ]

    def main() -> Table:
        named = {f"{ROMAN[n]} {name}": f for n, x in result.types.items() for name, f in x.items()}
        return table("", {"General form": result.general} | named, _dropped(result.dropped))

    return Report(tables, lambda: documents.estimable(result), main, notes=result._notes)
