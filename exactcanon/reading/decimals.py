"""Decimal commas, raised points and grouped thousands."""

import re
from collections.abc import Collection, Mapping

from exactcanon.errors import quoted

_TAIL = r"(?:[eE][+-]?[0-9]+)? ?%?"
_SIGN = "[+\N{MINUS SIGN}-]?"
_SPACES = "\xa0\u202f'\u2019"
_NUMBER = {
    mark: re.compile(
        rf"{_SIGN}(?=.?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}{_SPACES}][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?{_TAIL}"
    )
    for mark, group in ((",", "."), (".", ","))
}
_EITHER = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}[.,][0-9]{{3}}")  # 1.234 or 1,234
_RAISED = "[·∙⋅•]"


def lowered_points(values: Collection[str]) -> dict[str, str]:
    """Respell numbers such as 4·2, if the column is mostly numbers.

    >>> lowered_points(["4·2", "5", "·75"]), lowered_points(["N·P", "2·3", "K"])
    ({'4·2': '4.2', '·75': '.75'}, {})
    """
    spelt = {value: re.sub(_RAISED, ".", value) for value in values}
    numbers = {old: new for old, new in spelt.items() if _NUMBER["."].fullmatch(new)}
    if 2 * len(numbers) <= len(spelt):
        return {}
    return {old: new for old, new in numbers.items() if old != new}


def _shows(mark: str, values: Collection[str]) -> bool:
    """Tell whether the values are numbers that can be read only with this decimal mark."""
    certain = any(mark in value and not _EITHER.fullmatch(value) for value in values)
    return certain and all(map(_NUMBER[mark].fullmatch, values))


def respell(
    table: Mapping[str, Collection[str | None]], decimal: str | None, delimiter: str | None
) -> tuple[dict[str, dict[str, str]], dict[str, str]]:
    """Return for each column its cells' respellings with a point, and any doubt."""
    changes: dict[str, dict[str, str]] = {}
    doubts: dict[str, str] = {}
    joined = {name: "".join(filter(None, cells)) for name, cells in table.items()}
    suspect = [name for name, text in joined.items() if any(c in text for c in "," + _SPACES)]
    if not (suspect or decimal or delimiter == ";"):
        return changes, doubts
    columns = {name: dict.fromkeys(filter(None, cells)) for name, cells in table.items()}
    shown = {n: [mark for mark in ",." if _shows(mark, values)] for n, values in columns.items()}
    elsewhere = {mark for marks in shown.values() for mark in marks}
    european = "." not in elsewhere and ("," in elsewhere or delimiter == ";")
    for name, values in columns.items():
        if decimal:
            mark = "," if decimal == "comma" else "."
        elif shown[name]:
            mark = shown[name][0]
        elif european and "." not in joined[name]:
            mark = ","
        else:
            if european and all(map(_NUMBER[","].fullmatch, values)):
                example = quoted(next(value for value in values if "." in value))
                doubts[name] = (
                    f"in column {quoted(name)} the point of {example} could mark decimals or "
                    "thousands; give --decimal point or --decimal comma"
                )
            continue
        if name in suspect or mark == ",":
            letters = str.maketrans(mark, ".", ",.".replace(mark, "") + _SPACES)
            numbers = [value for value in values if _NUMBER[mark].fullmatch(value)]
            if decimal or 2 * len(numbers) > len(values):
                changes[name] = {value: value.translate(letters) for value in numbers}
    return changes, doubts
