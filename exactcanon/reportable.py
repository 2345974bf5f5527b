"""The methods by which every result shows itself.

Results lie below the reports and know only the `Presenter` that is declared here. The root of the
package, which is imported before any result can exist, supplies it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from pandas import DataFrame


class Presenter(Protocol):
    def render(self, result: object, format: str, digits: int | None, exact: bool) -> str: ...

    def frame(self, result: object) -> DataFrame: ...


_presenter: Callable[[], Presenter]


def present_with(load: Callable[[], Presenter]) -> None:
    """Say how to get the presenter, which is not loaded until a result is shown."""
    global _presenter
    _presenter = load


class Reportable:
    """A result that can be laid out as a report; the result knows nothing of how."""

    def report(
        self, format: str = "text", *, digits: int | None = None, exact: bool = False
    ) -> str:
        """Return the report as text, json, csv, markdown, latex or html.

        Args:
            digits: Show decimals with this many significant digits.
            exact: Show every rational as a fraction, and every value of a spectrum.
        """
        return _presenter().render(self, format, digits, exact)

    def to_frame(self) -> DataFrame:
        """Return the main table of the report, with exact values in its cells."""
        return _presenter().frame(self)

    def __str__(self) -> str:
        return self.report().rstrip("\n")

    def _repr_html_(self) -> str:
        return self.report("html")
