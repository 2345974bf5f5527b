"""Reports on verified tables."""

import dataclasses
from collections import Counter
from typing import Any

from exactcanon.checking.verdicts import Verification
from exactcanon.errors import plural, shortened
from exactcanon.formats.documents.values import Document
from exactcanon.reports.table import Column, Report, Table, columns, report_on, some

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
            if brief and ((claim.status == "unchecked" and not claim.note) or (long and agrees)):
                continue
            status = _STATUS.get(claim.status, claim.status)
            right = None if brief and claim.status in ("exact", "rounded") else show(claim.right)
            rows.append([*start, claim.name, show(claim.printed), status, right, claim.note])
    counts = Counter(row.verdict for row in result.rows)
    tally = ", ".join(
        f"{counts[word]} {word.removesuffix('s')}" for word in ("agrees", "disagrees", "unchecked")
    )
    notes = [f"{plural(len(result.rows), 'row')}: {tally}.", *result.notes]
    if long:
        notes.append("Claims that agree are listed only in JSON and CSV.")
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


@report_on.register
def verification(result: Verification) -> Report:
    def document() -> Document:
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
