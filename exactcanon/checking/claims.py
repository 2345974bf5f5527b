"""Judging a printed figure against an exact number, at the precision printed."""

import bisect
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exactcanon.checking.figures import Figure, Status, plain
from exactcanon.checking.slips import slip
from exactcanon.errors import InputError, LimitError, quoted
from exactcanon.exact.algebraic import Algebraic
from exactcanon.information.variances import Extended

BEST_FIRST: tuple[Status, ...] = ("exact", "rounded", "truncated", "wrong")
AS_PERCENTAGE = "read as a percentage"
_FLAGS = dict.fromkeys(["yes", "y", "true", "t", "1", "✓", "✔"], True)
_FLAGS |= dict.fromkeys(["no", "n", "false", "f", "0", "✗", "✘"], False)

Others = Iterable[tuple[str, Extended | None]]
Item = tuple[Figure, int | None]  # a value, and its multiplicity if that is stated


@dataclass(frozen=True)
class Claim:
    """A printed figure and what became of it.

    Attributes:
        status: `unreadable` is not a figure; `unchecked` is about something we do not compute.
        right: The true value at the precision printed.
        note: For a wrong figure, what it would be right for; for another, how it was read.
    """

    name: str
    printed: str
    status: Status
    right: str | None = None
    note: str | None = None


def fails(claim: Claim) -> bool:
    return claim.status in ("wrong", "truncated")


def holds(claim: Claim) -> bool:
    return claim.status in ("exact", "rounded")


def remarked(claim: Claim, remark: str | None) -> Claim:
    return replace(claim, note="; ".join(filter(None, [claim.note, remark])) or None)


def judge(
    name: str,
    printed: str,
    value: Extended | None,
    others: Others = (),
    *,
    exact_integers: bool = False,
    precision: int | None = None,
) -> Claim:
    """Judge a figure. If it fails, say which of `others`, taken lazily, it would be right for.

    Example:
        >>> [judge("A", text, Fraction(15, 17)).status for text in ("88%", "0.8823", "0.880")]
        ['rounded', 'truncated', 'wrong']
    """
    decimal, _, root = printed.partition(", root ")
    try:
        figures = Figure.readings(decimal, exact_integers)
    except (InputError, LimitError) as error:
        return Claim(name, printed, "unreadable", note=str(error))
    if value is None:
        return Claim(name, printed, "wrong", note="there is no such figure")
    if root and not _is_root(root, value):
        return Claim(name, printed, "wrong", figures[0].spell(value), "it is not that root")
    figure = min(figures, key=lambda x: BEST_FIRST.index(x.status(value)))
    note = None if figure is figures[0] else "the comma was read as a decimal point"
    figure = figure.at_precision(precision) if precision else figure
    status = figure.status(value)
    if status in ("wrong", "truncated") and not figure.relation:
        fits = [what for what, x in (others if status == "wrong" else ()) if figure.fits(x)]
        note = "this is " + " and ".join(fits) if fits else slip(figure, value)
    return Claim(name, printed, status, figure.spell(value), note)


def _is_root(description: str, value: Extended) -> bool:
    """Compare `0 of 3*x^3 - 2` with the minimal polynomial, as our exact reports spell it."""
    ours = value.describe(1).partition(", root ")[2] if isinstance(value, Algebraic) else ""
    return re.sub(r"[\s*{}]", "", description) == re.sub(r"[\s*]", "", ours)


def judge_efficiency(name: str, printed: str, value: Extended | None, others: Others = ()) -> Claim:
    """Judge a figure that cannot pass 1, so that one which does is a percentage."""
    try:
        figure = Figure.read(printed)
    except (InputError, LimitError):
        figure = Figure(Fraction())
    if figure.percent or not figure.unit or not 2 < figure.value <= 100:
        return judge(name, printed, value, others, exact_integers=True)
    claim = judge(name, re.sub(r"[0-9](?=[^0-9]*$)", r"\g<0>%", printed), value, others)
    return remarked(replace(claim, printed=printed), AS_PERCENTAGE)


def judge_count(name: str, printed: str, value: int | Fraction | None, why_not: str = "") -> Claim:
    """Judge a whole number; None says that there is none, for the reason `why_not`."""
    claim = judge(name, printed, value, exact_integers=True)
    return replace(claim, note=why_not) if value is None and claim.status == "wrong" else claim


def judge_counts(name: str, printed: str, values: Collection[int]) -> Claim:
    """Judge the values that a count takes: `3`, `0, 1`, or `2 to 4` for the least and greatest."""
    right = ", ".join(map(str, sorted(values)))
    text = plain(printed).strip("()[]{} ")
    numbers = list(map(int, re.findall("[0-9]{1,18}", text)))
    if re.fullmatch(r"[0-9]+\s*(?:to|-|\.\.)\s*[0-9]+", text):
        fits = sorted(numbers) == [min(values), max(values)]
    elif re.fullmatch(r"[0-9]+(?:(?:[\s,;/&]|or|and)+[0-9]+)+", text):
        fits = set(numbers) == set(values)
    elif len(values) == 1:
        return judge_count(name, printed, min(values))
    elif (claim := judge_count(name, printed, None)).status == "unreadable":
        return claim
    else:
        return Claim(name, printed, "wrong", right, f"{name} is not constant in this design")
    return Claim(name, printed, "exact" if fits else "wrong", right)


def judge_flag(name: str, printed: str, value: bool | None) -> Claim:
    """Judge a yes or a no; None says that the answer is not known."""
    if (said := _FLAGS.get(printed.casefold())) is None:
        return Claim(name, printed, "unreadable", note=f"{quoted(printed)} is not yes or no")
    if value is None:
        return Claim(name, printed, "unchecked", note="the search passed its limit")
    return Claim(name, printed, "exact" if said == value else "wrong", "yes" if value else "no")


@dataclass(frozen=True)
class Run:
    """Many values summed up as our reports do: `9 values from 0.3 to 0.9 (x2 each)`."""

    count: int
    ends: tuple[Figure, Figure]
    multiplicities: tuple[int, int]

    def status(self, values: Mapping[Any, int]) -> Status:
        counts = values.values()
        if len(values) != self.count or not values:
            return "wrong"
        if (min(counts), max(counts)) != self.multiplicities:
            return "wrong"
        ends = next(iter(values)), list(values)[-1]
        return max(map(Figure.status, self.ends, ends), key=BEST_FIRST.index)


def judge_multiset(
    name: str, printed: str, items: list[Item], values: Mapping[Any, int], run: Run | None = None
) -> Claim:
    """Pair figures with ascending values. A stated multiplicity must be that of one value."""
    ordered, left = list(values), dict(values)
    statuses: set[Status] = {"exact"}
    note = None
    for figure, stated in sorted(items, key=lambda item: (item[0].unit, item[0].value)):
        start = bisect.bisect_left(ordered, figure.value - figure.unit)
        near = ordered[start : bisect.bisect_right(ordered, figure.value + figure.unit)]
        found = {x: figure.status(x) for x in near if left[x] and figure.status(x) != "wrong"}
        fitting = [x for x in found if stated is None or left[x] == values[x] == stated]
        if not fitting:
            statuses.add("wrong")
            note = note or _stands_for(figure, [values[x] for x in found])
            continue
        chosen = min(fitting, key=lambda x: found[x] == "truncated")
        left[chosen] -= stated or 1
        statuses.add(found[chosen])
    total, claimed = sum(values.values()), sum(1 if n is None else n for _, n in items)
    if run:
        statuses.add(run.status({x: count for x, count in left.items() if count}))
    elif claimed != total:
        statuses.add("wrong")
        note = f"there are {total} values, not {claimed}"
    figures = [figure for figure, _ in items] + list(run.ends if run else ())
    model = min(figures, key=lambda f: f.unit or 1, default=Figure(Fraction()))
    right = " ".join(f"{model.spell(x)}^{n}" for x, n in values.items())
    return Claim(name, printed, max(statuses, key=BEST_FIRST.index), right, note)


def _stands_for(figure: Figure, multiplicities: list[int]) -> str | None:
    if not multiplicities:
        return None
    merged = (
        f"{len(multiplicities)} distinct values, of multiplicities"
        if len(multiplicities) > 1
        else "a value of multiplicity"
    )
    counts = ", ".join(map(str, multiplicities[:8]))
    return f"{figure.spell(figure.value)} stands for {merged} {counts}"
