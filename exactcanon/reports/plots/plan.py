"""A design as it lies in the field: a box for each plot, coloured by its treatment."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, quoted
from exactcanon.model.layout import Layout
from exactcanon.reports.plots.canvas import blank, literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST = 250_000  # boxes, holes included
_LABELLED = 3000  # plots; more are shown by colour alone
_LETTER, _BOX, _LONGEST = 0.075, 0.3, 24  # inches
_LABEL = 14  # letters
_TICKS = 80


def of_blocks(design: BlockDesign) -> Figure:
    """Draw a block in each row."""
    index = {treatment: code for code, treatment in enumerate(design.treatments)}
    codes = _empty(design.b, max(design.block_sizes))
    for row, block in zip(codes, design.blocks):
        row[: len(block)] = [index[treatment] for treatment in block]
    sides = ("Block", range(1, len(codes) + 1)), ("Plot", range(1, codes.shape[1] + 1))
    return _draw(design.id or "", codes, design.treatments, *sides)


def of_grid(title: str, layout: Layout, row: str, column: str, treatment: str) -> Figure:
    """Draw each plot at its row and column, leaving holes blank."""
    layout = layout.complete([row, column, treatment])
    rows, columns, treatments = map(layout.factor, (row, column, treatment))
    codes = _empty(len(rows.levels), len(columns.levels))
    codes[rows.codes, columns.codes] = treatments.codes
    if np.count_nonzero(codes >= 0) < layout.size:
        raise InputError(
            f"some plots share their {quoted(row)} and {quoted(column)}, so they cannot be drawn"
        )
    return _draw(title, codes, treatments.levels, (row, rows.levels), (column, columns.levels))


def _empty(rows: int, columns: int) -> np.ndarray:
    if rows * columns > _MOST:
        raise InputError(f"a plan has at most {_MOST:,} boxes, but this needs {rows * columns:,}")
    return np.full((rows, columns), -1)


def _colours(count: int) -> np.ndarray:
    """Return pale colours whose hues step by the golden angle, so that neighbours differ."""
    from matplotlib.colors import hsv_to_rgb

    steps = np.arange(count)
    return hsv_to_rgb(np.c_[steps * 0.381966 % 1, 0.2 + 0.13 * (steps % 3), np.full(count, 0.97)])


def _brief(label: Hashable) -> str:
    text = ":".join(map(str, label)) if isinstance(label, tuple) else str(label)
    if len(text) <= _LABEL:
        return text
    return f"{text[: _LABEL - 6]}\N{HORIZONTAL ELLIPSIS}{text[-5:]}"


def _draw(
    title: str,
    codes: np.ndarray,
    treatments: Sequence[Hashable],
    down: tuple[str, Sequence[Hashable]],
    across: tuple[str, Sequence[Hashable]],
) -> Figure:
    from matplotlib.colors import ListedColormap

    labels = list(map(_brief, treatments))
    height, width = codes.shape
    box = max(_BOX, _LETTER * max(map(len, labels)) + 0.15)
    shrink = min(1, _LONGEST / max(width * box, height * _BOX))
    figure = blank(max(width * box * shrink + 0.8, 2.5), height * _BOX * shrink + 1)
    axes = figure.subplots()
    axes.pcolormesh(
        np.ma.masked_less(codes, 0),
        cmap=ListedColormap(_colours(len(labels))),
        vmin=-0.5,
        vmax=len(labels) - 0.5,
        edgecolors="white",
        linewidth=shrink,
    )
    plots = np.argwhere(codes >= 0)
    for i, j in plots if len(plots) <= _LABELLED else ():
        text = literal(labels[codes[i, j]])
        axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", fontsize=max(8 * shrink, 1))
    for axis, (name, levels) in ((axes.yaxis, down), (axes.xaxis, across)):
        shown = range(0, len(levels), 1 + len(levels) // _TICKS)
        axis.set_ticks([i + 0.5 for i in shown], [literal(_brief(levels[i])) for i in shown])
        axis.set_label_text(literal(name))
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=8)
    axes.set_frame_on(False)
    axes.set_title(literal(title), loc="left", fontsize="medium")
    return figure
