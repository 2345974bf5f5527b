"""Which line of an analysis each printed row is."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from exactcanon.checking.anova.analysis import INTERCEPT, Analysis
from exactcanon.checking.anova.sources import find, matching, spellings_of, written_out
from exactcanon.checking.headings import Columns, key, vocabulary
from exactcanon.decomposition.anatomy import RESIDUAL
from exactcanon.errors import InputError, quoted
from exactcanon.linear.strata import StratifiedAnova

# Rows that are no term. They are in angle brackets, which no term's name can be.
MODEL, MEAN, FULL, WHOLE = "<model>", "<mean>", "<none>", "<stratum>"
TOTAL, CORRECTED, UNCORRECTED = "<total>", "<corrected>", "<uncorrected>"
_SUMMARIES = vocabulary(
    {
        MODEL: "model regression corrected_model between_groups",
        TOTAL: "total",
        UNCORRECTED: "uncorrected_total total_(uncorrected)",
        CORRECTED: "corrected_total c_total total_(corrected) total_(corr) total_(adjusted)",
        MEAN: f"{INTERCEPT} mean grand_mean constant const",
        FULL: "",
    }
)


@dataclass(frozen=True)
class Entry:
    """A printed row.

    Attributes:
        source: None if it could not be told, for the reason `problem`.
        error: The term that it is tested against, if that is not the residual.
    """

    label: str
    place: str
    cells: Mapping[str, str]
    source: str | None = None
    stratum: str | None = None
    problem: str | None = None
    error: str | None = None

    @property
    def is_term(self) -> bool:
        return self.source not in (None, RESIDUAL, WHOLE, *_SUMMARIES.values())


def entries(columns: Columns, analysis: Analysis, stratum: str | None) -> list[Entry]:
    """Identify each row. `stratum` is the one that the table's caption names."""
    if stratum and not isinstance(analysis.base, StratifiedAnova):
        raise InputError(f"the table is of the stratum {quoted(stratum)}; give --strata or Error()")
    found: list[Entry] = []
    rows = list(columns.rows())
    terms = {term.name: term.name for term in analysis.model.terms}
    in_full = written_out([cells.get("source", "") for cells in rows], terms)
    for number, cells in enumerate(rows):
        if key(cells.get("stratum", "")) == "total":
            cells["source"] = cells.pop("stratum")
        name = cells.get("source", "").removeprefix("+ ")  # as Genstat adds a term
        if name.endswith(" stratum"):  # as Genstat heads a stratum, with its figures or without
            cells["stratum"], name = name, ""
        stratum = cells.get("stratum", stratum)
        if not (name or set(cells) - {"source", "stratum", "type"}):
            continue
        whole = _SUMMARIES.get(key(name)) in (TOTAL, CORRECTED, UNCORRECTED)
        place = columns.table.place(number)
        label = " & ".join(filter(None, [None if whole else stratum, name])) or place
        entry = Entry(label, place, cells)
        above = found[-1] if found else None
        try:
            found.append(_identified(entry, in_full.get(name, name), stratum, analysis, above))
        except InputError as error:
            found.append(replace(entry, problem=str(error)))
    return found


def _identified(
    entry: Entry, name: str, stratum: str | None, analysis: Analysis, above: Entry | None
) -> Entry:
    terms = {term.name: term.name for term in analysis.model.terms}
    stratum = stratum and stratum.removesuffix(" stratum")
    result = analysis.base
    if key(name) in _SUMMARIES and not matching(name, terms):
        return replace(entry, source=_SUMMARIES[key(name)])
    if not isinstance(result, StratifiedAnova):
        if stratum and not (name or matching(stratum, terms)):
            raise InputError(f"{quoted(stratum)} is a stratum; give --strata, or Error()")
        return replace(entry, source=find(name or stratum or "", terms))
    strata = spellings_of(result._structure)
    if stratum:
        last = stratum.endswith("*Units*") or stratum in ("Within", "Units")
        where = list(result.strata)[-1] if last and stratum not in strata else find(stratum, strata)
        return replace(entry, source=find(name, terms) if name else WHOLE, stratum=where)
    # As in books, a term is in the one stratum that has it, and a residual follows its terms.
    if not matching(name, terms) and len(named := matching(name, strata)) == 1:
        return replace(entry, source=WHOLE, stratum=named.pop())
    source = find(name, terms)
    homes = [x for x, lines in result.strata.items() if any(y.source == source for y in lines)]
    if source == RESIDUAL and above and above.is_term and above.stratum:
        homes = [above.stratum]
    if len(homes) != 1:
        raise InputError("it needs its stratum, in a column called stratum")
    return replace(entry, source=source, stratum=homes[0])
