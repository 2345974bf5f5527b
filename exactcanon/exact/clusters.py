"""Points that may part roots which are too close for doubles. Nothing here needs to be right.

Like features at far ends of a long design give eigenvalues that agree to hundreds of digits, and
halving an interval would take a step for each bit.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq

from exactcanon.exact.rational import nearest_double
from exactcanon.exact.roots import Evaluator, exact

_MOST_ROOTS = 24
_MOST_BITS = 2**16


def parting_points(f: Evaluator, hints: Sequence[float]) -> list[fmpq]:
    """Return points among the roots of f wherever several hints nearly agree."""
    points: list[fmpq] = []
    for group in _groups(hints, absolute=0, relative=2**-33):
        if len(group) > 1 and (centre := exact(group[0])):
            points.extend(_zoom(f, centre, abs(centre) / 2**28))
    return points


def _groups(values: Sequence[float], absolute: float, relative: float) -> list[list[float]]:
    groups: list[list[float]] = []
    for value in sorted(values):
        if groups and value - groups[-1][-1] <= absolute + relative * abs(value):
            groups[-1].append(value)
        else:
            groups.append([value])
    return groups


def _zoom(f: Evaluator, centre: fmpq, reach: fmpq) -> Iterator[fmpq]:
    """Part the roots that are much nearer the centre than `reach`; others must be much further."""
    near, far = (f.value(centre + steps * reach, accuracy=8) for steps in (1, 2))
    growth = nearest_double(abs(far / near))  # about 2 for each of those roots
    if not 3 < growth < 2**_MOST_ROOTS:
        return
    derivatives = [f]
    for _ in range(min(round(math.log2(growth)), f.polynomial.degree())):
        derivatives.append(Evaluator(derivatives[-1].derivative))
    if not (found := _magnified(derivatives, centre)) or found[1] > reach:
        return
    centre, unit, roots = found
    groups = _groups(roots, absolute=2**-10, relative=0)
    ends = [[roots[0] - 1], *groups, [roots[-1] + 1]]
    for below, above in itertools.pairwise(ends):
        yield centre + unit * exact((below[-1] + above[0]) / 2)
    for group in groups:
        if 1 < len(group) < len(roots):
            yield from _zoom(f, centre + unit * exact(sum(group) / len(group)), unit / 2**7)


def _magnified(derivatives: list[Evaluator], centre: fmpq) -> tuple[fmpq, fmpq, list[float]] | None:
    """Return a centre, a unit, and in those terms the roots of the Taylor polynomial there.

    The centre moves to their mean, doubling its bits each time, until they spread around it.
    """
    count, bits = len(derivatives) - 1, 64
    while bits < _MOST_BITS:
        terms = [
            g.value(centre, accuracy=bits) / math.factorial(k) for k, g in enumerate(derivatives)
        ]
        if not terms[-1]:
            return None
        monic = [term / terms[-1] for term in reversed(terms)]
        mean, squares = -monic[1] / count, monic[1] ** 2 - 2 * monic[2]
        if squares > 16 * count * mean**2:
            unit = fmpq(2) ** (_magnitude(squares) // 2)
            scaled = [nearest_double(c / unit**k) for k, c in enumerate(monic)]
            finite = all(map(math.isfinite, scaled))
            return (centre, unit, sorted(np.roots(scaled).real.tolist())) if finite else None
        grain = fmpq(2) ** (_magnitude(mean) - bits)
        centre, bits = centre + grain * round(mean / grain), 2 * bits
    return None


def _magnitude(value: fmpq) -> int:
    return int(value.p.bit_length() - value.q.bit_length())
