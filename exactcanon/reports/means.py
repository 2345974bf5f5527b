"""Tables of least-squares means."""

from collections.abc import Iterator, Mapping
from typing import Any

from exactcanon.linear.means import Differences, Mean, Means
from exactcanon.reports.table import Column, Table, columns

_FIGURES = [*columns("decimal", "Mean", "SE"), Column("Variance", "auto")]
_NOT_ESTIMABLE = "not estimable"


def _figures(mean: Mean) -> list[Any]:
    return [_NOT_ESTIMABLE if mean.estimate is None else mean.estimate, mean.se, mean.variance]


def all_means(by_term: Mapping[str, Means]) -> Table:
    """Return the means of every term in one table, with a column for each factor of any."""
    factors = list(dict.fromkeys(name for means in by_term.values() for name in means.factors))
    rows = [
        [*map(dict(zip(means.factors, mean.level)).get, factors), *_figures(mean)]
        for means in by_term.values()
        for mean in means.rows
    ]
    title = f"Least-squares means of {', '.join(by_term)}"
    return Table(title, [*columns("text", *factors), *_FIGURES], rows)


def means_tables(by_term: Mapping[str, Means]) -> list[Table]:
    tables = [all_means({term: means}) for term, means in by_term.items()]
    if rows := [row for term, means in by_term.items() for row in _differences(term, means)]:
        heads = [
            Column("Term", nested=True),
            Column("Pairs"),
            *columns("decimal", "SED", "Least", "Greatest"),
        ]
        notes = ["SED is the root of the pairs' mean variance."]
        tables.append(Table("Standard errors of differences", heads, rows, notes))
    return tables


def _differences(term: str, means: Means) -> Iterator[list[Any]]:
    if (overall := means.differences) is None:
        return
    kinds = [] if overall.min_sed == overall.max_sed else means.comparisons
    for found in (overall, *kinds):
        yield [term, _pairs(found), found.sed, found.min_sed, found.max_sed]


def _pairs(found: Differences) -> str:
    if found.same is None:
        return "all"
    return f"same {', '.join(found.same)}" if found.same else "no level the same"
