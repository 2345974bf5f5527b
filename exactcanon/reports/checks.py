"""Reports on verified tables and on comparisons with floating-point programs."""

import dataclasses
import math
from collections import Counter
from typing import Any

from exactcanon.checking.oracle import Comparison
from exactcanon.checking.separation import Separation
from exactcanon.checking.verdicts import Verification
from exactcanon.errors import shortened
from exactcanon.files import documents
from exactcanon.reports.table import Column, Report, Table, columns, plural, some

_STATUS = {"rounded": "correctly rounded", "unchecked": "not checked"}
_IN_FULL = 200  # claims; of more, only those that do not agree are listed


def _cut(text: str | None) -> str | None:
    return text and shortened(text)


def _claims(result: Verification, brief: bool) -> Table:
    long = brief and sum(len(row.claims) for row in result.rows) > _IN_FULL
    show = _cut if brief else lambda text: text
    rows: list[list[Any]] = []
    for row in result.rows:
        start = [row.id, row.verdict]
        if row.error or not row.claims:
            rows.append([*start, None, None, None, None, row.error or "it makes no claim"])
        for claim in row.claims:
            agrees = row.word(claim) == "agrees"
            if brief and (claim.status == "unchecked" or (long and agrees)):
                continue
            status = _STATUS.get(claim.status, claim.status)
            right = None if brief and claim.status in ("exact", "rounded") else show(claim.right)
            rows.append([*start, claim.name, show(claim.printed), status, right, claim.note])
    counts = Counter(row.verdict for row in result.rows)
    tally = ", ".join(
        f"{counts[word]} {word.removesuffix('s')}" for word in ("agrees", "disagrees", "unchecked")
    )
    notes = [f"{plural(len(result.rows), 'row')}: {tally}.", *result.notes]
    notes += ["Claims that agree are listed only in JSON and CSV."] * long
    if skipped := dict.fromkeys(
        c.name for r in result.rows for c in r.claims if c.status == "unchecked"
    ):
        notes.append(f"Not checked: {some(list(skipped))}.")
    if result.ignored:
        notes.append(f"Ignored columns: {', '.join(result.ignored)}.")
    heads = [Column("id", nested=True), Column("Verdict", nested=True)]
    return Table(
        "", heads + columns("text", "Claim", "Printed", "Status", "Right", "Note"), rows, notes
    )


def verification(result: Verification) -> Report:
    def document() -> documents.Document:
        rows = [
            {
                "id": row.id,
                "verdict": row.verdict,
                "claims": [dataclasses.asdict(c) | {"verdict": row.word(c)} for c in row.claims],
            }
            | ({"error": row.error} if row.error else {})
            for row in result.rows
        ]
        return {"rows": rows, "ignored": result.ignored, "notes": result.notes}

    return Report(lambda: [_claims(result, True)], document, lambda: _claims(result, False))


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

    def document() -> documents.Document:
        errors = [
            {"name": e.name, "exact": documents.number(e.exact), "digits": e.digits}
            | {
                k: x if math.isfinite(x) else None
                for k, x in (("found", e.found), ("ulps", e.ulps))
            }
            for e in result.errors
        ]
        return {"faults": dict(result.faults), "errors": errors}

    return Report(tables, document, digits=17)


def separation(result: Separation) -> Report:
    named = {"least": result.least, "gap": result.gap, "tolerances": result.tolerances}

    def tables() -> list[Table]:
        labels = ("Least nonzero value", "Least gap", "Tolerances that count correctly")
        rows = [(label, *(ends or ("none", None))) for label, ends in zip(labels, named.values())]
        rows.append(("Assumed noise", None, result.noise))
        return [Table("", [Column("Quantity"), *columns("decimal", "From", "To")], rows)]

    def document() -> documents.Document:
        ends = {key: pair and list(map(documents.fraction, pair)) for key, pair in named.items()}
        return {**ends, "noise": documents.fraction(result.noise)}

    return Report(tables, document)
