"""Reports on surveys."""

import itertools
import math
import operator
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from exactcanon.catalogue.contest import Group
from exactcanon.catalogue.entries import Entry
from exactcanon.catalogue.store import Survey
from exactcanon.catalogue.summary import Summary, summarize
from exactcanon.errors import plural
from exactcanon.exact.rational import rational
from exactcanon.formats.documents.values import Document, number
from exactcanon.information.variances import CanonicalVariances, Extended
from exactcanon.reports.blocks import overview
from exactcanon.reports.table import Column, Report, Table, columns, report_on, some

_LISTED = 10
_MORE: dict[str, Callable[[Entry], object]] = {
    "phi_0": lambda entry: entry.canonical_variances and entry.canonical_variances.phi_0,
    "phi_1": lambda entry: entry.canonical_variances and entry.canonical_variances.phi_1,
    "e_1": lambda entry: entry.canonical_variances and _largest(entry.canonical_variances),
    "control_mean_variance": lambda entry: _of_controls(entry, "mean_variance"),
    "control_max_variance": lambda entry: _of_controls(entry, "max_variance"),
    "unexplained": lambda entry: entry.unexplained,
}


def _of_controls(entry: Entry, name: str) -> Extended | None:
    if (found := entry._line.get("controls")) is None:
        return None
    return math.inf if found[name] is None else rational(found[name])


def _largest(variances: CanonicalVariances) -> Extended:
    return math.inf if variances.infinite else variances.finite.max()


def _powers(counts: tuple[int, ...]) -> str:
    runs = ((n, len(list(run))) for n, run in itertools.groupby(counts))
    return ", ".join(str(n) if times == 1 else f"{n} ({times} times)" for n, times in runs)


def _rest(count: int) -> list[str]:
    return [f"JSON lists {count - _LISTED:,} more."] if count > _LISTED else []


def size_of(group: Group) -> str:
    blocks = "" if group.b is None else f", b = {group.b}"
    return f"v = {group.v}{blocks}, n = {group.plots}"


def _census(title: str, counts: Mapping[tuple[int, ...], int]) -> Table:
    rows = [(_powers(key), count) for key, count in itertools.islice(counts.items(), _LISTED)]
    return Table("", [Column(title), Column("Designs", "auto")], rows, _rest(len(counts)))


def _best(result: Summary, most: int) -> Table:
    rows: list[tuple[object, ...]] = []
    for group in result.groups:
        size = size_of(group)
        if not group.unbeaten:
            rows.append((size, "none is connected", None, 0, ""))
            continue
        rows += [
            (size, name, x.value, len(x.ids), some(x.ids, most)) for name, x in group.best.items()
        ]
        rows.append((size, "unbeaten", None, len(group.unbeaten), some(group.unbeaten, most)))
    heads = [Column("Size", nested=True), Column("Best by"), Column("Value", "auto")]
    spectra = "spectrum" if len(result.classes) == 1 else "spectra"
    title = (
        f"{plural(result.designs, 'design')}: {result.disconnected:,} disconnected, "
        f"{len(result.classes):,} distinct {spectra}, "
        f"{len(result.rational):,} with only rational factors"
    )
    if result.unexplained is not None:
        title += f", {len(result.unexplained):,} with an unexplained multiplicity"
    return Table(title, [*heads, Column("Designs", "auto"), Column("ids")], rows)


def _shared(result: Summary) -> Table:
    heads = [Column("Designs", "auto"), Column("Sharing a spectrum")]
    rows: list[tuple[object, ...]]
    if result.cospectral is None:
        rows = [(len(ids), some(ids, 4)) for ids in result.classes if len(ids) > 1]
        remark = (
            "A survey with --isomorphism says which are isomorphic or share a concurrence matrix."
        )
    else:
        heads += [
            Column("Relation"),
            *columns("auto", "Isomorphism classes", "Concurrence matrices"),
        ]
        rows = [
            (len(x.ids), some(x.ids, 4), x.relation, len(x.isomorphic), len(x.concurrent))
            for x in result.cospectral
        ]
        counts = Counter(x.relation for x in result.cospectral).most_common()
        remark = "Shared spectra: " + ", ".join(f"{n:,} {name}" for name, n in counts) + "."
    rows.sort(key=operator.itemgetter(0), reverse=True)
    return Table("", heads, rows[:_LISTED], [*_rest(len(rows)), remark])


def _unexplained(found: Sequence[tuple[str, int]]) -> Table:
    heads = [Column("id"), Column("Unexplained multiplicity", "auto")]
    return Table("", heads, found[:_LISTED], _rest(len(found)))


def _tables(result: Summary) -> list[Table]:
    failed = Table(
        f"{plural(len(result.errors), 'design')} could not be read",
        [Column("id"), Column("Error")],
        result.errors[:_LISTED],
        _rest(len(result.errors)),
    )
    others = [
        _shared(result),
        _unexplained(result.unexplained or ()),
        _census("Multiplicities", result.patterns),
        _census("Degrees of irreducible factors", result.degrees),
        failed,
    ]
    return [_best(result, 100), *(table for table in others if table.rows)]


def _document(result: Summary) -> Document:
    groups = [
        {key: getattr(group, key) for key in ("v", "b", "plots", "designs", "unbeaten")}
        | {"best": {k: {"value": number(x.value), "ids": x.ids} for k, x in group.best.items()}}
        for group in result.groups
    ]
    document: Document = {
        "designs": result.designs,
        "disconnected": result.disconnected,
        "spectra": len(result.classes),
        "groups": groups,
        "classes": [ids for ids in result.classes if len(ids) > 1],
        "patterns": [{"multiplicities": k, "designs": n} for k, n in result.patterns.items()],
        "degrees": [{"degrees": k, "designs": n} for k, n in result.degrees.items()],
        "rational": result.rational,
        "errors": [{"id": name, "error": error} for name, error in result.errors],
    }
    if result.cospectral is not None:
        document["cospectral"] = [vars(x) | {"relation": x.relation} for x in result.cospectral]
    if result.unexplained is not None:
        document["unexplained"] = [
            {"id": name, "multiplicity": n} for name, n in result.unexplained
        ]
    return document


@report_on.register
def summary(result: Summary) -> Report:
    return Report(
        lambda: _tables(result), lambda: _document(result), lambda: _best(result, result.designs), 6
    )


@report_on.register
def survey(stored: Survey) -> Report:
    def main() -> Table:
        entries = list(stored)
        good = [entry for entry in entries if entry.error is None]
        table = overview(good, any(entry.mv is not None for entry in good))
        more = {name: get for name, get in _MORE.items() if any(get(e) is not None for e in good)}
        found = ([*row, *(get(e) for get in more.values())] for row, e in zip(table.rows, good))
        heads = [*table.columns, *columns("auto", *more)]
        blank = [None] * (len(heads) - 1)
        rows = [[e.id, *blank, e.error] if e.error else [*next(found), None] for e in entries]
        return Table("", [*heads, Column("error")], rows)

    return Report(lambda: _tables(summarize(stored)), lambda: _document(summarize(stored)), main, 6)
