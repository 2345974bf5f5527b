"""One design's result in a survey: computing it as a line of JSON, and reading that back."""

import hashlib
import json
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue import batch
from exactcanon.catalogue.batch import compact
from exactcanon.errors import InputError, LimitError, held_warnings
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.rational import rational
from exactcanon.exact.spectrum import Eigenvalue, Spectrum
from exactcanon.formats.documents import designs as documents
from exactcanon.formats.documents.values import FORMAT, Document, fraction, load_spectrum
from exactcanon.formats.records import Record


def _plain(value: Any) -> Any:
    return [value.start, value.stop] if isinstance(value, range) else str(value)


_spell = json.JSONEncoder(default=_plain, check_circular=False).encode


def fingerprint(record: Record) -> str:
    """Identify the input behind a line, so that a resumed run can tell that it is the same."""
    return hashlib.sha256(_spell([record.id, record.arguments]).encode()).hexdigest()[:24]


def compute(records: list[Record], mv: bool) -> list[str]:
    """Return a line for each record. This is all that a worker runs."""
    designs: list[BlockDesign | str] = []
    notes = []
    with held_warnings() as held:
        for record in records:
            try:
                designs.append(record.design())
            except (InputError, LimitError) as error:
                designs.append(str(error))
            notes.append({"warnings": list(held)} if held else {})
            held.clear()
    quick = iter(batch.figures([x._plots for x in designs if isinstance(x, BlockDesign)]))
    lines = []
    for record, design, note in zip(records, designs, notes):
        head: Document = {"format": FORMAT, "id": record.id}
        tail: Document = {**note, "input": fingerprint(record)}
        try:
            if isinstance(design, str):
                raise InputError(design)
            figures = next(quick) or compact(documents.figures(design))[1:-1]
            tail = {"mv": fraction(design.mv), **tail} if mv else tail
            head |= documents.outline(design)
            lines.append(f"{compact(head)[:-1]},{figures},{compact(tail)[1:]}\n")
        except (InputError, LimitError) as error:
            lines.append(compact(head | {"error": str(error)} | tail) + "\n")
    return lines


@dataclass(frozen=True)
class Entry:
    """A design's result, with the attributes of `BlockDesign` that a survey keeps.

    If `error` is not None the design could not be read, and asking for a figure raises that error.
    """

    id: str
    error: str | None
    _line: Document = field(repr=False, hash=False)

    @staticmethod
    def of(line: Document) -> "Entry":
        return Entry(line["id"], line.get("error"), line)

    def _get(self, key: str) -> Any:
        if self.error is not None:
            raise InputError(f"design {self.id!r} has no result: {self.error}")
        return self._line[key]

    @property
    def v(self) -> int:
        return int(self._get("v"))

    @property
    def b(self) -> int:
        return int(self._get("b"))

    @property
    def plots(self) -> int:
        return int(self._get("plots"))

    @property
    def components(self) -> int:
        """How many there are."""
        return int(self._get("components"))

    @cached_property
    def efficiency_factors(self) -> Spectrum:
        return load_spectrum(self._get("efficiency_factors"))

    @cached_property
    def a(self) -> Fraction:
        return rational(self._get("a"))

    @cached_property
    def d_powered(self) -> Fraction:
        return rational(self._get("d_powered"))

    @property
    def d(self) -> Eigenvalue:
        return rational_root(self.d_powered, self.v - 1)

    @cached_property
    def e(self) -> Eigenvalue:
        return self.efficiency_factors.min()

    @cached_property
    def mv(self) -> Fraction | None:
        """None unless the survey was asked for it."""
        return rational(self._line["mv"]) if "mv" in self._line else None
