"""From any result to any format."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from exactcanon import limits
from exactcanon.blocks.constructions import whole_number
from exactcanon.errors import InputError, listing, quoted
from exactcanon.files import documents
from exactcanon.reports import anatomy, blocks, checks, formats, linear, surveys
from exactcanon.reports.numbers import Spelling
from exactcanon.reports.table import Report

if TYPE_CHECKING:
    from pandas import DataFrame

_BUILDERS: dict[str, Callable[[Any], Report]] = {
    "Spectrum": anatomy.spectrum,
    "Structure": anatomy.structure,
    "Joint": anatomy.joint,
    "Eigenvectors": anatomy.eigenvectors,
    "Anatomy": anatomy.anatomy,
    "BlockDesign": lambda design: blocks.designs([design]),
    "CanonicalVariances": blocks.canonical_variances,
    "PairwiseVariances": blocks.pairwise_variances,
    "Anova": linear.anova,
    "StratifiedAnova": linear.strata,
    "Hypothesis": linear.hypothesis,
    "Estimable": linear.estimable,
    "Verification": checks.verification,
    "Comparison": checks.comparison,
    "Separation": checks.separation,
    "Survey": surveys.survey,
    "Summary": surveys.summary,
}


def report_on(result: object) -> Report:
    if isinstance(result, Report):
        return result
    return next(_BUILDERS[k.__name__] for k in type(result).__mro__ if k.__name__ in _BUILDERS)(
        result
    )


def render(result: object, format: str, digits: int | None, exact: bool) -> str:
    report = report_on(result)
    if digits is not None:
        limits.check("EXPONENT", whole_number(digits, "digits", 1), "the number of digits")
    spelling = Spelling(digits or report.digits, digits is not None, exact)
    if format == "json":
        return documents.dumps(report.document())
    if format == "csv":  # a spreadsheet would take 3/4 for a date
        return formats.comma_separated(report.main_table(), Spelling(digits or 15, True, exact))
    if format not in formats.WRITERS:
        raise InputError(
            f"the format is {quoted(format)}; use {listing([*formats.WRITERS, 'csv', 'json'])}"
        )
    return "\n".join(formats.WRITERS[format](table, spelling) for table in report.tables())


def frame(result: object) -> DataFrame:
    from pandas import DataFrame

    table = report_on(result).main_table()
    result = DataFrame(list(table.rows), columns=[c.name for c in table.columns], dtype=object)
    for index, cells in enumerate(zip(*table.rows)):
        if all(type(cell) is int for cell in cells):
            result.isetitem(index, result.iloc[:, index].infer_objects())  # type: ignore[arg-type]
    return result
