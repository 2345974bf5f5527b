"""Reports on designs."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import plural
from exactcanon.formats.documents import designs as documents
from exactcanon.formats.documents.values import Document
from exactcanon.information.design import Design
from exactcanon.information.variances import CanonicalVariances, PairwiseVariances
from exactcanon.progress import track
from exactcanon.reports import descriptions, ratios
from exactcanon.reports.anatomy import values_table
from exactcanon.reports.table import Column, Report, Table, columns, report_on

_LISTED = 30  # distinct values; a longer list is left to JSON


def _criteria(design: Design, full: bool) -> Iterator[tuple[str, Any]]:
    d, e = design.d, design.e  # A then comes from the spectrum, at no cost
    yield from (("A", design.a), ("D", d), ("E", e))
    if full:
        yield "MV", design.mv
    if isinstance(design, BlockDesign):
        yield "Upper bound on A, binary designs", design.a_bounds.binary
        yield "Upper bound on A, resolvable designs", design.a_bounds.resolvable
    if controls := design.controls:
        yield "Mean variance, test against control", controls.mean_variance
        yield "Largest variance, test against control", controls.max_variance
        yield "Mean variance between tests", controls.test_mean_variance
        yield "Largest variance between tests", controls.test_max_variance
    if full:
        canonical, pairwise = design.canonical_variances, design.pairwise_variances
        yield "phi_0, sum of log canonical variances", canonical.phi_0
        yield "phi_1, their mean", canonical.phi_1
        yield "phi_2, their mean square", canonical.phi_2
        for count, value in enumerate(canonical._sums(3), 1):
            yield (
                f"E_{count}, " + ("the largest" if count == 1 else f"sum of the {count} largest"),
                value,
            )
        yield "Largest over least canonical variance", canonical.ratio
        yield "Distinct canonical variances", canonical.distinct
        yield "Largest pairwise variance", pairwise.max
        yield "Largest over least pairwise variance", pairwise.ratio
        yield "Distinct pairwise variances", pairwise.distinct
        yield "Trace of C squared", design.trace_of_square


def _canonical_table(variances: CanonicalVariances) -> Table:
    table = values_table("Canonical variances", variances.finite)
    infinite = [(math.inf, variances.infinite, None)] if variances.infinite else []
    return Table(table.title, table.columns, [*table.rows, *infinite])


def _pairwise_table(variances: PairwiseVariances) -> Table:
    rows: list[tuple[Any, int]] = list(variances.distribution.items())
    if variances.inestimable:
        rows.append(("not estimable", variances.inestimable))
    return Table("Pairwise variances", [Column("Value", "distinct"), Column("Pairs", "auto")], rows)


def _one(design: Design, full: bool) -> list[Table]:
    heads = [Column("Criterion"), Column("Value", "decimal"), Column("Exactly", "exact")]
    rows = [
        (name, value, None if isinstance(value, int | float) else value)
        for name, value in _criteria(design, full)
        if value is not None
    ]
    said = [*descriptions.model(design), *descriptions.connection(design)]
    if full and isinstance(design, BlockDesign):
        said += descriptions.qualities(design.indicators)
    found = [Table(descriptions.title(design), heads, rows, said)]
    long: list[tuple[str, Any]] = []
    if len(design.efficiency_factors) <= _LISTED:
        found.append(values_table("Canonical efficiency factors", design.efficiency_factors))
    else:
        long.append(("Canonical efficiency factors", design.efficiency_factors))
    if full and design.canonical_variances.distinct <= _LISTED:
        found.append(_canonical_table(design.canonical_variances))
    elif full:
        long.append(("Finite canonical variances", design.canonical_variances.finite))
    if full and design.pairwise_variances.distinct <= _LISTED:
        found.append(_pairwise_table(design.pairwise_variances))
    if long:
        notes = ["JSON lists every value."]
        found.append(Table("", [Column("Spectrum"), Column("Values", "factors")], long, notes))
    return found


def overview(designs: Sequence[Any], mv: bool, title: str = "") -> Table:
    """Give a row to each design, or to each entry of a survey."""
    names = ["a", "d", "e", "mv"] if mv else ["a", "d", "e"]
    heads = [Column("id"), *columns("auto", "v", "b", "n", "components", *map(str.upper, names))]
    if controlled := any(isinstance(x, Design) and x.model.controls for x in designs):
        heads += columns("auto", "control_mean_variance", "control_max_variance")
    rows = []
    for x in track(designs, "designs"):
        factors = x.efficiency_factors
        components = len(x.components) if isinstance(x, Design) else x.components
        row = [x.id, x.v, x.b, x.plots, components, *(getattr(x, n) for n in names)]
        if controlled:
            row += [x.controls.mean_variance, x.controls.max_variance]
        rows.append([*row, factors])
    return Table(title, [*heads, Column("efficiency_factors", "factors")], rows)


def designs(listed: Sequence[Design], full: bool = True) -> Report:
    if listed[0].model.symbol:
        return ratios.curves(listed)

    def tables() -> list[Table]:
        if len(listed) == 1:
            return _one(listed[0], full)
        table = overview(listed, full, plural(len(listed), "design"))
        parts = [
            f"Components of {x.id}: " + " | ".join(" ".join(map(str, c)) for c in x.components)
            for x in listed
            if len(x.components) > 1
        ]
        models = dict.fromkeys(line for x in listed for line in descriptions.model(x))
        notes = [*models, *parts, "For all the properties of one design give --id, or use JSON."]
        return [Table(table.title, table.columns, table.rows, notes)]

    def document() -> Document:
        return {
            "designs": list(
                map(documents.design if full else documents.efficiency, track(listed, "designs"))
            )
        }

    return Report(tables, document, lambda: overview(listed, full), 6)


@report_on.register
def design(result: Design) -> Report:
    return designs([result])


@report_on.register
def canonical_variances(result: CanonicalVariances) -> Report:
    return Report(lambda: [_canonical_table(result)], lambda: documents.canonical_variances(result))


@report_on.register
def pairwise_variances(result: PairwiseVariances) -> Report:
    return Report(lambda: [_pairwise_table(result)], lambda: documents.pairwise_variances(result))
