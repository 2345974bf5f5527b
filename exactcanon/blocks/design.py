"""A block design and its statistical properties."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.blocks.indicators import Bounds, Indicators, a_bounds, constant, indicators
from exactcanon.blocks.plots import Plots
from exactcanon.blocks.variances import CanonicalVariances, PairwiseVariances, position
from exactcanon.errors import InputError, listing, quoted
from exactcanon.exact import integers, linalg
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.exact.rational import rational
from exactcanon.exact.spectrum import Eigenvalue, Spectrum, affine, reciprocal
from exactcanon.model.columns import cells
from exactcanon.model.layout import Layout
from exactcanon.model.variables import is_missing, sort_levels, values_of
from exactcanon.reportable import Reportable


class BlockDesign(Reportable):
    """Treatments in blocks. Sizes and replications may differ, and anything may repeat.

    Each property is computed when first asked for. A, D, E and MV are 0 for a disconnected design.

    Args:
        blocks: Each a list of treatments, which are any labels.
        treatments: All the treatments in order, if some are in no block. Each of those is a
            component by itself, and adds an efficiency factor of 0.
        id: A name for reports.

    Example:
        >>> pentagon = BlockDesign([[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]])
        >>> print(pentagon.a, pentagon.e, pentagon.pairwise_variances[1, 3])
        1/2 (5 - sqrt(5))/8 12/5
    """

    def __init__(
        self,
        blocks: Iterable[Iterable[Hashable]],
        treatments: Iterable[Hashable] | None = None,
        *,
        id: str | None = None,
    ) -> None:
        self._id = None if id is None else str(id)
        if hasattr(blocks, "columns"):
            raise InputError(
                "for a layout use BlockDesign.from_layout; for a block a row, .to_numpy()"
            )
        blocks = blocks.values() if isinstance(blocks, Mapping) else blocks
        self._blocks = tuple(
            tuple(values_of(block, f"block {number}"))
            for number, block in enumerate(values_of(blocks, "a design"), 1)
        )
        sizes = list(map(len, self._blocks))
        if not sizes or not all(sizes):
            raise InputError(
                f"block {sizes.index(0) + 1} is empty" if sizes else "there are no blocks"
            )
        points = list(itertools.chain.from_iterable(self._blocks))
        self._index = _numbering(points, treatments)
        codes = list(map(self._index.get, points))
        if None in codes:
            number, stray = next(
                (n, x)
                for n, block in enumerate(self._blocks, 1)
                for x in block
                if x not in self._index
            )
            problem = "a missing value" if is_missing(stray) else f"{quoted(stray)}, which is not"
            raise InputError(
                f"block {number} holds {problem}"
                + ("" if is_missing(stray) else f" one of the treatments {listing(self._index)}")
            )
        if len(self._index) < 2:
            raise InputError("a design needs at least two treatments to compare")
        owners = np.repeat(np.arange(len(sizes)), sizes)
        self._plots = Plots(np.array(codes), owners, len(self._index), len(sizes))

    @staticmethod
    def from_incidence(
        matrix: Matrix | Iterable[Iterable[object]], treatments: Sequence[Hashable] | None = None
    ) -> BlockDesign:
        """Make the design with treatment i matrix[i][j] times in block j.

        Treatments are numbered from 1, unless they are given or are a DataFrame's index.
        """
        counts, denominator = to_integers(Matrix(matrix))
        if (bad := np.argwhere((counts < 0) | (counts % denominator != 0))).size:
            raise InputError(f"entry {bad[0].tolist()} of the incidence matrix is not a count")
        if treatments is None and hasattr(matrix, "columns"):
            treatments = matrix.index  # type: ignore[attr-defined]
        labels = range(1, len(counts) + 1) if treatments is None else list(treatments)
        if len(labels) != len(counts):
            raise InputError(f"there are {len(labels)} treatments for {len(counts)} rows")
        limits.check("PLOTS", sum(counts.ravel().tolist()), "the number of plots")
        rows = np.arange(len(counts))
        return BlockDesign([[labels[i] for i in np.repeat(rows, n)] for n in counts.T], labels)

    @staticmethod
    def from_layout(layout: Any, block: str | Sequence[str], treatment: str) -> BlockDesign:
        """Make the design from columns. Name several for blocks numbered within replicates."""
        table = Layout.of(layout)
        if not table.size:
            raise InputError("the layout has no rows")
        names = [block] if isinstance(block, str) else block
        owners = cells([table.factor(name).codes for name in names], table.size)
        factor = table.factor(treatment)
        blocks: list[list[Hashable]] = [[] for _ in range(owners.max() + 1)]
        for owner, code in zip(owners.tolist(), factor.codes.tolist()):
            blocks[owner].append(factor.levels[code])
        return BlockDesign(blocks, factor.levels)

    @property
    def id(self) -> str | None:
        return self._id

    @property
    def blocks(self) -> tuple[tuple[Hashable, ...], ...]:
        return self._blocks

    @property
    def treatments(self) -> tuple[Hashable, ...]:
        """The labels in the order of the matrices' rows: numbers by value, then text."""
        return tuple(self._index)

    @property
    def v(self) -> int:
        """The number of treatments."""
        return self._plots.v

    @property
    def b(self) -> int:
        """The number of blocks."""
        return self._plots.b

    @property
    def replications(self) -> tuple[int, ...]:
        return tuple(self._plots.replications.tolist())

    @property
    def block_sizes(self) -> tuple[int, ...]:
        return tuple(self._plots.sizes.tolist())

    @cached_property
    def components(self) -> tuple[tuple[Hashable, ...], ...]:
        """The treatments of each connected component."""
        groups: dict[int, list[Hashable]] = {}
        for treatment, number in zip(self._index, self._plots.component):
            groups.setdefault(number, []).append(treatment)
        return tuple(map(tuple, groups.values()))

    @cached_property
    def incidence(self) -> Matrix:
        """N, with a row for each treatment and a column for each block."""
        return from_integers(self._plots.incidence)

    @cached_property
    def concurrence(self) -> Matrix:
        """N N'."""
        return from_integers(integers.product(self._plots.incidence, self._plots.incidence.T))

    @cached_property
    def information(self) -> Matrix:
        """C = R - N K^-1 N'."""
        return from_integers(*self._plots.information())

    @cached_property
    def dual(self) -> BlockDesign:
        """The design with the roles exchanged; its treatments are the blocks, from 1."""
        blocks: list[list[int]] = [[] for _ in range(self.v)]
        for treatment, block in zip(self._plots.treatments.tolist(), self._plots.blocks.tolist()):
            blocks[treatment].append(block + 1)
        return BlockDesign(filter(None, blocks))

    @cached_property
    def efficiency_factors(self) -> Spectrum:
        """The v - 1 canonical efficiency factors: the eigenvalues of R^-1 C, less one zero."""
        return self._plots.efficiency_factors()

    @cached_property
    def a(self) -> Fraction:
        """The harmonic mean of the efficiency factors."""
        return self.efficiency_factors.harmonic_mean()

    @cached_property
    def d_powered(self) -> Fraction:
        """The product of the efficiency factors, which is D to the power v - 1."""
        return self.efficiency_factors.product()

    @cached_property
    def d(self) -> Eigenvalue:
        """The geometric mean of the efficiency factors."""
        return rational_root(self.d_powered, self.v - 1)

    @cached_property
    def e(self) -> Eigenvalue:
        """The least efficiency factor."""
        return self.efficiency_factors.min()

    @cached_property
    def mv(self) -> Fraction:
        """2 / (r x the largest pairwise variance), r being the mean replication."""
        if len(self.components) > 1:
            return Fraction()
        return 2 * self.v / (len(self._plots.blocks) * Fraction(self.pairwise_variances.max))

    @cached_property
    def canonical_variances(self) -> CanonicalVariances:
        if (r := constant(self._plots.replications)) is None:
            eigenvalues = self._plots.information_spectrum()
        else:
            eigenvalues = affine(self.efficiency_factors, 0, r)
        return CanonicalVariances(reciprocal(eigenvalues), len(self.components) - 1)

    @cached_property
    def pairwise_variances(self) -> PairwiseVariances:
        return PairwiseVariances(self._plots, self._index)

    @cached_property
    def trace_of_square(self) -> Fraction:
        """The trace of C squared."""
        numerators, denominator = self._plots.information()
        entries = numerators[numerators != 0].tolist()
        return Fraction(sum(x * x for x in entries), denominator**2)

    @cached_property
    def indicators(self) -> Indicators:
        return indicators(self._plots)

    @cached_property
    def a_bounds(self) -> Bounds:
        return a_bounds(self._plots)

    def variance(self, contrast: Mapping[Hashable, object] | Sequence[object]) -> Fraction | None:
        """Return the variance of a contrast's estimate, or None if it is not estimable.

        Args:
            contrast: Coefficients that add up to 0, by treatment or in the order of `treatments`.
        """
        if hasattr(contrast, "items"):
            given = {position(self._index, x): rational(c) for x, c in contrast.items()}
            coefficients = [given.get(i, Fraction()) for i in range(self.v)]
        else:
            coefficients = list(map(rational, values_of(contrast, "a contrast")))
        if len(coefficients) != self.v or sum(coefficients, Fraction()):
            raise InputError(f"a contrast has {self.v} coefficients, which add up to 0")
        parts = [[self._index[x] for x in component] for component in self.components]
        if any(sum(coefficients[i] for i in part) for part in parts):
            return None
        free = [i for part in parts for i in part[1:]]
        column = Matrix([coefficients]).T[free, :]
        return (column.T @ linalg.solve(self.information[free, free], column))[0, 0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BlockDesign):
            return NotImplemented
        return self._blocks == other._blocks and self._index == other._index

    def __hash__(self) -> int:
        return hash(self._blocks)

    def __repr__(self) -> str:
        name = "" if self.id is None else f" {self.id!r}"
        return f"<BlockDesign{name} of {self.v} treatments in {self.b} blocks>"


def _numbering(points: list[Hashable], given: Iterable[Hashable] | None) -> dict[Hashable, int]:
    try:
        used = dict.fromkeys(points)
        if given is None:
            labels = [x for x in used if not is_missing(x)]
            return {labels[i]: n for n, i in enumerate(sort_levels(labels, "the design"))}
        if isinstance(given, range):
            limits.check("PLOTS", given.stop - given.start, "the number of treatments")
        labels = values_of(given, "treatments")
        index = {label: n for n, label in enumerate(labels)}
    except TypeError:
        raise InputError("a block must hold labels or numbers, not lists") from None
    if len(index) < len(labels):
        twice = next(label for n, label in enumerate(labels) if index[label] != n)
        raise InputError(f"the treatment {quoted(twice)} is listed twice")
    return index
