"""Reading a whole column of efficiencies as proportions, or as percentages without their sign."""

from collections import Counter
from dataclasses import replace

from exactcanon.checking.claims import AS_PERCENTAGE, Claim, holds
from exactcanon.checking.figures import Figure
from exactcanon.checking.verdicts import Verification
from exactcanon.errors import ExactcanonError

_PROPORTION, _PERCENTAGE = "proportion", "percentage"


def on_one_scale(table: Verification) -> Verification:
    """Fault a figure that is right only on another scale than most of its column is on."""
    claims = [claim for row in table.rows for claim in row.claims]
    doubtful = {claim.name for claim in claims if AS_PERCENTAGE in (claim.note or "")}
    if not doubtful:
        return table
    counts = Counter((claim.name, _scale(claim)) for claim in claims if claim.name in doubtful)

    def judged(claim: Claim) -> Claim:
        own = _scale(claim) if claim.name in doubtful else None
        most = max(_PROPORTION, _PERCENTAGE, key=lambda scale: counts[claim.name, scale])
        if own in (None, most) or not (holds(claim) or claim.status == "truncated"):
            return claim
        note = f"this is a {own}, in a column of {most}s"
        return Claim(claim.name, claim.printed, "wrong", note=note)

    rows = (replace(row, claims=tuple(map(judged, row.claims))) for row in table.rows)
    return replace(table, rows=tuple(rows))


def _scale(claim: Claim) -> str | None:
    """Return the scale of a bare decimal. Zero, a fraction and 77.8% fit in any column."""
    if AS_PERCENTAGE in (claim.note or ""):
        return _PERCENTAGE
    try:
        figure = Figure.read(claim.printed)
    except ExactcanonError:
        return None
    return _PROPORTION if figure.unit and figure.value and not figure.percent else None
