"""Computing the lines of a survey's results."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue import batch
from exactcanon.catalogue.request import BLOCKS_ONLY, Request
from exactcanon.errors import InputError, LimitError, held_notes, held_warnings
from exactcanon.exact import small
from exactcanon.formats.documents import designs as documents
from exactcanon.formats.documents.values import (
    FORMAT,
    Document,
    compact,
    efficiency_figures,
    fraction,
    variance_figures,
)
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.symmetry.canonical import concurrence_form, design_form
from exactcanon.symmetry.reasons import unexplained

_REMEMBERED = 4096
_known: dict[small.Roots, str] = {}  # a catalogue has the same polynomial many times over


def _plain(value: object) -> object:
    return [value.start, value.stop] if isinstance(value, range) else str(value)


_spell = json.JSONEncoder(default=_plain, check_circular=False).encode


def fingerprint(record: Record[Design]) -> str:
    """Identify the input behind a line, so that a resumed run can tell that it is the same."""
    return hashlib.sha256(_spell([record.id, record.arguments]).encode()).hexdigest()[:24]


def _members(document: Document) -> str:
    """Return JSON without its braces, so that the text of a line's parts can be kept and joined."""
    return compact(document)[1:-1]


def compute(records: list[Record[Design]], request: Request) -> list[str]:
    """Return a line for each record. This is all that a worker runs."""
    with held_notes(), held_warnings() as held:
        drafts = [_Draft(record) for record in records]
        for draft in drafts:
            try:
                draft.design = draft.record.design()
            except (InputError, LimitError) as error:
                draft.fail(error)
            draft.take(held)
        plots = [x.design._plots if isinstance(x.design, BlockDesign) else None for x in drafts]
        spectra = batch.spectra(plots, request.variances)
        texts = _texts({roots for pair in spectra for roots in pair if roots})
        for draft, (factors, variances) in zip(drafts, spectra):
            try:
                if draft.design is not None:
                    draft.parts = _parts(
                        draft.design, request, texts.get(factors), texts.get(variances)
                    )
            except (InputError, LimitError) as error:
                draft.fail(error)
            draft.take(held)
    return [draft.line() for draft in drafts]


@dataclass
class _Draft:
    """A line on its way."""

    record: Record[Design]
    design: Design | None = None
    parts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fail(self, error: Exception) -> None:
        self.parts = [_members({"format": FORMAT, "id": self.record.id, "error": str(error)})]

    def take(self, held: list[str]) -> None:
        self.warnings += held
        held.clear()

    def line(self) -> str:
        tail: Document = {"warnings": self.warnings} if self.warnings else {}
        tail["input"] = fingerprint(self.record)
        return "{" + ",".join([*self.parts, _members(tail)]) + "}\n"


def _texts(wanted: set[small.Roots]) -> dict[small.Roots | None, str]:
    """Return the figures of those spectra that the fast path can prove."""
    result: dict[small.Roots | None, str] = {x: text for x in wanted if (text := _known.get(x))}
    new = [roots for roots in wanted if roots not in result]
    if len(_known) > _REMEMBERED:
        _known.clear()
    for roots, values in zip(new, small.spectra(new)):
        if values is not None:
            if roots.reciprocals:
                figures = variance_figures(values, connected=not roots.zeros)
            else:
                figures = efficiency_figures(values)
            result[roots] = _known[roots] = _members(figures)
    return result


def _parts(
    design: Design, request: Request, figures: str | None, variances: str | None
) -> list[str]:
    """Return the parts of a line, given those that the fast path has made."""
    head: Document = {"format": FORMAT}
    if figures and not design.model.controls:
        parts = [_members(head | documents.outline(design)), figures]
    else:
        parts = [_members(head | documents.efficiency(design))]
    if variances:
        parts.append(variances)
    elif request.variances:
        found = design.canonical_variances
        parts.append(_members(variance_figures(found.finite, connected=not found.infinite)))
    if extras := _extras(design, request):
        parts.append(_members(extras))
    return parts


def _extras(design: Design, request: Request) -> Document:
    result: Document = {"mv": fraction(design.mv)} if request.mv else {}
    if request.forms or request.unexplained:
        if not isinstance(design, BlockDesign) or design.model.controls:
            raise InputError(BLOCKS_ONLY)
        if request.forms:
            result["form"] = design_form(design).decode("latin-1")
            result["concurrence_form"] = concurrence_form(design).decode("latin-1")
        if request.unexplained:
            result["unexplained"] = unexplained(design)
    return result


def first_of_each(batches: Iterable[list[str]], seen: dict[str, str]) -> Iterator[list[str]]:
    """Replace the line of a design that is isomorphic to an earlier one by a line that says so.

    Args:
        seen: The id of the first design with each canonical form so far; it is added to.
    """

    def sift(text: str) -> str:
        line = json.loads(text)
        if (form := line.get("form")) in seen:
            copy = {"duplicate": line["id"], "of": seen[form], "input": line["input"]}
            return compact({"format": FORMAT} | copy) + "\n"
        if form is not None:
            seen[form] = line["id"]
        return text

    return (list(map(sift, lines)) for lines in batches)
