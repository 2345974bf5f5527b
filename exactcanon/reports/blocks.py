"""Reports on block designs."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.variances import CanonicalVariances, PairwiseVariances
from exactcanon.formats.documents import designs as documents
from exactcanon.formats.documents.values import Document
from exactcanon.progress import track
from exactcanon.reports.anatomy import values_table
from exactcanon.reports.table import Column, Report, Table, columns, plural, report_on, some

_LISTED = 30  # distinct values; a longer list is left to JSON


def _range(values: Sequence[int]) -> str:
    return str(values[0]) if min(values) == max(values) else f"{min(values)} to {max(values)}"


def _criteria(design: BlockDesign, full: bool) -> Iterator[tuple[str, Any]]:
    yield from (("A", design.a), ("D", design.d), ("E", design.e))
    if full:
        yield "MV", design.mv
    yield "Upper bound on A, binary designs", design.a_bounds.binary
    yield "Upper bound on A, resolvable designs", design.a_bounds.resolvable
    if full:
        canonical, pairwise = design.canonical_variances, design.pairwise_variances
        yield "phi_0, sum of log canonical variances", canonical.phi_0
        yield "phi_1, their mean", canonical.phi_1
        yield "phi_2, their mean square", canonical.phi_2
        for count, value in enumerate(canonical.e_criteria[:3], 1):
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


def _description(design: BlockDesign, full: bool) -> Iterator[str]:
    if len(design.components) > 1:
        yield f"The design is disconnected, with {len(design.components)} components."
        for number, members in enumerate(design.components, 1):
            yield f"Component {number}: {', '.join(map(str, members))}"
        if unused := [x for x, r in zip(design.treatments, design.replications) if not r]:
            yield f"In no block, so each counts as an efficiency factor of 0: {some(unused)}"
    if full:
        found = design.indicators
        qualities = {
            "connected": found.connected,
            "binary": found.binary,
            "equireplicate": found.equireplicate,
            "of constant block size": found.constant_blocksize,
            "free of repeated blocks": not found.repeated_blocks,
            "pairwise balanced"
            + f" (lambda = {found.concurrence})" * found.pairwise_balanced: found.pairwise_balanced,
            "variance balanced": found.variance_balanced,
            "efficiency balanced": found.efficiency_balanced,
        }
        for flag, verb in ((True, "It is"), (False, "It is not")):
            if listed := [name for name, holds in qualities.items() if holds == flag]:
                yield f"{verb}: {', '.join(listed)}."


def _canonical_table(variances: CanonicalVariances) -> Table:
    table = values_table("Canonical variances", variances.finite)
    infinite = [(math.inf, variances.infinite, None)] * bool(variances.infinite)
    return Table(table.title, table.columns, [*table.rows, *infinite])


def _pairwise_table(variances: PairwiseVariances) -> Table:
    rows: list[tuple[Any, int]] = list(variances.distribution.items())
    rows += [("not estimable", variances.inestimable)] * bool(variances.inestimable)
    return Table("Pairwise variances", [Column("Value", "distinct"), Column("Pairs", "auto")], rows)


def _one(design: BlockDesign, full: bool) -> list[Table]:
    sizes = f"r = {_range(design.replications)}, k = {_range(design.block_sizes)}"
    title = f"{design.id or 'Block design'}: v = {design.v}, b = {design.b}, {sizes}"
    heads = [Column("Criterion"), Column("Value", "decimal"), Column("Exactly", "exact")]
    rows = [
        (name, value, None if isinstance(value, int | float) else value)
        for name, value in _criteria(design, full)
        if value is not None
    ]
    found = [Table(title, heads, rows, list(_description(design, full)))]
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
    names = ["a", "d", "e"] + ["mv"] * mv
    heads = [Column("id"), *columns("auto", "v", "b", "n", "components", *map(str.upper, names))]
    rows = []
    for x in track(designs, "designs"):
        whole = isinstance(x, BlockDesign)
        counts = (sum(x.block_sizes), len(x.components)) if whole else (x.plots, x.components)
        rows.append(
            [x.id, x.v, x.b, *counts, *(getattr(x, n) for n in names), x.efficiency_factors]
        )
    return Table(title, [*heads, Column("efficiency_factors", "factors")], rows)


def designs(listed: Sequence[BlockDesign], full: bool = True) -> Report:
    def tables() -> list[Table]:
        if len(listed) == 1:
            return _one(listed[0], full)
        table = overview(listed, full, plural(len(listed), "design"))
        parts = [
            f"Components of {x.id}: " + " | ".join(" ".join(map(str, c)) for c in x.components)
            for x in listed
            if len(x.components) > 1
        ]
        notes = [*parts, "For all the properties of one design give --id, or use JSON."]
        return [Table(table.title, table.columns, table.rows, notes)]

    def document() -> Document:
        return {
            "designs": list(
                map(documents.design if full else documents.efficiency, track(listed, "designs"))
            )
        }

    return Report(tables, document, lambda: overview(listed, full), 6)


@report_on.register
def design(result: BlockDesign) -> Report:
    return designs([result])


@report_on.register
def canonical_variances(result: CanonicalVariances) -> Report:
    return Report(lambda: [_canonical_table(result)], lambda: documents.canonical_variances(result))


@report_on.register
def pairwise_variances(result: PairwiseVariances) -> Report:
    return Report(lambda: [_pairwise_table(result)], lambda: documents.pairwise_variances(result))
