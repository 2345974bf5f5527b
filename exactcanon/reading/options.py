"""The options for reading a file. The command line imports this before it knows its job."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from exactcanon.arguments import whole_number
from exactcanon.errors import InputError, listing

FORMS = ("plain", "numbered", "wrapped", "side-by-side", "tuples", "incidence")
_CHOICES = {"decimal": ("point", "comma"), "blocks_in": ("rows", "columns"), "form": FORMS}


class TableOptions(TypedDict, total=False):
    """The keywords of every function that reads a table."""

    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | int | None
    skip: int | None
    missing: Sequence[str]
    grid: bool
    form: str | None


class DesignOptions(TableOptions, total=False):
    """The keywords of every function that reads designs."""

    block: Sequence[str]
    treatment: str | None
    blocks_in: str | None
    cyclic: int | None
    bipartite: int | None


@dataclass(frozen=True)
class Options:
    """What settles an ambiguous file. notes/files.md describes each."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    skip: int | None = None
    missing: Sequence[str] = ("NA", ".", "#N/A", "NaN", "<NA>")
    grid: bool = False
    block: Sequence[str] = ()
    treatment: str | None = None
    blocks_in: str | None = None
    cyclic: int | None = None
    bipartite: int | None = None
    form: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} must be one of {listing(choices)}")
        for name in ("missing", "block"):
            if isinstance(getattr(self, name), str):
                object.__setattr__(self, name, (getattr(self, name),))
        for name, least in (("skip", 0), ("bipartite", 2)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole_number(value, name, least))

    @property
    def literal(self) -> bool:
        """Whether every line and cell is to be taken as it stands."""
        return self.form == "plain"
