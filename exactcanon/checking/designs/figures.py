"""The claims that can be made of a design whose plan is known."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import attrgetter

import numpy as np

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import (
    BEST_FIRST,
    Claim,
    Others,
    holds,
    judge,
    judge_count,
    judge_counts,
    judge_efficiency,
    judge_flag,
    remarked,
)
from exactcanon.checking.spectra import judge_efficiency_factors
from exactcanon.exact import integers
from exactcanon.information.design import Design
from exactcanon.reading.design_tables import whole
from exactcanon.symmetry.properties import Properties

EFFICIENCIES = {"A": "a", "D": "d", "E": "e", "MV": "mv"}
VARIANCES = {
    "mean_variance": attrgetter("pairwise_variances.mean"),
    "max_variance": attrgetter("pairwise_variances.max"),
}
CRITERIA = {
    **{f"phi_{n}": attrgetter(f"canonical_variances.phi_{n}") for n in range(3)},
    "control_mean_variance": attrgetter("controls.mean_variance"),
    "control_max_variance": attrgetter("controls.max_variance"),
}
PARAMETERS = ("v", "b", "r", "k", "n", "s", "lambda", "components")
FLAGS = ("resolvable", "affine_resolvable", "cyclic", "t_design", "binary", "connected")
_CHEAP_VARIANCES = 300  # treatments


@dataclass(frozen=True)
class Subject:
    """What a row is about.

    Attributes:
        design: Under the row's model.
        blocks: The block design that it comes from, if it does.
        rivals: Makes the designs that the same plan gives under other models, each with its name.
    """

    design: Design
    blocks: BlockDesign | None
    rivals: Callable[[], Iterator[tuple[str, Design]]] = lambda: iter(())

    @staticmethod
    def of(design: Design) -> "Subject":
        return Subject(design, design if isinstance(design, BlockDesign) else None)


def claim_on(subject: Subject, name: str, row: Mapping[str, str]) -> Claim | None:
    """Judge one cell of a row, or return None if it is no claim on the plan alone."""
    design, printed = subject.design, row[name]
    if name in EFFICIENCIES:
        value = getattr(design, EFFICIENCIES[name])
        return judge_efficiency(name, printed, value, _other_efficiencies(subject, name))
    if name in VARIANCES:
        return judge(name, printed, VARIANCES[name](design), _other_variances(subject, name))
    if name.startswith("control_") and design.controls is None:
        return Claim(name, printed, "unchecked", note="no control is named")
    if name in CRITERIA:
        return judge(name, printed, CRITERIA[name](design))
    if name == "efficiency_factors":
        return judge_efficiency_factors(name, printed, design.efficiency_factors)
    if name == "r":
        return judge_counts(name, printed, set(design.replications))
    if name in ("v", "n"):
        return judge_count(name, printed, design.v if name == "v" else design.plots)
    if name == "components":
        return judge_count(name, printed, len(design.components))
    if name == "connected":
        return judge_flag(name, printed, len(design.components) == 1)
    if name not in (*PARAMETERS, *FLAGS, "t", "bound"):
        return None
    if subject.blocks is None:
        return Claim(name, printed, "unchecked", note="this is not a block design")
    return _claim_on_blocks(subject.blocks, name, row)


def _claim_on_blocks(design: BlockDesign, name: str, row: Mapping[str, str]) -> Claim:
    printed = row[name]
    if name == "b":
        return judge_count(name, printed, design.b)
    if name == "k":
        return judge_counts(name, printed, set(design.block_sizes))
    if name == "s":
        r = design.indicators.r
        count = design.b // r if r and design.b % r == 0 else None
        return judge_count(name, printed, count, "b / r is not a whole number")
    if name == "lambda":
        return _concurrence(design, printed, whole(row, "t"))
    if name == "bound":
        return _bound(design, printed)
    if name == "t":
        most, t = Properties(design).maximum_t, whole(row, name)
        if most is None:
            return Claim(name, printed, "unchecked", note="the search passed its limit")
        return judge_count(name, printed, min(most, t or most))
    holder = design.indicators if name == "binary" else Properties(design)
    return judge_flag(name, printed, getattr(holder, name))


def concurrences(design: BlockDesign) -> np.ndarray:
    """Return for each treatment its concurrences with the others, ascending."""
    counts = integers.product(design._plots.incidence, design._plots.incidence.T)
    return np.sort(counts[~np.eye(design.v, dtype=bool)].reshape(design.v, -1))


def _concurrence(design: BlockDesign, printed: str, t: int | None) -> Claim:
    claim = judge_counts("lambda", printed, np.unique(concurrences(design)).tolist())
    k = design.indicators.k
    if not (t and k and 2 < t <= k):
        return claim
    mean = Fraction(design.b * math.comb(k, t), math.comb(design.v, t) or 1)
    of_t = remarked(judge_count("lambda", printed, mean), f"read as the blocks on {t} points")
    if holds(claim) and not holds(of_t):
        return remarked(claim, f"read as the blocks on 2 points; on {t} there are {mean}")
    return of_t


def _known_bounds(design: BlockDesign) -> dict[str, Fraction]:
    found = {}
    for kind, bound in vars(design.a_bounds).items():
        named = f"for {kind} designs" if kind in ("binary", "resolvable") else f"by the {kind}"
        found[f"the upper bound on A {named.replace('_', ' ')}"] = bound
    return {what: bound for what, bound in found.items() if bound is not None}


def _bound(design: BlockDesign, printed: str) -> Claim:
    """A bound agrees if it is one that we know, and is wrong only if the design beats it."""
    known = {what: x for what, x in _known_bounds(design).items() if x >= design.a}
    tried = [(judge_efficiency("bound", printed, x), what) for what, x in known.items()]
    reached = judge_efficiency("bound", printed, design.a)
    if reached.status == "unreadable":
        return reached
    if fitting := [pair for pair in tried if pair[0].status != "wrong"]:
        claim, what = min(fitting, key=lambda pair: BEST_FIRST.index(pair[0].status))
        return remarked(claim, f"this is {what}")
    listed = "; ".join(f"{what} is {claim.right}" for claim, what in tried)
    below = judge_efficiency("bound", f"<{printed.lstrip('<≤= ')}", design.a).status == "wrong"
    if below and reached.status in ("wrong", "truncated"):
        beaten = Claim("bound", printed, "wrong", note=f"the design beats it: A is {reached.right}")
        return remarked(beaten, listed)
    unknown = "the design does not beat it, but it is no bound that we know"
    return remarked(replace(reached, status="unchecked", right=None, note=unknown), listed)


def _other_efficiencies(subject: Subject, name: str) -> Others:
    design, blocks = subject.design, subject.blocks
    bounds = _known_bounds(design) if isinstance(design, BlockDesign) else {}
    yield from bounds.items()
    for other, attribute in EFFICIENCIES.items():
        if other != name and (other != "MV" or design.v <= _CHEAP_VARIANCES):
            yield other, getattr(design, attribute)
    factors = design.efficiency_factors
    if (mean := factors.power_sum(1) / factors.size) not in bounds.values():
        yield "the arithmetic mean of the efficiency factors", mean
    yield "the greatest efficiency factor", factors.max()
    if blocks is not None and blocks.b > 1 and name != "MV":
        yield f"{name} of the dual design", getattr(blocks.dual, EFFICIENCIES[name])
    for what, rival in subject.rivals():
        yield f"{name} {what}", getattr(rival, EFFICIENCIES[name])


def _other_variances(subject: Subject, name: str) -> Others:
    design = subject.design
    yield from ((other, get(design)) for other, get in VARIANCES.items() if other != name)
    yield "the least variance", design.pairwise_variances.min
    yield "half the variance", VARIANCES[name](design) / 2
    for what, rival in subject.rivals():
        yield f"{name} {what}", VARIANCES[name](rival)
