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
    figure = blank(7, 4.8 if len(designs) == 1 else 6.4)
    # Rival designs differ little, so a second panel shows each one's lead over the first.
    panels = figure.subplots(min(len(designs), 2), sharex=True, squeeze=False)[:, 0]
    names = [literal(design.id or f"design {n}") for n, design in enumerate(designs, 1)]
    labels = ["A, the harmonic mean efficiency", f"A, less that of {names[0]}"]
    marks = [ratio for ratio, _ in crossings]
    for axes, label, base in zip(panels, labels, [None, designs[0]]):
        for n, design in enumerate(designs):
            values = [_height(design, base, ratio) for ratio in ratios]
            name, style = names[n] if n < _NAMED else None, ("-", "--", "-.")[n % 3]
            axes.plot(ratios, values, color=f"C{n % 10}", linestyle=style, label=name)
        if marks:
            values = [_height(design, base, ratio) for ratio, design in crossings]
            axes.plot(marks, values, "ko", markersize=8, fillstyle="none", label="order changes")
        axes.set(xscale="log", xlim=(ratios[0], ratios[-1]), ylabel=label)
        axes.xaxis.set_major_formatter("{x:g}")
    model = next(design.model for design in designs if design.model.symbol)
    terms = " and of ".join(term for term, ratio in model.ratios if ratio == model.symbol)
    panels[-1].set_xlabel(literal(f"{model.symbol}, the variance of {terms} over that of plots"))
    panels[0].legend(frameon=False)
    return figure


def _height(design: Design, base: Design | None, ratio: float) -> float:
    point = Fraction(ratio)
    return float(design._curve(point) - (base._curve(point) if base else 0))
