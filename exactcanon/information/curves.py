"""A design whose variance ratio is a symbol, and A as a rational function of it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NoReturn

import numpy as np

from exactcanon.errors import InputError
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.quotients import RationalFunction
from exactcanon.exact.schur import schur_spectrum
from exactcanon.exact.spectrum import Spectrum, recount
from exactcanon.information.elimination import (
    Elimination,
    Nuisance,
    information_of,
    without_aliases,
)
from exactcanon.model.columns import Columns
from exactcanon.model.normal import normal_matrix
from exactcanon.progress import track


@dataclass(frozen=True, eq=False)
class Family:
    """The designs in which each of `varying` has its penalty divided by the ratio g.

    What is estimable depends on the fixed terms alone, so it is the same for every g.
    """

    treatments: Columns
    settled: tuple[Nuisance, ...]
    varying: tuple[Nuisance, ...]

    def at(self, ratio: Fraction) -> Elimination:
        random = [Nuisance(columns, unit / ratio) for columns, unit in self.varying if ratio]
        return information_of(self.treatments, [*self.settled, *random])

    @cached_property
    def _base(self) -> Elimination:
        return self.at(Fraction())

    @property
    def v(self) -> int:
        return self._base.v

    @property
    def replications(self) -> Array:
        return self._base.replications

    @property
    def component(self) -> list[int]:
        return self._base.component

    def null_space(self) -> Array:
        return self._base.null_space()

    def _refuse(self) -> NoReturn:
        raise InputError(
            "a variance ratio is a symbol, so of the figures only A is known; "
            "for the others give the ratio a value, as in design.at('1/2')"
        )

    information = efficiency_factors = information_spectrum = covariances = _refuse

    @cached_property
    def curve(self) -> RationalFunction:
        """A as a function of g.

        Let K be the information on the varying terms, with the treatments and the rest eliminated.
        Then 1 / A is a constant plus a multiple of g / (1 + g k) for each distinct eigenvalue k of
        K. That gives its denominator and bounds its numerator's degree, and values give the rest.
        """
        if any(self.component):
            return RationalFunction((0,), (1,))
        nonzero = recount(self._eigenvalues(), {0: 0})
        factors = [
            [c * (-1) ** power for power, c in enumerate(reversed(factor.polynomial))]
            for factor in nonzero.factors
        ]
        values = []
        for ratio in track(range(len(nonzero) + 2), "ratios"):
            ((_, covariance),) = self.at(Fraction(ratio)).covariances()
            values.append(covariance.spread(self.replications) / (self.v - 1))
        return RationalFunction.through(values, factors).reciprocal()

    def _eigenvalues(self) -> Spectrum:
        others = self._base.terms
        (first, _), *more = self.varying
        if not more and first.weights is None:  # however many levels it has, K is another C
            rest = [Nuisance(self.treatments), *self.settled]
            return information_of(first, rest).information_spectrum()
        blocks = [term.columns for term in (*self.varying, *others)]
        gram = normal_matrix(blocks, self.treatments, dict(others))
        units = [int(unit) for columns, unit in self.varying for _ in range(columns.count)]
        return schur_spectrum(without_aliases(gram, len(units)), np.diag(integers.array(units)))
