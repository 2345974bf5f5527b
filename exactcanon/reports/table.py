"""The one table model that every format is written from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

from exactcanon.formats.documents.values import Document


@dataclass(frozen=True)
class Column:
    """A heading and how its numbers are shown.

    Attributes:
        style: `text`; `auto` for a fraction if it is short and else a decimal; `decimal`; `whole`,
            for integers of any length; `distinct`, with the digits that tell the values apart;
            `exact`, blank if that is long; or `factors`, for a spectrum.
        nested: A label that repeats the one above is left blank, except in CSV.
    """

    name: str
    style: str = "text"
    nested: bool = False


@dataclass(frozen=True)
class Table:
    """Cells are text, exact numbers, spectra, or None for a blank."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Report:
    """What a result shows. Each part is made only if the format needs it.

    Attributes:
        main: The one table for CSV and DataFrames, if it is not the first of `tables`.
        digits: The significant digits of a decimal, unless the user says.
        notes: Remarks on the whole result, which follow the last table and are `notes` in JSON.
    """

    tables: Callable[[], list[Table]]
    document: Callable[[], Document]
    main: Callable[[], Table] | None = None
    digits: int = 4
    notes: Sequence[str] = ()

    def main_table(self) -> Table:
        return self.main() if self.main else self.tables()[0]


@singledispatch
def report_on(result: object) -> Report:
    """Return the report on a result. Each module of reports registers the types that it shows."""
    raise NotImplementedError(f"no report is registered for {type(result).__name__}")


def columns(style: str, *names: str) -> list[Column]:
    return [Column(name, style) for name in names]


def some(names: Sequence[Any], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more
