"""What a survey found: optima, exact ties, shared spectra and patterns of multiplicity."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from exactcanon.catalogue.contest import Contest, Group, division
from exactcanon.catalogue.entries import Entry
from exactcanon.errors import InputError
from exactcanon.frozen import FrozenDict
from exactcanon.progress import track
from exactcanon.reportable import Reportable

Partition = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Cospectral:
    """Two or more designs with the same efficiency factors, and how alike they are.

    Attributes:
        isomorphic: Their ids, by isomorphism class.
        concurrent: Their ids, by concurrence matrix up to the order of the treatments.
    """

    ids: tuple[str, ...]
    isomorphic: Partition
    concurrent: Partition

    @property
    def relation(self) -> Literal["isomorphic", "same concurrences", "neither", "mixed"]:
        """What holds of them all: "neither" if no two are so alike, and "mixed" if some are."""
        if len(self.isomorphic) == 1:
            return "isomorphic"
        if len(self.concurrent) == 1:
            return "same concurrences"
        return "neither" if len(self.concurrent) == len(self.ids) else "mixed"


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
        cospectral: Each class of two or more. None without `isomorphism` or `distinct`.
        unexplained: The id of each design with multiplicity that no reason proves, and how much.
            None unless the survey was asked for it.
    """

    designs: int
    disconnected: int
    errors: tuple[tuple[str, str], ...]
    groups: tuple[Group, ...]
    classes: Partition = field(repr=False)
    patterns: Mapping[tuple[int, ...], int] = field(repr=False)
    degrees: Mapping[tuple[int, ...], int] = field(repr=False)
    rational: tuple[str, ...] = field(repr=False)
    cospectral: tuple[Cospectral, ...] | None = field(default=None, repr=False)
    unexplained: tuple[tuple[str, int], ...] | None = field(default=None, repr=False)


class _Member(NamedTuple):
    id: str
    form: str
    concurrence_form: str
    unexplained: int | None


def summarize(entries: Iterable[Entry]) -> Summary:
    """Summarize what `survey` yields or `load_survey` returns.

    Example:
        >>> from exactcanon import cyclic_designs, survey
        >>> summarize(survey(cyclic_designs(7, 3))).groups[0].best["A"]
        Best(value=Fraction(7, 9), ids=('(0 1 3) mod 7',))
    """
    if isinstance(entries, str | os.PathLike):
        raise InputError("summarize takes entries, not a path; open the file with load_survey")
    contests: dict[tuple[int, ...], Contest] = {}
    classes: dict[str, list[_Member]] = {}
    patterns, degrees = Counter[tuple[int, ...]](), Counter[tuple[int, ...]]()
    errors, rational, disconnected = [], [], 0
    for entry in track(entries, "summary"):
        if entry.error is not None:
            errors.append((entry.id, entry.error))
            continue
        line = entry._line
        factors = line["efficiency_factors"]
        # The factorization is canonical, so equal spectra have equal text.
        spectrum = ";".join([f"{f['multiplicity']}:{','.join(f['polynomial'])}" for f in factors])
        forms = line.get("form", ""), line.get("concurrence_form", "")
        classes.setdefault(spectrum, []).append(_Member(entry.id, *forms, entry.unexplained))
        if (size := division(entry)) not in contests:
            contests[size] = Contest(entry)
        contests[size].add(entry, spectrum)
        patterns[_descending([f["multiplicity"] for f in factors for _ in f["roots"]])] += 1
        found = _descending([len(f["roots"]) for f in factors])
        degrees[found] += 1
        if found[0] == 1:
            rational.append(entry.id)
        disconnected += entry.components > 1
    return Summary(
        patterns.total(),
        disconnected,
        tuple(errors),
        tuple(contests[size].group() for size in sorted(contests)),
        tuple(map(_ids, classes.values())),
        FrozenDict(patterns.most_common()),
        FrozenDict(degrees.most_common()),
        tuple(rational),
        _cospectral(list(classes.values())),
        _unexplained([member for members in classes.values() for member in members]),
    )


def _descending(values: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(values, reverse=True))


def _ids(members: list[_Member]) -> tuple[str, ...]:
    return tuple(member.id for member in members)


def _cospectral(classes: list[list[_Member]]) -> tuple[Cospectral, ...] | None:
    if not (classes and all(member.form for members in classes for member in members)):
        return None
    return tuple(
        Cospectral(
            _ids(members),
            _partition((member.form, member.id) for member in members),
            _partition((member.concurrence_form, member.id) for member in members),
        )
        for members in classes
        if len(members) > 1
    )


def _partition(labelled: Iterable[tuple[str, str]]) -> Partition:
    parts: dict[str, list[str]] = {}
    for label, name in labelled:
        parts.setdefault(label, []).append(name)
    return tuple(map(tuple, parts.values()))


def _unexplained(members: list[_Member]) -> tuple[tuple[str, int], ...] | None:
    """Return them with the most unexplained first."""
    if all(member.unexplained is None for member in members):
        return None
    found = [(member.id, member.unexplained) for member in members if member.unexplained]
    return tuple(sorted(found, key=lambda pair: -pair[1]))
