"""Plots, with matplotlib."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue.summary import Summary
from exactcanon.decomposition.anatomy import Anatomy
from exactcanon.errors import InputError, printable
from exactcanon.exact.spectrum import Spectrum
from exactcanon.output import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = ("png", "pdf", "svg")
_PANELS = 40


def check_ready(path: str | os.PathLike[str] | None) -> str:
    """Refuse before any long work what could not be plotted after it; return the kind of file."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("plots need matplotlib; install it, or the extra called plot") from None
    kind = os.path.splitext(path or "x.png")[1][1:].lower()
    if kind not in _KINDS:
        raise InputError(f"the name of a plot must end in .{', .'.join(_KINDS)}")
    return kind


def plot(
    result: Anatomy | BlockDesign | Summary, path: str | os.PathLike[str] | None = None
) -> Figure:
    """Plot efficiency factors and their multiplicities by stratum, or a survey's A against E.

    Args:
        path: A PNG, PDF or SVG file to write the figure to as well.
    """
    kind = check_ready(path)
    if isinstance(result, Summary):
        figure = _scatter(result)
    elif isinstance(result, BlockDesign):
        figure = _stems({result.id or "Within blocks": {"treatments": result.efficiency_factors}})
    elif isinstance(result, Anatomy):
        strata: dict[str, dict[str, Spectrum]] = {}
        for row in result.rows:
            if row.efficiency_factors:
                *outer, source = filter(None, row.sources)
                strata.setdefault(" & ".join(outer), {})[source] = row.efficiency_factors
        figure = _stems(strata)
    else:
        raise InputError(
            f"only an Anatomy, BlockDesign or Summary has a plot, not {type(result).__name__}"
        )
    if path is not None:
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=150)
        write_whole(path, image.getvalue())
    return figure


def _text(label: str) -> str:
    """Keep a label from being typeset as mathematics, or hidden for its leading underscore."""
    return printable(label).replace("$", r"\$").replace("_", " _", label.startswith("_"))


def _figure(panels: int, height: float) -> Figure:
    from matplotlib.figure import Figure

    if not 0 < panels <= _PANELS:
        raise InputError(f"a plot has from 1 to {_PANELS} panels, but this result needs {panels}")
    return Figure(figsize=(7, 0.6 + height * panels), layout="constrained")


def _stems(strata: dict[str, dict[str, Spectrum]]) -> Figure:
    from matplotlib.ticker import MaxNLocator

    figure = _figure(len(strata), 1.9)
    sources = list(dict.fromkeys(name for found in strata.values() for name in found))
    panels = figure.subplots(len(strata), sharex=True, squeeze=False)[:, 0]
    for axes, (stratum, found) in zip(panels, strata.items()):
        for name, values in found.items():
            x, y, n = list(map(float, values)), list(values.values()), sources.index(name)
            axes.vlines(x, 0, y, color=f"C{n % 10}", linewidth=1)
            marker = "osD^v"[n % 5]
            axes.plot(
                x, y, marker, color=f"C{n % 10}", markersize=5, fillstyle="none", label=_text(name)
            )
        axes.set(xlim=(-0.02, 1.02), ylim=(0, axes.get_ylim()[1] * 1.1), ylabel="Multiplicity")
        axes.set_title(_text(stratum), loc="left", fontsize="medium")
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.legend(
            loc="upper left",
            bbox_to_anchor=(1, 1),
            fontsize="small",
            frameon=False,
            ncols=1 + len(found) // 9,
        )
    panels[-1].set_xlabel("Canonical efficiency factor")
    return figure


def _scatter(summary: Summary) -> Figure:
    figure = _figure(min(len(summary.groups), 1), 4.6)
    axes = figure.subplots()
    for n, group in enumerate(summary.groups):
        a, e = zip(*group.points)
        label = f"v = {group.v}, b = {group.b}, n = {group.plots}" if n < 10 else None
        axes.scatter(
            e, a, s=9, color=f"C{n % 10}", alpha=0.6, label=label, rasterized=len(a) > 10**4
        )
    a, e = zip(*(point for g in summary.groups for point, best in g.points.items() if best))
    axes.scatter(e, a, s=70, facecolors="none", edgecolors="black", label="unbeaten")
    axes.set(xlabel="E, the least efficiency factor", ylabel="A, their harmonic mean")
    axes.legend(loc="lower right", frameon=False)
    return figure
