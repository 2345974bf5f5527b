"""Checking printed or stored figures against exact ones."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exactcanon.checking import anova_claims
from exactcanon.checking.design_claims import check_designs
from exactcanon.checking.extrep_claims import check_extrep
from exactcanon.checking.printouts import read_printout
from exactcanon.checking.verdicts import Verification
from exactcanon.decomposition.anatomy import anatomy
from exactcanon.errors import InputError, at, listing
from exactcanon.linear.anova import anova
from exactcanon.linear.estimable import type_numbers
from exactcanon.model.formula import parse
from exactcanon.model.layout import Layout
from exactcanon.reading import designs, source, tables, workbook
from exactcanon.reading.options import Options

_NO_ZEROS = "Cells stored as numbers keep no trailing zeros, so 0.750 was judged as 0.75."


def verify(
    table: Any,
    *,
    headings: Mapping[str, str] | None = None,
    allow_truncation: bool = False,
    layout: Any = None,
    formulae: str | Sequence[str] = (),
    covariates: Iterable[str] = (),
    type: int | None = None,
    strata: str | None = None,
    by_degree: bool = False,
    **options: Any,
) -> Verification:
    """Judge each figure of a table exactly, at the precision printed. See notes/verifying.md.

    Args:
        table: A file, or a DataFrame or mapping of columns of text. It has one design a row, or is
            ext-rep XML, or with `layout` and `formulae` is an ANOVA table.
        headings: Our name for some of the table's columns, such as `{"E": "A"}`.
        allow_truncation: Let a figure agree that was cut off instead of rounded.
        layout: A file, DataFrame or mapping. It and the arguments after it are as for `anatomy`
            or, if the formula has a response, `anova`.
        options: As for `read_layout`.

    Example:
        >>> table = {"v": ["7"], "initial_blocks": ["0 1 3"], "A": ["0.777"]}
        >>> claim = verify(table).rows[0].claims[0]
        >>> claim.status, claim.right
        ('truncated', '0.778')
    """
    reading, mapped = Options(**options), headings or {}
    listed = [formulae] if isinstance(formulae, str) else list(formulae)
    if (layout is None) != (not listed):
        raise InputError("an ANOVA table is checked against both a layout and its formulae")
    squares = len(listed) == 1 and parse(listed[0]).response is not None
    result, printed, rounded = _read(table, reading, squares)
    if printed is not None and layout is None:
        result = check_designs(printed, designs.folder_of(table), mapped)
    elif printed is not None:
        data = Layout.of(layout) if _in_memory(layout) else tables.read_table(layout, Options())
        model: dict[str, Any] = {"covariates": covariates, "by_degree": by_degree}
        if squares:
            (number,) = type_numbers(type or anova_claims.stated_type(printed) or 3)
            kinds = type if strata else [1, 2, 3, 4]
            fitted = anova(listed[0], data, type=kinds, strata=strata, **model)
            result = anova_claims.check_squares(printed, fitted, number, mapped)
        else:
            mean = any("Mean" in map(str, printed.cells(name)) for name in printed.names)
            skeleton = anatomy(listed, data, grand_mean=mean and "Mean" not in data.names, **model)
            result = anova_claims.check_skeleton(printed, skeleton, mapped)
    rows = tuple(replace(row, allow_truncation=allow_truncation) for row in result.rows)
    if all(row.word(claim) == "unchecked" for row in rows for claim in row.claims):
        problems = [row.error or next((c.note for c in row.claims if c.note), None) for row in rows]
        reason = next(filter(None, problems), "it has no figure that we know")
        ignored = f"; --map can name the columns {listing(result.ignored)}" * bool(result.ignored)
        raise InputError(f"there is nothing to check: {reason}{ignored}")
    return replace(result, rows=rows, notes=result.notes + (_NO_ZEROS,) * rounded)


def _in_memory(table: Any) -> bool:
    return isinstance(table, Layout) or hasattr(table, "keys")


def _read(table: Any, options: Options, squares: bool) -> tuple[Verification, Layout | None, bool]:
    """Check ext-rep as it streams by; return any other table, and if it lost trailing zeros."""
    if _in_memory(table):
        printed = Layout.of(table)
        cells = (x for name in printed.names for x in printed.cells(name))
        return Verification(()), printed, any(isinstance(x, float) and x == x for x in cells)
    with at(source.name_of(table)):
        is_xml, chunks = designs.sniff(table)
        if is_xml:
            return check_extrep(chunks), None, False
        data = source.gather(chunks)
        aligned = squares and not (workbook.is_workbook(data) or re.search(rb"[\t;|]|\S,\S", data))
        if aligned and (printout := read_printout(source.decode(data, options.encoding))):
            return Verification(()), printout, False
        found = tables.to_cells(data, options)
        return Verification(()), tables.to_layout(found, options), found.delimiter is None
