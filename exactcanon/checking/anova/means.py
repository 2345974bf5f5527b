"""Checking least-squares means, and the standard errors of their differences."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactcanon.checking.anova.analysis import Analysis
from exactcanon.checking.claims import Claim, judge, judge_count, remarked
from exactcanon.checking.headings import UnknownTable, key, recognize, vocabulary
from exactcanon.checking.verdicts import Checked, Verification, failures
from exactcanon.errors import InputError, listing, quoted
from exactcanon.exact.rational import ratio
from exactcanon.linear.anova import Anova
from exactcanon.linear.means import Differences, Mean, Means
from exactcanon.model.formula import spell
from exactcanon.model.layout import Layout
from exactcanon.reading.printouts.drafts import UNNAMED, Printed

_KNOWN = vocabulary(
    {
        "mean": "emmean lsmean least_squares_mean adjusted_mean estimate",
        "se": "standard_error std_error std_err",
        "level": UNNAMED.replace(" ", "_"),
        "term": "effect",
        "min_sed": "least",
        "max_sed": "greatest",
    }
    | dict.fromkeys(["variance", "df", "pairs", "sed"], "")
)
_UNJUDGED = ("lowercl", "uppercl", "group")
_FACTOR = "level of "
_BY = re.compile(r"([^\s,=][^,=]*?) *= *([^,]*?)(?:,|:$)")  # as emmeans heads a part: B = 1:
_NOT_ESTIMABLE = re.compile("(?i)no[nt][- ]?est")
_RAW = "the arithmetic mean of the observations"

Row = Mapping[str, str]
Label = str | Fraction


def _meaning(heading: str, analysis: Analysis) -> str | None:
    """Return our name for a heading. SAS puts the response before LSMEAN."""
    for factor in analysis.model.factors.values():
        if key(heading) == key(factor.name):
            return _FACTOR + factor.name
    response = key(analysis.model.formula.response or "")
    return _KNOWN.get(key(heading)) or _KNOWN.get(key(heading).removeprefix(response))


def knows(heading: str, analysis: Analysis) -> bool:
    return key(heading) in _UNJUDGED or _meaning(heading, analysis) is not None


def is_means(printed: Printed, analysis: Analysis, headings: Mapping[str, str]) -> bool:
    names = {_meaning(headings.get(name, name), analysis) for name in printed.table.names}
    labelled = any(x in ("level", "term") or (x or "").startswith(_FACTOR) for x in names)
    coefficients = any(key(name) in ("tvalue", "tratio") for name in printed.table.names)
    estimates = coefficients and "estimate" in map(key, printed.table.names)
    return bool(names & {"mean", "sed"}) and labelled and not estimates


def check_means(printed: Printed, analysis: Analysis, headings: Mapping[str, str]) -> Verification:
    table = printed.table
    meanings = {x: _meaning(x, analysis) for x in (*table.names, *headings.values())}
    columns = recognize(table, {key(x): ours for x, ours in meanings.items() if ours}, headings)
    labels = [x for x in columns.names.values() if x == "term" or x.startswith(_FACTOR)]
    by = _BY.findall(printed.caption[-1]) if printed.caption else []
    fixed = {_meaning(name, analysis) or "": level for name, level in by}
    fixed = {name: level for name, level in fixed.items() if name.startswith(_FACTOR)}
    cells = [{**fixed, **row} for row in _filled(list(columns.rows()), labels)]
    rows = _Checker(analysis, raw=False).check(cells, table)
    if failures(rows) and "mean" in map(key, table.names):  # so headed, they need not be adjusted
        rows = min(rows, _Checker(analysis, raw=True).check(cells, table), key=failures)
    return Verification(rows, columns.ignored)


def _filled(rows: list[dict[str, str]], labels: list[str]) -> list[dict[str, str]]:
    """Let a blank on the left repeat the label above, unless that makes one mean appear twice."""
    filled, above = [], dict[str, str]()
    for row in rows:
        first = next((n for n, name in enumerate(labels) if name in row), len(labels))
        above = {name: above[name] for name in labels[:first] if name in above} | row
        filled.append(above)
    names = [tuple(map(row.get, [*labels, "level", "pairs"])) for row in filled]
    whole = all(name in rows[0] for name in labels)
    return filled if whole and len(set(names)) == len(names) else rows


def _label(text: str) -> Label:
    """A level that is a number is the same however many places it is printed to."""
    parts = ratio(text)
    return Fraction(*parts) if parts else text


@dataclass(frozen=True)
class _Term:
    """The means of a term, found by their levels."""

    analysis: Analysis
    means: Means

    @cached_property
    def by_level(self) -> dict[tuple[Label, ...], Mean]:
        found = {tuple(map(_label, mean.level)): mean for mean in self.means.rows}
        return found | {mean.level: mean for mean in self.means.rows}

    def at(self, level: list[str]) -> Mean | None:
        return self.by_level.get(tuple(level)) or self.by_level.get(tuple(map(_label, level)))

    @cached_property
    def raw(self) -> dict[tuple[str, ...], Fraction]:
        layout, response = self.analysis.model.layout, self.analysis.response
        factors = map(layout.factor, self.means.factors)
        labels = ([str(factor.levels[code]) for code in factor.codes] for factor in factors)
        values = defaultdict(list)
        for level, value in zip(zip(*labels), response.numerators.tolist()):
            values[level].append(value)
        return {x: Fraction(sum(y), len(y) * response.denominator) for x, y in values.items()}


class _Checker:
    """Checks rows of means. With `raw` they are arithmetic means, not adjusted ones."""

    def __init__(self, analysis: Analysis, raw: bool) -> None:
        self._analysis, self._raw = analysis, raw
        self._terms: dict[str, _Term] = {}

    def check(self, rows: Sequence[Row], table: Layout) -> tuple[Checked, ...]:
        checked = []
        for number, cells in enumerate(rows):
            place = table.place(number)
            try:
                checked.append(self._row(cells))
            except UnknownTable:
                raise
            except InputError as error:
                checked.append(Checked(place, error=f"{place}: {error}"))
        return tuple(checked)

    def _term(self, name: str) -> _Term:
        if name not in self._terms:
            self._terms[name] = _Term(self._analysis, self._analysis.means(name))
        return self._terms[name]

    def _row(self, cells: Row) -> Checked:
        if "mean" not in cells and "sed" in cells and "term" in cells:
            pairs = cells.get("pairs", "all")
            errors = _differences(cells, self._term(cells["term"]).means, pairs)
            return Checked(f"{cells['term']}, {pairs}", tuple(errors))
        term, mean = self._find(cells)
        label = ":".join(f"{name}[{x}]" for name, x in zip(term.means.factors, mean.level))
        claims = (*self._claims(cells, term, mean), *_differences(cells, term.means, "all"))
        return Checked(label, claims)

    def _find(self, cells: Row) -> tuple[_Term, Mean]:
        given = {x.removeprefix(_FACTOR): cells[x] for x in cells if x.startswith(_FACTOR)}
        if given:
            term = self._term(spell(list(given)))
            tried = [(term, [given[name] for name in term.means.factors])]
        elif "level" in cells:
            model = self._analysis.model
            every = [term.name for term in model.terms if not term.numeric]
            spellings = [[cells["level"]], re.split(r"\s*[:,]\s*|\s+", cells["level"])]
            names = [cells["term"]] if "term" in cells else every
            tried = [(self._term(name), level) for name in names for level in spellings]
        else:
            raise UnknownTable("no column of this table of means is a factor of the model")
        fits = {x.means.factors: (x, mean) for x, level in tried if (mean := x.at(level))}
        if not fits:
            raise InputError(f"there is no level {quoted(':'.join(tried[0][1]))}")
        if len(fits) > 1:
            terms = listing(map(":".join, fits))
            raise InputError(f"this is a level of {terms}; head its column with the factor's name")
        return next(iter(fits.values()))

    def _claims(self, cells: Row, term: _Term, mean: Mean) -> Iterator[Claim]:
        result = self._analysis.base
        for name, printed in cells.items():
            if name == "mean":
                yield self._estimate(printed, term, mean)
            elif name in ("se", "df") and not isinstance(result, Anova):
                yield Claim(name, printed, "unchecked", note="in strata a mean has none of its own")
            elif name == "se":
                sed = term.means.differences.sed if term.means.differences else None
                yield judge(name, printed, mean.se, [("the standard error of a difference", sed)])
            elif name == "variance":
                yield judge(name, printed, mean.variance, exact_integers=True)
            elif name == "df" and isinstance(result, Anova):
                yield judge_count(name, printed, result.residual.df)

    def _estimate(self, printed: str, term: _Term, mean: Mean) -> Claim:
        if _NOT_ESTIMABLE.match(printed):
            return Claim("mean", printed, "exact" if mean.estimate is None else "wrong")
        raw = term.raw.get(mean.level)
        if not self._raw:
            return judge("mean", printed, mean.estimate, [(_RAW, raw)])
        claim = judge("mean", printed, raw, [("the least-squares mean", mean.estimate)])
        return remarked(claim, f"read as {_RAW}")


def _differences(cells: Row, means: Means, pairs: str) -> Iterator[Claim]:
    for name in filter(cells.get, ("sed", "min_sed", "max_sed")):
        kinds = [x for x in (means.differences, *means.comparisons) if x]
        named = [x for x in kinds if key(_pairs(x)) == key(pairs)]
        if not named:
            raise InputError(f"the pairs {quoted(pairs)} are none of {listing(map(_pairs, kinds))}")
        others = ((f"that of the pairs {quoted(_pairs(x))}", x.sed) for x in kinds)
        yield judge(name, cells[name], getattr(named[0], name), others)


def _pairs(found: Differences) -> str:
    if found.same is None:
        return "all"
    return f"same {', '.join(found.same)}" if found.same else "no level the same"
