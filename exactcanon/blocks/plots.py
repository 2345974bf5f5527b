"""The plots of a block design as arrays, and the integer matrices made from them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactcanon.exact import integers
from exactcanon.exact.gram import Gram
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.spectrum import Spectrum, affine, recount
from exactcanon.information.covariance import Absorbed, Covariance, Selected
from exactcanon.model.incidence import components, incidence_spectrum, information_spectrum


@dataclass(frozen=True, eq=False)
class Plots:
    """The treatment and the block of each plot, numbered from 0. No block is empty."""

    treatments: Array
    blocks: Array
    v: int
    b: int

    @cached_property
    def replications(self) -> Array:
        return np.bincount(self.treatments, minlength=self.v)

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.blocks)

    @cached_property
    def incidence(self) -> Table:
        return integers.tabulate(self.treatments, self.blocks, (self.v, self.b), None)

    @cached_property
    def component(self) -> list[int]:
        """The component of each treatment; one in no block is a component by itself."""
        return components(self.v, self.treatments.tolist(), self.blocks.tolist())

    @property
    def dual(self) -> "Plots":
        return Plots(self.blocks, self.treatments, self.b, self.v)

    def listed(self) -> list[list[int]]:
        """Return the treatments of each block."""
        blocks: list[list[int]] = [[] for _ in range(self.b)]
        for treatment, block in zip(self.treatments.tolist(), self.blocks.tolist()):
            blocks[block].append(treatment)
        return blocks

    def part(self, members: Array) -> "Plots":
        """Return the design on the treatments, ascending, of a component."""
        if len(members) == self.v:
            return self
        inside = np.isin(self.treatments, members)
        used, blocks = np.unique(self.blocks[inside], return_inverse=True)
        treatments = np.searchsorted(members, self.treatments[inside])
        return Plots(treatments, blocks, len(members), len(used))

    def information(self) -> tuple[Array, int]:
        """Return C = R - N K^-1 N' as integers and their denominator."""
        shared, denominator = integers.quotient_form(self.incidence.T, self.sizes, self.incidence.T)
        diagonal = integers.array([denominator * r for r in self.replications.tolist()])
        return np.diag(diagonal) - shared, denominator

    def null_space(self) -> Array:
        """Return the indicators of the components, which are a basis of the null space of C."""
        shape = self.v, max(self.component) + 1
        return integers.dense(
            integers.tabulate(np.arange(self.v), np.array(self.component), shape, None)
        )

    def covariances(self) -> list[tuple[Array, Covariance]]:
        """Return each component's treatments, with a generalized inverse of its part of C."""
        component = np.array(self.component)
        parts = (np.flatnonzero(component == number) for number in range(component.max() + 1))
        return [(members, self.part(members)._covariance()) for members in parts]

    def _covariance(self) -> Covariance:
        """A connected design's C is definite without its last row and column; so is its dual's."""
        if self.v == 1:
            return Selected(Gram(np.zeros((0, 0), np.int64), 1, 1), np.array([-1]))
        side = self if self.v <= self.b else self.dual
        kept = np.arange(side.v - 1)
        gram = Gram(*side.information(), math.prod(side.sizes.tolist())).restricted(kept)
        if side is self:
            return Selected(gram, np.append(kept, -1))
        return Absorbed(gram, integers.dense(self.incidence)[:, kept], self.replications)

    def efficiency_factors(self) -> Spectrum:
        """Return the v - 1 canonical efficiency factors."""
        table, replications = self.incidence, self.replications
        unused = self.v - np.count_nonzero(replications)
        if unused:
            table, replications = (
                table[np.flatnonzero(replications)],
                replications[replications > 0],
            )
        parts = max(self.component) + 1
        lost = incidence_spectrum(table, replications, self.sizes, int(parts - unused))
        return recount(affine(lost, 1, -1), {0: parts - 1, 1: int(self.v - unused - lost.size)})

    def information_spectrum(self) -> Spectrum:
        """Return the v eigenvalues of C, cross-checked against the components."""
        parts = max(self.component) + 1
        return information_spectrum(self.incidence, self.replications, self.sizes, parts)
