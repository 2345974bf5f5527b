"""All that is known of a block design's structure, in one result."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError
from exactcanon.reportable import Reportable
from exactcanon.symmetry import graphs
from exactcanon.symmetry.coherent import orbits
from exactcanon.symmetry.properties import Properties
from exactcanon.symmetry.reasons import Multiplicity, dual_is_tried, multiplicities
from exactcanon.symmetry.scheme import Scheme, scheme_of
from exactcanon.symmetry.searches import past_limit

Labels = tuple[Hashable, ...]


@dataclass(frozen=True)
class Group:
    """Permutations of the treatments.

    Attributes:
        generators: Each as its cycles, without those of length 1.
    """

    order: int
    orbits: tuple[Labels, ...]
    generators: tuple[tuple[Labels, ...], ...]


@dataclass(frozen=True, repr=False)
class Explanation(Reportable):
    """A block design's scheme, groups and kind, and why its efficiency factors are repeated.

    Attributes:
        scheme: None if the design is not partially balanced.
        group, concurrence_group: What keeps the blocks, each as often as it occurs; and what keeps
            N N'. They are None if they need igraph and it is absent.
        reasons: An entry for each irreducible factor of the efficiency factors' polynomial.
        resolvable, cyclic: None is unknown.
        mu: What two blocks of different classes share, if the design is affine resolvable.
        maximum_t: None if it is no t-design for t = 2, or if the largest t is unknown.
        notes: What was left unknown or untried, and how to have it.
    """

    design: BlockDesign
    scheme: Scheme | None
    group: Group | None
    concurrence_group: Group | None
    reasons: tuple[Multiplicity, ...]
    resolvable: bool | None
    affine_resolvable: bool
    mu: int | None
    t_design: bool
    maximum_t: int | None
    cyclic: bool | None
    notes: tuple[str, ...]

    @property
    def automorphisms(self) -> int | None:
        """The order of `group`."""
        return None if self.group is None else self.group.order

    @property
    def unexplained(self) -> int:
        """How many of the v - 1 efficiency factors are repeats that no reason accounts for."""
        return sum(len(entry.roots) * entry.unexplained for entry in self.reasons)

    def __repr__(self) -> str:
        return f"<Explanation of {self.design!r}, with {self.unexplained} unexplained>"


def explain(design: BlockDesign) -> Explanation:
    """Find a block design's structure, and prove what it can about its multiplicities.

    Example:
        >>> found = explain(BlockDesign([[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]]))
        >>> found.scheme.names, found.reasons[0].reasons[0], found.unexplained
        (('cyclic',), Reason(kind='scheme', proves=2, dimensions=(2,)), 0)
    """
    if not isinstance(design, BlockDesign):
        raise InputError(
            f"explain takes a BlockDesign, not a {type(design).__name__}; "
            "make one from the blocks, or take one from read_designs"
        )
    properties = Properties(design)
    side, labels = properties.side, design.treatments
    scheme = scheme_of(design, side)
    reasons = tuple(multiplicities(side, design.efficiency_factors))
    group = concurrence_group = None
    if side.concurrence_pairs.is_discrete:
        group = concurrence_group = Group(1, tuple((x,) for x in labels), ())
    elif graphs.available():
        group = concurrence_group = _group(side.concurrence_pairs.graph, labels)
        if side.graph is not side.concurrence_pairs.graph:
            group = _group(side.graph, labels)
    notes = [] if group else [graphs.ABSENT]
    notes += _unsettled(properties, scheme)
    if any(entry.unexplained for entry in reasons) and not dual_is_tried(side.plots):
        notes.append(
            f"the dual was not consulted, having over {limits.limit('DUAL_BLOCKS'):,} treatments; "
            "to raise that limit, set EXACTCANON_MAX_DUAL_BLOCKS"
        )
    return Explanation(
        design,
        scheme,
        group,
        concurrence_group,
        reasons,
        properties.resolvable,
        properties.affine_resolvable,
        properties.mu,
        properties.t_design,
        properties.maximum_t,
        properties.cyclic,
        tuple(f"{note[0].upper()}{note[1:]}." for note in notes),
    )


def _unsettled(properties: Properties, scheme: Scheme | None) -> Iterator[str]:
    searched_for_cycles = graphs.available()
    questions = {
        "whether it is resolvable": properties.resolvable is None,
        "its largest t": properties.t_design and properties.maximum_t is None,
        "whether it is cyclic": properties.cyclic is None and searched_for_cycles,
    }
    for name in scheme.undecided if scheme else ():
        questions[f"whether its scheme is {name}"] = name != "cyclic" or searched_for_cycles
    return (past_limit(question) for question, unsettled in questions.items() if unsettled)


def _group(graph: graphs.Graph, labels: Labels) -> Group:
    members: dict[int, list[Hashable]] = {}
    for least, label in zip(orbits(graph.generators).tolist(), labels):
        members.setdefault(least, []).append(label)
    generators = (tuple(_cycles(images, labels)) for images in graph.generators.tolist())
    return Group(graph.order(), tuple(map(tuple, members.values())), tuple(generators))


def _cycles(images: Sequence[int], labels: Labels) -> Iterator[Labels]:
    moved = {point: image for point, image in enumerate(images) if point != image}
    for point in list(moved):
        cycle = []
        while point in moved:
            cycle.append(labels[point])
            point = moved.pop(point)
        if cycle:
            yield tuple(cycle)
