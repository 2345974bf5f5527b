"""What each name of the ext-rep format stands for, for writing it and for checking it."""

import math
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.variances import Extended

CRITERIA: dict[str, dict[str, Callable[[BlockDesign], Extended]]] = {
    "optimality_criteria": {
        "phi_0": attrgetter("canonical_variances.phi_0"),
        "phi_1": attrgetter("canonical_variances.phi_1"),
        "phi_2": attrgetter("canonical_variances.phi_2"),
        "maximum_pairwise_variances": attrgetter("pairwise_variances.max"),
    },
    "other_ordering_criteria": {
        "trace_of_square_of_C": attrgetter("trace_of_square"),
        "max_min_ratio_canonical_variances": attrgetter("canonical_variances.ratio"),
        "max_min_ratio_pairwise_variances": attrgetter("pairwise_variances.ratio"),
        "no_distinct_canonical_variances": attrgetter("canonical_variances.distinct"),
        "no_distinct_pairwise_variances": attrgetter("pairwise_variances.distinct"),
    },
    "functions_of_efficiency_factors": {
        "harmonic_mean": attrgetter("a"),
        "geometric_mean": attrgetter("d"),
        "minimum": attrgetter("e"),
    },
}
ALIASES = {"harmonic_mean": "A", "geometric_mean": "D", "minimum": "E"}


def _canonical_variances(design: BlockDesign) -> Mapping[Any, int]:
    variances = design.canonical_variances
    return {**variances.finite, **({math.inf: variances.infinite} if variances.infinite else {})}


MULTISETS: dict[str, Callable[[BlockDesign], Mapping[Any, int]]] = {
    "canonical_variances": _canonical_variances,
    "canonical_efficiency_factors": attrgetter("efficiency_factors"),
}


def indicators(design: BlockDesign) -> dict[str, tuple[bool, dict[str, int | None]]]:
    """Return each indicator that we compute, in the format's order, with its extra attributes."""
    found = design.indicators
    return {
        "repeated_blocks": (found.repeated_blocks, {}),
        "equireplicate": (found.equireplicate, {"r": found.r}),
        "constant_blocksize": (found.constant_blocksize, {"k": found.k}),
        "connected": (found.connected, {"no_components": len(design.components)}),
        "pairwise_balanced": (found.pairwise_balanced, {"lambda": found.concurrence}),
        "variance_balanced": (found.variance_balanced, {}),
        "efficiency_balanced": (found.efficiency_balanced, {}),
    }
