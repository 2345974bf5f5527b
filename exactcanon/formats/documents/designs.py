"""The figures of designs in JSON."""

import dataclasses
import itertools
from collections.abc import Sequence

from exactcanon.blocks.design import BlockDesign
from exactcanon.formats.documents.values import (
    Document,
    efficiency_figures,
    fraction,
    label,
    matrix,
    number,
    spectrum,
)
from exactcanon.information.design import Design
from exactcanon.information.variances import CanonicalVariances, Controls, PairwiseVariances


def outline(design: Design) -> Document:
    count = max(design._plots.component) + 1
    result: Document = {"id": design.id, "v": design.v, "b": design.b}
    result |= {"plots": design.plots, "components": count}
    if count > 1:
        result["component_treatments"] = label(design.components)
    if design.model:
        result["model"] = design.model.document()
    return result


def efficiency(design: Design) -> Document:
    """Return what `design --only efficiency` and a survey give for a design."""
    result = outline(design) | efficiency_figures(design.efficiency_factors)
    if design.controls:
        result["controls"] = _controls(design.controls)
    return result


def _controls(found: Controls) -> Document:
    variances = dataclasses.asdict(found)
    labels = label(variances.pop("treatments"))
    return {"treatments": labels} | {name: fraction(x) for name, x in variances.items()}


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


def design(result: Design) -> Document:
    pairwise = pairwise_variances(result.pairwise_variances)  # first, as MV then costs nothing
    found = {
        **efficiency(result),
        "d": number(result.d),
        "mv": fraction(result.mv),
        **canonical_variances(result.canonical_variances),
        **pairwise,
        "trace_of_square": fraction(result.trace_of_square),
    }
    if not isinstance(result, BlockDesign):
        return found | _treatments(result)
    return found | {
        "indicators": dataclasses.asdict(result.indicators),
        "a_bounds": {k: fraction(x) for k, x in dataclasses.asdict(result.a_bounds).items()},
        "treatments": label(result.treatments),
        "blocks": label(result.blocks),
    }


def _treatments(design: Design) -> Document:
    return {
        "treatments": label(design.treatments),
        "lost_contrasts": matrix(design.lost_contrasts.T),
    }


def curves(designs: Sequence[Design]) -> Document:
    """Return A as a function of a ratio for each design, and where each pair changes order."""
    return {
        "designs": [outline(x) | {"a_function": _function(x)} | _treatments(x) for x in designs],
        "crossings": [
            {"ids": [x.id, y.id], "ratios": list(map(number, x.crossings(y)))}
            for x, y in itertools.combinations(designs, 2)
        ],
    }


def _function(design: Design) -> Document:
    parts = dataclasses.asdict(design._curve)
    return {"symbol": design.model.symbol} | {k: list(map(fraction, x)) for k, x in parts.items()}
