"""Checking a skeleton ANOVA table, and its tables of aliasing, against an anatomy."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields

from exactcanon.checking.anova import expectations
from exactcanon.checking.anova.sources import find, matching, omitted, spellings_of
from exactcanon.checking.claims import Claim, fails, judge, judge_count, judge_efficiency
from exactcanon.checking.headings import Columns, UnknownTable, key, recognize, vocabulary
from exactcanon.checking.spectra import judge_efficiency_factors
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.anatomy import Anatomy, Row, lineage
from exactcanon.decomposition.criteria import Criteria, criteria
from exactcanon.errors import InputError, listing
from exactcanon.exact.spectrum import Spectrum
from exactcanon.model.layout import Layout
from exactcanon.reading.printouts.headings import Content

Sources = tuple[str | None, ...]

_CRITERIA = [field.name for field in fields(Criteria)]
_COUNTS = ("order", "dforthog")
_CLAIMS = vocabulary(
    {
        "df": "degrees_of_freedom",
        "efficiency_factors": "factors",
        "aefficiency": "A efficiency eff efficiency_factor e_f",
        "eefficiency": "E",
        "mefficiency": "mean",
        "sefficiency": "variance",
        "xefficiency": "max",
        "order": "",
        "dforthog": "",
    }
)
_ALIASING = _CLAIMS | vocabulary({"source": "", "alias": "aliased_with", "within": "in"})
_SOURCE = re.compile(r"(?i)(?:source|strat|tier|term)\S*(?: [0-9]| of variation)?")
_DF = re.compile(r"(?i)d\.?f(?:[._]\S*| ?[0-9])?")


def holds(heading: str) -> Content:
    if _DF.fullmatch(heading):
        return "figures"
    name = "source" if _SOURCE.fullmatch(heading) else _ALIASING.get(key(heading))
    return None if name is None else "figures" if name in ("df", *_CRITERIA) else "text"


def check_skeleton(table: Layout, result: Anatomy, headings: Mapping[str, str]) -> Verification:
    if any(_ALIASING.get(key(name)) == "alias" for name in table.names):
        return _check_aliasing(recognize(table, _ALIASING, headings), result)
    tiers = [f"source{n + 1}" for n in range(len(result.structures))]
    columns = _columns(table, tiers, headings)
    rows = {r.sources: r for row in result.rows for r in lineage(row)}
    checked, seen = [], set[Sources]()
    above: list[str | None] = [None] * len(tiers)
    for number, cells in enumerate(columns.rows()):
        given = [n for n, tier in enumerate(tiers) if tier in cells]
        if given:  # blanks on the left repeat what is above
            above[given[0] :] = [cells.get(tier) for tier in tiers[given[0] :]]
        label = " & ".join(filter(None, above)) if given else table.place(number)
        try:
            if not given:
                raise InputError("it names no source")
            if label.casefold().endswith("total") and len(given) == 1:
                checked.append(_total(cells, result))
                continue
            names = zip(above[: given[-1] + 1], result.structures)
            sources = tuple(name and find(name, spellings_of(tier)) for name, tier in names)
            unsplit = sources + (None,) * (len(tiers) - len(sources))
            seen |= {sources, unsplit}
            sources = unsplit if unsplit in rows else sources
            checked.append(Checked(label, tuple(_claims(cells, sources, rows))))
        except InputError as error:
            checked.append(Checked(label, error=f"{table.place(number)}: {error}"))
    missing = [row.sources for row in result.rows if row.sources not in seen]
    notes = omitted(" & ".join(filter(None, sources)) for sources in missing)
    return Verification(tuple(checked), columns.ignored, notes)


def _columns(table: Layout, tiers: Sequence[str], headings: Mapping[str, str]) -> Columns:
    """With a column of sources or of df for each formula, they go in the formulae's order."""
    dfs = [f"df{n + 1}" for n in range(len(tiers))]
    known = _CLAIMS | vocabulary(dict.fromkeys([*tiers, *dfs], ""))
    for pattern, ours in ((_SOURCE, tiers), (_DF, dfs)):
        found = [
            name
            for name in table.names
            if pattern.match(name) and key(name) != "dforthog" and name not in headings
        ]
        known |= dict(zip(map(key, found), ours)) if len(found) == len(tiers) else {}
    columns = recognize(table, known | expectations.vocabulary_of(table), headings)
    if not all(tier in columns for tier in tiers):
        raise UnknownTable(
            f"the table needs a column of sources for each formula; --map them to {listing(tiers)}"
        )
    return columns


def _total(cells: Mapping[str, str], result: Anatomy) -> Checked:
    """The total may count what the first tier leaves uncovered, or not."""
    totals = (sum(result.structures[0].df), result.units - 1)
    claims = (
        min((judge_count("df", printed, total) for total in totals), key=fails)
        for name, printed in cells.items()
        if re.fullmatch("df[0-9]*", name)
    )
    return Checked("Total", tuple(claims))


def _claims(
    cells: Mapping[str, str], sources: Sources, rows: Mapping[Sources, Row]
) -> Iterator[Claim]:
    row = rows.get(sources)
    # On a line that the last tier does not confound, dae gives the figures of the tier before.
    holder = next((r for r in lineage(row)[::-1] if r.joint), row) if row else None
    for name, printed in cells.items():
        if re.fullmatch(r"df[0-9]*", name):
            part = rows.get(sources[: int(name[2:] or len(sources))])
            yield judge_count(name, printed, part.df if part else 0)
        elif term := expectations.term_of(name):
            yield judge(name, printed, row.ems.get(term) if row else None, exact_integers=True)
        elif name in ("efficiency_factors", *_CRITERIA):
            factors = holder.efficiency_factors if holder else Spectrum()
            yield _criterion(name, printed, factors, holder.pairwise if holder else None)


def _criterion(
    name: str, printed: str, factors: Spectrum | None, pairwise: Spectrum | None = None
) -> Claim:
    if name == "efficiency_factors":
        return judge_efficiency_factors(name, printed, factors or {})
    if not factors:
        return judge(name, printed, None if factors is None else 0)
    found = criteria(factors)
    if name in _COUNTS:
        return judge_count(name, printed, getattr(found, name))
    others = [(x, getattr(found, x)) for x in _CRITERIA if x not in (name, *_COUNTS)]
    if pairwise:
        others.append(("the figure before adjusting", getattr(criteria(pairwise), name)))
    return judge_efficiency(name, printed, getattr(found, name), others)


def _check_aliasing(columns: Columns, result: Anatomy) -> Verification:
    lines = [*(x for tier in result.structures for x in tier.aliasing), *result.aliasing]
    checked = []
    above: dict[str, str] = {}
    for cells in columns.rows():
        above |= {name: cells[name] for name in ("within", "source") if name in cells}
        alias = cells.get("alias", "")
        label = f"{above.get('source')} with {alias}"
        label += f" in {above['within']}" if "within" in above else ""
        fitting = [x for x in lines if _is_line(x, above.get("source", ""), alias)]
        placed = [x for x in fitting if x.within and _is(above.get("within", ""), x.within)]
        tried = [_alias_claims(cells, x) for x in placed or [x for x in fitting if not x.within]]
        claims = min(tried, key=lambda found: sum(map(fails, found)), default=None)
        if claims is None:
            why = "our table of aliasing has no such line"
            claims = [Claim("alias", alias, "unchecked", note=why)]
        checked.append(Checked(label, tuple(claims)))
    return Verification(tuple(checked), columns.ignored)


def _is(printed: str, source: str) -> bool:
    return source in matching(printed, {source: source})


def _is_line(line: Alias, source: str, alias: str) -> bool:
    if re.search("(?i)nothing remains|## aliased", alias):
        fits = line.kind == "aliased"
    elif re.search("(?i)what remains|information remaining", alias):
        fits = line.kind == "remaining"
    else:
        fits = line.alias is not None and _is(alias, line.alias)
    return fits and _is(source, line.source)


def _alias_claims(cells: Mapping[str, str], line: Alias) -> list[Claim]:
    claims = [
        judge_count(name, printed, line.df)
        if name == "df"
        else _criterion(name, printed, line.efficiency_factors)
        for name, printed in cells.items()
        if name in ("df", "efficiency_factors", *_CRITERIA)
    ]
    ones = all(re.fullmatch(r"1(\.0*)?", cells[name]) for name in _CRITERIA if name in cells)
    marker = cells.get("alias", "").startswith("## Aliased")
    if marker or (ones and set(line.efficiency_factors) == {1}):
        why = "dae prints fillers for a source that is wholly aliased"
        return [
            Claim(x.name, x.printed, "unchecked", note=why)
            if fails(x) and (marker or x.name != "df")
            else x
            for x in claims
        ]
    return claims
