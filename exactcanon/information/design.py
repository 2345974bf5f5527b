"""Any design, and what it tells about its treatments."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

from exactcanon.decomposition.eigenspaces import Eigenvectors
from exactcanon.errors import InputError, quoted
from exactcanon.exact import integers
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.integers import Array
from exactcanon.exact.matrix import Matrix, from_integers, to_integers
from exactcanon.exact.quotients import RationalFunction
from exactcanon.exact.rational import rational
from exactcanon.exact.real import to_text
from exactcanon.exact.spectrum import Eigenvalue, Spectrum, affine, reciprocal
from exactcanon.frozen import Unchanging
from exactcanon.information.contrasts import basic_contrasts, lost_contrasts
from exactcanon.information.covariance import Covariance
from exactcanon.information.curves import Family
from exactcanon.information.model import PLAIN, Model, Ratios, ratio_pairs, several
from exactcanon.information.terms import Terms, terms_of
from exactcanon.information.treatments import find_controls, position
from exactcanon.information.variances import (
    CanonicalVariances,
    Controls,
    PairwiseVariances,
    against_controls,
)
from exactcanon.model.containers import values_of
from exactcanon.model.layout import Layout
from exactcanon.reportable import Reportable


class Information(Protocol):
    """The algebra of an information matrix C, from which every figure of a design follows."""

    @property
    def replications(self) -> Array: ...
    @property
    def component(self) -> list[int]: ...
    def null_space(self) -> Array: ...
    def information(self) -> tuple[Array, int]: ...
    def efficiency_factors(self) -> Spectrum: ...
    def information_spectrum(self) -> Spectrum: ...
    def covariances(self) -> list[tuple[Array, Covariance]]: ...


class Design(Unchanging, Reportable):
    """Treatments on plots, compared once other terms are eliminated.

    Each property is computed when first asked for. Variances are in units of the plot variance.
    A, D, E and MV are 0 for a disconnected design: one in which some contrast is not estimable.

    Args:
        layout: A DataFrame or any mapping of columns, with a row for each plot.
        treatment: The column of treatments.
        eliminate: A formula of every term but the treatments. The mean is always eliminated.
        covariates: Its columns that are numbers, not factors.
        controls: The treatments that are controls.
        ratios: For each random term, its variance over the plots'. One name or SymPy symbol may
            stand for any of them.
        carryover: The columns of subjects and of periods. They make the factor `carryover`, and
            by default those three are eliminated.
        effects: "carryover" to compare carry-over effects, with the direct ones eliminated.
        treatments: All the treatments in order, if some are on no plot.
        id: A name for reports.

    Example:
        >>> plan = {"Row": [1, 1, 1, 2, 2, 2], "Column": [1, 2, 3] * 2, "trt": list("ABCBCA")}
        >>> Design(plan, "trt", "~ Row + Column").a
        Fraction(3, 4)
        >>> Design(plan, "trt", "~ Row + Column", ratios={"Column": "g"}).a
        (3*g + 2)/(4*g + 2)
    """

    _id: str | None
    _index: dict[Hashable, int]
    _plots: Information
    _model: Model = PLAIN
    _symbol: Any = None

    def __init__(
        self,
        layout: Any,
        treatment: str = "treatment",
        eliminate: str | None = None,
        *,
        covariates: Iterable[str] = (),
        controls: Iterable[Hashable] = (),
        ratios: Ratios = (),
        carryover: tuple[str, str] | None = None,
        effects: str = "direct",
        treatments: Iterable[Hashable] | None = None,
        id: str | None = None,
    ) -> None:
        model = Model(
            eliminate,
            several(covariates),
            several(controls),
            ratio_pairs(ratios),
            carryover,
            effects,
        )
        self._adopt(terms_of(Layout.of(layout), str(treatment), model, treatments), id)
        values = ratios.values() if isinstance(ratios, Mapping) else ()
        # SymPy tells symbols apart by their assumptions too, so keep the caller's own.
        self._symbol = next((x for x in values if getattr(x, "is_Symbol", False)), None)

    def _adopt(self, terms: Terms, id: str | None) -> None:
        self._id = None if id is None else str(id)
        self._terms, self._index, self._plots = terms, terms.labels, terms.information()
        self._model = replace(
            terms.model, controls=find_controls(terms.labels, terms.model.controls)
        )

    @property
    def id(self) -> str | None:
        return self._id

    @property
    def model(self) -> Model:
        """The arguments that say what is eliminated."""
        return self._model

    @property
    def treatments(self) -> tuple[Hashable, ...]:
        """The labels in the order of the matrices' rows: numbers by value, then text."""
        return tuple(self._index)

    @property
    def v(self) -> int:
        """The number of treatments."""
        return len(self._index)

    @property
    def b(self) -> int | None:
        """The number of blocks, if one factor is nested in all that is eliminated."""
        blocks = self._terms.blocks()
        return None if blocks is None else blocks.columns.count

    @property
    def plots(self) -> int:
        """The number of plots."""
        return self._terms.treatments.size

    @property
    def replications(self) -> tuple[int, ...]:
        return tuple(self._plots.replications.tolist())

    @cached_property
    def components(self) -> tuple[tuple[Hashable, ...], ...]:
        """The classes of treatments within which every difference is estimable."""
        groups: dict[int, list[Hashable]] = {}
        for treatment, number in zip(self._index, self._plots.component):
            groups.setdefault(number, []).append(treatment)
        return tuple(map(tuple, groups.values()))

    @cached_property
    def lost_contrasts(self) -> Matrix:
        """Integer columns that are a basis of the contrasts whose efficiency factor is 0."""
        return lost_contrasts(self._plots.null_space(), self._plots.replications)

    @cached_property
    def information(self) -> Matrix:
        """C, the information matrix. For a block design it is R - N K^-1 N'."""
        return from_integers(*self._plots.information())

    @cached_property
    def efficiency_factors(self) -> Spectrum:
        """The v - 1 canonical efficiency factors: the eigenvalues of R^-1 C, less one zero."""
        return self._plots.efficiency_factors()

    def contrasts(self) -> tuple[Eigenvectors, ...]:
        """Return the contrasts that have each of `efficiency_factors.factors`.

        They are orthogonal in the inner product that divides by replication.
        """
        return basic_contrasts(
            self.treatments, self.information, self._plots.replications, self.efficiency_factors
        )

    @cached_property
    def a(self) -> Fraction | Any:
        """The harmonic mean of the efficiency factors; in SymPy if a ratio is a symbol."""
        if self._model.symbol:
            import sympy

            return self._curve.to_sympy(self._symbol or sympy.Symbol(self._model.symbol))
        if "efficiency_factors" in vars(self):
            return self.efficiency_factors.harmonic_mean()
        if len(self.components) > 1:
            return Fraction()
        return (self.v - 1) / self._covariances[0][1].spread(self._plots.replications)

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
        return 2 * self.v / (sum(self.replications) * Fraction(self.pairwise_variances.max))

    @cached_property
    def canonical_variances(self) -> CanonicalVariances:
        r, *others = set(self.replications)
        if others or not r:
            eigenvalues = self._plots.information_spectrum()
        else:
            eigenvalues = affine(self.efficiency_factors, 0, r)
        finite = reciprocal(eigenvalues)
        return CanonicalVariances(finite, self.v - 1 - finite.size)

    @cached_property
    def pairwise_variances(self) -> PairwiseVariances:
        plots = self._plots
        return PairwiseVariances(self._index, plots.component, self._covariances, plots.information)

    @cached_property
    def controls(self) -> Controls | None:
        """The variances of tests against controls and among themselves; None with no controls."""
        labels = self._model.controls
        return against_controls(self.pairwise_variances, labels) if labels else None

    @cached_property
    def trace_of_square(self) -> Fraction:
        """The trace of C squared."""
        return self.canonical_variances.finite.power_sum(-2)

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
        if len(coefficients) != self.v:
            raise InputError(f"a contrast has {self.v} coefficients, not {len(coefficients)}")
        if total := sum(coefficients, Fraction()):
            raise InputError(f"a contrast's coefficients add up to 0, not {quoted(to_text(total))}")
        column, denominator = to_integers(Matrix([coefficients]).T)
        if integers.product(column.T, self._plots.null_space()).any():
            return None
        parts = (covariance.variances(column[rows])[0] for rows, covariance in self._covariances)
        return sum(parts, Fraction()) / denominator**2

    def at(self, ratio: object) -> Design:
        """Return the design with a value in place of the symbol among its ratios."""
        if not (symbol := self._model.symbol):
            raise InputError("no variance ratio of this design is a symbol")
        design = Design.__new__(Design)
        design._adopt(self._terms.substitute(symbol, ratio), self._id)
        return design

    def crossings(self, other: Design) -> tuple[Eigenvalue, ...]:
        """Return the positive ratios, ascending, at which two designs change their order by A.

        Where the two values of A touch and do not cross, the order does not change.
        """
        if not isinstance(other, Design):
            raise InputError(f"a design is compared with another, not with {quoted(other)}")
        symbols = {self._model.symbol, other._model.symbol} - {None}
        if len(symbols) != 1:
            raise InputError("to find crossings, make a variance ratio the same symbol in both")
        return tuple((self._curve - other._curve).sign_changes())

    @property
    def _curve(self) -> RationalFunction:
        """A as a function of the symbol."""
        if isinstance(self._plots, Family):
            return self._plots.curve
        return RationalFunction((self.a.numerator,), (self.a.denominator,))

    @cached_property
    def _covariances(self) -> list[tuple[Array, Covariance]]:
        return self._plots.covariances()

    def _key(self) -> tuple[object, ...]:
        """Return plain values that determine the design."""
        return self.treatments, self._model, *self._terms.key()

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Design) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        name = "" if self.id is None else f" {self.id!r}"
        return (
            f"<Design{name} of {self.v} treatments on {self.plots} plots, {self._model.eliminate}>"
        )
