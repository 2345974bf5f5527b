"""A file as it was read, with its account, for the user to check."""

import re
from dataclasses import dataclass, replace

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, at, held_notes, held_warnings
from exactcanon.model.layout import Layout
from exactcanon.reading import designs, slips, source, tables
from exactcanon.reading.account import Account
from exactcanon.reading.blocklists import ListReading
from exactcanon.reading.carriers.page import Page
from exactcanon.reading.decision import Unsure
from exactcanon.reading.forms.fieldbooks import FieldBook, block_columns
from exactcanon.reading.options import Options
from exactcanon.reading.source import File

_HEADING = re.compile(r"\(column |(?![(\[{]|[0-9]+ \(column).*[^\W\d]")


@dataclass(frozen=True)
class Shown:
    """Designs, a layout, or for a field book both.

    Attributes:
        remarks: The inferences and doubts of every stage.
    """

    name: str
    account: Account
    designs: tuple[BlockDesign, ...] = ()
    layout: Layout | None = None
    treatment: str | None = None
    block: tuple[str, ...] = ()
    slips: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


def read_shown(file: File, options: Options) -> Shown:
    """Read a file as `design` does, or if it is a table but no design, as `anova` does."""
    with at(source.name_of(file)), held_warnings() as warnings, held_notes() as notes:
        content = designs.opened(file, options)
        try:
            shown = _as_designs(content, file, options)
        except InputError as refusal:
            if not isinstance(content, Page) or options.block or options.treatment:
                raise
            shown = _as_table(content, designs.short_name(file), options, refusal)
    remarks = dict.fromkeys([*shown.account.remarks(), *warnings, *notes])
    return replace(shown, remarks=tuple(remarks))


def _as_designs(content: designs.Records | Page, file: File, options: Options) -> Shown:
    name = designs.short_name(file)
    reading: designs.Reading
    if isinstance(content, Page):
        reading = designs.read_page(content, file, options, "sought" if options.grid else "needed")
    else:
        reading = content
    found: tuple[BlockDesign, ...] = ()
    if not isinstance(reading, FieldBook) or reading.block:
        found = tuple(designs.built(designs.records_of(reading, name, options), name))
    lines = reading.lines if isinstance(reading, ListReading) and options.cyclic is None else ()
    odd = [
        slip if len(found) == 1 else f"in {design.id}, {slip}"
        for design in found
        for slip in slips.in_design(design, lines)
    ]
    if not isinstance(reading, FieldBook):
        return Shown(name, reading.account, found, slips=tuple(odd))
    layout, counted = reading.layout, (reading.treatment, *reading.block) if found else ()
    odd += slips.in_layout(layout, [x for x in layout.names if x not in counted])
    return Shown(name, reading.account, found, layout, reading.treatment, reading.block, tuple(odd))


def _as_table(page: Page, name: str, options: Options, refusal: InputError) -> Shown:
    """If the file has no header of words either, the reason why it is no design stands."""
    try:
        reading = tables.read_data(page, options)
    except InputError as fault:
        raise InputError(f"as a design, {refusal}; as a table, {fault}") from None
    layout = reading.layout
    if len(layout.names) < 2 or not all(_HEADING.match(column) for column in layout.names):
        raise refusal
    if isinstance(refusal, Unsure) and block_columns(layout):
        reading.account.doubts.append(f"as a block design it is refused: {refusal}")
    odd = tuple(slips.in_layout(layout, layout.names))
    return Shown(name, reading.account, layout=layout, slips=odd)
