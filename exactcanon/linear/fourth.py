"""Type IV: each level's coefficient shared equally among the cells under it that may have one."""

from typing import NamedTuple

import numpy as np

from exactcanon.exact.integers import Array
from exactcanon.exact.sparse import Sparse
from exactcanon.linear.cells import columns_of
from exactcanon.linear.hypotheses import Hypotheses, equal_shares, null_space


class Fourth(NamedTuple):
    """The hypothesis, or None if the construction fails, and what is known of it."""

    functions: Sparse | None
    not_unique: bool = False
    is_third: bool = False


def fourth(hypotheses: Hypotheses) -> Fourth:
    if found := _in_factorial(hypotheses):
        return found
    if hypotheses.balanced is not None or hypotheses.adds_nothing:
        return Fourth(hypotheses.functions(3), is_third=True)
    levels, relations = hypotheses.on_levels, hypotheses.fit.relations
    functions = hypotheses.shared(levels)
    unsettled = relations.inestimable(functions)
    settled = np.setdiff1d(np.arange(levels.shape[0]), unsettled)
    sharer = _Sharer(hypotheses)
    rows, marked = [functions.take_rows(settled)], False
    for row in unsettled:
        function, mark = sharer.share(levels.take_rows(np.array([row])))
        if function is None:
            return Fourth(None, True)
        rows.append(function)
        marked |= mark
    places = np.concatenate([settled, unsettled])
    return Fourth(Sparse.stack(rows).put_rows(places, len(places)), marked)


def _in_factorial(hypotheses: Hypotheses) -> Fourth | None:
    found = hypotheses.factorial and hypotheses.factorial.fourth(hypotheses.own[0])
    if not found or not hypotheses.holds_in_fit(found.functions):
        return None
    has_choice = hypotheses.saturated and found.most_slices > 1  # two slices differ by X2 alone
    return Fourth(found.functions, found.partial and (has_choice or not hypotheses.adds_nothing))


class _Sharer:
    """Works on the cells of the highest terms, whose margins are the coefficients of the others."""

    def __init__(self, hypotheses: Hypotheses) -> None:
        highest, width = hypotheses.highest, hypotheses.width
        self.kernel = hypotheses.fit.relations.kernel
        self.outer = columns_of(hypotheses.containing)
        self.outer_levels = np.concatenate(
            list(map(hypotheses.levels_under, hypotheses.containing))
        )
        self.levels = np.concatenate(list(map(hypotheses.levels_under, highest)))
        self.owners = np.repeat(np.arange(len(highest)), [block.count for block in highest])
        spread = {top: Sparse.indicators(top.columns, width) for top in highest}
        for block in hypotheses.containing:
            if block not in spread:
                top = next(top for top in highest if top.contains(block))
                spread[top] += Sparse.indicators(block.columns[block.codes[top.first]], width)
        self.spread = Sparse.stack(list(spread.values()))  # from those cells to all the columns
        self.ties = self.spread @ self.kernel

    def share(self, function: Sparse) -> tuple[Sparse | None, bool]:
        """Extend a function on the term's own levels; say too whether a cell was forced to zero."""
        cells = np.flatnonzero(np.isin(self.levels, function.columns))
        ties = Sparse.stack([self.ties.take_rows(cells), function @ self.kernel])
        possible = null_space(ties.T)
        if len(cells) not in possible.rows:
            return None, True
        possible = possible.take_rows(np.arange(len(cells)))
        reached = (possible.T @ self.spread.take_rows(cells)).columns
        wanted = self.outer[np.isin(self.outer_levels, function.columns)]
        shared = self._equally(function, cells[possible.used_rows()])
        return None if shared @ self.kernel else shared, not np.isin(wanted, reached).all()

    def _equally(self, function: Sparse, cells: Array) -> Sparse:
        levels, width = self.levels[cells], function.shape[1]
        shares, common = equal_shares([self.owners[cells] * width + levels])
        sharing = Sparse(levels, cells, shares, (width, len(self.levels)))
        return function * common + function @ sharing @ self.spread
