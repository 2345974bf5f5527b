"""A table as the reader of a statistics package's file hands it back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from exactcanon import limits
from exactcanon.model.containers import is_missing
from exactcanon.reading.carriers.binary.stored import cell_text


@dataclass(frozen=True)
class Variable:
    """A column.

    Attributes:
        labels: The value label of each code, in the order of the codes.
        levels: The order of a factor's levels.
        absent: The codes that the file declares to be missing, and that `cells` has as None.
    """

    name: str
    cells: list[str | None]
    labels: Mapping[str, str] = field(default_factory=dict)
    levels: list[str] | None = None
    absent: tuple[str, ...] = ()


@dataclass(frozen=True)
class Frame:
    """A table, and the names of any columns that were left out since their cells are not single."""

    variables: list[Variable]
    left_out: tuple[str, ...] = ()


class Speller:
    """Turns a table's values into text, which may be far longer than they were in the file."""

    def __init__(self) -> None:
        self._size = 0

    def __call__(self, values: Iterable[object]) -> list[str | None]:
        cells = [None if is_missing(x) else cell_text(x) for x in values]
        self._size += sum(map(len, filter(None, cells)))
        limits.check("FILE_BYTES", self._size, "the size of the table as text, in characters,")
        return cells


def span(low: object, high: object) -> str:
    """Spell a range of missing codes."""
    return cell_text(low) if low == high else f"{cell_text(low)} to {cell_text(high)}"
