"""Factors and covariates, from columns of values."""

import itertools
import math
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError, LimitError, listing, quoted, warn
from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.exact.rational import ratio

_NO_LEVEL = re.compile(r"(?i)n/a|null|inf|(grand )?(total|mean|average):?|#[\w/]+[!?]|[?*]")


@dataclass(frozen=True, eq=False)
class Factor:
    """The level of each unit, as an index into `levels`."""

    name: str
    levels: tuple[Any, ...]
    codes: Array


@dataclass(frozen=True, eq=False)
class Covariate:
    """The value on each unit, as integers over one denominator."""

    numerators: Array
    denominator: int


def is_missing(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    unequal: object = value != value  # NaN and NaT
    return (
        value is None or unequal is True or unequal is np.True_ or type(value).__name__ == "NAType"
    )


def values_of(column: Any, name: str) -> list[Any]:
    """Return the cells of a list, array or Series."""
    if type(column) in (list, tuple):
        return list(column)
    if isinstance(column, str | bytes) or not isinstance(column, Iterable):
        raise InputError(f"{name} must be a list of values, not {quoted(column)}")
    if str(getattr(column, "dtype", "")).lower() in ("float32", "float16"):
        return list(np.asarray(column))  # widening would change the shortest decimal
    return list(column.tolist() if hasattr(column, "tolist") else column)


def encode(values: Sequence[Any], name: str) -> tuple[list[Any], Array]:
    """Return the distinct values in order of appearance, and each cell's index among them."""
    try:
        index = {value: i for i, value in enumerate(dict.fromkeys(values))}
    except TypeError:
        raise InputError(f"{name} must hold labels or numbers, not lists") from None
    return list(index), np.fromiter(map(index.__getitem__, values), np.int64, len(values))


def number_in(label: object) -> Fraction | None:
    """Return the number that a label spells, if it does."""
    try:
        parts = None if isinstance(label, str) and "/" in label else ratio(label)
    except LimitError:  # a code such as 1E99999
        return None
    return Fraction(*parts) if parts else None


def sort_levels(levels: Sequence[Hashable], name: str) -> list[int]:
    """Return the order of labels: numbers by value, then text. Warn of labels that look alike."""
    if all(type(level) is int for level in levels):
        return sorted(range(len(levels)), key=levels.__getitem__)  # type: ignore[arg-type]
    keys: list[tuple[int, Any, str]] = []
    alike: dict[Any, list[Hashable]] = {}
    for level in levels:
        text = level if isinstance(level, str) else str(level)
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None
        value = number_in(level) if number is None else number
        keys.append((1, 0, text) if value is None else (0, value, text))
        folded: Any = value
        if value is None:
            folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
            folded = folded if text.isascii() or number_in(folded) is None else number_in(folded)
        alike.setdefault(folded, []).append(level)
    if twins := [group for group in alike.values() if len(group) > 1]:
        warn(
            f"{name} has levels that differ only in case, spacing or the spelling of a number "
            f"({'; '.join(map(listing, twins[:3]))}); they are kept apart, so respell them "
            "if they are the same"
        )
    return sorted(range(len(levels)), key=keys.__getitem__)


def make_factor(name: str, distinct: list[Any], codes: Array, categories: Any = None) -> Factor:
    if categories is None:
        order = sort_levels(distinct, quoted(name))
        if odd := [x for x in distinct if isinstance(x, str) and _NO_LEVEL.fullmatch(x)]:
            warn(
                f"{quoted(name)} has the level {quoted(odd[0])}; if that marks a missing value "
                "or a line that is not data, remove the row or give --missing"
            )
    else:
        rank = {level: i for i, level in enumerate(categories)}
        order = sorted(range(len(distinct)), key=lambda i: rank[distinct[i]])
    return Factor(name, tuple(distinct[i] for i in order), np.argsort(order)[codes])


def make_covariate(ratios: list[tuple[int, int]]) -> Covariate:
    denominator = 1
    for part in {q for _, q in ratios}:
        denominator = math.lcm(denominator, part)
        limits.check_dense(len(ratios), 1, denominator.bit_length())
    return Covariate(integers.array([p * (denominator // q) for p, q in ratios]), denominator)


def looks_measured(factor: Factor) -> bool:
    """Tell whether a factor is more likely a column of measurements than of labels.

    It is if its levels are many numbers, and either some are not whole or, being mostly
    unrepeated, they follow no scheme of numbering.
    """
    if len(factor.levels) < 6 or 3 * len(factor.levels) < len(factor.codes):
        return False
    if None in (sample := [number_in(level) for level in factor.levels[:200]]):
        return False
    numbers = sorted(x for x in sample if x is not None)
    if any(x.denominator > 1 for x in numbers):
        return True
    steps = [b - a for a, b in itertools.pairwise(numbers)]
    return 2 * len(factor.levels) > len(factor.codes) and 3 * steps.count(Fraction(1)) < len(steps)
