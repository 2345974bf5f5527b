"""Checking the tables of our own report on schemes, groups and multiplicities."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from exactcanon.checking.claims import Claim, judge, judge_count, judge_flag
from exactcanon.checking.headings import key
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.errors import InputError
from exactcanon.information.variances import Extended
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import text_rows
from exactcanon.symmetry.explanation import Explanation
from exactcanon.symmetry.scheme import Scheme

# A bool is a yes or a no, a Scheme is named, and None is not known.
Fact = Extended | bool | Scheme | None
Facts = Mapping[str, Fact]

_HEADING = re.compile(
    "property|class[0-9]*|size|concurrence|variance|efficiency(factor)?|i|j=[0-9]+|dimension"
    "|factor|conjugates|(un)?explained|reasons|automorphisms"
)
_TELLING = {"property", "unexplained", "concurrence", "dimension", "j=1"}
_PROPERTIES = {
    "associationscheme": "scheme",
    "automorphismsofthedesign": "automorphisms",
    "automorphismsofnn'": "automorphisms of N N'",
}


def knows(heading: str) -> bool:
    return _HEADING.fullmatch(key(heading)) is not None


def is_explanation(table: Layout) -> bool:
    return not _TELLING.isdisjoint(map(key, table.names))


def check_explanation(table: Layout, found: Sequence[Explanation]) -> Verification:
    """Hold the rows of a table, in order, against those that the report would have."""
    names = {name: key(name) for name in table.names}
    rows = list(text_rows(table, names))
    if "property" in names.values():
        stated = {key(row.get("property", "")): row.get("value", "") for row in rows}
        rows = [{_PROPERTIES.get(name, name): printed for name, printed in stated.items()}]
    what, expected = _expected(set(names.values()), found)
    if len(rows) != len(expected):
        count = judge_count("rows", str(len(rows)), len(expected))
        return Verification((Checked(what, (count,)),))
    checked = (
        Checked(f"{what} {n}", tuple(_claim(x, row[x], facts[x]) for x in row if x in facts))
        for n, (row, facts) in enumerate(zip(rows, expected), 1)
    )
    known = {"property", "value", "id", *(name for facts in expected for name in facts)}
    return Verification(tuple(checked), tuple(x for x in names if names[x] not in known))


def _expected(headings: set[str], found: Sequence[Explanation]) -> tuple[str, list[Facts]]:
    if headings & {"id", "property"}:
        return "design", list(map(_properties, found))
    if len(found) > 1:
        raise InputError(f"the report is on one design; the layout has {len(found)}")
    if "unexplained" in headings:
        entries = sorted(found[0].reasons, key=lambda entry: entry.roots[0])
        counts = ("multiplicity", "explained", "unexplained")
        return "factor", [
            {"factor": x.roots[0]} | {name: getattr(x, name) for name in counts} for x in entries
        ]
    scheme = found[0].scheme
    if "concurrence" in headings:
        return "class", list(_classes(scheme)) if scheme else []
    if "dimension" in headings:
        return "stratum", list(_strata(scheme)) if scheme else []
    return "intersection", list(_intersections(scheme)) if scheme else []


def _properties(found: Explanation) -> Facts:
    return {
        "v": found.design.v,
        "b": found.design.b,
        "scheme": found.scheme or False,
        "automorphisms": found.automorphisms,
        "automorphisms of N N'": found.concurrence_group.order if found.concurrence_group else None,
        "resolvable": found.resolvable,
        "affineresolvable": found.affine_resolvable,
        "tdesign": found.t_design,
        "cyclic": found.cyclic,
        "unexplained": found.unexplained,
    }


def _classes(scheme: Scheme) -> Iterator[Facts]:
    for number, x in enumerate(scheme.associates, 1):
        variance = math.inf if x.efficiency == 0 else x.variance
        figures = (number, x.size, x.concurrence, variance, x.efficiency)
        yield dict(zip(("class", "size", "concurrence", "variance", "efficiency"), figures))


def _strata(scheme: Scheme) -> Iterator[Facts]:
    for x in scheme.strata:
        characters = {f"class{j}": value for j, value in enumerate(x.eigenvalues)}
        yield {"dimension": x.dimension, "efficiencyfactor": x.efficiency, **characters}


def _intersections(scheme: Scheme) -> Iterator[Facts]:
    for k, table in enumerate(scheme.intersection_numbers[1:], 1):
        for i, counts in enumerate(table[1:], 1):
            yield {"k": k, "i": i} | {f"j={j}": count for j, count in enumerate(counts)}


def _claim(name: str, printed: str, fact: Fact) -> Claim:
    first = printed.partition(", ")[0]  # a remark may follow
    if fact is None or printed == "unknown":
        return Claim(name, printed, "unchecked")
    if name == "scheme":
        count = len(fact.associates) if isinstance(fact, Scheme) else 0
        true = {"none: not partially balanced"}
        if isinstance(fact, Scheme):
            true = {f"{count} class", f"{count} classes", *fact.names}
        said = [part for part in printed.split(", ") if not part.startswith("perhaps")]
        return Claim(name, printed, "exact" if true.issuperset(said) else "wrong")
    if isinstance(fact, bool | Scheme):
        return judge_flag(name, first, bool(fact))
    figure = first.removeprefix("about ").replace("not estimable", "inf")
    return judge(name, figure, fact, exact_integers=True)
