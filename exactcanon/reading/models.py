"""Designs under a model, from any file."""

import copy
import functools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.plots import Plots
from exactcanon.errors import InputError, at, listing
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.information.model import Model
from exactcanon.information.terms import with_default
from exactcanon.model.formula import parse, spell
from exactcanon.model.layout import Layout
from exactcanon.reading import designs, source
from exactcanon.reading.options import Options
from exactcanon.reading.source import File

_PLAN = ["Row", "Column"]


def model_records(file: File, options: Options, model: Model) -> Iterator[Record[Design]]:
    """Yield a record for each design in a file, with the file's own terms if none are given."""
    if options.block and model.eliminate is not None:
        columns = {name.casefold() for name in parse(model.eliminate).columns}
        if absent := [name for name in options.block if name.casefold() not in columns]:
            raise InputError(
                f"--eliminate lists every term, but lacks {listing(absent)}; "
                "add it there, or leave out --block"
            )
    if not model and (options.block or not options.grid):
        yield from designs.records(file, options)
        return
    named = model.eliminate is not None or model.carryover is not None
    for found in designs.layouts(file, options, seek_blocks=not named):
        if isinstance(found, Record):
            yield under_model(found, model)
            continue
        if found.block:
            terms = ["/".join(spell([name]) for name in found.block)]
        elif options.grid:
            terms = _PLAN
        elif named:
            terms = []
        else:
            raise InputError(
                f"give --block or --eliminate; the columns are {listing(found.layout.names)}"
            )
        yield record_of(_from_layout(found.layout, found.treatment, terms, model), found.id)


def _from_layout(layout: Layout, treatment: str, terms: list[str], model: Model) -> Design:
    return _simplest(Design(layout, treatment, **vars(with_default(model, terms))))


def read_under(file: File, options: Options, model: Model) -> Iterator[Design]:
    """Yield the designs in a file."""
    with at(source.name_of(file)):
        yield from designs.built(model_records(file, options, model), designs.short_name(file))


def plan_design(rows: Sequence[Sequence[Hashable | None]], model: Model) -> Design:
    """Make the design of a row-column plan with no headings. None or "" is a hole."""
    plots = [
        (r, c, label)
        for r, row in enumerate(rows, 1)
        for c, label in enumerate(row, 1)
        if label not in (None, "")
    ]
    if not plots:
        raise InputError("the plan has no plots")
    layout = Layout(dict(zip(("Row", "Column", "treatment"), zip(*plots))))
    return _from_layout(layout, "treatment", _PLAN, model)


def with_model(design: Design, model: Model) -> Design:
    """Apply a model to a list of blocks, which has the one term Block."""
    if not model:
        return design
    if not isinstance(design, BlockDesign):
        raise InputError("the design has a model of its own already")
    model = with_default(model, ["Block"])
    named = [*parse(str(model.eliminate)).columns, *model.covariates]
    if absent := [name for name in named if name.casefold() not in ("block", "treatment")]:
        raise InputError(
            f"it was read as a list of blocks, whose one term is Block, not {listing(absent)}; "
            "for a layout give --treatment, and for a plan --grid"
        )
    plots = [(number, x) for number, block in enumerate(design.blocks, 1) for x in block]
    layout = dict(zip(("Block", "treatment"), zip(*plots)))
    return _simplest(Design(layout, **vars(model), treatments=design.treatments, id=design.id))


def under_model(record: Record[Design], model: Model) -> Record[Design]:
    """Return the record of `with_model`, which is not built until it is asked for."""
    if not model or record.error is not None:
        return record
    return Record(record.id, (record.arguments, model), functools.partial(_built, record.build))


def _built(build: Callable[..., Design], arguments: tuple[Any, ...], model: Model) -> Design:
    return with_model(build(*arguments), model)


def record_of(design: Design, id: str) -> Record[Design]:
    """Return the record of a design that is already built."""
    return Record(id, (_Built(design),), _Built.copy)


@dataclass(frozen=True)
class _Built:
    """A record's argument. Its text determines the design, for a survey to know it again."""

    design: Design

    def copy(self) -> Design:
        return copy.copy(self.design)

    def __str__(self) -> str:
        return repr(self.design._key())


def _simplest(design: Design) -> Design:
    """Where the model comes to one fixed factor, return the block design, which has more to say."""
    terms = design._terms
    blocks = terms.blocks()
    if (
        blocks is None
        or blocks.ratio
        or design.model.symbol
        or terms.treatments.weights is not None
    ):
        return design
    labels = design.treatments
    plots = Plots(terms.treatments.codes, blocks.columns.codes, design.v, blocks.columns.count)
    listed = [[labels[x] for x in block] for block in plots.listed()]
    result = BlockDesign(listed, labels, id=design.id)
    result._model = design.model
    return result
