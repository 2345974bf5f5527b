"""Whether some automorphism is one cycle through all the treatments."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.exact.integers import Array
from exactcanon.symmetry import graphs
from exactcanon.symmetry.coherent import Pairs, count, numbered, orbits
from exactcanon.symmetry.searches import Budget, depth_first, within_limit
from exactcanon.symmetry.side import Side

_FEW = 48  # Schreier generators; for more it is quicker to ask for the stabilizer


def is_cyclic(side: Side) -> bool | None:
    """Say whether a full cycle keeps the blocks; None is unknown."""
    plots = side.plots
    shifted = (tuple(sorted((x + 1) % plots.v for x in block)) for block in side.blocks)
    if Counter(shifted) == Counter(side.blocks):
        return True
    if not _might_be_cyclic(side.concurrence_pairs):
        return False
    # In a scheme each treatment has equally many twins, and they can be permuted freely.
    # So there is a full cycle just when there is one with a single treatment from each set.
    first_twin = (side.concurrence == side.concurrence[0, 0]).argmax(axis=1)
    kept = first_twin[plots.treatments] == plots.treatments
    if kept.all():
        return _has_full_cycle(side.graph)
    treatments = numbered(plots.treatments[kept])
    return is_cyclic(Side(Plots(treatments, plots.blocks[kept], count(treatments), plots.b)))


def is_circulant(pairs: Pairs) -> bool | None:
    """Say whether a full cycle keeps a symmetric matrix; None is unknown."""
    if (pairs.colours == np.roll(pairs.colours, (1, 1), (0, 1))).all():
        return True
    return _might_be_cyclic(pairs) and _has_full_cycle(pairs.graph)


def _might_be_cyclic(pairs: Pairs) -> bool:
    """Try what needs no group on a symmetric matrix.

    The closure of a symmetric circulant is a scheme. Schur showed that one of composite order
    with more than one class is imprimitive: some class is a disconnected graph.
    """
    if not pairs.is_scheme:
        return False
    classes = pairs.closure
    if _is_prime(pairs.v) or count(classes) == 2:
        return True
    return not all(_connected(classes, x) for x in set(classes[0, 1:].tolist()))


def _is_prime(number: int) -> bool:
    return all(number % factor for factor in range(2, math.isqrt(number) + 1))


def _connected(classes: Array, chosen: int) -> bool:
    reached = frontier = np.arange(len(classes)) == 0
    while frontier.any():
        frontier = (classes[frontier] == chosen).any(axis=0) & ~reached
        reached = reached | frontier
    return bool(reached.all())


def _has_full_cycle(graph: graphs.Graph) -> bool | None:
    """Return None if igraph is absent or the search passes its limit."""
    if not graphs.available():
        return None
    if orbits(graph.generators).any():
        return False
    # A transitive group of prime degree has an element of that order.
    if _is_prime(graph.v) or any(map(_is_full_cycle, _samples(graph.generators))):
        return True
    return within_limit(lambda budget: search(graph, budget))


def _is_full_cycle(permutation: Array) -> bool:
    images, point, length = permutation.tolist(), permutation.item(0), 1
    while point:
        point, length = images[point], length + 1
    return length == len(images)


def _samples(generators: Array) -> Iterator[Array]:
    """Yield random elements. If one in the group is a full cycle, at least one in v of them is."""
    source, pool = random.Random(0), [*generators, *generators]
    product = pool[0]
    for _ in range(4 * generators.shape[1] + 4 * len(pool)):
        i, j = source.sample(range(len(pool)), 2)
        pool[i] = pool[i][pool[j]]
        product = product[pool[i]]
        yield product


class _Start(NamedTuple):
    """The start of a cycle, an automorphism that follows it, and those that fix all but its end."""

    path: list[int]
    element: Array
    freedom: Array


def search(graph: graphs.Graph, budget: Budget) -> bool:
    """Extend the cycle a point at a time, trying one of each set of conjugate ways."""

    def children(start: _Start) -> Iterator[_Start]:
        if not len(start.freedom):
            return
        end = start.path[-1]
        movers = _transversal(start.freedom, end)
        products = len(movers) * len(start.freedom)
        budget.spend(products + len(movers) * (8 + graph.v // 32))
        if len(movers) == 1 or products <= _FEW:
            budget.spend(products * (20 + graph.v // 8))
            fixing = _schreier(start.freedom, end, movers)
        else:
            fixing = graph.stabilizer(start.path)
            budget.spend(len(graph.edges) + len(graph.colours) * (8 + 4 * len(fixing)))
        budget.spend(len(fixing) * (150 + graph.v // 4))
        least, seen = orbits(fixing), set(start.path)
        for mover in movers.values():
            element = start.element[mover]
            if (kind := least.item(element[end])) not in seen:
                seen.add(kind)
                budget.spend(20 + graph.v // 8)
                yield _Start([*start.path, element.item(end)], element, fixing)

    root = _Start([0], np.arange(graph.v), graph.generators)
    return any(_is_full_cycle(start.element) for start in depth_first(root, children))


def _transversal(generators: Array, point: int) -> dict[int, Array]:
    """Map each point in the orbit of this one to an element that takes it there."""
    movers, queue = {point: np.arange(generators.shape[1])}, [point]
    for reached in queue:
        for number, image in enumerate(generators[:, reached].tolist()):
            if image not in movers:
                movers[image] = generators[number][movers[reached]]
                queue.append(image)
    return movers


def _schreier(generators: Array, point: int, movers: dict[int, Array]) -> Array:
    """Return generators of the point's stabilizer, by Schreier's lemma."""
    products = (g[mover] for mover in movers.values() for g in generators)
    fixing = (np.argsort(movers[g.item(point)])[g] for g in products)
    distinct = {g.tobytes(): g for g in fixing if (g != movers[point]).any()}
    return np.array(list(distinct.values()), np.int64).reshape(-1, generators.shape[1])
