"""Judging a printed figure against an exact number, at the precision printed."""

import bisect
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from exactcanon.blocks.variances import Extended
from exactcanon.errors import InputError, LimitError, quoted
from exactcanon.exact.rational import decade, decimal_parts, fraction_text, rational, to_flint
from exactcanon.exact.real import Real, floor, to_text

Status = Literal["exact", "rounded", "truncated", "wrong", "unreadable", "unchecked"]
_WORST_FIRST: tuple[Status, ...] = ("wrong", "truncated", "rounded", "exact")
_ITEM = re.compile(r"([^\s^(;x×*]+)(?:\s*(?:\^\s*[{(]?|\(\s*[x×]?|[x×*])\s*([0-9]{1,9})\s*[})]?)?")


@dataclass(frozen=True)
class Claim:
    """A printed figure and what became of it.

    Attributes:
        status: `unreadable` is not a figure; `unchecked` is about something we do not compute.
        right: The true value at the precision printed.
        note: For a wrong figure, what it would be right for.
    """

    name: str
    printed: str
    status: Status
    right: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Figure:
    """A printed number: its value and the unit of its last place, which is 0 if it claims to be
    exact. A `relation` makes it a bound, as in <.0001.
    """

    value: Fraction | float  # a float is math.inf
    unit: Fraction = Fraction()
    percent: bool = False
    relation: str = ""

    @staticmethod
    def read(text: str, exact_integers: bool = False) -> "Figure":
        """Read a decimal, fraction or percentage; with `exact_integers`, 1 does not cover 0.6."""
        bare = re.sub(r"\s", "", text).replace("\N{MINUS SIGN}", "-").replace("·", ".").rstrip("*†")
        relation = bare[:1] if bare[:1] in "<>" else ""
        percent = bare.endswith("%")
        bare = bare.removeprefix(relation).removesuffix("%")
        if not re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", bare):
            bare = bare.replace(",", ".")
        if bare.casefold() in ("inf", "infinity", "∞"):
            return Figure(math.inf)
        scale = Fraction(1, 100 if percent else 1)
        parts = decimal_parts(bare)
        if parts is None and "/" not in bare:
            raise InputError(f"{quoted(text)} is not a decimal, a fraction or a percentage")
        exact = parts is None or (exact_integers and not percent and bare.lstrip("+-").isdigit())
        unit = Fraction() if exact or parts is None else Fraction(10) ** parts[1] * scale
        return Figure(rational(bare) * scale, unit, percent, relation)

    def at_precision(self, digits: int) -> "Figure":
        """Return the figure as one with so many significant digits, however many it shows."""
        if isinstance(self.value, float) or not self.value:
            return self
        return replace(self, unit=Fraction(10) ** (decade(to_flint(self.value)) - digits + 1))

    def status(self, value: Any) -> Status:
        if self.relation:
            holds = value < self.value if self.relation == "<" else value > self.value
            return "rounded" if holds else "wrong"
        if value == self.value:
            return "exact"
        if not self.unit or isinstance(value, float):
            return "wrong"
        if self.value - self.unit / 2 <= value <= self.value + self.unit / 2:
            return "rounded"
        beyond = value > self.value >= 0 or value < self.value <= 0
        near = self.value - self.unit < value < self.value + self.unit
        return "truncated" if beyond and near else "wrong"

    def spell(self, value: Extended) -> str:
        """Return `value` as it should have been printed."""
        if isinstance(value, float):
            return "inf"
        if self.relation or not self.unit:
            short = not isinstance(value, Real) and value.denominator < 10**12 and not self.relation
            return to_text(value, None if short else 7)
        units = (floor(value, 2 / self.unit) + 1) // 2
        places = -decade(to_flint(self.unit * (100 if self.percent else 1)))
        digits = fraction_text(abs(units))
        if places <= 0 or places > len(digits) + 8:
            text = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{len(digits) - 1 - places}"
            text = text if places else digits
        else:
            digits = digits.zfill(places + 1)
            text = f"{digits[:-places]}.{digits[-places:]}"
        return "-" * (units < 0) + text + "%" * self.percent


Others = Iterable[tuple[str, Extended | None]]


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
    try:
        figure = Figure.read(printed, exact_integers)
    except (InputError, LimitError) as error:
        return Claim(name, printed, "unreadable", note=str(error))
    if value is None:
        return Claim(name, printed, "wrong", note="there is no such figure")
    figure = figure.at_precision(precision) if precision else figure
    status, note = figure.status(value), None
    if status == "wrong" and not figure.relation:
        fits = [
            what for what, x in others if x is not None and figure.status(x) in _WORST_FIRST[2:]
        ]
        note = "this is " + " and ".join(fits) if fits else _near_miss(figure, value)
    return Claim(name, printed, status, figure.spell(value), note)


def _near_miss(figure: Figure, value: Extended) -> str | None:
    if isinstance(figure.value, float) or not figure.unit:
        return None
    if Figure(figure.value / 100, figure.unit / 100).status(value) in _WORST_FIRST[2:]:
        return "this is right as a percentage, which needs its % sign"
    if replace(figure, unit=abs(figure.value) / 10**9).status(value) == "rounded":
        return "about nine digits or more are right, as floating-point error would leave them"
    return None


def judge_count(name: str, printed: str, value: int | None, why_not: str = "") -> Claim:
    """Judge a whole number; None says that there is none, for the reason `why_not`."""
    claim = judge(name, printed, value, exact_integers=True)
    return replace(claim, note=why_not) if value is None and claim.status == "wrong" else claim


def judge_spectrum(name: str, printed: str, values: Mapping[Any, int]) -> Claim:
    """Judge a list such as `3/4^2 1^3`. Zeros may be left out."""
    text = re.sub("[⁰¹²³⁴-⁹]+", lambda m: "^" + unicodedata.normalize("NFKC", m[0]), printed)
    text = re.sub(r"\(([^()]*)\)(?=\^)", r"\1", text.replace("·", "."))
    text = re.sub(r",(?=\s)|(?<=[})]),|\band\b", " ", text.strip().strip("[]"))
    if "." in text or "/" in text:
        text = text.replace(",", " ")
    try:
        if _ITEM.sub("", text).strip(" \t\n;"):
            raise InputError(f"{quoted(printed)} is not a list such as 3/4^2 1^3")
        items = [(Figure.read(x, True), int(n) if n else None) for x, n in _ITEM.findall(text)]
    except (InputError, LimitError) as error:
        return Claim(name, printed, "unreadable", note=str(error))
    if sum(count or 1 for _, count in items) == sum(n for x, n in values.items() if x != 0):
        values = {x: n for x, n in values.items() if x != 0}
    return judge_multiset(name, printed, items, values)


def judge_multiset(
    name: str, printed: str, items: list[tuple[Figure, int | None]], values: Mapping[Any, int]
) -> Claim:
    """Pair figures with ascending values. A stated multiplicity must be that of one value."""
    ordered, left = list(values), dict(values)
    statuses: set[Status] = set()
    note = None
    for figure, stated in sorted(items, key=lambda item: (item[0].unit, item[0].value)):
        start = bisect.bisect_left(ordered, figure.value - figure.unit)
        near = ordered[start : bisect.bisect_right(ordered, figure.value + figure.unit)]
        found = {x: figure.status(x) for x in near if left[x] and figure.status(x) != "wrong"}
        fitting = [x for x in found if stated is None or left[x] == values[x] == stated]
        if not fitting:
            statuses.add("wrong")
            if found and not note:
                counts = ", ".join(str(values[x]) for x in list(found)[:8])
                merged = (
                    f"{len(found)} distinct values, of multiplicities"
                    if len(found) > 1
                    else "a value of multiplicity"
                )
                note = f"{figure.spell(figure.value)} stands for {merged} {counts}"
            continue
        chosen = min(fitting, key=lambda x: found[x] == "truncated")
        left[chosen] -= stated or 1
        statuses.add(found[chosen])
    total, claimed = sum(values.values()), sum(1 if n is None else n for _, n in items)
    if claimed != total:
        statuses.add("wrong")
        note = f"there are {total} values, not {claimed}"
    model = min((figure for figure, _ in items), key=lambda f: f.unit or 1, default=Figure(0))
    right = " ".join(f"{model.spell(x)}^{count}" for x, count in values.items())
    return Claim(
        name, printed, next((s for s in _WORST_FIRST if s in statuses), "exact"), right, note
    )
