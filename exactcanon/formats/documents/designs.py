"""The figures of designs in JSON."""

import dataclasses

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.variances import CanonicalVariances, PairwiseVariances
from exactcanon.formats.documents.values import Document, fraction, label, number, spectrum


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
