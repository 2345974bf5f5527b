"""Reports on surveys."""

import itertools
from collections.abc import Mapping

from exactcanon.catalogue.store import Survey
from exactcanon.catalogue.summary import Summary, summarize
from exactcanon.formats.documents.values import Document, number
from exactcanon.reports.blocks import overview
from exactcanon.reports.table import Column, Report, Table, plural, report_on, some

_LISTED = 10


def _powers(counts: tuple[int, ...]) -> str:
    runs = ((n, len(list(run))) for n, run in itertools.groupby(counts))
    return ", ".join(str(n) if times == 1 else f"{n} ({times} times)" for n, times in runs)


def _rest(count: int) -> list[str]:
    return [f"JSON lists {count - _LISTED:,} more."] * (count > _LISTED)


def _census(title: str, counts: Mapping[tuple[int, ...], int]) -> Table:
    rows = [(_powers(key), count) for key, count in itertools.islice(counts.items(), _LISTED)]
    return Table("", [Column(title), Column("Designs", "auto")], rows, _rest(len(counts)))


def _best(result: Summary, most: int) -> Table:
    rows: list[tuple[object, ...]] = []
    for group in result.groups:
        size = f"v = {group.v}, b = {group.b}, n = {group.plots}"
        rows += [
            (size, name, x.value, len(x.ids), some(x.ids, most)) for name, x in group.best.items()
        ]
        rows.append((size, "unbeaten", None, len(group.unbeaten), some(group.unbeaten, most)))
    heads = [Column("Size", nested=True), Column("Best by"), Column("Value", "auto")]
    title = (
        f"{plural(result.designs, 'design')}: {result.disconnected:,} disconnected, "
        f"{len(result.classes):,} distinct spectra, "
        f"{len(result.rational):,} with only rational factors"
    )
    return Table(title, [*heads, Column("Designs", "auto"), Column("ids")], rows)


def _tables(result: Summary) -> list[Table]:
    shared = sorted((ids for ids in result.classes if len(ids) > 1), key=len, reverse=True)
    heads = [Column("Designs", "auto"), Column("Sharing a spectrum")]
    classes = Table(
        "", heads, [(len(ids), some(ids, 4)) for ids in shared[:_LISTED]], _rest(len(shared))
    )
    failed = Table(
        f"{plural(len(result.errors), 'design')} could not be read",
        [Column("id"), Column("Error")],
        result.errors[:_LISTED],
        _rest(len(result.errors)),
    )
    others = [
        classes,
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
    return {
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
        found = iter(table.rows)
        blank = [None] * (len(table.columns) - 1)
        rows = [[e.id, *blank, e.error] if e.error else [*next(found), None] for e in entries]
        return Table("", [*table.columns, Column("error")], rows)

    return Report(lambda: _tables(summarize(stored)), lambda: _document(summarize(stored)), main, 6)
