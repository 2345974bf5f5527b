"""The hypotheses of Types I to IV for one effect. notes/sums-of-squares.md defines them."""

from collections import Counter
from fractions import Fraction
from functools import cached_property

from exactcanon.exact import linalg
from exactcanon.exact.matrix import Matrix, to_integers
from exactcanon.linear.design_matrix import DesignMatrix, Effect


class Hypotheses:
    """Each is a matrix whose rows are in reduced echelon form on the effect's own columns."""

    def __init__(self, design: DesignMatrix, effect: Effect) -> None:
        self.design, self.effect = design, effect
        self.containing = [e for e in design.effects if e.name in effect.contained_in]
        self.own = list(effect.columns)

    def adjustment(self, type: int) -> tuple[list[int], list[int]]:
        """Return independent columns that Type I or II adjusts for, and those the effect adds."""
        pivots = self.design._pivots if type == 1 else self._echelon[1]
        later = {column for effect in self.containing for column in effect.columns}
        if type == 1:
            later = set(range(self.effect.columns.stop, len(self.design.parameters)))
        added = [p for p in pivots if p in self.effect.columns]
        return [p for p in pivots if p not in later and p not in self.effect.columns], added

    def of_type(self, type: int) -> Matrix | None:
        return self.adjusted(type) if type < 3 else self.third if type == 3 else self.fourth[0]

    def adjusted(self, type: int) -> Matrix:
        """Return (X1' M X1)^- X1' M X, where M removes the columns adjusted for."""
        before, added = self.adjustment(type)
        columns = before + added
        gram = self.design._gram
        last = linalg.identity(len(columns))[:, len(before) :]
        return linalg.solve(gram[columns, columns], last).T @ gram[columns, :]

    @cached_property
    def _echelon(self) -> tuple[Matrix, list[int]]:
        """The estimable functions, reduced with the effect and those containing it taken last."""
        last = self.own + [column for effect in self.containing for column in effect.columns]
        others = sorted(set(range(len(self.design.parameters))) - set(last))
        return linalg.echelon_in_order(self.design._general, others + last)

    @cached_property
    def _involved(self) -> tuple[Matrix, Matrix]:
        """Functions of the effect and those containing it: with its own symbols, and without."""
        before, added = self.adjustment(2)
        rows, start = self._echelon[0], len(before)
        return rows[start : start + len(added), :], rows[start + len(added) :, :]

    @cached_property
    def third(self) -> Matrix:
        own, rest = self._involved
        return own - linalg.solve(rest @ rest.T, rest @ own.T).T @ rest

    @cached_property
    def fourth(self) -> tuple[Matrix | None, bool]:
        """The hypothesis, or None if the construction fails; and whether it is not unique."""
        own, rest = self._involved
        if not (own.shape[0] and rest.shape[0]):
            return own, False
        rows, marks = zip(
            *(
                (self.third[i, :], False)
                if self._is_equitable(row)
                else self._equitable(own[i, :], rest)
                for i, row in enumerate(to_integers(self.third)[0].tolist())
            )
        )
        return None if None in rows else linalg.stack(rows), any(marks)

    @cached_property
    def highest(self) -> list[Effect]:
        """The terms that contain the effect and are in no other; or else the effect itself."""
        return [effect for effect in self.containing if not effect.contained_in] or [self.effect]

    @cached_property
    def _level_of(self) -> dict[int, int]:
        """The effect's own column that each column of a containing term lies under."""
        return {
            column: self.own[level]
            for outer in self.containing
            for column, level in zip(outer.columns, self.design._under(self.effect, outer))
        }

    def _is_equitable(self, function: list[int]) -> bool:
        """Tell whether a function is already what `_equitable` would make, with no mark.

        So it is, as in a complete factorial, if it is zero just under the levels that are, and
        shares equally.
        """
        if any(bool(function[c]) != bool(function[level]) for c, level in self._level_of.items()):
            return False
        shares = (
            {(self._level_of[c], function[c]) for c in outer.columns} for outer in self.highest
        )
        return all(len(pairs) == len(self.own) for pairs in shares)

    def _equitable(self, function: Matrix, rest: Matrix) -> tuple[Matrix | None, bool]:
        """Share each level's coefficient equally among the cells under it that may have one."""
        coefficient = function.tolist()[0]
        zeros = [cell for cell, level in self._level_of.items() if not coefficient[level]]
        start, freedom = _meeting(function, rest, dict.fromkeys(zeros, Fraction()))
        if start is None:
            return None, True
        free = [any(column) for column in to_integers(linalg.stack([start, freedom]))[0].T.tolist()]
        marked = any(
            coefficient[level] and not free[cell] for cell, level in self._level_of.items()
        )
        shares: dict[int, Fraction] = {}
        for outer in self.highest:
            cells = [cell for cell in outer.columns if free[cell]]
            count = Counter(self._level_of[cell] for cell in cells)
            shares |= {c: coefficient[self._level_of[c]] / count[self._level_of[c]] for c in cells}
        return _meeting(start, freedom, shares)[0], marked


def _meeting(
    start: Matrix, rest: Matrix, values: dict[int, Fraction]
) -> tuple[Matrix | None, Matrix]:
    """Add rows of `rest` to `start` so that it takes given values; return the freedom left too."""
    columns = list(values)
    if not columns:
        return start, rest
    others = sorted(set(range(start.shape[1])) - set(columns))
    rows, pivots = linalg.echelon_in_order(rest, columns + others)
    fixed = [p for p in pivots if p in values]
    if fixed:
        wanted = Matrix([[values[p] for p in fixed]])
        start += (wanted - start[:, fixed]) @ rows[: len(fixed), :]
    return start if start[:, columns] == Matrix([values.values()]) else None, rows[len(fixed) :, :]
