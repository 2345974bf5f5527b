"""The over-parameterized design matrix of a model, and what its effects contain."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.exact import integers, linalg
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.model.columns import Columns, cross, first_units, term_columns
from exactcanon.model.formula import Formula, Term, spell
from exactcanon.model.layout import Layout

INTERCEPT = "Intercept"


@dataclass(frozen=True)
class Effect:
    """A term of the model, or its intercept.

    Attributes:
        order: The number of its variables.
        levels: For each of its columns, the levels of its factors.
        columns: Where those are in the design matrix, from 0.
        df: How many of them are independent of all earlier columns.
        contains, contained_in: Effects by name. F is contained in E when they have the same
            covariates and F's factors are a proper subset of E's.
    """

    name: str
    order: int
    levels: tuple[tuple[Any, ...], ...]
    columns: range
    df: int
    contains: tuple[str, ...]
    contained_in: tuple[str, ...]


def complete_cases(formulae: Iterable[Formula], given: Layout) -> tuple[Layout, int]:
    """Return the rows with no missing value in the formulae's variables, and the number dropped."""
    names = [name for f in formulae for name in (*f.variables, f.response) if name is not None]
    layout = given.complete(names)
    if not layout.size:
        raise InputError(f"none of the {given.size} rows has a value for every variable")
    return layout, given.size - layout.size


class DesignMatrix:
    """X: the intercept, then for each term a column for each cell that occurs.

    Attributes:
        parameters: The name of each column, such as `A[1]:B[2]`.
    """

    def __init__(self, formula: Formula, layout: Layout, covariates: Collection[str]) -> None:
        terms = [(), *formula.terms] if formula.intercept else list(formula.terms)
        if not terms:
            raise InputError(f"the model {quoted(formula.text)} has no terms")
        names = [spell(term) or INTERCEPT for term in terms]
        if names.count(INTERCEPT) > 1:
            raise InputError(f"a column called {INTERCEPT!r} cannot be in a model that has one")
        scaled = [term_columns(layout, term, covariates) for term in terms]
        self._columns = dict(zip(names, (columns for columns, _ in scaled)))
        counts = [columns.count for columns in self._columns.values()]
        limits.check_dense(sum(counts), sum(counts))
        self._denominator = math.lcm(*(denominator for _, denominator in scaled))
        self._scale = np.repeat(integers.array([self._denominator // d for _, d in scaled]), counts)

        products = np.vstack([self._crossed(columns) for columns in self._columns.values()])
        products = integers.multiply(products, self._scale[:, None])
        self._gram = from_integers(products, self._denominator**2)
        self._general, self._pivots = linalg.echelon(self._gram)

        effects, parameters = [], list[str]()
        for name, term in zip(names, terms):
            units = first_units(self._columns[name].codes).tolist()
            factors = {n: layout.factor(n) for n in term if n not in covariates}
            levels = [{n: f.levels[f.codes[unit]] for n, f in factors.items()} for unit in units]
            columns = range(len(parameters), len(parameters) + len(units))
            parameters += [_parameter(term, cell) for cell in levels]
            effects.append(
                Effect(
                    name,
                    len(term),
                    tuple(tuple(cell.values()) for cell in levels),
                    columns,
                    sum(pivot in columns for pivot in self._pivots),
                    tuple(n for n, other in zip(names, terms) if _inside(other, term, covariates)),
                    tuple(n for n, other in zip(names, terms) if _inside(term, other, covariates)),
                )
            )
        self.effects: tuple[Effect, ...] = tuple(effects)
        self.parameters: tuple[str, ...] = tuple(parameters)

    @property
    def rank(self) -> int:
        return len(self._pivots)

    @cached_property
    def matrix(self) -> Matrix:
        """X itself, with a row for each unit."""
        parts = list(self._columns.values())
        limits.check_dense(parts[0].size, len(self.parameters))
        table = np.hstack(
            [columns.rows(np.eye(columns.count, dtype=np.int64)) for columns in parts]
        )
        return from_integers(integers.multiply(table, self._scale), self._denominator)

    def _crossed(self, other: Columns) -> integers.Array:
        """Return other' X, times the denominator."""
        table = np.hstack([integers.dense(cross(other, x)) for x in self._columns.values()])
        return integers.multiply(table, self._scale)

    def _under(self, inner: Effect, outer: Effect) -> list[int]:
        """Return, for each column of an effect, the level of one that it contains."""
        units = first_units(self._columns[outer.name].codes)
        return list(self._columns[inner.name].codes[units].tolist())


def _inside(inner: Term, outer: Term, covariates: Collection[str]) -> bool:
    return set(inner) < set(outer) and not any(n in covariates for n in set(outer) - set(inner))


def _parameter(term: Term, cell: dict[str, Any]) -> str:
    parts = (spell([name]) + (f"[{cell[name]}]" if name in cell else "") for name in term)
    return ":".join(parts) or INTERCEPT
