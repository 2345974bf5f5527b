"""What a report says of a design in words."""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.indicators import Indicators
from exactcanon.errors import plural
from exactcanon.exact.rational import fraction_text
from exactcanon.information.design import Design
from exactcanon.information.model import CARRYOVER
from exactcanon.reports.table import some

_CONTRASTS = 10  # more are left to JSON
_COEFFICIENTS = 30


def _range(values: Sequence[int]) -> str:
    return str(values[0]) if min(values) == max(values) else f"{min(values)} to {max(values)}"


def title(design: Design) -> str:
    r = _range(design.replications)
    if isinstance(design, BlockDesign):
        sizes = f"b = {design.b}, r = {r}, k = {_range(design.block_sizes)}"
        return f"{design.id or 'Block design'}: v = {design.v}, {sizes}"
    return f"{design.id or 'Design'}: v = {design.v}, n = {design.plots}, r = {r}"


def model(design: Design) -> Iterator[str]:
    given = design.model
    if given.effects == CARRYOVER:
        yield f"Compared: the carry-over effects in {given.eliminate}, eliminating direct effects"
    elif given.eliminate is not None:
        yield f"Eliminated: {given.eliminate}"
    if given.covariates:
        yield f"Covariates: {some(given.covariates)}"
    if given.ratios:
        ratios = ", ".join(f"{term} = {ratio}" for term, ratio in given.ratios)
        yield f"Random, with the ratio of its variance to the plots': {ratios}"
    if given.controls:
        yield f"Controls: {some(given.controls)}"


def connection(design: Design) -> Iterator[str]:
    """Say what cannot be estimated. In a block design the components say all."""
    if len(design.components) == 1:
        return
    if isinstance(design, BlockDesign):
        yield f"The design is disconnected, with {len(design.components)} components."
        for number, members in enumerate(design.components, 1):
            yield f"Component {number}: {', '.join(map(str, members))}"
    else:
        yield from _losses(design)
    if unused := [x for x, r in zip(design.treatments, design.replications) if not r]:
        where = "In no block" if isinstance(design, BlockDesign) else "On no plot"
        yield f"{where}, so each counts as an efficiency factor of 0: {some(unused)}"


def _losses(design: Design) -> Iterator[str]:
    lost = design.lost_contrasts
    count = lost.shape[1]
    yield f"The design is disconnected: it has no information on {plural(count, 'contrast')}."
    for coefficients in lost[:, :_CONTRASTS].T:
        yield f"Lost: {_contrast(design.treatments, coefficients)}"
    if count > _CONTRASTS:
        yield f"JSON lists the other {count - _CONTRASTS}."
    classes = [", ".join(map(str, members)) for members in design.components if len(members) > 1]
    if classes:
        yield f"Differences are estimable only within: {' | '.join(classes)}"
    else:
        yield "No difference of two treatments is estimable."


def _contrast(labels: Sequence[Hashable], coefficients: Sequence[Fraction]) -> str:
    """Spell a contrast, with brackets so that a label is not taken for a coefficient."""
    terms = [
        f"{'+' if c > 0 else '-'} {'' if abs(c) == 1 else fraction_text(abs(c))}[{label}]"
        for label, c in zip(labels, coefficients)
        if c
    ]
    more = f" ... ({len(terms)} terms)" if len(terms) > _COEFFICIENTS else ""
    return " ".join(terms[:_COEFFICIENTS]).removeprefix("+ ") + more


def qualities(found: Indicators) -> Iterator[str]:
    concurrence = f" (lambda = {found.concurrence})" if found.pairwise_balanced else ""
    held = {
        "connected": found.connected,
        "binary": found.binary,
        "equireplicate": found.equireplicate,
        "of constant block size": found.constant_blocksize,
        "free of repeated blocks": not found.repeated_blocks,
        f"pairwise balanced{concurrence}": found.pairwise_balanced,
        "variance balanced": found.variance_balanced,
        "efficiency balanced": found.efficiency_balanced,
    }
    for flag, verb in ((True, "It is"), (False, "It is not")):
        if listed := [name for name, holds in held.items() if holds == flag]:
            yield f"{verb}: {', '.join(listed)}."
