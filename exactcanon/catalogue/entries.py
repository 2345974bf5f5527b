"""One design's result in a survey, read back from its line of JSON."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypedDict

from exactcanon.errors import InputError
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.rational import rational
from exactcanon.exact.spectrum import Eigenvalue, Spectrum
from exactcanon.formats.documents.values import StoredFactor, StoredNumber, load_spectrum
from exactcanon.information.variances import CanonicalVariances


class Line(TypedDict, total=False):
    """What is read of any line of a results file; notes/formats.md describes them."""

    format: int
    survey: dict[str, object]
    complete: bool
    duplicate: str
    input: str
    id: str
    error: str
    v: int
    b: int | None
    plots: int
    components: int
    efficiency_factors: list[StoredFactor]
    a: str
    d_powered: str
    e: StoredNumber
    mv: str
    controls: dict[str, str]
    canonical_variances: list[StoredFactor]
    variance_product: str
    phi_1: str
    e_1: StoredNumber
    form: str
    concurrence_form: str
    unexplained: int


@dataclass(frozen=True)
class Entry:
    """A design's result, with the attributes of `Design` that a survey keeps.

    If `error` is not None the design could not be read, and asking for a figure raises that error.
    """

    id: str
    error: str | None
    _line: Line = field(repr=False, hash=False)

    @staticmethod
    def of(line: Line) -> "Entry":
        return Entry(line["id"], line.get("error"), line)

    @property
    def _figures(self) -> Line:
        if self.error is not None:
            raise InputError(f"design {self.id!r} has no result: {self.error}")
        return self._line

    @property
    def v(self) -> int:
        return self._figures["v"]

    @property
    def b(self) -> int | None:
        """None unless the design has one blocking factor."""
        return self._figures["b"]

    @property
    def plots(self) -> int:
        return self._figures["plots"]

    @property
    def components(self) -> int:
        """How many there are."""
        return self._figures["components"]

    @cached_property
    def efficiency_factors(self) -> Spectrum:
        return load_spectrum(self._figures["efficiency_factors"])

    @cached_property
    def a(self) -> Fraction:
        return rational(self._figures["a"])

    @cached_property
    def d_powered(self) -> Fraction:
        return rational(self._figures["d_powered"])

    @property
    def d(self) -> Eigenvalue:
        return rational_root(self.d_powered, self.v - 1)

    @cached_property
    def e(self) -> Eigenvalue:
        return self.efficiency_factors.min()

    @cached_property
    def mv(self) -> Fraction | None:
        """None unless the survey was asked for it."""
        return rational(self._line["mv"]) if "mv" in self._line else None

    @cached_property
    def canonical_variances(self) -> CanonicalVariances | None:
        """None unless the survey was asked for them."""
        if "canonical_variances" not in self._line:
            return None
        finite = load_spectrum(self._line["canonical_variances"])
        return CanonicalVariances(finite, self.v - 1 - finite.size)

    @property
    def unexplained(self) -> int | None:
        """How much multiplicity no reason proves; None unless the survey was asked for it."""
        return self._line.get("unexplained")
