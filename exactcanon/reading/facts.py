"""Lines that speak of a design and are no part of it, such as `v = 7` or `Points: 1 2 3`."""

import re
from collections import Counter

from exactcanon.reading.account import Account
from exactcanon.reading.decision import Unsure
from exactcanon.reading.labels import Line

_LABEL = re.compile(r"\s*([^\W\d]+) ?[:=]\s*(?=\S)")
_WORD = re.compile(r"(?i)points|treatments|varieties|elements|vertices|replications|totals?|sizes")
_PARAMETER = re.compile(r"\s*(?:[vbrktnAE]|λ|lambda) ?[:=]\s*[0-9./]+[\s,;]*")
_DESIGN = re.compile(
    r"\s*(?:(?i:design|plan) ?([0-9][0-9.]*|[A-Z])\s*(?:[:=]|$)|D_?([0-9]+) ?:?= ?[{\[]\s*[{(\[])"
)


def without_facts(lines: list[Line], account: Account) -> list[Line]:
    """Pass over such lines at the head or the foot. A label that heads several lines is none."""
    _check_one_design(lines)
    named = Counter(label[1] for _, line in lines if (label := _LABEL.match(line)))
    lettered = "a" in named or ("A" in named and "B" in named and "C" in named)

    def is_fact(line: str) -> bool:
        if not (label := _LABEL.match(line)) or named[label[1]] > 1:
            return False
        return bool(_WORD.fullmatch(label[1]) or (_PARAMETER.fullmatch(line) and not lettered))

    kept = [index for index, (_, line) in enumerate(lines) if not is_fact(line)] if named else []
    if len(kept) < 2:
        return lines
    for number, line in lines[: kept[0]] + lines[kept[-1] + 1 :]:
        account.pass_over(number, line, "a statement about the design")
        account.infer(f"line {number} was not taken as a block", {"form": "plain"})
    return lines[kept[0] : kept[-1] + 1]


def _check_one_design(lines: list[Line]) -> None:
    starts = {name[1] or name[2]: number for number, x in lines if (name := _DESIGN.match(x))}
    if len(starts) > 1:
        raise Unsure(
            f"line {sorted(starts.values())[1]} seems to start another design; give each a file "
            "of its own, or a row in a table of designs",
            {"form": "plain"},
        )
