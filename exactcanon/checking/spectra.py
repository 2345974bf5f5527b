"""Judging a printed list of values with their multiplicities."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactcanon.checking.claims import BEST_FIRST, Claim, Item, Run, fails, judge_multiset, remarked
from exactcanon.checking.figures import SURD, Figure, plain
from exactcanon.errors import InputError, LimitError, quoted

_VALUE = rf"{SURD}|(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][-+]?[0-9]+|/[0-9]+)?(?: ?%)?"
_BETWEEN = re.compile(r"(?:[\s,;+]|and)*")
_COUNT = "[0-9]{1,9}"
_LAST = re.compile(
    rf"\(??(?P<value>{_VALUE})\)?(?:\s*(?:[\^x*:]|[([]\s*x?|\(?(?:with |of )?mult\w*\.?)"
    rf"\s*[{{(]?(?P<count>{_COUNT})(?![./0-9])(?: times)?(?:\s*[)}}\]])?)?"
)
_FIRST = re.compile(
    rf"(?:(?P<count>{_COUNT})\s*(?:[x*@:]|of|at|(?=\())\s*)?\(??(?P<value>{_VALUE})\)?"
)
_ORDERS = ((_LAST, None), (_FIRST, "each multiplicity was read before its value"))
_RUN = re.compile(
    rf"({_COUNT}) values from ({_VALUE}) to ({_VALUE}) \(x({_COUNT})(?: each| to x({_COUNT}))\)"
)


def judge_spectrum(name: str, printed: str, values: Mapping[Any, int]) -> Claim:
    """Judge a list such as `3/4^2 1^3` or `2 x 3/4, 3 x 1`. Zeros may be left out."""
    text = re.sub(r"\(\s*x\s*", "(x", plain(printed).replace("×", "x")).strip()
    text = re.sub(r"^[{[]([^][]*)[]}]$", r"\1", text).replace("twice", "2 times")
    parted = text.replace(",", ", ")
    texts = [parted] if "." in text or "/" in text else dict.fromkeys([text, parted])
    try:
        summary = _RUN.search(text)
        run = _run(summary) if summary else None
        readings = [
            (_items(pattern, _RUN.sub("", spelt, 1)), remark)
            for spelt in texts
            for pattern, remark in _ORDERS
        ]
    except (InputError, LimitError) as error:
        return Claim(name, printed, "unreadable", note=str(error))
    nonzero = {x: n for x, n in values.items() if x != 0}
    claims = []
    for items, remark in readings:
        if items or (run and items is not None):
            zeros = run or sum(count or 1 for _, count in items) != sum(nonzero.values())
            claim = judge_multiset(name, printed, items, values if zeros else nonzero, run)
            claims.append(remarked(claim, remark))
    if not claims:
        problem = f"{quoted(printed)} is not a list such as 3/4^2 1^3"
        return Claim(name, printed, "unreadable", note=problem)
    return min(claims, key=lambda claim: BEST_FIRST.index(claim.status))


def _run(match: re.Match[str]) -> Run:
    ends = Figure.read(match[2], True), Figure.read(match[3], True)
    return Run(int(match[1]), ends, (int(match[4]), int(match[5] or match[4])))


def _items(pattern: re.Pattern[str], text: str) -> list[Item] | None:
    """Return the values with their multiplicities, or None if the text is not of this pattern."""
    items: list[Item] = []
    end = 0
    for match in pattern.finditer(text):
        gap = text[end : match.start()]
        touching = not gap and end and text[end - 1] not in ")}]"
        if touching or not _BETWEEN.fullmatch(gap):
            return None
        count = int(match["count"]) if match["count"] else None
        for spelt in dict.fromkeys(match["value"].replace("±", sign) for sign in "-+"):
            items.append((Figure.read(spelt, True), count))
        end = match.end()
    return items if _BETWEEN.fullmatch(text[end:]) else None


def judge_efficiency_factors(name: str, printed: str, values: Mapping[Any, int]) -> Claim:
    """Judge a list of values that cannot pass 1, so may be percentages without their sign."""
    claim = judge_spectrum(name, printed, values)
    if fails(claim) and "%" not in printed:
        hundreds = {Fraction(100) * x: count for x, count in values.items()}
        if not fails(other := judge_spectrum(name, printed, hundreds)):
            return remarked(other, "read as percentages")
    return claim
