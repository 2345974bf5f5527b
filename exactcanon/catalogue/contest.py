"""The best designs of one size by each criterion, with every exact tie."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactcanon.catalogue.entries import Entry, Line
from exactcanon.exact import derived
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.rational import nearest_double, rational
from exactcanon.exact.spectrum import Eigenvalue
from exactcanon.formats.documents.values import StoredNumber, load_number
from exactcanon.frozen import FrozenDict
from exactcanon.information.variances import Extended

Stored = str | StoredNumber


@dataclass(frozen=True)
class Best:
    """The best value of a criterion, and every design that has exactly that.

    A disconnected design never wins. If there are no others there are no ids, and the value is 0,
    or `math.inf` for a variance.
    """

    value: Extended
    ids: tuple[str, ...]


@dataclass(frozen=True)
class Group:
    """The designs with the same numbers of treatments, blocks and plots: those that compete.

    Attributes:
        b: None for designs that have not just one blocking factor.
        best: By "A", "D", "E" and, if they were computed, "MV"; "phi_0", "phi_1" and "e_1"; and
            "control_mean_variance" and "control_max_variance". From "phi_0" on, least is best.
        unbeaten: The designs that no other matches on every criterion and betters on one.
        points: The distinct pairs (A, E) as doubles, each with whether it is unbeaten.
    """

    v: int
    b: int | None
    plots: int
    designs: int
    best: Mapping[str, Best]
    unbeaten: tuple[str, ...]
    points: Mapping[tuple[float, float], bool] = field(repr=False)


class _Criterion(NamedTuple):
    """Designs are ranked by a stored number; the criterion is an increasing function of it."""

    name: str
    key: str  # that a line has if it was computed
    stored: Callable[[Line], Stored]
    sign: int  # -1 if least is best
    value: Callable[[Eigenvalue, int], Extended] = lambda number, v: number


_CRITERIA = (
    _Criterion("A", "a", lambda line: line["a"], 1),
    _Criterion(
        "D",
        "d_powered",
        lambda line: line["d_powered"],
        1,
        lambda x, v: rational_root(rational(x), v - 1),
    ),
    _Criterion("E", "e", lambda line: line["e"], 1),
    _Criterion("MV", "mv", lambda line: line["mv"], 1),
    _Criterion(
        "phi_0",
        "variance_product",
        lambda line: line["variance_product"],
        -1,
        lambda x, v: derived.logarithm(rational(x)),
    ),
    _Criterion("phi_1", "phi_1", lambda line: line["phi_1"], -1),
    _Criterion("e_1", "e_1", lambda line: line["e_1"], -1),
    _Criterion(
        "control_mean_variance", "controls", lambda line: line["controls"]["mean_variance"], -1
    ),
    _Criterion(
        "control_max_variance", "controls", lambda line: line["controls"]["max_variance"], -1
    ),
)


def _exact(stored: Stored) -> Eigenvalue:
    return rational(stored) if isinstance(stored, str) else load_number(stored)


def _double(stored: Stored) -> float:
    return nearest_double(rational(stored)) if isinstance(stored, str) else stored["approx"]


class _Candidate(NamedTuple):
    """Designs with the same spectrum and criteria. Correct rounding keeps order, so doubles that
    differ prove an inequality, and only equal doubles need the exact values.
    """

    ids: list[str]
    stored: list[Stored]
    scores: list[float]  # the doubles, signed so that more is better


class Contest:
    """Keeps only the leaders, so that memory does not hold every design's figures."""

    def __init__(self, first: Entry) -> None:
        self._size = first.v, first.b, first.plots
        self._criteria = [criterion for criterion in _CRITERIA if criterion.key in first._line]
        self._count = 0
        self._members: dict[tuple[str, str], list[str]] = {}
        self._leaders: list[list[_Candidate]] = [[] for _ in self._criteria]
        self._unbeaten: list[_Candidate] = []
        self._points: dict[tuple[float, float], bool] = {}

    def add(self, entry: Entry, spectrum: str) -> None:
        """Enter a design, with a text that stands for its efficiency factors."""
        self._count += 1
        if entry.components > 1:
            self._points[0.0, 0.0] = False
            return
        stored = [criterion.stored(entry._line) for criterion in self._criteria]
        key = spectrum, str(stored[3:])  # A, D and E follow from the spectrum
        if key in self._members:
            self._members[key].append(entry.id)
            return
        scores = [c.sign * _double(x) for c, x in zip(self._criteria, stored)]
        new = _Candidate([entry.id], stored, scores)
        self._members[key] = new.ids
        self._points[_point(new)] = False
        for index, leaders in enumerate(self._leaders):
            margin = self._compare(new, leaders[0], index) if leaders else 0
            if margin > 0:
                leaders.clear()
            if margin >= 0:
                leaders.append(new)
        if not any(self._beats(old, new) for old in self._unbeaten):
            self._unbeaten = [old for old in self._unbeaten if not self._beats(new, old)] + [new]

    def _compare(self, first: _Candidate, second: _Candidate, index: int) -> int:
        """Return 1 if the first is better by a criterion, -1 if it is worse, and 0 for a tie."""
        if first.scores[index] != second.scores[index]:
            return 1 if first.scores[index] > second.scores[index] else -1
        if first.stored[index] == second.stored[index]:  # a number has only one spelling
            return 0
        greater = _exact(first.stored[index]) > _exact(second.stored[index])
        return self._criteria[index].sign * (1 if greater else -1)

    def _beats(self, first: _Candidate, second: _Candidate) -> bool:
        if any(map(operator.lt, first.scores, second.scores)):
            return False
        margins = {self._compare(first, second, index) for index in range(len(self._criteria))}
        return 1 in margins and -1 not in margins

    def group(self) -> Group:
        best = {}
        for index, (criterion, leaders) in enumerate(zip(self._criteria, self._leaders)):
            value: Extended = Fraction() if criterion.sign > 0 else math.inf
            if leaders:
                value = criterion.value(_exact(leaders[0].stored[index]), self._size[0])
            best[criterion.name] = Best(value, _ids(leaders))
        points = FrozenDict(self._points | dict.fromkeys(map(_point, self._unbeaten), True))
        return Group(*self._size, self._count, FrozenDict(best), _ids(self._unbeaten), points)


def division(entry: Entry) -> tuple[int, ...]:
    """Return what designs must share to compete: their sizes, and which criteria they have."""
    return entry.v, entry.b or 0, entry.plots, *[c.key in entry._line for c in _CRITERIA]


def _point(candidate: _Candidate) -> tuple[float, float]:
    a, _, e, *_ = candidate.scores
    return a, e


def _ids(candidates: Iterable[_Candidate]) -> tuple[str, ...]:
    return tuple(name for candidate in candidates for name in candidate.ids)
