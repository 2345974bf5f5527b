"""Hasse diagrams: each term below those that are marginal to it, with its levels and its df."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from exactcanon.decomposition.structure import Structure
from exactcanon.errors import InputError, shortened
from exactcanon.reports.plots.canvas import blank, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST = 130  # terms in one diagram
_LETTER, _STOREY = 0.085, 0.95  # inches


class Node(NamedTuple):
    """A term. `levels` is the dimension of its space, and `above` the nodes that it covers."""

    name: str
    levels: int
    df: int
    above: tuple[int, ...]


def nodes(structure: Structure, with_units: bool) -> list[Node]:
    """Return the mean and the sources; `with_units`, also the units if they have df left."""
    if structure.marginality is None:
        raise InputError("a Hasse diagram needs marginality, which eigenmethods does not find")
    count = len(structure.marginality)
    first = len(structure) - count  # the mean may be a source
    names, df = structure.sources[first:], structure.df[first:]
    within = [{0} | {i + 1 for i in range(j) if structure.marginality[i][j]} for j in range(count)]
    listed = list(zip(names, (span.df + 1 for span in structure._spans[first:]), df))
    if with_units and structure.uncovered_df:
        within.append(set(range(count + 1)))
        listed.append(("(units)", structure.units, structure.uncovered_df))
    result = [Node("Mean", 1, 1, ())]
    for figures, marginal in zip(listed, within):
        covered = marginal.difference(*(within[i - 1] for i in marginal if i))
        result.append(Node(*figures, tuple(sorted(covered))))
    return result


def hasse_diagrams(structures: Sequence[Structure]) -> Figure:
    """Draw the structures side by side. Of several, the first is that of the units."""
    diagrams = [nodes(s, len(structures) > 1 and not n) for n, s in enumerate(structures)]
    if (most := max(map(len, diagrams))) > _MOST:
        raise InputError(f"a Hasse diagram has at most {_MOST} terms, but this needs {most}")
    storeys = list(map(_storeys, diagrams))
    titles = [shortened(s.formula or f"Tier {n}") for n, s in enumerate(structures, 1)]
    widths = [
        max(len(title) * _LETTER + 0.3, *(sum(_width(found[i]) for i in row) for row in rows))
        for title, found, rows in zip(titles, diagrams, storeys)
    ]
    depth = max(map(len, storeys))
    figure = blank(max(sum(widths) + 0.3, 3), depth * _STOREY + 0.7)
    panels = figure.subplots(1, len(structures), width_ratios=widths, squeeze=False)[0]
    for axes, title, found, rows, width in zip(panels, titles, diagrams, storeys, widths):
        _draw(axes, found, rows)
        axes.set(xlim=(-width / 2, width / 2), ylim=(depth - 0.6, -0.4))
        axes.set_title(literal(title), fontsize="medium")
        axes.set_axis_off()
    figure.supxlabel("Under each source: levels, df", fontsize="small", color="0.35")
    return figure


def _width(node: Node) -> float:
    return max(len(shortened(node.name)), 9) * _LETTER + 0.35


def _storeys(found: list[Node]) -> list[list[int]]:
    """Put each node one storey below the lowest that it covers."""
    depths: list[int] = []
    for node in found:
        depths.append(max((depths[i] + 1 for i in node.above), default=0))
    return [[i for i, d in enumerate(depths) if d == depth] for depth in range(max(depths) + 1)]


def _places(found: list[Node], storeys: list[list[int]]) -> dict[int, tuple[float, int]]:
    """Order each storey by where the nodes above it are, so that few lines cross."""
    places: dict[int, tuple[float, int]] = {}
    for depth, storey in enumerate(storeys):
        pull = {i: statistics.fmean([places[j][0] for j in found[i].above] or [0]) for i in storey}
        left = -sum(_width(found[i]) for i in storey) / 2
        for i in sorted(storey, key=pull.__getitem__):
            places[i] = left + _width(found[i]) / 2, depth
            left += _width(found[i])
    return places


def _draw(axes: Axes, found: list[Node], storeys: list[list[int]]) -> None:
    places = _places(found, storeys)
    box = {"boxstyle": "round,pad=0.3", "facecolor": "white", "edgecolor": "0.3"}
    for i, node in enumerate(found):
        x, y = places[i]
        for top_x, top_y in (places[j] for j in node.above):
            bend = 0 if y - top_y == 1 else 0.3 if top_x + x > 0 else -0.3  # round what is between
            line = {"arrowstyle": "-", "color": "0.45", "connectionstyle": f"arc3,rad={-bend}"}
            axes.annotate("", (x, y), (top_x, top_y), arrowprops=line, zorder=1)
        label = f"{literal(shortened(node.name))}\n{node.levels}, {node.df}"
        axes.text(x, y, label, ha="center", va="center", fontsize=9, bbox=box, zorder=2)
