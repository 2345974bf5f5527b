"""Built-in layouts."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactcanon.errors import UnknownName, listing, quoted

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, list[str]]


@dataclass(frozen=True)
class Example:
    description: str
    formulae: tuple[str, ...]
    make: Callable[[], Columns]
    covariates: tuple[str, ...] = ()


def table(header: str, rows: Iterable[Sequence[Any]]) -> Columns:
    return {name: list(map(str, cells)) for name, cells in zip(header.split(), zip(*rows))}


def in_blocks(blocks: Iterable[Iterable[Any]], header: str = "Block Plot trt") -> Columns:
    rows = ((b, p, x) for b, block in enumerate(blocks, 1) for p, x in enumerate(block, 1))
    return table(header, rows)


def to_csv(columns: Columns) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([list(columns), *zip(*columns.values())])
    return text.getvalue()


def chain(links: int) -> Columns:
    """A chain of blocks with the same knot at each end; the knots' factors all but coincide."""
    last = 3 * links + 1
    blocks = [list(range(start, start + 4)) for start in range(1, last, 3)]
    for end, a in ((1, last + 1), (last, last + 4)):
        blocks += [[a + 1, end, a], [a, a + 1, a + 2], [a, end]]
    return in_blocks(blocks)


def drift(gap: int) -> Columns:
    """A time that moves by 10 within blocks and by `gap` between them."""
    return in_blocks(([b * gap + 10 * p for p in range(3)] for b in range(4)), "Block Plot time")


def _pbibd2() -> Columns:
    blocks = ["1425", "2536", "3614", "4152", "5263", "6341"]
    return in_blocks(blocks, "Block Unit trt")


def noise(number: int) -> int:
    """Scatter for made-up responses."""
    return number**3 * 7919 % 37


def _split_plot() -> Columns:
    cells = itertools.product(range(1, 4), range(1, 4), range(1, 3))
    rows = []
    for n, (block, plot, sub) in enumerate(cells):
        variety, nitrogen = (block + plot) % 3, (block + plot + sub) % 2
        tenths = 400 + 15 * block + 30 * variety + 50 * nitrogen + noise(n)
        rows.append((block, plot, sub, "ABC"[variety], 60 * nitrogen, tenths / 10))
    return table("Block Plot Subplot variety nitrogen yield", rows)


def _empty_cells() -> Columns:
    counts = {"a1": 2, "a3": 1, "b1": 1, "b2": 3, "b3": 2, "c1": 2, "c2": 2}
    cells = [tuple(cell) for cell, count in counts.items() for _ in range(count)]
    rows = ((a, b, (100 + 20 * int(b) + noise(n)) / 10) for n, (a, b) in enumerate(cells))
    return table("A B y", rows)


def _youden() -> Columns:
    rows = (
        (r + 1, c + 1, "ABCDEFG"[(c + d) % 7]) for r, d in enumerate((0, 1, 3)) for c in range(7)
    )
    return table("Row Column trt", rows)


def _two_phase() -> Columns:
    field = [(b, p, (b + p) % 4) for b in range(4) for p in range(3)]
    rows = (
        (n // 4 + 1, n % 4 + 1, *(x + 1 for x in field[(5 * n + n // 12) % 12]), n // 12 + 1)
        for n in range(24)
    )
    return table("Run Position Block Plot trt Sample", rows)


_BLOCKED = ("~ Block/Plot", "~ trt")
EXAMPLES = {
    "pbibd2": Example(
        "a partially balanced design (Cochran and Cox, 1957, p. 379)",
        ("~ Block/Unit", "~ trt"),
        _pbibd2,
    ),
    "youden": Example("7 treatments in 3 rows and 7 columns", ("~ Row*Column", "~ trt"), _youden),
    "split-plot": Example(
        "varieties on plots and nitrogen on subplots, with a made-up yield",
        ("~ Block/Plot/Subplot", "~ variety*nitrogen"),
        _split_plot,
    ),
    "two-phase": Example(
        "samples from a field trial, measured in runs: three tiers",
        ("~ Run/Position", "~ Block/Plot/Sample", "~ trt"),
        _two_phase,
    ),
    "empty-cells": Example(
        "a 3 x 3 table with two empty cells, made up", ("y ~ A*B",), _empty_cells
    ),
    "close-factors": Example("two efficiency factors 5.5e-9 apart", _BLOCKED, lambda: chain(7)),
    "tiny-factor": Example(
        "an efficiency factor of 1/139968001",
        ("~ Block/Plot", "~ time"),
        lambda: drift(86400),
        ("time",),
    ),
}


def columns_of(name: str) -> Columns:
    if name not in EXAMPLES:
        raise UnknownName(f"there is no example {quoted(name)}; there are {listing(EXAMPLES)}")
    return EXAMPLES[name].make()


def example(name: str) -> DataFrame:
    """Return a built-in layout, as `read_layout` would; `exactcanon example` lists them.

    Example:
        >>> example("pbibd2").shape
        (24, 3)
    """
    from pandas import DataFrame

    return DataFrame(columns_of(name), dtype=object)
