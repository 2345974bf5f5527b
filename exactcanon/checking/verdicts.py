"""The outcome of checking a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from exactcanon.checking.claims import Claim
from exactcanon.errors import InputError, listing, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import heading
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
        fails = claim.status == "wrong" or (
            claim.status == "truncated" and not self.allow_truncation
        )
        return "disagrees" if fails else "agrees"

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


def recognize(
    table: Layout, known: Mapping[str, str], mapped: Mapping[str, str]
) -> tuple[dict[str, str], tuple[str, ...]]:
    """Return our name for each column that is `known` or `mapped`, and the other columns."""
    own = {name: heading(name) for name in table.names}
    for theirs, ours in mapped.items():
        if heading(ours) not in known and heading(ours) != "ignore":
            choices = listing(dict.fromkeys(known.values()), 30)
            raise InputError(f"no claim is called {quoted(ours)}; use {choices}")
        own[table.resolve(theirs)] = heading(ours)
    names = {name: known[key] for name, key in own.items() if key in known}
    for ours in names.values():
        if len(rivals := [name for name in names if names[name] == ours]) > 1:
            raise InputError(f"the columns {listing(rivals)} both give {ours}; --map one to ignore")
    return names, tuple(name for name in table.names if name not in names)


def vocabulary(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Map each of our names, and its space-separated synonyms, to that name."""
    return {heading(x): name for name, more in synonyms.items() for x in (name, *more.split())}
