"""A survey's fast path: the spectra of small block designs of the same shape, all at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.exact import small
from exactcanon.exact.integers import Array
from exactcanon.model.incidence import cross_check

_TREATMENTS = 31
_BLOCKS = 500
_SCALE = 2**30
_PLOTS = 2**20  # with that scale, keeps every entry and row sum far inside int64


class Spectra(NamedTuple):
    """A design's efficiency factors and, if they were asked for, its finite canonical variances."""

    efficiency: small.Roots | None = None
    variances: small.Roots | None = None


def spectra(designs: Sequence[Plots | None], variances: bool) -> list[Spectra]:
    """Return what can be found quickly for each design: nothing for a large one, or None."""
    shapes: dict[tuple[int, int], dict[int, Plots]] = {}
    for index, plots in enumerate(designs):
        if plots and plots.v <= _TREATMENTS and plots.b <= _BLOCKS and len(plots.blocks) < _PLOTS:
            shapes.setdefault((plots.v, plots.b), {})[index] = plots
    result = [Spectra()] * len(designs)
    for (v, b), members in shapes.items():
        for index, found in zip(members, _same_shape(list(members.values()), v, b, variances)):
            result[index] = found
    return result


def _incidence(designs: list[Plots], v: int, b: int) -> Array:
    owners = np.repeat(np.arange(len(designs)), [len(plots.blocks) for plots in designs])
    treatments = np.concatenate([plots.treatments for plots in designs])
    cells = (owners * v + treatments) * b + np.concatenate([plots.blocks for plots in designs])
    return np.bincount(cells, minlength=len(designs) * v * b).reshape(-1, v, b).astype(np.int64)


def _same_shape(designs: list[Plots], v: int, b: int, variances: bool) -> list[Spectra]:
    incidence = _incidence(designs, v, b)
    r, k = incidence.sum(axis=2, keepdims=True), incidence.sum(axis=1, keepdims=True)
    divisors = np.maximum(r, 1)  # an unused treatment's row of C is zero
    by_r, by_k = _common_multiples(divisors), _common_multiples(k)
    fits = np.flatnonzero(by_r * by_k < _SCALE)
    result = [Spectra()] * len(incidence)
    if not len(fits):
        return result
    n, r, k, divisors, by_r, by_k = (x[fits] for x in (incidence, r, k, divisors, by_r, by_k))
    shared = (n * (by_k // k)) @ n.transpose(0, 2, 1)
    scaled = by_k * r * np.eye(v, dtype=np.int64) - shared  # by_k times C
    symmetric = by_r * scaled / np.sqrt(divisors * divisors.transpose(0, 2, 1))
    component = _components(shared)
    for index, numbers in zip(fits.tolist(), component.tolist()):
        vars(designs[index])["component"] = numbers  # to spare each design a search of its own
    parts = (component.max(axis=1) + 1).tolist()
    columns = [_roots(by_r // divisors * scaled, symmetric, by_r * by_k, parts, reciprocals=False)]
    if variances:
        columns.append(_roots(scaled, scaled, by_k, parts, reciprocals=True))
    for index, *found in zip(fits.tolist(), *columns):
        result[index] = Spectra(*found)
    return result


def _components(shared: Array) -> Array:
    """Number the components of each graph as `Plots.component` does, by squaring its matrix."""
    v = shared.shape[1]
    reach = ((shared > 0) | np.eye(v, dtype=bool)).astype(np.float32)
    for _ in range((v - 1).bit_length()):
        reach = np.minimum(reach @ reach, 1)
    first = reach.argmax(axis=2)
    numbers = np.cumsum(first == np.arange(v), axis=1) - 1
    return np.take_along_axis(numbers, first, axis=1)


def _common_multiples(margins: Array) -> Array:
    """Return the least for each design, or `_SCALE` if that is less."""
    result = np.ones(len(margins), np.int64)
    for column in margins.reshape(len(margins), -1).T:
        result = np.minimum(np.lcm(result, column), _SCALE)
    return result[:, None, None]


def _roots(
    matrices: Array, similar: Array, scales: Array, parts: list[int], reciprocals: bool
) -> list[small.Roots]:
    """Return the eigenvalues over the scale, or their reciprocals, less one zero."""
    result = []
    for polynomial, hints, scale, count in zip(
        small.characteristic(matrices),
        np.linalg.eigvalsh(similar).tolist(),
        scales.ravel().tolist(),
        parts,
    ):
        roots = small.Roots(polynomial[1:], scale, reciprocals, hints[1:])
        cross_check(0 if polynomial[0] else roots.zeros + 1, count, "zero eigenvalues")
        result.append(roots)
    return result
