"""Reports on comparisons with floating-point programs."""

import dataclasses
import math

from exactcanon.checking.grading import Graded, Grades
from exactcanon.checking.oracle import Comparison
from exactcanon.checking.separation import Separation
from exactcanon.errors import plural
from exactcanon.formats.documents.values import Document, fraction, number
from exactcanon.reports.table import Column, Report, Table, columns, report_on


@report_on.register
def comparison(result: Comparison) -> Report:
    def tables() -> list[Table]:
        heads = [
            Column("Figure"),
            Column("Found"),
            *columns("decimal", "Exact", "Correct digits"),
            Column("ulps"),
        ]
        rows = [(e.name, repr(e.found), e.exact, e.digits, f"{e.ulps:.3g}") for e in result.errors]
        notes = [f"{kind}: {text}" for kind, text in result.faults.items()]
        return [Table("", heads, rows, notes or ["No faults."])]

    def document() -> Document:
        errors = [
            {"name": e.name, "exact": number(e.exact), "digits": e.digits}
            | {
                k: x if math.isfinite(x) else None
                for k, x in (("found", e.found), ("ulps", e.ulps))
            }
            for e in result.errors
        ]
        return {"faults": dict(result.faults), "errors": errors}

    return Report(tables, document, digits=17)


@report_on.register
def separation(result: Separation) -> Report:
    named = {"least": result.least, "gap": result.gap, "tolerances": result.tolerances}

    def tables() -> list[Table]:
        labels = ("Least nonzero value", "Least gap", "Tolerances that count correctly")
        rows = [(label, *(ends or ("none", None))) for label, ends in zip(labels, named.values())]
        rows.append(("Assumed noise", None, result.noise))
        return [Table("", [Column("Quantity"), *columns("decimal", "From", "To")], rows)]

    def document() -> Document:
        ends = {key: pair and list(map(fraction, pair)) for key, pair in named.items()}
        return {**ends, "noise": fraction(result.noise)}

    return Report(tables, document)


def _graded(case: Graded) -> Document:
    return {
        "id": case.id,
        "faults": [dataclasses.asdict(fault) for fault in case.faults],
        "digits": case.digits,
        "figures": case.figures,
        "left_out": list(case.left_out),
    }


@report_on.register
def grades(result: Grades) -> Report:
    def overview() -> Table:
        heads = [Column("Case"), *columns("whole", "Figures", "Of", "Correct digits")]
        rows = [
            (
                case.id,
                case.figures,
                case.figures + len(case.left_out),
                case.digits,
                ", ".join(dict.fromkeys(fault.kind for fault in case.faults)),
            )
            for case in result.cases
        ]
        faulty = sum(bool(case.faults) for case in result.cases)
        notes = [f"Faults in {faulty or 'none'} of {plural(len(rows), 'case')}."]
        if result.left_out:
            notes.append(f"Left out: {', '.join(result.left_out)}.")
        return Table("", [*heads, Column("Faults")], rows, notes)

    def tables() -> list[Table]:
        heads = [Column("Case", nested=True), Column("Where"), Column("Fault"), Column("Shown by")]
        rows = [(c.id, x.where, x.kind, x.detail) for c in result.cases for x in c.faults]
        return [overview(), Table("Faults", heads, rows)] if rows else [overview()]

    def document() -> Document:
        return {"cases": list(map(_graded, result.cases)), "left_out": list(result.left_out)}

    return Report(tables, document, overview)
