"""A line of a table of aliasing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from exactcanon.decomposition.criteria import Criteria, criteria
from exactcanon.exact.spectrum import Spectrum


@dataclass(frozen=True)
class Alias:
    """What a source shares with an earlier one, or what is then left of it.

    Attributes:
        kind: `shared` gives the efficiency factors between `source` and `alias`. `remaining` gives
            those of what is left of the source, and `aliased` says that nothing is.
        within: The stratum, or None for aliasing in a structure.
    """

    kind: Literal["shared", "remaining", "aliased"]
    source: str
    alias: str | None
    efficiency_factors: Spectrum
    within: str | None = None

    @property
    def df(self) -> int:
        return self.efficiency_factors.size

    @cached_property
    def criteria(self) -> Criteria:
        return criteria(self.efficiency_factors)
