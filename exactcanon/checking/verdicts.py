"""The outcome of checking a table."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from exactcanon.checking.claims import Claim, fails
from exactcanon.reportable import Reportable

Word = Literal["agrees", "disagrees", "unchecked"]


@dataclass(frozen=True)
class Checked:
    """A row's claims, or why it could not be checked."""

    id: str
    claims: tuple[Claim, ...] = ()
    error: str | None = None
    allow_truncation: bool = False

    def word(self, claim: Claim) -> Word:
        if claim.status in ("unreadable", "unchecked"):
            return "unchecked"
        allowed = claim.status == "truncated" and self.allow_truncation
        return "disagrees" if fails(claim) and not allowed else "agrees"

    @property
    def readable(self) -> bool:
        return self.error is None and all(claim.status != "unreadable" for claim in self.claims)

    @property
    def verdict(self) -> Word:
        """A row agrees if it was all readable, something was checked, and nothing failed."""
        words = set(map(self.word, self.claims))
        if "disagrees" in words:
            return "disagrees"
        return "agrees" if self.readable and "agrees" in words else "unchecked"


def failures(rows: Iterable[Checked]) -> int:
    """Count the claims that fail. Of two ways to read a table, the one with fewer is taken."""
    return sum(fails(claim) for row in rows for claim in row.claims)


@dataclass(frozen=True)
class Verification(Reportable):
    """The verdict on each row of a table.

    Attributes:
        ignored: The columns that hold no claim that we know.
        notes: Whatever else limits what was checked.
    """

    rows: tuple[Checked, ...]
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether every row was checked and agrees."""
        return all(row.verdict == "agrees" for row in self.rows)
