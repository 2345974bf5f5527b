"""The matrices on the treatments of a design, or of its dual, each made once."""

from functools import cached_property

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.symmetry import graphs
from exactcanon.symmetry.coherent import Pairs, constant_on


class Side:
    def __init__(self, plots: Plots) -> None:
        self.plots = plots

    @cached_property
    def blocks(self) -> list[graphs.Block]:
        return graphs.sorted_blocks(self.plots)

    @cached_property
    def graph(self) -> graphs.Graph:
        return graphs.incidence_graph(self.plots.v, self.blocks)

    @cached_property
    def concurrence(self) -> Array:
        return integers.product(self.plots.incidence, self.plots.incidence.T)

    @cached_property
    def information(self) -> tuple[Array, int]:
        return self.plots.information()

    @cached_property
    def concurrence_pairs(self) -> Pairs:
        return Pairs(self.concurrence)

    @cached_property
    def information_pairs(self) -> Pairs:
        """The pattern of C and R. It is that of N N' if both have one closure and so one group."""
        shared = self.concurrence_pairs
        if len(set(self.plots.sizes.tolist())) == 1:  # then R is the row sums of N N' over k
            return shared
        own = Pairs(self.information[0], np.diag(self.plots.replications))
        same = constant_on(own.closure, shared.colours) and constant_on(shared.closure, own.colours)
        return shared if same else own
