"""The classical families of two-class schemes, known by their structure."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from exactcanon.exact.integers import Array
from exactcanon.symmetry.graphs import Block
from exactcanon.symmetry.searches import Budget, bits, cliques, resolves, within_limit


class StronglyRegular:
    """One class of a two-class scheme, as a graph."""

    def __init__(self, adjacent: Array) -> None:
        self._adjacent = adjacent
        shared = adjacent[:, adjacent[0]].sum(axis=1)
        self.v, self.degree = len(adjacent), int(shared[0])
        self._shared = int(shared[adjacent[0]][0]), int(shared[~adjacent[0]][-1])

    def groups(self) -> list[list[int]] | None:
        """Return the components, if they are cliques."""
        if self._shared[1]:
            return None
        together = self._adjacent | np.eye(self.v, dtype=bool)
        return [np.flatnonzero(together[x]).tolist() for x in np.unique(together.argmax(axis=1))]

    def is_triangular(self) -> bool | None:
        """The parameters decide, but on 8 symbols: there Chang's graphs lack the 7-cliques."""
        n = self.degree // 2 + 2
        if (2 * self.v, self.degree, *self._shared) != (n * (n - 1), 2 * (n - 2), n - 2, 4):
            return False
        return n != 8 or within_limit(lambda budget: len(self._cliques(7, budget)) == 8)

    def is_net(self, blocks: Sequence[Block]) -> bool | None:
        """Say whether its edges are the pairs on two or more parallel classes of lines.

        Args:
            blocks: Likely lines, which are tried before all the cliques are.
        """
        n = math.isqrt(self.v)
        g = self.degree // (n - 1)
        wanted = (n * n, g * (n - 1), n - 2 + (g - 1) * (g - 2), g * (g - 1))
        if g < 2 or (self.v, self.degree, *self._shared) != wanted:
            return False
        likely = [block for block in dict.fromkeys(blocks) if self._is_clique(block, n)]

        def search(budget: Budget) -> bool:
            if resolves(self.v, likely, g, budget, net=True):
                return True
            # A complete multipartite graph is a net only if there is a plane; it has its own name.
            return g < n and resolves(self.v, self._cliques(n, budget), g, budget, net=True)

        return within_limit(search)

    def _is_clique(self, block: Block, size: int) -> bool:
        inside = self._adjacent[np.ix_(block, block)]
        return len(block) == size and np.count_nonzero(inside) == size * (size - 1)

    def _cliques(self, size: int, budget: Budget) -> list[tuple[int, ...]]:
        neighbours = [bits(np.flatnonzero(row).tolist()) for row in self._adjacent]
        return cliques(neighbours, size, budget)
