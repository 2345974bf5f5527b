"""Reports on spectra, structures, joint decompositions and anatomies."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.anatomy import Anatomy, Row, lineage
from exactcanon.decomposition.criteria import Criteria
from exactcanon.decomposition.eigenspaces import Eigenvectors
from exactcanon.decomposition.joint import Joint
from exactcanon.decomposition.structure import Structure
from exactcanon.errors import InputError
from exactcanon.exact.real import to_text
from exactcanon.exact.spectrum import Spectrum
from exactcanon.formats.documents import anatomy as documents
from exactcanon.formats.documents.values import Document
from exactcanon.formats.documents.values import spectrum as spectrum_document
from exactcanon.reports.table import Column, Report, Table, columns, report_on

_ALL = tuple(field.name for field in fields(Criteria))
_USUAL = ("aefficiency", "eefficiency", "order")
_HEADINGS = dict(zip(_ALL, ("A", "Mean", "Variance", "E", "Max", "Order", "df orthog")))
_BALANCE = {
    "orthogonal": "The design is orthogonal.",
    "first-order balanced": "The design is first-order balanced but not orthogonal.",
    "neither": "The design is neither orthogonal nor first-order balanced.",
}


def values_table(title: str, values: Spectrum) -> Table:
    degree = {x: len(factor.roots) for factor in values.factors for x in factor.roots}
    heads = [Column("Value", "distinct"), *columns("auto", "Multiplicity", "Degree")]
    return Table(title, heads, [(x, count, degree[x]) for x, count in values.items()])


@report_on.register
def spectrum(values: Spectrum) -> Report:
    return Report(
        lambda: [values_table("", values)], lambda: {"spectrum": spectrum_document(values)}
    )


def _criteria_columns(names: Sequence[str]) -> list[Column]:
    return [
        *columns("auto", *(_HEADINGS[n] for n in names)),
        Column("Efficiency factors", "factors"),
    ]


def _criteria_cells(holder: Row | Joint | Alias, names: Sequence[str]) -> list[Any]:
    if not holder.efficiency_factors:
        return [None] * (len(names) + 1)
    return [*(getattr(holder.criteria, name) for name in names), holder.efficiency_factors]


def _aliasing(title: str, lines: Sequence[Alias], names: Sequence[str]) -> list[Table]:
    within = any(line.within for line in lines)
    heads = [Column("Within", nested=True)] * within + [Column("Source", nested=True)]
    heads += [Column("Aliased with"), Column("df", "auto"), *_criteria_columns(names)]
    words = {"remaining": "(what remains)", "aliased": "(nothing remains)"}
    rows = [
        [x.within] * within + [x.source, x.alias or words[x.kind], x.df, *_criteria_cells(x, names)]
        for x in lines
    ]
    return [Table(title, heads, rows)] if rows else []


def _uncovered(result: Structure) -> list[str]:
    who = result.formula or "The first tier"
    return [f"{who} leaves {result.uncovered_df} of {result.units - 1} df uncovered."] * bool(
        result.uncovered_df
    )


@report_on.register
def structure(result: Structure) -> Report:
    def tables() -> list[Table]:
        heads = [Column("Source"), Column("Term"), Column("df", "auto")]
        rows = list(zip(result.sources, result.terms, result.df))
        first = Table(result.formula or "", heads, rows, _uncovered(result))
        return [first, *_aliasing("Aliasing", result.aliasing, _USUAL)]

    return Report(tables, lambda: documents.structure(result))


@report_on.register
def joint(result: Joint) -> Report:
    def tables() -> list[Table]:
        heads = [Column("Part"), Column("df", "auto"), *_criteria_columns(_ALL)]
        rows: list[list[Any]] = [
            ["Confounded", result.confounded.df, *_criteria_cells(result, _ALL)],
            ["Residual", result.residual.df, *[None] * (len(_ALL) + 1)],
        ]
        return [Table("", heads, rows)]

    return Report(tables, lambda: documents.joint(result))


def _vectors_table(title: str, spaces: Sequence[Eigenvectors]) -> Table:
    """Show rational eigenvectors as integers, and the others at unit length."""
    heads, data = [Column("Level")], list[Iterable[Any]]()
    for space in spaces:
        for value in space.values:
            rational = len(space.values) == 1
            data += space.basis.T.tolist() if rational else space.to_numpy(value).T.tolist()
            name = to_text(value, None if rational else 6)
            heads += columns("whole", *[name] * space.multiplicity)
    labels = [":".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in spaces[0].labels]
    return Table(title, heads, list(zip(labels, *data)))


@report_on.register
def eigenvectors(result: Eigenvectors) -> Report:
    return Report(lambda: [_vectors_table("", [result])], lambda: documents.eigenvectors(result))


def _skeleton(result: Anatomy, names: Sequence[str], random: Sequence[str] = ()) -> Table:
    count = len(result.structures)
    names = names if count > 1 else ()
    tiers = ["Stratum", "Source"] if count == 2 else [f"Source {n + 1}" for n in range(count)]
    heads = []
    for n, tier in enumerate(tiers if count > 1 else ["Source"]):
        df = "df" if n == count - 1 else f"df {n + 1}"
        heads += [Column(tier, nested=n < count - 1), Column(df, "auto", nested=n < count - 1)]
    shown: dict[tuple[str | None, ...], Row] = {}
    for row in result.rows:
        # An earlier tier's loss of information gets a line of its own, if later tiers split it.
        for r in lineage(row)[:-1]:
            if (
                r.sources[-1]
                and r.criteria
                and r.criteria.dforthog < r.df
                and r.joint is not row.joint
            ):
                shown[r.sources] = r
        shown[row.sources] = row
    rows = []
    for row in shown.values():
        cells: list[object] = [
            x
            for r in lineage(row)
            for x in ((r.sources[-1], r.df) if r.sources[-1] else (None, None))
        ]
        cells += [None] * (2 * count - len(cells))
        cells += _criteria_cells(row, names) if count > 1 else []
        rows.append(cells + [row.ems.get(term) for term in random])
    notes = [_BALANCE[result.balance]] * (count > 1) + _uncovered(result.structures[0])
    if any(row.pairwise != row.efficiency_factors for row in result.rows):
        notes.append("Each source is adjusted for those above it in its stratum.")
    title = " with ".join(s.formula for s in result.structures if s.formula)
    heads += _criteria_columns(names) if count > 1 else []
    return Table(title, heads + columns("auto", *(f"EMS {term}" for term in random)), rows, notes)


def _random_terms(result: Anatomy) -> list[str]:
    return list(result.rows[0].ems) if result.rows else []


def _expectations(result: Anatomy) -> list[Table]:
    if not (terms := _random_terms(result)):
        return []
    heads = [Column("Line"), *columns("auto", "df", *terms), Column("F against")]
    rows = [
        [_line(row.sources), row.df, *row.ems.values(), _line(row.denominator or ())]
        for row in result.rows
    ]
    notes = ["Each also holds the residual variance once, and any fixed effects."]
    return [Table("Expected mean squares: coefficients of the variances", heads, rows, notes)]


def _line(sources: Iterable[str | None]) -> str:
    return " & ".join(filter(None, sources))


def _contrasts(result: Anatomy) -> list[tuple[Row, tuple[Eigenvectors, ...]]]:
    """Return the contrasts of each row of the last tier that loses information."""
    found = []
    for row in result.rows:
        if row.sources[-1] and row.joint and row.joint.criteria.dforthog < row.df:
            try:
                found.append((row, row.joint.contrasts()))
            except InputError:  # a covariate has no levels
                continue
    return found


@report_on.register
def anatomy(result: Anatomy, all_criteria: bool = False, contrasts: bool = False) -> Report:
    criteria = _ALL if all_criteria else _USUAL

    def tables() -> list[Table]:
        found = [_skeleton(result, criteria), *_expectations(result)]
        for number, tier in enumerate(result.structures, 1):
            found += _aliasing(
                f"Aliasing in {tier.formula or f'tier {number}'}", tier.aliasing, criteria
            )
        found += _aliasing("Aliasing within strata", result.aliasing, criteria)
        for row, spaces in _contrasts(result) if contrasts else []:
            name = _line(row.sources)
            found.append(
                _vectors_table(f"Contrasts in {name}, under their efficiency factors", spaces)
            )
        return found

    def document() -> Document:
        listed = [
            {"sources": row.sources, "eigenvectors": list(map(documents.eigenvectors, spaces))}
            for row, spaces in (_contrasts(result) if contrasts else [])
        ]
        return documents.anatomy(result) | ({"contrasts": listed} if contrasts else {})

    return Report(tables, document, lambda: _skeleton(result, _ALL, _random_terms(result)))
