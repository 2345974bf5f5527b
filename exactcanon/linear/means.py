"""Least-squares means, and the variances of their differences."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.errors import UnknownName, at, listing, quoted
from exactcanon.exact.derived import square_root
from exactcanon.exact.integers import Array
from exactcanon.exact.real import Number
from exactcanon.exact.sparse import Sparse
from exactcanon.linear.fit import Fit
from exactcanon.linear.grid import Averages, Grid
from exactcanon.linear.spans import Projection, Source
from exactcanon.model.terms import BoundFormula

_MOST_COMPARED = 200  # past this many means, not every pair is looked at

Form = tuple[Array, int]  # numerators and their denominator
Strata = Sequence[tuple[Source, Fraction | None]]  # each with its residual mean square


@dataclass(frozen=True)
class Mean:
    """A mean, or a difference of two. Its figures are None if it is not estimable.

    Attributes:
        variance: In units of the residual variance; in strata, as if they all had the same.
    """

    level: tuple[str, ...]
    estimate: Fraction | None = None
    variance: Fraction | None = None
    _squared_error: Fraction | None = field(default=None, repr=False)

    @property
    def se(self) -> Number | None:
        """The standard error. In strata only differences have one."""
        return _root(self._squared_error)


@dataclass(frozen=True)
class Differences:
    """The precision of differences between estimable means. Extremes are None past 200 means.

    Attributes:
        same: The factors in which the two means have the same level; None for all pairs.
        mean_variance, min_variance, max_variance: As `Mean.variance`.
        sed, min_sed, max_sed: The roots of the mean, least and greatest estimated variance.
    """

    same: tuple[str, ...] | None
    mean_variance: Fraction
    min_variance: Fraction | None
    max_variance: Fraction | None
    sed: Number | None
    min_sed: Number | None
    max_sed: Number | None


@dataclass(frozen=True)
class Means:
    """The least-squares means of a term, the last of its factors moving fastest."""

    factors: tuple[str, ...]
    rows: tuple[Mean, ...]
    _precision: _Precision = field(compare=False, repr=False)

    @property
    def differences(self) -> Differences | None:
        """Over all pairs; None unless two means are estimable."""
        return self._summaries[0] if self._summaries else None

    @property
    def comparisons(self) -> tuple[Differences, ...]:
        """For means of several factors, the pairs by which of the factors they share."""
        return self._summaries[1:]

    @cached_property
    def _summaries(self) -> tuple[Differences, ...]:
        return tuple(self._precision.differences())

    def difference(self, first: Hashable, second: Hashable) -> Mean:
        """Return one mean less another, which may be estimable though they are not.

        Args:
            first, second: A level, or a tuple of levels, matched by their text.
        """
        one, other = self._index(first), self._index(second)
        pairs = zip(self.rows[one].level, self.rows[other].level)
        weights = np.zeros((1, len(self.rows)), np.int64)
        weights[0, one] += 1
        weights[0, other] -= 1
        return self._precision.contrast(tuple(f"{a} - {b}" for a, b in pairs), Sparse.of(weights))

    def _index(self, level: Hashable) -> int:
        wanted = tuple(map(str, level if isinstance(level, tuple) else [level]))
        levels = [row.level for row in self.rows]
        if wanted not in levels:
            known = listing(map(":".join, levels))
            raise UnknownName(f"there is no mean {quoted(':'.join(wanted))}; there are {known}")
        return levels.index(wanted)


def means_of(
    terms: Sequence[str], model: BoundFormula, fit: Fit, ms: Fraction | None, strata: Strata = ()
) -> Iterator[tuple[str, Means]]:
    """Yield each term with its means, given the residual mean square or those of strata."""
    if not terms:
        return
    grid = Grid(model, fit)
    for text in dict.fromkeys(terms):
        with at(f"the means of {quoted(text)}"):
            averages = grid.averages(text)
        precision = _Precision(averages, fit, ms, strata)
        yield text, Means(tuple(f.name for f in averages.levels), precision.means(), precision)


class _Precision:
    def __init__(self, averages: Averages, fit: Fit, ms: Fraction | None, strata: Strata) -> None:
        self.averages, self.fit, self.ms, self.strata = averages, fit, ms, strata
        every = Sparse.identity(averages.functions.shape[0])
        self.estimable = self._estimable(every)
        self.chosen = every.take_rows(self.estimable)

    def _estimable(self, weights: Sparse) -> Array:
        """Return the combinations of the means that are estimable."""
        bad = self.fit.relations.inestimable(weights @ self.averages.functions)
        bad = np.union1d(bad, (weights @ self.averages.missing).used_rows())
        return np.setdiff1d(np.arange(weights.shape[0]), bad)

    def _estimates(self, weights: Sparse) -> list[Fraction]:
        return self.fit.full.estimates(weights @ self.averages.functions, self.averages.denominator)

    def _right_side(self, weights: Sparse) -> Sparse:
        return (weights @ self.averages.functions).take_columns(self.fit.full.columns).T

    def _variances(self, weights: Sparse, diagonal: bool) -> Form:
        values, denominator = self.fit.full.system.form(
            self._right_side(weights), diagonal=diagonal
        )
        return values.astype(object), denominator * self.averages.denominator**2

    def _errors(self, weights: Sparse, variances: Form) -> Form | None:
        """Return estimates of the same variances, in which each stratum has its own mean square."""
        if not self.strata:
            ms = self.ms
            return (
                None if ms is None else (variances[0] * ms.numerator, variances[1] * ms.denominator)
            )
        full = self.fit.full
        coefficients, denominator = full.system.solve(self._right_side(weights))
        vectors, parts = full.vectors @ coefficients, []
        for source, ms in self.strata:
            projection = Projection(source)
            if products := projection.between(vectors, vectors):
                if ms is None:
                    return None
                parts.append((products.dense().astype(object), ms / projection.scale))
        common = math.lcm(*(weight.denominator for _, weight in parts))
        total = np.zeros((weights.shape[0],) * 2, object)
        total = sum((values * int(weight * common) for values, weight in parts), total)
        scale = common * (denominator * self.averages.denominator) ** 2
        return total.diagonal() if variances[0].ndim == 1 else total, scale

    @cached_property
    def _with_total(self) -> Sparse:
        """The estimable means and their sum."""
        ones = Sparse.of(np.ones((1, len(self.estimable)), np.int64))
        return Sparse.stack([self.chosen, ones @ self.chosen])

    @cached_property
    def _form(self) -> Form:
        return self._variances(self._with_total, len(self.estimable) > _MOST_COMPARED)

    def means(self) -> tuple[Mean, ...]:
        labels = ([str(f.levels[c]) for c in codes] for f, codes in self.averages.levels.items())
        rows = [Mean(level) for level in zip(*labels)]
        values, denominator = self._form
        numerators = (values if values.ndim == 1 else values.diagonal()).tolist()
        for i, estimate, numerator in zip(self.estimable, self._estimates(self.chosen), numerators):
            variance = Fraction(numerator, denominator)
            squared = None if self.ms is None else variance * self.ms
            rows[i] = Mean(rows[i].level, estimate, variance, squared)
        return tuple(rows)

    def contrast(self, level: tuple[str, ...], weights: Sparse) -> Mean:
        if not len(self._estimable(weights)):
            return Mean(level)
        variances = self._variances(weights, True)
        errors = self._errors(weights, variances)
        squared = None if errors is None else Fraction(errors[0][0], errors[1])
        variance = Fraction(variances[0][0], variances[1])
        return Mean(level, self._estimates(weights)[0], variance, squared)

    def differences(self) -> Iterator[Differences]:
        if len(self.estimable) < 2:
            return
        errors = self._errors(self._with_total, self._form)
        for same, pairs in self._kinds():
            roots = map(_root, _spread(errors, pairs)) if errors else [None] * 3
            yield Differences(same, *_spread(self._form, pairs), *roots)

    def _kinds(self) -> Iterator[tuple[tuple[str, ...] | None, Array | None]]:
        """Yield all the pairs, and then those that share the levels of just some factors."""
        if len(self.estimable) > _MOST_COMPARED:
            yield None, None
            return
        pairs = np.array(np.triu_indices(len(self.estimable), 1))
        yield None, pairs
        names = [factor.name for factor in self.averages.levels]
        shared = np.array(
            [np.equal(*x[self.estimable][pairs]) for x in self.averages.levels.values()]
        )
        for kind in np.unique(shared, axis=1).T[::-1] if len(names) > 1 else ():
            yield tuple(itertools.compress(names, kind)), pairs[:, (kind == shared.T).all(axis=1)]


def _spread(form: Form, pairs: Array | None) -> tuple[Fraction, Fraction | None, Fraction | None]:
    """Return the mean, least and greatest variance of differences, from covariances.

    Without pairs, the form is of the variances of the means and of their sum, which give the mean.
    """
    values, denominator = form
    if pairs is None:
        *each, total = values.tolist()
        count = len(each)
        return Fraction(count * sum(each) - total, math.comb(count, 2) * denominator), None, None
    i, j = pairs
    found = (values[i, i] + values[j, j] - 2 * values[i, j]).tolist()
    least, most = Fraction(min(found), denominator), Fraction(max(found), denominator)
    return Fraction(sum(found), len(found) * denominator), least, most


def _root(value: Fraction | None) -> Number | None:
    return None if value is None else square_root(value)
