"""Checking printed or stored figures against exact ones."""

import codecs
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from exactcanon.arguments import texts
from exactcanon.checking import stored
from exactcanon.checking.anova import squares
from exactcanon.checking.anova.analysis import Analysis
from exactcanon.checking.extrep_claims import check_extrep
from exactcanon.checking.headings import key
from exactcanon.checking.jobs import Job, OnAnatomy, OnDesigns, OnResponse
from exactcanon.checking.renaming import renamed
from exactcanon.checking.verdicts import Verification
from exactcanon.errors import InputError, at, listing, warn
from exactcanon.information.design import Design
from exactcanon.information.model import Model
from exactcanon.linear.estimable import type_numbers
from exactcanon.model.containers import is_table
from exactcanon.model.formula import parse
from exactcanon.model.layout import Layout
from exactcanon.reading import designs, source, tables
from exactcanon.reading.models import read_under, with_model
from exactcanon.reading.options import Options
from exactcanon.reading.printouts.drafts import Printed
from exactcanon.reading.printouts.files import read_tables
from exactcanon.reading.printouts.tables import Printout, read_printout, text_rows

_OF_LAYOUT = ("grid", "block", "treatment", "blocks_in", "cyclic", "bipartite")


def verify(
    table: Any,
    *,
    headings: Mapping[str, str] | None = None,
    allow_truncation: bool = False,
    layout: Any = None,
    formulae: str | Sequence[str] = (),
    covariates: Iterable[str] = (),
    type: int | str | None = None,
    strata: str | None = None,
    by_degree: bool = False,
    random: Iterable[str] = (),
    **options: Any,
) -> Verification:
    """Judge each figure of a table exactly, at the precision printed. See notes/verifying.md.

    Args:
        table: A file, or a DataFrame or mapping of columns of text. It has one design a row, or is
            ext-rep XML, or with `layout` is a printout.
        headings: Our name for some of the table's columns, such as `{"E": "A"}`; and with
            `formulae`, the layout's name for words in the labels of its rows.
        allow_truncation: Let a figure agree that was cut off instead of rounded.
        layout: A file, DataFrame or mapping. It and the arguments after it are as for `anatomy`
            or, if the formula has a response, `anova`. With no formula, a design or a file of them.
        options: As for `read_layout`; and for a layout of designs, as for `read_designs`.

    Example:
        >>> table = {"v": ["7"], "initial_blocks": ["0 1 3"], "A": ["0.777"]}
        >>> claim = verify(table).rows[0].claims[0]
        >>> claim.status, claim.right
        ('truncated', '0.778')
    """
    mapped, listed, numeric = headings or {}, texts(formulae), tuple(texts(covariates))
    model = Model(**{x.name: options.pop(x.name) for x in fields(Model) if x.name in options})
    of_layout = Options(**{name: options.pop(name) for name in _OF_LAYOUT if name in options})
    if listed and layout is None:
        raise InputError("an ANOVA table is checked against both a layout and its formulae")
    if (model and (listed or layout is None)) or (layout is None and of_layout != Options()):
        raise InputError(
            "the options of design are for its report, with --layout and no --formula; "
            "a table of designs has them as columns"
        )
    if not listed:
        given = _designs(layout, of_layout, replace(model, covariates=numeric))
        job: Job = OnDesigns(mapped, designs.folder_of(table), given)
    else:
        data = Layout.of(layout) if _in_memory(layout) else tables.read_table(layout, of_layout)
        terms = tuple(texts(random))
        if len(listed) == 1 and parse(listed[0], strata=True).response is not None:
            analysis = Analysis(listed[0], data, numeric, by_degree, strata, terms)
            job = OnResponse(mapped, analysis, type_numbers(type)[0] if type else None)
        else:
            job = OnAnatomy(mapped, listed, data, numeric, by_degree, terms)
    unused = {"--type": type, "--strata": strata, "--random": not listed and texts(random)}
    if not isinstance(job, OnResponse) and (names := [x for x in unused if unused[x]]):
        warn(f"without a --formula that has a response, there is no use for {' or '.join(names)}")
    result = _checked(table, Options(**options), job, layout is not None)
    rows = tuple(replace(x, allow_truncation=True) if allow_truncation else x for x in result.rows)
    if all(row.word(claim) == "unchecked" for row in rows for claim in row.claims):
        problems = [row.error or next((c.note for c in row.claims if c.note), None) for row in rows]
        reason = next(filter(None, problems), "it has no figure that we know")
        ignored = (
            f"; --map can name the columns {listing(result.ignored)}" if result.ignored else ""
        )
        raise InputError(f"there is nothing to check: {reason}{ignored}")
    return replace(result, rows=rows)


def _in_memory(table: Any) -> bool:
    return isinstance(table, Layout) or is_table(table)


def _designs(layout: Any, options: Options, model: Model) -> list[Design]:
    if layout is None:
        return []
    if isinstance(layout, Design):
        return [with_model(layout, model)]
    if _in_memory(layout):
        raise InputError("an ANOVA table is checked against both a layout and its formulae")
    try:
        return list(read_under(layout, options, model))
    except InputError as error:
        if model or options != Options() or "--treatment" not in str(error):
            raise
        raise InputError(f"{error}; or for an ANOVA table give --formula") from None


def _checked(table: Any, options: Options, job: Job, printout: bool) -> Verification:
    if _in_memory(table):
        held = Layout.of(table)
        cells = (x for name in held.names for x in held.cells(name))
        floats = any(isinstance(x, float | np.floating) and x == x for x in cells)
        found = Printout((Printed(held),), stored=floats)
    else:
        with at(source.name_of(table)):
            is_xml, chunks = designs.sniff(table)
            if is_xml and not printout:
                return check_extrep(chunks)
            data = source.gather(chunks)
            if printout and re.match(rb'\s*\{\s*"', data.removeprefix(codecs.BOM_UTF8)):
                document = stored.load(source.decode(data, options.encoding))
                return stored.check_document(document, job.document(document))
            try:
                found = read_tables(data, source.name_of(table), options, job.holds, printout)
            except InputError:
                if printout or not _has_sums_of_squares(data):
                    raise
                raise InputError(
                    "this is an ANOVA table; give its data and model with --layout and --formula"
                ) from None
    if not isinstance(job, OnDesigns):
        found, headings = renamed(found, job.headings)
        job = replace(job, headings=headings)
    return job.run(found)


def _has_sums_of_squares(data: bytes) -> bool:
    with suppress(InputError):
        rows = text_rows(data.decode(errors="replace"))
        found = read_printout(rows, squares.holds, Options()).tables
        return any(key(name) == "df" for printed in found for name in printed.table.names)
    return False
