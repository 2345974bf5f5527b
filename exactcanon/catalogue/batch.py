"""A survey's fast path: small designs of the same shape at once, straight to JSON.

The text is that of `documents.figures`, which handles whatever this declines.
"""

import json
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.exact import small
from exactcanon.model.incidence import cross_check

_TREATMENTS = 31
_BLOCKS = 500
_SCALE = 2**30  # with those sizes, keeps every entry far inside int64


def figures(designs: Sequence[Plots]) -> list[str | None]:
    """Return each design's figures as the members of a JSON object, or None."""
    shapes: dict[tuple[int, int], list[int]] = {}
    for index, plots in enumerate(designs):
        if plots.v <= _TREATMENTS and plots.b <= _BLOCKS:
            shapes.setdefault((plots.v, plots.b), []).append(index)
    result: list[str | None] = [None] * len(designs)
    for (v, b), indices in shapes.items():
        for index, text in zip(indices, _same_shape([designs[i] for i in indices], v, b)):
            result[index] = text
    return result


def _same_shape(designs: list[Plots], v: int, b: int) -> list[str | None]:
    owners = np.repeat(np.arange(len(designs)), [len(plots.blocks) for plots in designs])
    treatments = np.concatenate([plots.treatments for plots in designs])
    cells = (owners * v + treatments) * b + np.concatenate([plots.blocks for plots in designs])
    incidence = np.bincount(cells, minlength=len(designs) * v * b).reshape(-1, v, b)
    r, k = incidence.sum(axis=2, keepdims=True), incidence.sum(axis=1, keepdims=True)
    by_r, by_k = (math.lcm(*np.unique(margin).tolist()) for margin in (r, k))
    if not 0 < (scale := by_r * by_k) < _SCALE:
        return []
    shared = (incidence * (by_k // k)) @ incidence.transpose(0, 2, 1)
    matrices = scale * np.eye(v, dtype=np.int64) - by_r // r * shared  # scale times R^-1 C
    hints = np.linalg.eigvalsh(np.eye(v) - shared / (by_k * np.sqrt(r * r.transpose(0, 2, 1))))
    result = []
    for plots, polynomial, guesses in zip(designs, small.characteristic(matrices), hints.tolist()):
        zeros = next(power for power, c in enumerate(polynomial) if c)
        cross_check(zeros, max(plots.component) + 1, "zero eigenvalues")
        if not (slot := _slot(polynomial, scale)):
            slot.append(_members(polynomial[1:], scale, guesses[1:]))
        result.append(slot[0])
    return result


@lru_cache(maxsize=4096)
def _slot(polynomial: tuple[int, ...], scale: int) -> list[str | None]:
    """A place to keep the text: a catalogue has the same polynomial many times over."""
    return []


def _fraction(above: int, below: int) -> str:
    common = math.gcd(above, below)
    return str(above // common) if common == below else f"{above // common}/{below // common}"


def _members(polynomial: tuple[int, ...], scale: int, hints: list[float]) -> str | None:
    if (factors := small.rounded_factors(polynomial, scale, hints)) is None:
        return None
    least = min(doubles[0] for _, _, doubles in factors)
    owners = [i for i, (_, _, doubles) in enumerate(factors) if doubles[0] == least]
    if len(owners) > 1:  # doubles cannot tell which is less
        return None
    spelt = [[_fraction(c, f[-1]) for c in f] for f, _, _ in factors]
    f = factors[owners[0]][0]
    exactly = {"polynomial": spelt[owners[0]], "root": 0}
    count, constant = len(polynomial) - 1, abs(polynomial[0])
    document = {
        "efficiency_factors": [
            {"polynomial": text, "multiplicity": multiplicity, "roots": doubles}
            for text, (_, multiplicity, doubles) in zip(spelt, factors)
        ],
        "a": _fraction(count * constant, abs(polynomial[1]) * scale or 1),
        "d_powered": _fraction(constant, scale**count),
        "e": {"approx": least} | (exactly if len(f) > 2 else {"rational": _fraction(-f[0], f[1])}),
    }
    return compact(document)[1:-1]


compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
