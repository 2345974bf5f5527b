"""The oracle: Types I to IV by their definitions, on a dense X and its echelon form."""

import math
from collections import Counter
from fractions import Fraction as F
from functools import cached_property

from exactcanon.exact import linalg
from exactcanon.exact.matrix import Matrix
from exactcanon.model.formula import parse


def columns(data, term, covariates=()):
    """Return a term's cells, and its columns as rows."""
    units = range(len(data["y"]))
    cell = [{(n, data[n][u]) for n in term if n not in covariates} for u in units]
    weight = [math.prod(F(data[n][u]) for n in term if n in covariates) for u in units]
    keys = sorted({tuple((n, data[n][u]) for n in term if n not in covariates) for u in units})
    return keys, [[weight[u] if cell[u] == set(key) else 0 for u in units] for key in keys]


def echelon_in_order(matrix, order):
    """Return the echelon form and its pivots, which are sought among the columns in that order."""
    rows, pivots = linalg.echelon(matrix[:, order])
    return rows[:, sorted(range(len(order)), key=order.__getitem__)], [order[p] for p in pivots]


def projector(x):
    basis = linalg.echelon(x.T)[0]
    if not basis.shape[0]:
        return linalg.zeros(x.shape[0], x.shape[0])
    return basis.T @ linalg.solve(basis @ basis.T, basis)


def strata(data, formula):
    """Return the projectors of the strata that have any df."""
    spans, found = columns(data, ())[1], []
    before = projector(Matrix(spans).T)
    for term in parse(formula).terms:
        spans += columns(data, term)[1]
        after = projector(Matrix(spans).T)
        found.append(after - before)
        before = after
    return [q for q in (*found, linalg.identity(len(data["y"])) - before) if q.trace()]


class Model:
    def __init__(self, formula, data, covariates=(), within=None):
        parsed = parse(formula, hierarchical=True)
        self.terms = [(), *parsed.terms] if parsed.intercept else list(parsed.terms)
        self.covariates, self.cells, self.own, rows = covariates, [], {}, []
        for term in self.terms:
            keys, found = columns(data, term, covariates)
            self.own[term] = list(range(len(rows), len(rows) + len(keys)))
            self.cells += map(set, keys)
            rows += found
        self.x = Matrix(rows).T if within is None else within @ Matrix(rows).T
        self.gram = self.x.T @ self.x
        self.general, self.pivots = linalg.echelon(self.gram)

    def inside(self, inner, outer):
        return set(inner) < set(outer) and not (set(outer) - set(inner)) & set(self.covariates)

    def tested(self, functions):
        """Return the projector whose form in y is the sum of squares for a hypothesis."""
        pivots = self.pivots
        if not functions.shape[0]:
            return linalg.zeros(self.x.shape[0], self.x.shape[0])
        solved = linalg.solve(self.gram[pivots, pivots], functions[:, pivots].T)
        return projector(self.x[:, pivots] @ solved)


class Hypotheses:
    def __init__(self, model, term):
        self.model, self.own = model, model.own[term]
        containing = [outer for outer in model.terms if model.inside(term, outer)]
        self.outer = [column for outer in containing for column in model.own[outer]]
        self.highest = [
            model.own[x] for x in containing if not any(model.inside(x, y) for y in containing)
        ]
        self.level_of = {
            c: next(level for level in self.own if model.cells[level] <= model.cells[c])
            for c in self.outer
        }
        self.others = sorted(set(range(len(model.cells))) - {*self.own, *self.outer})

    def of_type(self, type):
        """Return the hypothesis or None, and its mark."""
        if type == 4:
            return self.fourth()
        if type == 3:
            own, rest = self.involved
            return own - linalg.solve(rest @ rest.T, rest @ own.T).T @ rest, False
        model, before = self.model, self.others if type == 2 else list(range(self.own[0]))
        residuals = model.x[:, self.own] - projector(model.x[:, before]) @ model.x[:, self.own]
        order = self.own + [c for c in range(len(model.cells)) if c not in self.own]
        return echelon_in_order(residuals.T @ model.x, order)[0], False

    @cached_property
    def involved(self):
        """Functions of the term and those containing it: with its own symbols, and without."""
        order = self.others + self.own + self.outer
        rows, pivots = echelon_in_order(self.model.general, order)
        return [
            rows[[i for i, pivot in enumerate(pivots) if pivot in among], :]
            for among in (self.own, self.outer)
        ]

    def fourth(self):
        own, rest = self.involved
        if not (own.shape[0] and rest.shape[0]):
            return own, False
        rows, marks = zip(*(self.equitable(own[i, :], rest) for i in range(own.shape[0])))
        return None if None in rows else linalg.stack(rows), any(marks)

    def equitable(self, function, rest):
        coefficient, level_of = function.tolist()[0], self.level_of
        zeros = [cell for cell, level in level_of.items() if not coefficient[level]]
        start, freedom = meeting(function, rest, dict.fromkeys(zeros, F()))
        if start is None:
            return None, True
        free = [any(column) for column in linalg.stack([start, freedom]).T]
        marked = any(coefficient[level] and not free[cell] for cell, level in level_of.items())
        shares = {}
        for outer in self.highest:
            cells = [cell for cell in outer if free[cell]]
            count = Counter(level_of[cell] for cell in cells)
            shares |= {c: coefficient[level_of[c]] / count[level_of[c]] for c in cells}
        return meeting(start, freedom, shares)[0], marked


def meeting(start, rest, values):
    """Add rows of `rest` to `start` so that it takes given values; return the freedom left too."""
    if not (chosen := list(values)):
        return start, rest
    others = sorted(set(range(start.shape[1])) - set(chosen))
    rows, pivots = echelon_in_order(rest, chosen + others)
    if fixed := [p for p in pivots if p in values]:
        start += (Matrix([[values[p] for p in fixed]]) - start[:, fixed]) @ rows[: len(fixed), :]
    return start if start[:, chosen] == Matrix([values.values()]) else None, rows[len(fixed) :, :]
