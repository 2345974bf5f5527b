"""A line of an analysis of variance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from exactcanon.exact.derived import incomplete_beta
from exactcanon.exact.real import Number, to_text
from exactcanon.frozen import FrozenDict
from exactcanon.linear.estimable import Functions


@dataclass(frozen=True, repr=False)
class Line:
    """A source with its sum of squares. What does not exist, such as F on 0 df, is None.

    Attributes:
        df, ss: None only where the construction of Type IV has no answer.
        error: The residual that F is taken against.
        functions: For Type IV, the hypothesis that was tested and its mark.
        ems: For each random term, the coefficient of its variance in the expected mean square.
            The residual variance has 1.
        test: With random terms, this line with the error that its expectation calls for, if any
            one line is that.
    """

    source: str
    df: int | None
    ss: Fraction | None
    error: Line | None = None
    functions: Functions | None = None
    ems: Mapping[str, Fraction] = field(default_factory=FrozenDict, hash=False)
    test: Line | None = None

    def __repr__(self) -> str:
        return f"<Line {self.source!r}: df {self.df}, ss {self.ss and to_text(self.ss)}>"

    @property
    def not_unique(self) -> bool:
        return self.functions is not None and self.functions.not_unique

    @property
    def ms(self) -> Fraction | None:
        """The mean square."""
        return self.ss / self.df if self.df and self.ss is not None else None

    @property
    def f(self) -> Fraction | None:
        below = self.error.ms if self.error else None
        return self.ms / below if below and self.ms is not None else None

    @cached_property
    def p(self) -> Number | None:
        """The upper tail of the F distribution, to any number of digits."""
        if self.f is None or not (self.df and self.error and self.error.df):
            return None
        x = self.error.df / (self.error.df + self.df * self.f)
        return incomplete_beta(x, Fraction(self.error.df, 2), Fraction(self.df, 2))
