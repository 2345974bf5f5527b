"""Resolvable, affine resolvable, t-design and cyclic, as the ext-rep format defines them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.indicators import constant
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.model.incidence import components
from exactcanon.symmetry import cycles
from exactcanon.symmetry.graphs import Block
from exactcanon.symmetry.searches import Budget, resolves, within_limit
from exactcanon.symmetry.side import Side


class Properties:
    """Each is found when first asked for. None is unknown, but for `mu` and `maximum_t`."""

    def __init__(self, design: BlockDesign) -> None:
        self.side, self._plots = Side(design._plots), design._plots
        self._r, self._k = constant(self._plots.replications), constant(self._plots.sizes)

    @property
    def _could_resolve(self) -> bool:
        return self.side.binary and not (self._k and self._plots.v % self._k)

    def _bipartite(self) -> bool:
        """Say whether the blocks are the edges of a graph whose double cover falls in two."""
        if self._k != 2:
            return False
        v, edges = self._plots.v, self.side.blocks
        ends = [end for x, y in edges for end in (x, y + v, y, x + v)]
        parts = components(2 * v, ends, (number // 2 for number in range(len(ends))))
        return all(parts[x] != parts[x + v] for x in range(v))

    @cached_property
    def resolvable(self) -> bool | None:
        """Whether the blocks fall into classes, each with every treatment once."""
        v, r, blocks = self._plots.v, self._r, self.side.blocks
        if r is None or not self._could_resolve:
            return False
        if _resolved_as_listed(v, blocks) or self.affine_resolvable:
            return True
        if self.side.complete or self._bipartite():  # by Baranyai's theorem, and by König's
            return True
        if self.t_design and self._k != v and len(blocks) < v + r - 1:  # Bose's inequality
            return False
        return within_limit(lambda budget: resolves(v, blocks, r, budget))

    @cached_property
    def mu(self) -> int | None:
        """What any two blocks of different classes share, if the design is affine resolvable."""
        plots, r = self._plots, self._r
        # Such classes are orthogonal partitions, so their b - r contrasts are independent.
        if r is None or r == 1 or not self._could_resolve or plots.b - r >= plots.v:
            return None
        shared = Side(plots.dual).concurrence
        parallel = (shared == 0) | np.eye(plots.b, dtype=bool)
        first = parallel.argmax(axis=1)
        if (parallel != (first[:, None] == first)).any() or len(set(first.tolist())) != r:
            return None
        return constant(shared[~parallel])

    @property
    def affine_resolvable(self) -> bool:
        """A single class has no blocks in different classes, and so qualifies with no `mu`."""
        return self._r == 1 or self.mu is not None

    @cached_property
    def t_design(self) -> bool:
        """Whether blocks have one size, and all pairs are in equally many of them and in some."""
        if not self.side.binary or self._r is None or self._k in (None, 1):
            return False
        return _balanced(self.side.concurrence)

    @cached_property
    def maximum_t(self) -> int | None:
        """The largest t of a t-design; None if it is not one, or if the search passes its limit."""
        return within_limit(self._strength) if self.t_design else None

    def _strength(self, budget: Budget) -> int:
        v, b, k = self._plots.v, self._plots.b, len(self.side.blocks[0])
        if self.side.complete:
            return k
        for t in range(3, k):  # only complete designs reach k
            whole = b * math.comb(k, t) % math.comb(v, t) == 0
            if not (whole and _is_t_design(integers.dense(self._plots.incidence), t, budget)):
                return t - 1
        return k - 1

    @cached_property
    def cyclic(self) -> bool | None:
        """Whether an automorphism is one cycle through all the treatments."""
        return self._r is not None and cycles.is_cyclic(self.side)


def _resolved_as_listed(v: int, blocks: Sequence[Block]) -> bool:
    covered: set[int] = set()
    for block in blocks:
        if not covered.isdisjoint(block):
            return False
        covered.update(block)
        if len(covered) == v:
            covered = set()
    return not covered


def _balanced(concurrence: Array) -> bool:
    return constant(concurrence[np.triu_indices(len(concurrence), 1)]) is not None


def _is_t_design(incidence: Array, t: int, budget: Budget) -> bool:
    """Say whether the blocks on any t - 2 points are balanced on the rest, given that for t - 1."""
    v, b = incidence.shape
    for points in map(list, itertools.combinations(range(v), t - 2)):
        budget.spend(200 + v * (v + b) // 64)
        derived = np.delete(incidence[:, incidence[points].all(axis=0)], points, axis=0)
        if not _balanced(integers.product(derived, derived.T)):
            return False
    return True
