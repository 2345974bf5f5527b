"""The labels of a design's treatments."""

import itertools
from collections.abc import Hashable, Iterable, Mapping

from exactcanon import limits
from exactcanon.errors import InputError, UnknownName, listing, quoted
from exactcanon.model.containers import is_missing, values_of
from exactcanon.model.variables import sort_levels


def numbering(points: list[Hashable], given: Iterable[Hashable] | None) -> dict[Hashable, int]:
    """Number the treatments that are given, or else those that occur, in their natural order."""
    try:
        used = dict.fromkeys(points)
        if given is None:
            labels = [x for x in used if not is_missing(x)]
            return {labels[i]: n for n, i in enumerate(sort_levels(labels, "the design"))}
        if isinstance(given, range):
            limits.check("PLOTS", given.stop - given.start, "the number of treatments")
            return dict(zip(given, itertools.count()))
        labels = values_of(given, "treatments")
        index = {label: n for n, label in enumerate(labels)}
    except TypeError:
        raise InputError("a block must hold labels or numbers, not lists") from None
    if len(index) < len(labels):
        twice = next(label for n, label in enumerate(labels) if index[label] != n)
        raise InputError(f"the treatment {quoted(twice)} is listed twice")
    return index


def check_comparable(index: Mapping[Hashable, int]) -> None:
    if len(index) < 2:
        raise InputError("a design needs at least two treatments to compare")


def position(index: Mapping[Hashable, int], treatment: Hashable) -> int:
    if treatment not in index:
        raise UnknownName(f"there is no treatment {treatment!r}; there are {listing(index)}")
    return index[treatment]


def find_controls(index: Mapping[Hashable, int], given: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """Return the treatments that are meant, in order. A command line spells the label 1 as text."""
    spelt = {str(label): number for label, number in index.items()}
    chosen = set()
    for control in given:
        if (number := index.get(control, spelt.get(str(control)))) is None:
            raise UnknownName(
                f"the control {quoted(control)} is not one of the treatments {listing(index)}"
            )
        chosen.add(number)
    if len(chosen) == len(index):
        raise InputError("every treatment is a control, so there is no test to compare with one")
    return tuple(label for label, number in index.items() if number in chosen)
