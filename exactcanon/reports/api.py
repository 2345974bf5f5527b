"""From any result to any format."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from exactcanon import limits
from exactcanon.arguments import whole_number
from exactcanon.errors import InputError, listing, quoted
from exactcanon.formats.documents.values import dumps
from exactcanon.reports import formats
from exactcanon.reports.numbers import Spelling
from exactcanon.reports.table import Report, report_on

if TYPE_CHECKING:
    from pandas import DataFrame


def render(result: object, format: str, digits: int | None, exact: bool) -> str:
    return spell(report_on(result), format, digits, exact)


def spell(report: Report, format: str, digits: int | None, exact: bool) -> str:
    if digits is not None:
        limits.check("EXPONENT", whole_number(digits, "digits", 1), "the number of digits")
    spelling = Spelling(digits or report.digits, digits is not None, exact)
    if format == "json":
        document = report.document()
        notes = [*document.get("notes", ()), *report.notes]
        return dumps(document | {"notes": notes} if notes else document)
    if format == "csv":  # a spreadsheet would take 3/4 for a date
        return formats.comma_separated(report.main_table(), Spelling(digits or 15, True, exact))
    if format not in formats.WRITERS:
        raise InputError(
            f"the format is {quoted(format)}; use {listing([*formats.WRITERS, 'csv', 'json'])}"
        )
    *tables, last = report.tables()
    tables.append(replace(last, notes=[*last.notes, *report.notes]))
    return "\n".join(formats.WRITERS[format](table, spelling) for table in tables)


def frame(result: object) -> DataFrame:
    from pandas import DataFrame

    table = report_on(result).main_table()
    result = DataFrame(list(table.rows), columns=[c.name for c in table.columns], dtype=object)
    for index, cells in enumerate(zip(*table.rows)):
        if all(type(cell) is int for cell in cells):
            result.isetitem(index, result.iloc[:, index].infer_objects())  # type: ignore[arg-type]
    return result
