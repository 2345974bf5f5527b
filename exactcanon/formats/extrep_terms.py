"""What each name of the ext-rep format stands for, for writing it and for checking it."""

import math
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.information.variances import Extended
from exactcanon.symmetry.properties import Properties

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


Indicator = tuple[bool | None, dict[str, int | None]]  # None is unknown; then the extra attributes


def indicators(design: BlockDesign) -> dict[str, Callable[[], Indicator]]:
    """Return the way to each indicator that we compute, in the format's order."""
    plain, sought = design.indicators, Properties(design)
    return {
        "repeated_blocks": lambda: (plain.repeated_blocks, {}),
        "resolvable": lambda: (sought.resolvable, {}),
        "affine_resolvable": lambda: (sought.affine_resolvable, {"mu": sought.mu}),
        "equireplicate": lambda: (plain.equireplicate, {"r": plain.r}),
        "constant_blocksize": lambda: (plain.constant_blocksize, {"k": plain.k}),
        "t_design": lambda: (sought.t_design, {"maximum_t": sought.maximum_t}),
        "connected": lambda: (plain.connected, {"no_components": len(design.components)}),
        "pairwise_balanced": lambda: (plain.pairwise_balanced, {"lambda": plain.concurrence}),
        "variance_balanced": lambda: (plain.variance_balanced, {}),
        "efficiency_balanced": lambda: (plain.efficiency_balanced, {}),
        "cyclic": lambda: (sought.cyclic, {}),
    }
