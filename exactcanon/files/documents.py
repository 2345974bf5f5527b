"""Results as JSON documents. notes/formats.md describes them; stored ones must always load."""

import dataclasses
import json
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.variances import CanonicalVariances, Extended, PairwiseVariances
from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.anatomy import Anatomy, Row, lineage
from exactcanon.decomposition.criteria import Criteria
from exactcanon.decomposition.eigenspaces import Eigenvectors
from exactcanon.decomposition.joint import Joint
from exactcanon.decomposition.structure import Structure
from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.rational import fraction_text, rational
from exactcanon.exact.real import Real, approximate
from exactcanon.exact.spectrum import Spectrum, of_factors
from exactcanon.linear.anova import Anova, Hypothesis
from exactcanon.linear.estimable import Estimable, Functions
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova

Document = dict[str, Any]

FORMAT = 1
_DIGITS = 20


def dumps(document: Document) -> str:
    return json.dumps({"format": FORMAT} | document, indent=1, allow_nan=False) + "\n"


def fraction(value: Fraction | int | float | None) -> str | None:
    """Spell a rational; None stands for what is infinite or does not exist."""
    return None if value is None or isinstance(value, float) else fraction_text(value)


def number(value: Extended | None) -> Document | None:
    if value is None or isinstance(value, float):
        return None
    nearest = approximate(value)
    result: Document = {"approx": nearest if math.isfinite(nearest) else None}
    if isinstance(value, Algebraic):
        return result | {
            "polynomial": list(map(fraction_text, value.polynomial)),
            "root": value.root,
        }
    if isinstance(value, Real):
        return result | {"decimal": value.digits(_DIGITS)}
    return result | {"rational": fraction_text(value)}


def spectrum(values: Spectrum) -> list[Document]:
    return [
        {
            "polynomial": list(map(fraction_text, factor.polynomial)),
            "multiplicity": factor.multiplicity,
            "roots": list(map(approximate, factor.roots)),
        }
        for factor in values.factors
    ]


def load_spectrum(entries: list[Document]) -> Spectrum:
    factors = [(list(map(rational, e["polynomial"])), e["multiplicity"]) for e in entries]
    return of_factors(factors, sorted(x for e in entries for x in e["roots"]))


def label(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(label, value))
    return value if type(value) is int else str(value)


def matrix(values: Matrix) -> list[list[str]]:
    return [list(map(fraction_text, row)) for row in values]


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


def outline(design: BlockDesign) -> Document:
    count = max(design._plots.component) + 1
    result: Document = {"id": design.id, "v": design.v, "b": design.b}
    result |= {"plots": len(design._plots.blocks), "components": count}
    if count > 1:
        result["component_treatments"] = label(design.components)
    return result


def figures(design: BlockDesign) -> Document:
    return {
        "efficiency_factors": spectrum(design.efficiency_factors),
        "a": fraction(design.a),
        "d_powered": fraction(design.d_powered),
        "e": number(design.e),
    }


def efficiency(design: BlockDesign) -> Document:
    """Return what `design --only efficiency` and a survey give for a design."""
    return outline(design) | figures(design)


def canonical_variances(found: CanonicalVariances) -> Document:
    return {
        "canonical_variances": spectrum(found.finite),
        "infinite_canonical_variances": found.infinite,
        "distinct_canonical_variances": found.distinct,
        "canonical_variance_ratio": number(found.ratio),
        "phi_0": number(found.phi_0),
        "phi_1": fraction(found.phi_1),
        "phi_2": fraction(found.phi_2),
        "e_criteria": list(map(number, found.e_criteria)),
    }


def pairwise_variances(found: PairwiseVariances) -> Document:
    values = [{"value": fraction(x), "pairs": n} for x, n in found.distribution.items()]
    return {
        "pairwise_variances": values,
        "inestimable_pairs": found.inestimable,
        "distinct_pairwise_variances": found.distinct,
        "max_pairwise_variance": fraction(found.max),
        "pairwise_variance_ratio": fraction(found.ratio),
    }


def design(result: BlockDesign) -> Document:
    return {
        **efficiency(result),
        "d": number(result.d),
        "mv": fraction(result.mv),
        **canonical_variances(result.canonical_variances),
        **pairwise_variances(result.pairwise_variances),
        "trace_of_square": fraction(result.trace_of_square),
        "indicators": dataclasses.asdict(result.indicators),
        "a_bounds": {k: fraction(x) for k, x in dataclasses.asdict(result.a_bounds).items()},
        "treatments": label(result.treatments),
        "blocks": label(result.blocks),
    }


def _line(line: Line) -> Document:
    result: Document = {
        "source": line.source,
        "df": line.df,
        "ss": fraction(line.ss),
        "ms": fraction(line.ms),
    }
    if line.error:
        result |= {"f": fraction(line.f), "p": number(line.p)}
    if line.functions:
        result |= {"not_unique": line.not_unique, "hypothesis": line.functions.hypothesis}
    return result | ({"no_answer": True} if line.df is None else {})


def _fitted(result: Anova | StratifiedAnova) -> Document:
    counts = {"formula": result.formula, "units": result.units, "dropped": result.dropped}
    return counts | {"total": _line(result.total)}


def anova(result: Anova) -> Document:
    tables = {str(n): list(map(_line, lines)) for n, lines in result.tables.items()}
    lines = {"residual": _line(result.residual), "model": _line(result.model)}
    return _fitted(result) | {"tables": tables} | lines


def strata(result: StratifiedAnova) -> Document:
    listed = [{"stratum": s, "rows": list(map(_line, x))} for s, x in result.strata.items()]
    return _fitted(result) | {"strata": listed, "anatomy": anatomy(result.anatomy)}


def hypothesis(result: Hypothesis) -> Document:
    estimates = {"estimable": result.estimable, "estimates": list(map(fraction, result.estimates))}
    return estimates | (_line(result.line) if result.line else {})


def _functions(found: Functions | None) -> Document | None:
    if found is None:
        return None
    return {
        "symbols": found.symbols,
        "matrix": matrix(found.matrix),
        "coefficients": found.coefficients,
        "not_unique": found.not_unique,
    }


def estimable(result: Estimable) -> Document:
    effects = [
        dataclasses.asdict(effect)
        | {"levels": label(effect.levels), "columns": list(effect.columns)}
        for effect in result.design.effects
    ]
    return {
        "formula": result.formula,
        "dropped": result.dropped,
        "parameters": result.design.parameters,
        "effects": effects,
        "general": _functions(result.general),
        "types": {
            str(n): {term: _functions(found) for term, found in terms.items()}
            for n, terms in result.types.items()
        },
    }
