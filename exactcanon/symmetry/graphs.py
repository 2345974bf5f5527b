"""Designs and matrices as coloured graphs, and their automorphisms by igraph's BLISS."""

from __future__ import annotations

import importlib
import itertools
import math
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.errors import InputError
from exactcanon.exact.integers import Array

Block = tuple[int, ...]

ABSENT = "automorphisms need igraph 1.0 or later; install it, or the extra called symmetry"

_HEURISTIC = "fl"  # BLISS splits the first largest cell, which suits Steiner systems best


def available() -> bool:
    """Say whether automorphisms can be found. Before 1.0 igraph inverted its labellings."""
    try:
        return bool(_igraph().__version_info__ >= (1,))
    except ImportError:
        return False


def _igraph() -> ModuleType:
    return importlib.import_module("igraph")


def require_library() -> str:
    """Return the name and version of the library, or refuse if it is not installed."""
    if not available():
        raise InputError(ABSENT)
    return f"igraph {_igraph().__version__}"


@dataclass(frozen=True, eq=False)
class Graph:
    """A coloured graph whose automorphisms are fixed by what they do to the first v vertices."""

    v: int
    colours: Sequence[int]
    edges: Sequence[Sequence[int]]

    @cached_property
    def _bliss(self) -> Any:
        return _igraph().GraphBase(len(self.colours), self.edges)

    @property
    def _all_alike(self) -> bool:
        """Whether every permutation will do, as for any balanced design's concurrence matrix."""
        return not self.edges and len(set(self.colours)) == 1

    def order(self) -> int:
        """Return the number of automorphisms."""
        if self._all_alike:
            return math.factorial(self.v)
        if not len(self.generators):
            return 1
        most = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)  # igraph passes the count as text
        try:
            return int(self._bliss.count_automorphisms(_HEURISTIC, self.colours))
        finally:
            sys.set_int_max_str_digits(most)

    @cached_property
    def generators(self) -> Array:
        if self._all_alike and self.v > 2:
            return np.array([[1, 0, *range(2, self.v)], [*range(1, self.v), 0]])
        return self.stabilizer(())

    def stabilizer(self, fixed: Sequence[int]) -> Array:
        """Return, a row each, generators of the automorphisms that fix the given vertices."""
        colours = list(self.colours)
        for colour, vertex in enumerate(fixed, max(colours) + 1):
            colours[vertex] = colour
        found = self._bliss.automorphism_group(_HEURISTIC, colours)
        return np.array([g[: self.v] for g in found], dtype=np.int64).reshape(-1, self.v)

    def canonical_order(self) -> list[int]:
        """Return the first v vertices in an order that any isomorphic graph would match."""
        order = self._bliss.canonical_permutation(_HEURISTIC, self.colours)
        return [vertex for vertex in order if vertex < self.v]


def sorted_blocks(plots: Plots) -> list[Block]:
    blocks: list[list[int]] = [[] for _ in range(plots.b)]
    for treatment, block in zip(plots.treatments.tolist(), plots.blocks.tolist()):
        blocks[block].append(treatment)
    return [tuple(sorted(block)) for block in blocks]


def incidence_graph(v: int, blocks: Sequence[Block]) -> Graph:
    """Join each distinct block, coloured by how often it occurs, to its treatments.

    A treatment that is in a block several times is joined through a vertex that says how many.
    """
    distinct = Counter(blocks)
    colours, edges = _treatment_colours(v, list(distinct)), list[tuple[int, int]]()
    base = max(colours)
    for block, copies in distinct.items():
        vertex = len(colours)
        colours.append(base + 2 * copies - 1)
        for treatment, times in Counter(block).items():
            if times == 1:
                edges.append((treatment, vertex))
            else:
                edges += [(treatment, len(colours)), (len(colours), vertex)]
                colours.append(base + 2 * times)
    return Graph(v, colours, edges)


def _treatment_colours(v: int, blocks: Sequence[Block]) -> list[int]:
    """Tell apart the points of a Steiner triple system by the Pasch configurations on them.

    Without that they all look alike to BLISS, which is slow to show that they are not.
    """
    if 6 * len(blocks) != v * (v - 1) or any(len(block) != 3 for block in blocks):
        return [0] * v
    third = np.diag(np.arange(1, v + 1)) - 1  # of the triple on two points; -1 until it is met
    for x, y, z in itertools.permutations(np.transpose(blocks)):
        third[x, y] = z
    if (third < 0).any():
        return [0] * v
    # On x there is one wherever y and z have the same third as their two thirds with x.
    counts = [np.count_nonzero(third[row][:, row] == third) for row in third]
    return list(np.unique(counts, return_inverse=True)[1].tolist())


def matrix_graph(matrix: Array) -> Graph:
    """Spell a symmetric matrix in binary, with a layer of v vertices for each bit.

    The commonest value off the diagonal has the code 0, and so needs no edges.
    """
    v = len(matrix)
    pairs = np.transpose(np.triu_indices(v, 1))
    entries = matrix[*pairs.T]
    values, counts = np.unique(entries, return_counts=True)
    codes = np.argsort(np.argsort(-counts, kind="stable"))[np.searchsorted(values, entries)]
    diagonal = np.unique(matrix.diagonal(), return_inverse=True)[1]
    layers = range(max(1, (len(counts) - 1).bit_length()))
    edges = [pairs[codes >> layer & 1 == 1] + layer * v for layer in layers]
    edges += [np.arange(v)[:, None] + [0, layer * v] for layer in layers[1:]]
    colours = np.concatenate([diagonal + layer * v for layer in layers])
    return Graph(v, colours.tolist(), np.concatenate(edges).tolist())
