"""Efficiency factors with their multiplicities, and a survey's A against E."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from exactcanon.catalogue.summary import Summary
from exactcanon.checking.separation import separation
from exactcanon.errors import InputError
from exactcanon.exact.real import to_text
from exactcanon.exact.spectrum import Spectrum
from exactcanon.reports.plots.canvas import blank, literal
from exactcanon.reports.surveys import size_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PANELS = 40
_MARKER = 0.016  # its width, on the scale of efficiency


def stems(strata: Mapping[str, Mapping[str, Spectrum]]) -> Figure:
    """Give each stratum a panel. A stem starts at its value, and leans to keep clear of others."""
    if not 0 < len(strata) <= _PANELS:
        raise InputError(
            f"a plot has from 1 to {_PANELS} panels, but this result needs {len(strata)}"
        )
    figure = blank(7, 0.6 + 1.9 * len(strata))
    sources = list(dict.fromkeys(name for found in strata.values() for name in found))
    panels = figure.subplots(len(strata), sharex=True, squeeze=False)[:, 0]
    for axes, (stratum, found) in zip(panels, strata.items()):
        axes.set_title(literal(stratum), loc="left", fontsize="medium")
        _panel(axes, found, sources)
    panels[-1].set_xlabel("Canonical efficiency factor")
    return figure


def _panel(axes: Axes, found: Mapping[str, Spectrum], sources: list[str]) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import MaxNLocator

    distinct = sorted(set(itertools.chain(*found.values())))
    heads = dict(zip(distinct, spread(list(map(float, distinct)), min(_MARKER, 1 / len(distinct)))))
    for name, values in found.items():
        n = sources.index(name)
        colour, marker = f"C{n % 10}", "osD^v"[n % 5]
        x, y = [heads[value] for value in values], list(values.values())
        lines = [[(float(value), 0), (heads[value], count)] for value, count in values.items()]
        axes.add_collection(LineCollection(lines, color=colour, linewidth=0.8))
        axes.plot(x, y, marker, color=colour, markersize=5, fillstyle="none", label=literal(name))
    gaps = [gap[0] for values in found.values() if (gap := separation(values).gap)]
    if gaps and min(gaps) < _MARKER:
        axes.set_title(f"least gap {to_text(min(gaps), 2)}", loc="right", fontsize="small")
    tallest = max(max(values.values()) for values in found.values())
    axes.set(xlim=(-0.02, 1.02), ylim=(0, tallest * 1.15), ylabel="Multiplicity")
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    columns = 1 + len(found) // 9
    axes.legend(
        loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False, ncols=columns
    )


def spread(ascending: Sequence[float], gap: float) -> list[float]:
    """Move points of [0, 1] as little as will set them `gap` apart, by pooling those in the way.

    Example:
        >>> spread([0, 0.5, 0.5, 1], 0.25)
        [0.0, 0.375, 0.625, 1.0]
    """
    pools: list[tuple[float, int]] = []  # the total and the number of points, each less its gaps
    for rank, point in enumerate(ascending):
        total, count = point - rank * gap, 1
        while pools and pools[-1][0] * count > total * pools[-1][1]:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    room = 1 - (len(ascending) - 1) * gap
    starts = [min(max(0.0, total / count), room) for total, count in pools for _ in range(count)]
    return [start + rank * gap for rank, start in enumerate(starts)]


def scatter(summary: Summary) -> Figure:
    if not summary.groups:
        raise InputError("the survey has no design to plot")
    figure = blank(7, 5.2)
    axes = figure.subplots()
    for n, group in enumerate(summary.groups):
        a, e = zip(*group.points)
        label = size_of(group) if n < 10 else None
        axes.scatter(
            e, a, s=9, color=f"C{n % 10}", alpha=0.6, label=label, rasterized=len(a) > 10**4
        )
    if front := [point for g in summary.groups for point, best in g.points.items() if best]:
        a, e = zip(*front)
        axes.scatter(e, a, s=70, facecolors="none", edgecolors="black", label="unbeaten")
    axes.set(xlabel="E, the least efficiency factor", ylabel="A, their harmonic mean")
    axes.legend(loc="lower right", frameon=False)
    return figure
