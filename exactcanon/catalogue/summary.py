"""What a survey shows: optima, exact ties, shared spectra and patterns of multiplicity."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from exactcanon.catalogue.entries import Entry
from exactcanon.exact.real import approximate
from exactcanon.exact.spectrum import Eigenvalue
from exactcanon.progress import track
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class Best:
    """The best value of a criterion, and every design that has exactly that."""

    value: Eigenvalue
    ids: tuple[str, ...]


@dataclass(frozen=True)
class Group:
    """The designs with the same numbers of treatments, blocks and plots: those that compete.

    Attributes:
        best: By "A", "D", "E" and, if it was computed, "MV".
        unbeaten: The designs that no other matches on every criterion and betters on one.
        points: The distinct pairs (A, E) as doubles, each with whether it is unbeaten.
    """

    v: int
    b: int
    plots: int
    designs: int
    best: Mapping[str, Best]
    unbeaten: tuple[str, ...]
    points: Mapping[tuple[float, float], bool] = field(repr=False)


@dataclass(frozen=True)
class Summary(Reportable):
    """The findings of a survey.

    Attributes:
        designs: How many have a result.
        errors: The id and the reason for each of the others.
        classes: The ids that share each distinct spectrum.
        patterns: How many designs have each list of multiplicities, largest first.
        degrees: How many have each list of degrees of distinct irreducible factors, largest first.
        rational: The designs whose efficiency factors are all rational.
    """

    designs: int
    disconnected: int
    errors: tuple[tuple[str, str], ...]
    groups: tuple[Group, ...]
    classes: tuple[tuple[str, ...], ...] = field(repr=False)
    patterns: Mapping[tuple[int, ...], int] = field(repr=False)
    degrees: Mapping[tuple[int, ...], int] = field(repr=False)
    rational: tuple[str, ...] = field(repr=False)


class _Candidate:
    """Designs with the same spectrum and MV. Correct rounding keeps order, so doubles that differ
    prove an inequality, and only equal doubles need the exact values.
    """

    def __init__(self, entry: Entry) -> None:
        self.entry, self.ids = entry, [entry.id]
        self.names = ["a", "d_powered", "e"] + ["mv"] * (entry.mv is not None)
        self.doubles = [
            entry._line["e"]["approx"] if name == "e" else approximate(getattr(entry, name))
            for name in self.names
        ]

    def at_least(self, other: "_Candidate", index: int) -> bool:
        if self.doubles[index] != other.doubles[index]:
            return bool(self.doubles[index] > other.doubles[index])
        name = self.names[index]
        mine, theirs = self.entry, other.entry
        return bool(
            mine._line[name] == theirs._line[name] or getattr(mine, name) >= getattr(theirs, name)
        )

    def beats(self, other: "_Candidate") -> bool:
        criteria = range(len(self.names))
        return all(self.at_least(other, i) for i in criteria) and not all(
            other.at_least(self, i) for i in criteria
        )


class _Contest:
    """Keeps only the leaders, so that memory does not hold a spectrum for every design."""

    def __init__(self) -> None:
        self.members: dict[Any, list[str]] = {}
        self.unbeaten: list[_Candidate] = []
        self.leaders: dict[int, list[_Candidate]] = {}
        self.points: dict[tuple[float, float], bool] = {}

    def add(self, entry: Entry, spectrum: bytes) -> None:
        key = spectrum, entry._line.get("mv")
        if key in self.members:
            self.members[key].append(entry.id)
            return
        new = _Candidate(entry)
        self.members[key] = new.ids
        self.points[new.doubles[0], new.doubles[2]] = False
        for index in range(len(new.names)):
            leaders = self.leaders.setdefault(index, [])
            if not leaders or new.at_least(leaders[0], index):
                if leaders and not leaders[0].at_least(new, index):
                    leaders.clear()
                leaders.append(new)
        if not any(old.beats(new) for old in self.unbeaten):
            self.unbeaten = [old for old in self.unbeaten if not new.beats(old)] + [new]

    def group(self, v: int, b: int, plots: int) -> Group:
        def ids(candidates: list[_Candidate]) -> tuple[str, ...]:
            return tuple(name for candidate in candidates for name in candidate.ids)

        best = {}
        for label, leaders in zip(("A", "D", "E", "MV"), self.leaders.values()):
            best[label] = Best(getattr(leaders[0].entry, label.lower()), ids(leaders))
        points = self.points | {(c.doubles[0], c.doubles[2]): True for c in self.unbeaten}
        count = sum(map(len, self.members.values()))
        return Group(v, b, plots, count, best, ids(self.unbeaten), points)


def summarize(entries: Iterable[Entry]) -> Summary:
    """Summarize what `survey` yields or `load_survey` returns.

    Example:
        >>> from exactcanon import cyclic_designs, survey
        >>> summarize(survey(cyclic_designs(7, 3))).groups[0].best["A"]
        Best(value=Fraction(7, 9), ids=('(0 1 3) mod 7',))
    """
    contests: dict[tuple[int, int, int], _Contest] = {}
    classes: dict[bytes, list[str]] = {}
    patterns, degrees = Counter[tuple[int, ...]](), Counter[tuple[int, ...]]()
    errors, rational, disconnected = [], [], 0
    for entry in track(entries, "summary"):
        if entry.error is not None:
            errors.append((entry.id, entry.error))
            continue
        factors = entry._line["efficiency_factors"]
        # The factorization is canonical, so equal spectra have equal text.
        spectrum = ";".join(
            f"{f['multiplicity']}:{','.join(f['polynomial'])}" for f in factors
        ).encode()
        classes.setdefault(spectrum, []).append(entry.id)
        size = entry.v, entry.b, entry.plots
        (contests.get(size) or contests.setdefault(size, _Contest())).add(entry, spectrum)
        patterns[_descending(f["multiplicity"] for f in factors for _ in f["roots"])] += 1
        found = _descending(len(f["roots"]) for f in factors)
        degrees[found] += 1
        rational += [entry.id] * (found[0] == 1)
        disconnected += entry.components > 1
    return Summary(
        patterns.total(),
        disconnected,
        tuple(errors),
        tuple(contests[size].group(*size) for size in sorted(contests)),
        tuple(map(tuple, classes.values())),
        dict(patterns.most_common()),
        dict(degrees.most_common()),
        tuple(rational),
    )


def _descending(values: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(values, reverse=True))
