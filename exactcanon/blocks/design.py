"""A block design and its statistical properties."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.blocks.indicators import Bounds, Indicators, a_bounds, indicators
from exactcanon.blocks.plots import Plots
from exactcanon.errors import InputError, listing, quoted, warn
from exactcanon.exact import integers
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.information.design import Design
from exactcanon.information.model import Model, several
from exactcanon.information.treatments import check_comparable, find_controls, numbering
from exactcanon.model.columns import cells
from exactcanon.model.containers import is_missing, is_table, values_of
from exactcanon.model.layout import Layout

_PLAIN = (list, tuple)


class BlockDesign(Design):
    """Treatments in blocks. Sizes and replications may differ, and anything may repeat.

    It is the `Design` that eliminates one fixed factor, and has every property of that.

    Args:
        blocks: Each a list of treatments, which are any labels.
        treatments: All the treatments in order, if some are in no block. Each of those is a
            component by itself, and adds an efficiency factor of 0.
        controls: The treatments that are controls.
        id: A name for reports.

    Example:
        >>> pentagon = BlockDesign([[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]])
        >>> print(pentagon.a, pentagon.e, pentagon.pairwise_variances[1, 3])
        1/2 (5 - sqrt(5))/8 12/5
    """

    _plots: Plots

    def __init__(
        self,
        blocks: Iterable[Iterable[Hashable]],
        treatments: Iterable[Hashable] | None = None,
        *,
        controls: Iterable[Hashable] = (),
        id: str | None = None,
    ) -> None:
        self._id = None if id is None else str(id)
        listed = isinstance(blocks, list | tuple | Mapping) or getattr(blocks, "ndim", 0) == 1
        if not listed and is_table(blocks):  # a Series of lists has keys, but is no table
            raise InputError(
                "for a layout use BlockDesign.from_layout; for a block a row, .to_numpy()"
            )
        blocks = blocks.values() if isinstance(blocks, Mapping) else blocks
        given = vars(self)["_blocks"] = tuple(
            [
                tuple(block if type(block) in _PLAIN else values_of(block, f"block {number}"))
                for number, block in enumerate(values_of(blocks, "a design"), 1)
            ]
        )
        sizes = list(map(len, given))
        if not sizes or not all(sizes):
            raise InputError(
                f"block {sizes.index(0) + 1} is empty" if sizes else "there are no blocks"
            )
        points = list(itertools.chain.from_iterable(given))
        self._index = numbering(points, treatments)
        codes = list(map(self._index.get, points))
        if None in codes:
            stray = points[codes.index(None)]
            number = next(n for n, block in enumerate(given, 1) if any(x is stray for x in block))
            problem = "a missing value" if is_missing(stray) else f"{quoted(stray)}, which is not"
            raise InputError(
                f"block {number} holds {problem}"
                + ("" if is_missing(stray) else f" one of the treatments {listing(self._index)}")
            )
        check_comparable(self._index)
        owners = np.arange(len(sizes)).repeat(sizes)
        self._plots = Plots(np.array(codes), owners, len(self._index), len(sizes))
        if len(self._index) == 2 and treatments is None:
            _suspect_incidence(given, is_array=hasattr(blocks, "shape"))
        if chosen := several(controls):
            self._model = Model(controls=find_controls(self._index, chosen))

    @staticmethod
    def _numbered(plots: Plots) -> BlockDesign:
        """Make the design on the treatments 0 to v - 1. Its blocks are listed only if needed."""
        design = BlockDesign.__new__(BlockDesign)
        index: dict[Hashable, int] = dict(zip(range(plots.v), itertools.count()))
        check_comparable(index)
        vars(design).update(_id=None, _index=index, _plots=plots)
        return design

    @cached_property
    def _blocks(self) -> tuple[tuple[Hashable, ...], ...]:
        return tuple(map(tuple, self._plots.listed()))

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
        plots = Plots(factor.codes, owners, len(factor.levels), owners.max() + 1)
        blocks = [[factor.levels[code] for code in block] for block in plots.listed()]
        return BlockDesign(blocks, factor.levels)

    @property
    def blocks(self) -> tuple[tuple[Hashable, ...], ...]:
        return self._blocks

    @property
    def b(self) -> int:
        """The number of blocks."""
        return self._plots.b

    @property
    def plots(self) -> int:
        """The number of plots."""
        return len(self._plots.blocks)

    @property
    def block_sizes(self) -> tuple[int, ...]:
        return tuple(self._plots.sizes.tolist())

    @cached_property
    def incidence(self) -> Matrix:
        """N, with a row for each treatment and a column for each block."""
        return from_integers(self._plots.incidence)

    @cached_property
    def concurrence(self) -> Matrix:
        """N N'."""
        return from_integers(integers.product(self._plots.incidence, self._plots.incidence.T))

    @cached_property
    def dual(self) -> BlockDesign:
        """The design with the roles exchanged; its treatments are the blocks, from 1."""
        listed = self._plots.dual.listed()
        return BlockDesign([block + 1 for block in blocks] for blocks in listed if blocks)

    @cached_property
    def a(self) -> Fraction:
        """The harmonic mean of the efficiency factors, which here cost less than an inverse."""
        return self.efficiency_factors.harmonic_mean()

    @cached_property
    def trace_of_square(self) -> Fraction:
        """The trace of C squared, from its entries, which here are short."""
        numerators, denominator = self._plots.information()
        entries = numerators[numerators != 0].tolist()
        return Fraction(sum(x * x for x in entries), denominator**2)

    @cached_property
    def indicators(self) -> Indicators:
        return indicators(self._plots)

    @cached_property
    def a_bounds(self) -> Bounds:
        return a_bounds(self._plots)

    def _key(self) -> tuple[object, ...]:
        return self.treatments, self._model.controls, self._blocks

    def __repr__(self) -> str:
        name = "" if self.id is None else f" {self.id!r}"
        return f"<BlockDesign{name} of {self.v} treatments in {self.b} blocks>"


def _suspect_incidence(blocks: tuple[tuple[Hashable, ...], ...], is_array: bool) -> None:
    """Equal rows of 0 and 1 are also a design on two treatments, but seldom one that is meant."""
    width, *others = set(map(len, blocks))
    repeats = any(len(set(block)) < width for block in blocks)
    large = min(width, len(blocks)) > 2
    if not others and repeats and (is_array or large) and set().union(*blocks) == {0, 1}:
        warn(
            f"these are taken as {len(blocks)} blocks of the two treatments 0 and 1; for an "
            "incidence matrix use BlockDesign.from_incidence, and otherwise give treatments=[0, 1]"
        )
