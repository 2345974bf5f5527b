"""Why the efficiency factors of a block design are repeated."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.plots import Plots
from exactcanon.exact.constituents import constituents
from exactcanon.exact.integers import Array
from exactcanon.exact.spectrum import Eigenvalue, Factor, Spectrum, recount
from exactcanon.symmetry import graphs
from exactcanon.symmetry.coherent import count, numbered
from exactcanon.symmetry.side import Side

Polynomial = tuple[Fraction, ...]
Dimensions = dict[Polynomial, tuple[int, ...]]


@dataclass(frozen=True)
class Reason:
    """A proof that an efficiency factor occurs at least `proves` times.

    Attributes:
        kind: `components`, `twins`, `rank` or `interchangeable`; `scheme`, `coherence` or
            `symmetry`; or one of the last three after `dual `, when it is the dual design's.
        dimensions: For all but the first four kinds, those of the strata or real irreducible
            constituents that make up the eigenspace, descending. The largest is `proves`.
    """

    kind: str
    proves: int
    dimensions: tuple[int, ...] = ()


@dataclass(frozen=True)
class Multiplicity:
    """Conjugate efficiency factors, how often each occurs, and why. Reasons overlap, not add.

    Attributes:
        polynomial: Their minimal polynomial: monic, constant term first.
    """

    polynomial: Polynomial
    roots: tuple[Eigenvalue, ...]
    multiplicity: int
    reasons: tuple[Reason, ...]

    @property
    def explained(self) -> int:
        """The most that any reason proves. To occur once needs no reason."""
        return max((reason.proves for reason in self.reasons), default=1)

    @property
    def unexplained(self) -> int:
        return self.multiplicity - self.explained


def _splittings(side: Side, factors: Spectrum, symmetry: bool) -> Iterator[tuple[str, Dimensions]]:
    """Yield each kind of reason, with how it splits the eigenspaces."""
    pairs = side.information_pairs
    if pairs.is_discrete:
        return
    by_closure = _dimensions(side, pairs.closure, factors)
    by_group: Dimensions = {}
    if symmetry and any(found[0] > 1 for found in by_closure.values()) and graphs.available():
        same = pairs.orbitals is pairs.closure
        by_group = by_closure if same else _dimensions(side, pairs.orbitals, factors)
    if pairs.is_scheme and pairs is side.concurrence_pairs:
        yield "scheme", by_closure
    else:  # worth saying only where the group does not say the same
        yield "coherence", {f: d for f, d in by_closure.items() if d != by_group.get(f)}
    yield "symmetry", by_group


def _dimensions(side: Side, classes: Array, factors: Spectrum) -> Dimensions:
    """A design and its dual have the same efficiency factors, but for 0 and 1."""
    zeros = max(side.plots.component) + 1
    between = recount(factors, {0: 0, 1: 0})
    spectrum = recount(between, {0: zeros, 1: side.plots.v - zeros - between.size})
    numerators, denominator = side.information
    diagonal = [denominator * max(r, 1) for r in side.plots.replications.tolist()]
    polynomials = (tuple(Fraction(c, f[-1]) for c in f) for f in spectrum._powers)
    return dict(zip(polynomials, constituents(classes, numerators, diagonal, spectrum)))


def multiplicities(side: Side, factors: Spectrum, symmetry: bool = True) -> list[Multiplicity]:
    """Give the reasons for each irreducible factor of the spectrum.

    Args:
        symmetry: Whether to name the group too. The closure always proves at least as much.
    """
    reasons = {f.polynomial: list(_counted(side, f)) for f in factors.factors}

    def result() -> list[Multiplicity]:
        return [
            Multiplicity(f.polynomial, f.roots, f.multiplicity, tuple(reasons[f.polynomial]))
            for f in factors.factors
        ]

    def consult(source: Side, prefix: str) -> None:
        pending = {m.polynomial: m.explained for m in result() if m.unexplained}
        for kind, found in _splittings(source, factors, symmetry) if pending else ():
            for f, so_far in pending.items():
                if f in found and found[f][0] > so_far:
                    reasons[f].append(Reason(prefix + kind, found[f][0], found[f]))

    consult(side, "")
    for entry in result():
        value = entry.roots[0]
        alike = _equal_rows(side, value) if entry.unexplained and isinstance(value, Fraction) else 0
        if alike > entry.explained:
            reasons[entry.polynomial].append(Reason("interchangeable", alike))
    if (dual := _dual(side.plots)) is not None:
        consult(Side(dual), "dual ")
    return result()


def dual_is_tried(plots: Plots) -> bool:
    return plots.b <= max(plots.v, limits.limit("DUAL_BLOCKS"))


def _dual(plots: Plots) -> Plots | None:
    """Return the dual, to which a treatment in no block is nothing."""
    if not dual_is_tried(plots):
        return None
    used = numbered(plots.treatments)
    return Plots(plots.blocks, used, plots.b, count(used))


def _counted(side: Side, factor: Factor) -> Iterator[Reason]:
    """The factor 0 occurs once less than there are components, and 1 occurs v - rank N times."""
    value = factor.roots[0]
    if value == 0:
        yield Reason("components", max(side.plots.component))
    elif value == 1:
        if twins := _equal_rows(side, Fraction(1)):
            yield Reason("twins", twins)
        if twins < factor.multiplicity:
            yield Reason("rank", factor.multiplicity)


def _equal_rows(side: Side, value: Fraction) -> int:
    """Count the rows of C - value R that repeat an earlier one. Each is a contrast that it kills.

    For the value 1 they are the rows of N that do. A treatment in no block is left out.
    """
    numerators, denominator = side.information
    replications = side.plots.replications.tolist()
    rows = set()
    for x in np.flatnonzero(replications).tolist():
        row = numerators[x].tolist()
        row[x] -= value * denominator * replications[x]
        rows.add(tuple(row))
    return int(np.count_nonzero(replications)) - len(rows)


def unexplained(design: BlockDesign) -> int:
    """Return how many of the v - 1 efficiency factors are repeats that no reason accounts for."""
    factors = design.efficiency_factors
    if all(n == 1 for n in recount(factors, {0: 0, 1: 0})._powers.values()):
        return 0
    found = multiplicities(Side(design._plots), factors, symmetry=False)
    return sum(len(m.roots) * m.unexplained for m in found)
