"""The over-parameterized design matrix of a model, and what its effects contain."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.exact import integers
from exactcanon.exact.matrix import Matrix, from_integers
from exactcanon.linear.cells import Block, Cells
from exactcanon.linear.fit import Fit
from exactcanon.model.expressions import Call
from exactcanon.model.formula import spell
from exactcanon.model.terms import BoundFormula, BoundTerm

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


def fitted(model: BoundFormula, extra: Sequence[BoundTerm] = ()) -> Fit:
    """Return the model's fit, on cells that also tell apart the levels of some other terms."""
    mean = model.term(())
    terms = [mean, *model.terms] if model.formula.intercept else list(model.terms)
    if not terms:
        raise InputError(f"the model {quoted(model.formula.text)} has no terms")
    if list(map(_name, terms)).count(INTERCEPT) > 1:
        raise InputError(f"a column called {INTERCEPT!r} cannot be in a model that has one")
    return Fit(Cells([*terms, *extra], model.response), terms)


class DesignMatrix:
    """X: the intercept, then for each term a column for each cell that occurs."""

    def __init__(self, fit: Fit) -> None:
        self._fit = fit

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The name of each column, such as `A[1]:B[2]`."""
        return tuple(name for block in self._fit.blocks for name in _parameters(block))

    @cached_property
    def effects(self) -> tuple[Effect, ...]:
        return tuple(map(self._effect, self._fit.terms))

    def _effect(self, term: BoundTerm) -> Effect:
        fit = self._fit
        own, source = fit.cells.blocks[term], fit.adjusted(term, 1)
        effect = Effect(
            _name(term),
            len(term.variables),
            tuple(_levels(own[0])) * len(own),
            range(int(own[0].columns[0]), int(own[-1].columns[-1]) + 1),
            source.df,
            tuple(_name(block.term) for block in fit.blocks if own[0].contains(block)),
            tuple(_name(block.term) for block in fit.blocks if block.contains(own[0])),
        )
        fit.release(source)
        return effect

    @property
    def rank(self) -> int:
        return self._fit.full.df

    @cached_property
    def matrix(self) -> Matrix:
        """X itself, with a row for each unit."""
        blocks = self._fit.blocks
        limits.check_dense(self._fit.cells.units, len(self.parameters))
        common = math.lcm(*(block.denominator for block in blocks))
        parts = [
            integers.multiply(
                block.term.columns[block.slope[1]].rows(np.eye(block.count, dtype=np.int64)),
                integers.array([common // block.denominator]),
            )
            for block in blocks
        ]
        return from_integers(np.hstack(parts), common)


def _name(term: BoundTerm) -> str:
    return term.name or INTERCEPT


def _levels(block: Block) -> Iterator[tuple[Any, ...]]:
    pairs = zip(block.term.factors, block.levels)
    labels = [[factor.levels[code] for code in codes.tolist()] for factor, codes in pairs]
    return zip(*labels) if labels else iter([()])


def _parameters(block: Block) -> Iterator[str]:
    term = block.term
    degrees = (
        [f"[{k + 1}]" for k in range(x.degree)] if isinstance(x, Call) and x.degree else [""]
        for x in term.numeric
    )
    marks = dict(zip(term.numeric, list(itertools.product(*degrees))[block.slope[1]]))
    spelt = {name: spell([name]) for name in term.variables}
    factors = [name for name in term.variables if name not in marks]
    for levels in _levels(block):
        marks |= {name: f"[{level}]" for name, level in zip(factors, levels)}
        yield ":".join(spelt[name] + marks[name] for name in term.variables) or INTERCEPT
