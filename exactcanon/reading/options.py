"""The options for reading a file. The command line imports this before it knows its job."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactcanon.errors import InputError


@dataclass(frozen=True)
class Options:
    """What settles an ambiguous file. notes/files.md describes each."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    skip: int | None = None
    missing: Sequence[str] = ("NA", ".", "#N/A", "NaN")
    grid: bool = False
    block: Sequence[str] = ()
    treatment: str | None = None
    blocks_in: str | None = None
    cyclic: int | None = None

    def __post_init__(self) -> None:
        for name, choices in (("decimal", ("point", "comma")), ("blocks_in", ("rows", "columns"))):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} must be {' or '.join(map(repr, choices))}")
        for name in ("missing", "block"):
            if isinstance(getattr(self, name), str):
                object.__setattr__(self, name, (getattr(self, name),))
