"""The matrices on the treatments of a design, or of its dual, each made once."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from exactcanon.blocks.indicators import constant
from exactcanon.blocks.plots import Plots
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.symmetry import graphs
from exactcanon.symmetry.coherent import Pairs, constant_on

_CROWDED = 16  # a table with more than one cell in so many filled is multiplied as a dense one


class Side:
    def __init__(self, plots: Plots) -> None:
        self.plots = plots

    @cached_property
    def blocks(self) -> list[graphs.Block]:
        return graphs.sorted_blocks(self.plots)

    @cached_property
    def binary(self) -> bool:
        return integers.height(self.plots.incidence) == 1

    @cached_property
    def complete(self) -> bool:
        """Whether the blocks are all the sets of one size, equally often."""
        k, copies = constant(self.plots.sizes), Counter(self.blocks)
        every = k is not None and self.binary and len(copies) == math.comb(self.plots.v, k)
        return every and len(set(copies.values())) == 1

    @cached_property
    def graph(self) -> graphs.Graph:
        """A graph with the design's group: that of N N', if all that keeps it keeps the blocks."""
        if constant(self.plots.sizes) == 2 or self.complete:
            return self.concurrence_pairs.graph
        return graphs.incidence_graph(self.plots.v, self.blocks)

    @cached_property
    def concurrence(self) -> Array:
        table = self.plots.incidence
        if _CROWDED * len(self.plots.blocks) > self.plots.v * self.plots.b:
            table = integers.dense(table)
        return integers.product(table, table.T)

    @cached_property
    def information(self) -> tuple[Array, int]:
        """C as integers and their denominator."""
        if (k := constant(self.plots.sizes)) is None:
            return self.plots.information()
        return np.diag(k * self.plots.replications) - self.concurrence, k

    @cached_property
    def concurrence_pairs(self) -> Pairs:
        return Pairs(self.concurrence)

    @cached_property
    def information_pairs(self) -> Pairs:
        """The pattern of C and R. It is that of N N' if both have one closure and so one group."""
        shared = self.concurrence_pairs
        if constant(self.plots.sizes):  # then R is the row sums of N N' over k
            return shared
        own = Pairs(self.information[0], np.diag(self.plots.replications))
        same = constant_on(own.closure, shared.colours) and constant_on(shared.closure, own.colours)
        return shared if same else own
