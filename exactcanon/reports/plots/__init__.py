"""Plots, with matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue.summary import Summary
from exactcanon.decomposition.anatomy import Anatomy
from exactcanon.decomposition.structure import Structure
from exactcanon.errors import InputError
from exactcanon.exact.spectrum import Spectrum
from exactcanon.information.design import Design
from exactcanon.reports.plots.canvas import Path, check_ready, save
from exactcanon.reports.plots.factors import scatter, stems
from exactcanon.reports.plots.hasse import hasse_diagrams
from exactcanon.reports.plots.ratios import ratio_curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["check_ready", "plot"]


def plot(
    result: Anatomy | Structure | Design | Sequence[Design] | Summary, path: Path | None = None
) -> Figure:
    """Plot efficiency factors, a structure's Hasse diagram, or a survey's A against E.

    For one or more designs whose variance ratio is a symbol, plot A against it.

    Args:
        path: A PNG, PDF or SVG file to write the figure to as well.
    """
    check_ready(path)
    if isinstance(result, Summary):
        figure = scatter(result)
    elif isinstance(result, Design) and not result.model.symbol:
        figure = stems({result.id or _setting(result): {"treatments": result.efficiency_factors}})
    elif isinstance(result, Design | list | tuple):
        figure = ratio_curves([result] if isinstance(result, Design) else result)
    elif isinstance(result, Anatomy):
        figure = stems(_by_stratum(result))
    elif isinstance(result, Structure):
        figure = hasse_diagrams([result])
    else:
        raise InputError(
            "only an Anatomy, a Structure, a design or a Summary has a plot, "
            f"not {type(result).__name__}"
        )
    if path is not None:
        save(figure, path)
    return figure


def _setting(design: Design) -> str:
    if isinstance(design, BlockDesign):
        return "Within blocks"
    return f"Eliminating {design.model.eliminate or 'the mean'}"


def _by_stratum(result: Anatomy) -> dict[str, dict[str, Spectrum]]:
    strata: dict[str, dict[str, Spectrum]] = {}
    for row in result.rows:
        if row.efficiency_factors:
            *outer, source = filter(None, row.sources)
            strata.setdefault(" & ".join(outer), {})[source] = row.efficiency_factors
    return strata
