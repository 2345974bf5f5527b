"""Checking a printed skeleton ANOVA table, or a table of sums of squares, against its layout."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields

from exactcanon.checking.claims import Claim, judge, judge_count, judge_spectrum
from exactcanon.checking.verdicts import Checked, Verification, recognize, vocabulary
from exactcanon.decomposition.anatomy import RESIDUAL, Anatomy, Row, lineage
from exactcanon.decomposition.criteria import Criteria, criteria
from exactcanon.errors import InputError, listing, quoted
from exactcanon.linear.anova import Anova
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import heading, text_rows

_CRITERIA = [field.name for field in fields(Criteria)]
_SKELETON = {"efficiency_factors": "factors", "aefficiency": "A efficiency", "eefficiency": "E"}
_SKELETON |= {"mefficiency": "mean", "sefficiency": "variance", "xefficiency": "max"}
_SKELETON |= {"order": "", "dforthog": "df_orthog"}
_ROMAN = {"I": 1, "II": 2, "III": 3, "IV": 4, "1": 1, "2": 2, "3": 3, "4": 4}
_SQUARES = {
    "source": "term effect source_of_variation (column_1)",
    "stratum": "",
    "type": "",
    "df": "d_f_ d_f",
    "ss": "sum_sq sum_of_squares s_s_ "
    + " ".join(f"type_{n}_ss type_{n}_sum_of_squares" for n in _ROMAN),
    "ms": "mean_sq mean_square m_s_",
    "f": "f_value f_ratio v_r_",
    "p": "p_value pr(>f) pr_>_f pr>f f_pr_ sig sig_",
}
_RESIDUALS = ("residual", "residuals", "error")


def _words(name: str) -> frozenset[str]:
    """A source is known by its variables, however they are joined: B[A], A:B, B(A), A x B."""
    spaced = re.sub(r"(?<=\S) +[x×] +(?=\S)", ":", name.casefold())
    return frozenset(filter(None, map(str.strip, re.split(r"[][():#*×`.]", spaced))))


def _find(printed: str, spellings: Iterable[tuple[str, str]]) -> str:
    """Return the source that one of its spellings, paired with it, shows `printed` to mean."""
    pairs = [*spellings, *((spelling, RESIDUAL) for spelling in _RESIDUALS)]
    fits = {source for spelling, source in pairs if spelling == printed}
    fits = fits or {source for spelling, source in pairs if _words(spelling) == _words(printed)}
    if len(fits) != 1:
        known = dict.fromkeys(source for _, source in pairs)
        raise InputError(f"{quoted(printed)} is not one of the sources {listing(known)}")
    return fits.pop()


def _omitted(names: Iterable[str]) -> tuple[str, ...]:
    return (f"The table has no row for {listing(left)}.",) if (left := list(names)) else ()


def check_skeleton(table: Layout, result: Anatomy, headings: Mapping[str, str]) -> Verification:
    count = len(result.structures)
    tiers = [f"source{n + 1}" for n in range(count)]
    known = vocabulary(_SKELETON | {"df": "d_f_"} | dict.fromkeys(tiers, ""))
    dfs = [f"df{n + 1}" for n in range(count)]
    known |= vocabulary(dict.fromkeys(dfs, ""))
    for pattern, ours in ((r"source|strat|tier|term", tiers), (r"d_?f(?!_?orthog)", dfs)):
        found = [n for n in table.names if re.match(pattern, heading(n)) and n not in headings]
        known |= dict(zip(map(heading, found), ours)) if len(found) == count else {}
    names, ignored = recognize(table, known, headings)
    if not set(tiers) <= set(names.values()):
        raise InputError(
            f"the table needs a column of sources for each formula; --map them to {listing(tiers)}"
        )
    rows = {r.sources: r for row in result.rows for r in lineage(row)}
    checked, seen = [], set[tuple[str | None, ...]]()
    above: list[str | None] = [None] * count
    for number, cells in enumerate(text_rows(table, names)):
        given = [n for n, tier in enumerate(tiers) if tier in cells]
        if given:  # blanks on the left repeat what is above
            above[given[0] :] = [cells.get(tier) for tier in tiers[given[0] :]]
        label = " & ".join(filter(None, above)) if given else table.place(number)
        try:
            if not given:
                raise InputError("it names no source")
            if label.casefold().endswith("total") and len(given) == 1:
                totals = [x for name, x in cells.items() if name.startswith("df")]
                total = sum(result.structures[0].df)
                checked.append(Checked("Total", tuple(judge_count("df", x, total) for x in totals)))
                continue
            key = tuple(
                name and _find(name, [*zip(s.sources, s.sources), *zip(s.terms, s.sources)])
                for name, s in zip(above[: given[-1] + 1], result.structures)
            )
            seen |= {key, key + (None,) * (count - len(key))}
            checked.append(Checked(label, tuple(_skeleton_claims(cells, key, rows))))
        except InputError as error:
            checked.append(Checked(label, error=f"{table.place(number)}: {error}"))
    missing = (
        " & ".join(filter(None, row.sources)) for row in result.rows if row.sources not in seen
    )
    return Verification(tuple(checked), ignored, _omitted(missing))


def _skeleton_claims(
    cells: Mapping[str, str],
    key: tuple[str | None, ...],
    rows: Mapping[tuple[str | None, ...], Row],
) -> Iterator[Claim]:
    row = rows.get(key)
    for name, printed in cells.items():
        if re.fullmatch(r"df[0-9]*", name):
            part = rows.get(key[: int(name[2:] or len(key))])
            yield judge_count(name, printed, part.df if part else 0)
        elif name == "efficiency_factors":
            yield judge_spectrum(name, printed, (row and row.efficiency_factors) or {})
        elif name in _CRITERIA:
            found = row and row.criteria
            others = [(x, getattr(found, x)) for x in _CRITERIA[:5] if x != name] if found else []
            if row and row.pairwise and name in _CRITERIA[:5]:
                others.append(
                    ("the figure before adjusting", getattr(criteria(row.pairwise), name))
                )
            value = getattr(found, name) if found else None if row else 0
            yield judge(name, printed, value, others, exact_integers=True)


def stated_type(table: Layout) -> int | None:
    """Return the type that a heading such as `Type III SS` gives."""
    found = (
        re.fullmatch(r"type_([a-z0-9]+)_(ss|sum_of_squares)", heading(name)) for name in table.names
    )
    return next((_ROMAN.get(match[1].upper()) for match in found if match), None)


def check_squares(
    table: Layout, result: Anova | StratifiedAnova, type: int, headings: Mapping[str, str]
) -> Verification:
    names, ignored = recognize(table, vocabulary(_SQUARES), headings)
    if "source" not in names.values():
        raise InputError("no column names the terms; call it source, or --map it")
    checked, seen = [], list[str]()
    group = {"type": str(type), "stratum": ""}
    uncorrected = any(row.get("source") == "Corrected Total" for row in text_rows(table, names))
    for number, cells in enumerate(text_rows(table, names)):
        if cells.get("stratum", "").casefold() == "total":
            cells["source"] = cells.pop("stratum")
        group |= {key: cells[key] for key in group if key in cells}
        printed = cells.get("source", "")
        label = " & ".join(filter(None, [group["stratum"], printed])) or table.place(number)
        try:
            lines, rivals = _lines(result, group["type"], group["stratum"])
            totals = [
                ("Corrected Total", "Total"),
                ("Regression", "Model"),
                ("Corrected Model", "Model"),
            ]
            if printed == "Total" and uncorrected and isinstance(result, Anova):
                lines = [Line("Total", result.units, result._fit.squares)]
            name = _find(printed, [*((x.source, x.source) for x in lines), *totals])
            line = next((x for x in lines if x.source == name), Line(name, 0, None))
            if line.df is None:
                raise InputError("the construction of Type IV has no answer for this term")
            seen.append(name)
            others = [(kind, x) for kind, table_ in rivals for x in table_ if x.source == name]
            checked.append(Checked(label, tuple(_square_claims(cells, line, others))))
        except InputError as error:
            checked.append(Checked(label, error=f"{table.place(number)}: {error}"))
    notes = (
        ()
        if isinstance(result, StratifiedAnova)
        else _omitted(line.source for line in result.tables[type] if line.source not in seen)
    )
    if isinstance(result, Anova) and "type" not in names.values():
        notes = (f"Checked as sums of squares of type {type}.", *notes)
    order = [line.source for line in result.tables[1]] if isinstance(result, Anova) else []
    sequential = type == 1 or "type" in names.values()
    if sequential and [x for x in dict.fromkeys(seen) if x in order] != [
        x for x in order if x in seen
    ]:
        notes += (
            "Type I depends on the order of terms, and the table's is not the formula's; "
            "write the formula in that order, or for R's give --by-degree.",
        )
    return Verification(tuple(checked), ignored, notes)


def _lines(
    result: Anova | StratifiedAnova, type: str, stratum: str
) -> tuple[Sequence[Line], list[tuple[str, Sequence[Line]]]]:
    """Return the lines that a row may mean, and the tables that it may be mistaken for."""
    if isinstance(result, StratifiedAnova):
        units = result.anatomy.structures[0]
        if not stratum:
            raise InputError("it needs its stratum, in a column called stratum")
        stratum = stratum.removesuffix(" stratum")
        if stratum.endswith("*Units*"):
            stratum = units.sources[-1]
        name = _find(
            stratum, [*zip(units.sources, units.sources), *zip(units.terms, units.sources)]
        )
        return [*result.strata.get(name, ()), result.total], []
    if (number := _ROMAN.get(type.upper())) is None:
        raise InputError(f"the type is {quoted(type)}, not I, II, III or IV")
    rivals = [(f"the figure of type {n}", x) for n, x in result.tables.items() if n != number]
    return [*result.tables[number], result.residual, result.model, result.total], list(rivals)


def _square_claims(
    cells: Mapping[str, str], line: Line, others: list[tuple[str, Line]]
) -> Iterator[Claim]:
    for name, printed in cells.items():
        if name == "df":
            yield judge_count(name, printed, line.df)
        elif (
            name in ("f", "p") and line.source == RESIDUAL
        ):  # Genstat tests one stratum by the next
            yield Claim(name, printed, "unchecked")
        elif name in ("ss", "ms", "f", "p"):
            rivals = ((kind, getattr(other, name)) for kind, other in others)
            yield judge(name, printed.rstrip("*. "), getattr(line, name), rivals)
