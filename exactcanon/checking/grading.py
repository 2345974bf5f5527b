"""Judging the figures that any program wrote for a suite of test vectors."""

import json
import math
import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from exactcanon.arguments import whole_number
from exactcanon.checking import oracle
from exactcanon.checking.answers import COLUMNS, FACTOR, RESIDUAL, Exact, Place, key_of
from exactcanon.checking.oracle import Comparison, Fault
from exactcanon.decomposition.criteria import criteria
from exactcanon.errors import InputError, UnknownName, at, listing, quoted
from exactcanon.exact.rational import nearest_double, ratio
from exactcanon.exact.spectrum import Spectrum, recount
from exactcanon.formats.documents.values import Document
from exactcanon.model.containers import is_missing, is_table
from exactcanon.model.layout import Layout
from exactcanon.output import check_input
from exactcanon.reading import source
from exactcanon.reading.options import Options
from exactcanon.reading.tables import read_table
from exactcanon.reportable import Reportable

Loaded = TypeVar("Loaded")
Key = Mapping[Place, Exact]
Found = dict[str, list[float]]  # by figure; only `factor` has more than one value

_SPELLINGS = {"residuals": RESIDUAL, "error": RESIDUAL, "i": "1", "ii": "2", "iii": "3"}
_CODED = re.compile(r"\b(?:c|factor)\((\w+)(?:,[^:]*)?\)")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?")


@dataclass(frozen=True)
class Finding:
    """A fault, the line that it is in, and what shows it."""

    kind: Fault
    where: str
    detail: str


@dataclass(frozen=True)
class Graded:
    """How a program did on one case.

    Attributes:
        digits: The fewest correct digits, or None if no figure could be measured.
        figures: How many of the case's figures it gave; a line's factors count as one.
        left_out: The others.
    """

    id: str
    faults: tuple[Finding, ...]
    digits: int | None
    figures: int
    left_out: tuple[str, ...]


@dataclass(frozen=True)
class Grades(Reportable):
    """The cases that a program answered, and the names of the rest. True if there is no fault."""

    cases: tuple[Graded, ...]
    left_out: tuple[str, ...]

    def __bool__(self) -> bool:
        return not any(case.faults for case in self.cases)


def grade(suite: str | os.PathLike[str], answers: Any, *, digits: int = 6) -> Grades:
    """Judge a program's figures for the suite that `write_vectors` wrote. See notes/oracle.md.

    Args:
        answers: A file or table with any of the figures of the suite's answers.csv, in its form.
        digits: The correct digits that you require of each.
    """
    digits = whole_number(digits, "digits", 0, oracle.ALL_DIGITS)
    keys = _keys(Path(suite))
    if is_table(answers):
        found = _gather(Layout(answers), keys)
    else:
        table = read_table(answers, Options(form="plain"))
        with at(source.name_of(answers)):
            found = _gather(table, keys)
    cases = (_case(name, found[name], keys[name], digits) for name in keys if name in found)
    return Grades(tuple(cases), tuple(name for name in keys if name not in found))


def _keys(suite: Path) -> dict[str, Key]:
    if not (suite / "index.json").is_file():
        raise InputError(f"{suite} has no index.json; write a suite with exactcanon vectors")
    names = _load(suite / "index.json", lambda index: [str(x["name"]) for x in index["cases"]])
    for name in ("answers", *names):  # they are not read, but they are the suite's
        check_input(suite / f"{name}.csv")
    return {name: _load(suite / f"{name}.json", key_of) for name in names}


def _load(path: Path, take: Callable[[Document], Loaded]) -> Loaded:
    with at(str(path)):
        data = source.gather(source.chunks(path))
        try:
            return take(json.loads(data))
        except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
            raise InputError("it is not as exactcanon vectors wrote it") from None


def _gather(table: Layout, keys: Mapping[str, Key]) -> dict[str, dict[Place, Found]]:
    """Sort the rows by case, place and figure, refusing any that the suite does not ask for."""
    optional = set(Place._fields) - {name.casefold() for name in table.names}
    columns = [
        [None] * table.size if name in optional else table.cells(table.resolve(name))
        for name in COLUMNS
    ]
    if not table.size:
        raise InputError("there are no figures to grade")
    found: dict[str, dict[Place, Found]] = defaultdict(lambda: defaultdict(dict))
    for row, (*labels, cell) in enumerate(zip(*columns)):
        case, *where, figure = ("" if is_missing(x) else str(x).strip() for x in labels)
        with at(table.place(row)):
            case = _named(case, keys, "case")
            place = _place(Place(*where), keys[case])
            figure = _named(figure, _figures(place, keys[case]), f"figure for {place}")
            values = found[case][place].setdefault(figure, [])
            if values and figure != FACTOR:
                raise InputError(f"{figure} of {place} is given twice for {case}")
            values.append(_value(cell))
    return found


def _folded(name: str) -> list[str]:
    """Remove what programs differ in: case, spaces, B*A or C(A):C(B) for A:B, Type III or 3.0."""
    text = "".join(name.split()).casefold().removeprefix("type").removesuffix(".0")
    text = _CODED.sub(r"\1", _SPELLINGS.get(text, text).casefold())
    main, bracket, nest = text.partition("[")
    return [*sorted(re.split(r"[:*#]", main)), bracket + re.sub(r"[*#]", ":", nest)]


def _named(name: str, known: Collection[str], thing: str) -> str:
    if name in known:
        return name
    for candidate in known:
        if _folded(candidate) == _folded(name):
            return candidate
    raise UnknownName(f"{quoted(name)} is not a {thing}; there are {listing(known)}")


def _place(given: Place, key: Key) -> Place:
    """Any source may be given in any stratum, since a program may find it where it is not."""
    if given in key:
        return given
    lines = [place for place in key if place.source]
    known = (dict.fromkeys(names) for names in zip(*lines))
    written = given._replace(source=given.source or RESIDUAL)
    if not any(given):
        raise InputError("this case is not a design, so a figure needs its stratum or type")
    return Place(*map(_named, written, known, (f"{x} of this case" for x in Place._fields)))


def _figures(place: Place, key: Key) -> list[str]:
    if place.stratum:
        return [FACTOR, "df", *vars(criteria(Spectrum()))]
    return list(key[place].figures) if place.type else [FACTOR, *key[place].figures]


def _value(cell: object) -> float:
    if is_missing(cell) or _SPREADSHEET_ERROR.fullmatch(str(cell)):  # the program had no answer
        return math.nan
    if parts := ratio(cell):
        return nearest_double(Fraction(*parts))
    if re.fullmatch(r"(?i)[+-]?(inf|infinity|nan)", str(cell)):
        return float(str(cell))
    raise InputError(f"the value {quoted(cell)} is not a number")


def _case(name: str, found: Mapping[Place, Found], key: Key, digits: int) -> Graded:
    absent = Exact({"df": 0})
    results = {place: _judge(x, key.get(place, absent), digits) for place, x in found.items()}
    faults = [
        Finding(kind, str(place), detail)
        for place, result in results.items()
        for kind, detail in result.faults.items()
    ]
    asked = [(place, figure) for place, exact in key.items() for figure in exact.asked()]
    left_out = [f"{x} of {place}" for place, x in asked if x not in found.get(place, ())]
    fewest = min((result.digits for result in results.values() if result.errors), default=None)
    return Graded(name, tuple(faults), fewest, len(asked) - len(left_out), tuple(left_out))


def _judge(found: Found, exact: Exact, digits: int) -> Comparison:
    """A wrong rank explains any other fault of its line, so it is then the only one."""
    faults: dict[Fault, str] = {}
    errors: list[oracle.Error] = []
    for part in _parts(found, exact, digits):
        faults = {**part.faults, **faults}
        errors += part.errors
    if "rank" in faults:
        return Comparison({"rank": faults["rank"]}, ())
    faults.pop("inaccurate", None)  # the worst figure of all is named instead
    return oracle.conclude(faults, errors, digits)


def _parts(found: Found, exact: Exact, digits: int) -> Iterator[Comparison]:
    for figure, (value, *others) in found.items():
        right = exact.figures.get(figure, 0)
        if figure == FACTOR:
            yield _factors([value, *others], exact.factors, digits)
        elif right is None:
            if math.isfinite(value):
                yield Comparison({"rank": f"{figure} is infinite, not {value!r}"}, ())
        elif figure == "df":
            if value != right:
                yield Comparison({"rank": f"there are {right} df, not {value:g}"}, ())
        elif figure not in exact.figures:
            if abs(value) > 0:
                yield Comparison({"rank": f"there are no factors, but {figure} is {value!r}"}, ())
        elif isinstance(right, int):
            yield Comparison(oracle.miscount(figure, value, right), ())
        else:
            yield Comparison({}, (oracle.measure(figure, value, right, exact.scale),))


def _factors(found: list[float], exact: Spectrum, digits: int) -> Comparison:
    """Zeros may be listed or left out."""
    if len(found) != exact.size:
        found, exact = [x for x in found if x], recount(exact, {0: 0})
    return oracle.compare_spectrum(found, exact, digits=digits)
