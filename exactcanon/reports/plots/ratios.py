"""A against a variance ratio."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from exactcanon.errors import InputError
from exactcanon.information.design import Design
from exactcanon.reports.plots.canvas import blank, literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMED = 12  # curves in the legend, among which crossings are marked
_REACH = 1e9  # a crossing beyond this, or below its reciprocal, would flatten the picture


def ratio_curves(designs: Sequence[Design]) -> Figure:
    """Draw A against the ratio, on a scale of logarithms that takes in the crossings."""
    if not all(isinstance(x, Design) for x in designs) or not any(x.model.symbol for x in designs):
        raise InputError("a list has a plot only if it holds designs with a symbol for a ratio")
    crossings = [
        (float(ratio), first)
        for first, second in itertools.combinations(designs[:_NAMED], 2)
        for ratio in (first._curve - second._curve).sign_changes()
        if 1 / _REACH < ratio < _REACH
    ]
    reach = [0.01, 100, *(ratio * step for ratio, _ in crossings for step in (0.25, 4))]
    ratios = np.geomspace(min(reach), max(reach), 200).tolist()
    figure = blank(7, 4.8)
    axes = figure.subplots()
    for n, design in enumerate(designs):
        label = literal(design.id or f"design {n + 1}") if n < _NAMED else None
        values = [_height(design, ratio) for ratio in ratios]
        style = ("-", "--", "-.")[n % 3]
        axes.plot(ratios, values, color=f"C{n % 10}", linestyle=style, label=label)
    if crossings:
        x = [ratio for ratio, _ in crossings]
        y = [_height(design, ratio) for ratio, design in crossings]
        axes.scatter(x, y, s=60, facecolors="none", edgecolors="black", label="order changes")
    model = next(design.model for design in designs if design.model.symbol)
    terms = " and of ".join(term for term, ratio in model.ratios if ratio == model.symbol)
    axes.set(xscale="log", xlim=(ratios[0], ratios[-1]))
    axes.set_xlabel(literal(f"{model.symbol}, the variance of {terms} over that of plots"))
    axes.set_ylabel("A, the harmonic mean of the efficiency factors")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(frameon=False)
    return figure


def _height(design: Design, ratio: float) -> float:
    return float(design._curve(Fraction(ratio)))
