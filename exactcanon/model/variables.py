"""Factors and covariates, from columns of values."""

import itertools
import math
import re
import unicodedata
from collections import defaultdict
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
from exactcanon.model.containers import scalars
from exactcanon.model.dates import in_days

_NO_LEVEL = re.compile(r"(?i)n/a|null|inf|(grand )?(total|mean|average):?|#[\w/]+[!?]|[?*]")
_STRAY_MARKS = re.compile(r"[.,;:]$|^\*\*|\*\*$|</?[a-z]+ ?/?>|\x1b\[[0-9;]*m")  # or markup
_LOOK_ALIKES = str.maketrans(  # Cyrillic and Greek capitals
    "\u0410\u0412\u0421\u0415\u041d\u041a\u041c\u041e\u0420\u0422\u0425\u0391\u0392\u0395",
    "ABCEHKMOPTXABE",
)
_COUNT = re.compile(r"0|[1-9][0-9]{0,17}")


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


def encode(values: Sequence[Any] | Array, name: str) -> tuple[list[Any], Array]:
    """Return the distinct values, and each cell's index among them."""
    if isinstance(values, np.ndarray):
        distinct, codes = np.unique(values, return_inverse=True)
        return scalars(distinct), codes.astype(np.int64, copy=False)
    index: dict[Any, int] = defaultdict(itertools.count().__next__)
    try:
        codes = np.fromiter(map(index.__getitem__, values), np.int64, len(values))
    except TypeError:
        raise InputError(f"{name} must hold labels or numbers, not lists") from None
    return list(index), codes


def number_in(label: object) -> Fraction | None:
    """Return the number that a label spells, if it does."""
    if isinstance(label, np.timedelta64):  # it claims to be an integer
        return None
    try:
        parts = None if isinstance(label, str) and "/" in label else ratio(label)
    except LimitError:  # a code such as 1E99999
        return None
    return Fraction(*parts) if parts else None


def sort_levels(levels: Sequence[Hashable], name: str) -> list[int]:
    """Return the order of labels: numbers by value, times by time, then text.

    Warn of labels that look alike.
    """
    if all(type(level) is int for level in levels):
        return sorted(range(len(levels)), key=levels.__getitem__)  # type: ignore[arg-type]
    if all(type(level) is str and _COUNT.fullmatch(level) for level in levels):
        return sort_levels([int(str(level)) for level in levels], name)
    keys: list[tuple[int, Any, str]] = []
    alike: dict[Hashable, list[Hashable]] = {}
    for level in levels:
        text = level if isinstance(level, str) else str(level)
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None
        value = number_in(level) if number is None else number
        if value is not None:
            keys.append((0, value, text))
        elif not isinstance(level, str) and (time := in_days(level)):
            keys.append((1, time[1], text))
        else:
            keys.append((2, 0, text))
        alike.setdefault(_folded(text) if value is None else value, []).append(level)
    if twins := [group for group in alike.values() if len(group) > 1]:
        warn(
            f"{name} has levels that differ only in case, script, spacing, stray marks or the "
            f"spelling of a number ({'; '.join(map(listing, twins[:3]))}); they are kept apart, "
            "so respell them if they are the same"
        )
    return sorted(range(len(levels)), key=keys.__getitem__)


def _folded(text: str) -> Hashable:
    """Return what a label has in common with other spellings of it."""
    bare = _STRAY_MARKS.sub("", unicodedata.normalize("NFKC", text))
    folded = " ".join(bare.upper().translate(_LOOK_ALIKES).casefold().split())
    number = None if folded == text else number_in(folded)
    return (folded or text) if number is None else number


def make_factor(
    name: str, distinct: list[Any], codes: Array, categories: Sequence[Any] | None = None
) -> Factor:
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


def common_denominator(parts: Iterable[int], units: int) -> int:
    """Return the least common multiple, unless a column over it would be past the limits."""
    denominator = 1
    for part in parts:
        denominator = math.lcm(denominator, part)
        limits.check_dense(units, 1, denominator.bit_length())
    return denominator


def make_covariate(ratios: list[tuple[int, int]]) -> Covariate:
    denominator = common_denominator({q for _, q in ratios}, len(ratios))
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
