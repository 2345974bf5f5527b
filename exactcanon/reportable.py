"""The methods by which every result shows itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame


class Reportable:
    """A result that `exactcanon.reports` can lay out; the result knows nothing of how."""

    def report(
        self, format: str = "text", *, digits: int | None = None, exact: bool = False
    ) -> str:
        """Return the report as text, json, csv, markdown, latex or html.

        Args:
            digits: Show decimals with this many significant digits.
            exact: Show every rational as a fraction, and every value of a spectrum.
        """
        from exactcanon.reports.api import render

        return render(self, format, digits, exact)

    def to_frame(self) -> DataFrame:
        """Return the main table of the report, with exact values in its cells."""
        from exactcanon.reports.api import frame

        return frame(self)

    def __str__(self) -> str:
        return self.report().rstrip("\n")

    def _repr_html_(self) -> str:
        return self.report("html")
