"""Checking a table of sums of squares."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

from exactcanon.checking.anova import expectations
from exactcanon.checking.anova.analysis import Analysis, Variant
from exactcanon.checking.anova.entries import Entry, entries
from exactcanon.checking.anova.lines import Table
from exactcanon.checking.anova.sources import find, omitted
from exactcanon.checking.claims import fails
from exactcanon.checking.headings import Columns, UnknownTable, key, recognize, vocabulary
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.errors import InputError, LimitError, listing, quoted
from exactcanon.linear.estimable import ROMAN
from exactcanon.reading.printouts.drafts import UNNAMED, Printed
from exactcanon.reading.printouts.headings import Content

_SUMS = ("SS", "sum_of_squares", "sum")
_KNOWN = vocabulary(
    {
        "source": "term effect source_of_variation sources_of_variation model_term change",
        "stratum": "",
        "type": "",
        "df": "degrees_of_freedom deg_of_freedom num_df npar df1",
        "ss": "sum_sq sum_of_squares sum_of_sq squares sum_squares anova_ss sum_of",
        "ms": "mean_sq mean_square mean_squares adj_ms square",
        "f": "f_value f_ratio v_r statistic f_statistic variance_ratio",
        "p": "p_value pr(>f) f_pr sig prob>f p_unc probability p>f",
        "rss": "",
        "error_df": "den_df df2",
        "aefficiency": "A efficiency",
        "note": "",
    }
    | {f"ss{n}": " ".join(f"type_{x}_{ss}" for x in (n, ROMAN[n]) for ss in _SUMS) for n in ROMAN}
) | {"seqss": "ss1", "adjss": "ss3", "partialss": "ss3"}
_NEAR = 5  # lines above a table, in which its type may be stated
_LABELS = ("source", "stratum", "type", "note")
_UNJUDGED = ("aic", "cp")  # of R's drop1; known, so as not to be joined to the next heading
_NUMBERS = {text: n for n, roman in ROMAN.items() for text in (str(n), roman)}
_TYPE = re.compile(r"(?i)\btype[ _-]*(IV|I{1,3}|[1-4])\b")
_ERROR_TERM = re.compile(r"(?i)MS for (\S+) as an error term")  # as SAS heads its other tests
_STRATUM = re.compile(r"(?:Error|Stratum [0-9]+): +(.+)")


def holds(heading: str) -> Content:
    if key(heading) in _UNJUDGED:
        return "figures"
    name = _KNOWN.get(key(heading))
    return None if name is None else "text" if name in _LABELS else "figures"


@dataclass(frozen=True)
class Asked:
    """What the user said of a table, and whether it is one of `several` in its file."""

    headings: Mapping[str, str]
    type: int | None
    several: bool


def check_squares(printed: Printed, analysis: Analysis, asked: Asked) -> Verification:
    columns, stated = _columns(printed, asked.headings)
    type = (stated or asked.type) if asked.several else (asked.type or stated)
    strata = [match[1] for match in map(_STRATUM.fullmatch, printed.caption) if match]
    found = entries(columns, analysis, strata[-1] if strata else None)
    if error := _ERROR_TERM.search(" ".join(printed.caption[-_NEAR:])):
        terms = {term.name: term.name for term in analysis.model.terms}
        found = [replace(entry, error=find(error[1], terms)) for entry in found]
    groups = list(_by_type(found))
    rows, notes = list[Checked](), list[str]()
    for text, group in groups:
        if text and text.upper() not in _NUMBERS:
            problem = f"the type is {quoted(text)}, not I, II, III or IV"
            rows += (Checked(x.label, error=f"{x.place}: {problem}") for x in group)
            continue
        number = _NUMBERS.get(text.upper(), type)
        variant, checked = _best(analysis, group, number, deletions="rss" in columns)
        labelled = len(groups) > 1 or (asked.several and stated)
        for entry, row in zip(group, checked):
            rows.append(
                replace(row, id=f"{row.id}, type {number}") if labelled and entry.is_term else row
            )
        if any(x.is_term for x in group) and not (labelled and variant.name == f"type {number}"):
            guessed = "" if number else "; the table does not say, and no other type fits it better"
            notes.append(f"Checked as sums of squares of {variant.name}{guessed}.")
    named = {entry.source for entry in found}
    whole = (stated or not asked.several) and not strata and "rss" not in columns
    if whole and any(entry.is_term for entry in found):
        notes += omitted(x.name for x in analysis.model.terms if x.name not in named)
    return Verification(tuple(rows), columns.ignored, tuple(notes))


def _columns(printed: Printed, headings: Mapping[str, str]) -> tuple[Columns, int | None]:
    """Name the columns, and find the type that a heading or else the caption states."""
    known = _KNOWN | expectations.vocabulary_of(printed.table)
    names = dict(recognize(printed.table, known, headings).names)
    if "source" not in names.values() and UNNAMED in printed.table.names:
        names[UNNAMED] = "source"
    if "source" not in names.values():
        raise UnknownTable(
            "no column is headed source, as in an ANOVA table, or mean, as in a table of means; "
            f"--map one of {listing(printed.table.names)}"
        )
    type = stated_type(printed)
    typed = [theirs for theirs, ours in names.items() if re.fullmatch("ss[1-4]", ours)]
    if typed and "ss" not in names.values():  # mean squares and tests go with the last
        type = int(names[typed[-1]][2])
        names[typed[-1]] = "ss"
    return Columns(printed.table, names), type


def stated_type(printed: Printed) -> int | None:
    """Return the type that the lines just above a table name."""
    found = _TYPE.findall(" ".join(printed.caption[-_NEAR:]))
    return _NUMBERS[found[-1].upper()] if found else None


def _by_type(found: Iterable[Entry]) -> Iterator[tuple[str, list[Entry]]]:
    """Divide a table by its column of types, in which a blank repeats what is above."""
    text, typed = "", []
    for entry in found:
        text = re.sub(r"(?i)^type\s*", "", entry.cells.get("type", text))
        typed.append((text, entry))
    for text, group in itertools.groupby(typed, itemgetter(0)):
        yield text, [entry for _, entry in group]


def _best(
    analysis: Analysis, group: Sequence[Entry], type: int | None, deletions: bool
) -> tuple[Variant, list[Checked]]:
    """Check rows under whichever analysis that they may be of leaves fewest figures wrong."""
    order = [entry.source for entry in group if entry.source]
    every = {n: analysis.variants(n, order) for n in dict.fromkeys([*analysis.types(), type or 1])}
    codings = analysis.codings()
    allowed = [(n, x) for n in every if type in (n, None) for x in every[n]]
    if deletions:  # R's drop1 is of whatever the coding makes it
        allowed = [(n, x) for n, x in allowed if n != 1 or type] + [(3, x) for x in codings]
    tried: list[tuple[tuple[int, int], int, Variant]] = []
    for number, variant in allowed:
        try:
            checked = Table(analysis, group, number, variant.lines(), ()).check()
        except (InputError, LimitError):
            if not tried:
                raise
            continue
        failed = [claim for row in checked for claim in row.claims if fails(claim)]
        if not failed:
            return variant, checked
        # Printed to 16 digits, every figure fails under any type, but under its own by a slip.
        unexplained = sum(claim.status == "wrong" and not claim.note for claim in failed)
        tried.append(((unexplained, len(failed)), number, variant))
    _, number, variant = min(tried, key=itemgetter(0))
    rivals = [x for x in (*itertools.chain(*every.values()), *codings) if x is not variant]
    return variant, Table(analysis, group, number, variant.lines(), rivals).check()
