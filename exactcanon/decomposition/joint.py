"""The joint decomposition of two projectors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactcanon.decomposition.angles import confound
from exactcanon.decomposition.criteria import Criteria, criteria
from exactcanon.decomposition.eigenspaces import Eigensystem, Eigenvectors
from exactcanon.decomposition.projector import Projector, projector, spaces
from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.exact.spectrum import Spectrum
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class Joint(Reportable):
    """The split of Q1 into the part that pertains to Q2 and the part orthogonal to it.

    Attributes:
        efficiency_factors: The nonzero eigenvalues of Q1 Q2 Q1.
        confounded: The projector onto the range of Q1 Q2.
        residual: Q1 less that.
    """

    efficiency_factors: Spectrum
    confounded: Projector
    residual: Projector
    _first: Projector = field(repr=False)
    _second: Projector = field(repr=False)

    @cached_property
    def criteria(self) -> Criteria:
        return criteria(self.efficiency_factors)

    @cached_property
    def _skew(self) -> Image:
        """The range of Q1 Q2 by way of Q2's vectors, perhaps less some of it that lies in Q2.

        Q2 maps the complement of Q1 onto all of itself that does not lie in Q1.
        """
        first, second = self._first._space, self._second._space
        if first.complement.cost < second.cost:
            count = self.confounded.df - self.efficiency_factors.get(Fraction(1), 0)
            return Image(first, second.apply(first.complement.basis).tidied(), count)
        held = self.confounded._space.images
        same = (image for image in held if image.outer is first and image.inner is second)
        return next(same, Image(first, second, self.confounded.df))

    @cached_property
    def _system(self) -> Eigensystem:
        return Eigensystem(self._first, self._second, self.efficiency_factors)

    @cached_property
    def eigenvectors(self) -> tuple[Eigenvectors, ...]:
        """The eigenvectors in Q1, for each of `efficiency_factors.factors`."""
        return self._system.on_units()

    def contrasts(self, levels: Iterable[Any] | None = None) -> tuple[Eigenvectors, ...]:
        """Return the eigenvectors in Q2 as coefficients on treatment means, labelled by level.

        They are orthogonal in the inner product that divides by replication.

        Args:
            levels: Each unit's treatment. A projector made from a formula or a factor knows them.
        """
        return self._system.on_levels(levels)


def combine(first: Projector, second: Projector) -> Joint:
    """Decompose the range of `first` by that of `second` (James and Wilkinson, 1971).

    Example:
        >>> within = Projector.identity(4) - Projector.from_factor([1, 1, 2, 2])
        >>> combine(within, Projector.from_factor(["a", "b", "a", "c"])).efficiency_factors
        <Spectrum 1/2 x1, 1 x1>
    """
    return joint_of(first, second, *confound(*spaces(first, second)))


def joint_of(first: Projector, second: Projector, factors: Spectrum, confounded: Subspace) -> Joint:
    residual = first._space.residual(confounded, second._space)
    return Joint(factors, projector(confounded), projector(residual), first, second)
