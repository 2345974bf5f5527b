"""Structures, joint decompositions and anatomies in JSON."""

from collections.abc import Iterable

from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.anatomy import Anatomy, Row, lineage
from exactcanon.decomposition.criteria import Criteria
from exactcanon.decomposition.eigenspaces import Eigenvectors
from exactcanon.decomposition.joint import Joint
from exactcanon.decomposition.structure import Structure
from exactcanon.formats.documents.values import Document, fraction, label, matrix, number, spectrum


def criteria(found: Criteria) -> Document:
    return {
        "aefficiency": fraction(found.aefficiency),
        "mefficiency": fraction(found.mefficiency),
        "sefficiency": fraction(found.sefficiency),
        "eefficiency": number(found.eefficiency),
        "xefficiency": number(found.xefficiency),
        "order": found.order,
        "dforthog": found.dforthog,
    }


def _aliasing(table: Iterable[Alias]) -> list[Document]:
    return [
        {"kind": line.kind, "source": line.source, "df": line.df, "alias": line.alias}
        | ({} if line.within is None else {"within": line.within})
        | criteria(line.criteria)
        | {"efficiency_factors": spectrum(line.efficiency_factors)}
        for line in table
    ]


def structure(result: Structure) -> Document:
    keys = ("formula", "terms", "sources", "df", "marginality", "uncovered_df")
    return {key: getattr(result, key) for key in keys} | {"aliasing": _aliasing(result.aliasing)}


def _row(row: Row) -> Document:
    result: Document = {"sources": row.sources, "df": row.df}
    if row.joint and row.pairwise:
        result["efficiency_factors"] = spectrum(row.joint.efficiency_factors)
        result["pairwise"] = spectrum(row.pairwise)
        result["criteria"] = criteria(row.joint.criteria)
    if row.ems:
        result["ems"] = {term: fraction(x) for term, x in row.ems.items()}
        result["denominator"] = row.denominator
    return result


def anatomy(result: Anatomy) -> Document:
    document = {
        "units": result.units,
        "balance": result.balance,
        "structures": list(map(structure, result.structures)),
        "rows": list(map(_row, result.rows)),
        "aliasing": _aliasing(result.aliasing),
    }
    parents = {r.sources: r for row in result.rows for r in lineage(row)[1:-1] if r.sources[-1]}
    return document | ({"earlier_rows": list(map(_row, parents.values()))} if parents else {})


def joint(result: Joint) -> Document:
    return {
        "efficiency_factors": spectrum(result.efficiency_factors),
        "criteria": criteria(result.criteria),
        "confounded_df": result.confounded.df,
        "residual_df": result.residual.df,
    }


def eigenvectors(found: Eigenvectors) -> Document:
    return {
        "labels": list(map(label, found.labels)),
        "values": list(map(number, found.values)),
        "vectors": list(map(matrix, found.vectors)),
    }
