"""Checking the tables of our own report on one design."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import Claim, fails, judge, judge_count
from exactcanon.checking.designs.figures import CRITERIA, Subject, claim_on
from exactcanon.checking.headings import Columns, key, recognize, vocabulary
from exactcanon.checking.spectra import judge_spectrum
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.errors import InputError
from exactcanon.exact.spectrum import Spectrum
from exactcanon.information.design import Design
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import row_name, text_rows
from exactcanon.reading.printouts.drafts import Printed

KNOWN = vocabulary(
    dict.fromkeys(["criterion", "spectrum", "exactly", "degree"], "")
    | {"value": "values", "multiplicity": "pairs"}
)
_LABELS: dict[str, Callable[[Any], Any]] = {
    key(label): attrgetter(path)
    for label, path in {
        "Upper bound on A, binary designs": "a_bounds.binary",
        "Upper bound on A, resolvable designs": "a_bounds.resolvable",
        "Largest over least canonical variance": "canonical_variances.ratio",
        "Distinct canonical variances": "canonical_variances.distinct",
        "Largest pairwise variance": "pairwise_variances.max",
        "Largest over least pairwise variance": "pairwise_variances.ratio",
        "Distinct pairwise variances": "pairwise_variances.distinct",
        "Trace of C squared": "trace_of_square",
        "Mean variance, test against control": "controls.mean_variance",
        "Largest variance, test against control": "controls.max_variance",
        "Mean variance between tests": "controls.test_mean_variance",
        "Largest variance between tests": "controls.test_max_variance",
        "Canonical efficiency factors": "efficiency_factors",
        "Finite canonical variances": "canonical_variances.finite",
    }.items()
}


def is_report(printed: Printed) -> bool:
    return "value" in map(KNOWN.get, map(key, printed.table.names))


def check_report(printed: Printed, design: Design, headings: Mapping[str, str]) -> Verification:
    columns = recognize(printed.table, KNOWN, headings)
    if "multiplicity" in columns:
        return Verification(tuple(_values(columns, printed.caption, design)), columns.ignored)
    rows = [*_title(printed.caption, design)]
    for cells in columns.rows():
        label = cells.get("criterion", cells.get("spectrum", ""))
        texts = [(name, cells[name]) for name in ("value", "exactly") if name in cells]
        rows.append(Checked(label, tuple(_figure(label, *text, design) for text in texts)))
    return Verification(tuple(rows), columns.ignored)


def of_curve(heading: str, designs: Sequence[Design]) -> bool:
    """Know the headings of A against a symbolic ratio: `g = 1/10` and `limit`."""
    symbol = designs[0].model.symbol if designs else None
    pattern = rf"limit|{re.escape(symbol or '')} = [0-9]+(?:/[1-9][0-9]*)?"
    return symbol is not None and re.fullmatch(pattern, heading) is not None


def check_curves(table: Layout, designs: Sequence[Design]) -> Verification:
    if table.size != len(designs):
        raise InputError(f"the table has {table.size} designs, and the layout {len(designs)}")
    ratios = [name for name in table.names if of_curve(name, designs)]
    known = [name for name in table.names if name in ("id", "v", "n", *ratios)]
    rows = []
    for number, cells in enumerate(text_rows(table, dict(zip(known, known)))):
        design = designs[number]
        claims = [claim_on(Subject.of(design), name, cells) for name in ("v", "n") if name in cells]
        for name in filter(cells.get, ratios):
            ratio = name.partition(" = ")[2]
            value = design._curve(Fraction(ratio)) if ratio else design._curve.limit()
            claims.append(judge(name, cells[name], value, exact_integers=True))
        rows.append(Checked(row_name(cells, number + 1), tuple(filter(None, claims))))
    return Verification(tuple(rows), tuple(name for name in table.names if name not in known))


def _title(caption: tuple[str, ...], design: Design) -> Iterator[Checked]:
    for line in caption:
        if stated := dict(re.findall(r"\b([vbnrk]) = ([0-9]+(?: to [0-9]+)?)", line)):
            claims = (claim_on(Subject.of(design), name, stated) for name in stated)
            yield Checked("parameters", tuple(filter(None, claims)))


def _figure(label: str, name: str, printed: str, design: Design) -> Claim:
    symbol = label.partition(",")[0]
    largest = re.fullmatch("E_([1-9])", symbol)
    if symbol in ("A", "D", "E", "MV", *CRITERIA):
        claim = claim_on(Subject.of(design), symbol, {symbol: printed})
        assert claim is not None
        return replace(claim, name=name)
    if largest and int(largest[1]) < design.v:
        return judge(name, printed, design.canonical_variances.e_criteria[int(largest[1]) - 1])
    lacking = ("bound" in label and not isinstance(design, BlockDesign)) or (
        "test" in label and design.controls is None
    )
    if key(label) not in _LABELS or lacking:
        why = "give the options that the report was made with" if lacking else "we do not know it"
        return Claim(name, printed, "unreadable", note=why)
    value = _LABELS[key(label)](design)
    if isinstance(value, Spectrum):
        return judge_spectrum(name, printed, value)
    return judge(name, printed, value, exact_integers=True)


def _values(columns: Columns, caption: tuple[str, ...], design: Design) -> Iterator[Checked]:
    """Hold the rows of a table of values, in order, against those that its title names."""
    title = " ".join(caption).casefold()
    values: dict[Any, int]
    if "pairs" in map(key, columns.names):
        what, pairwise = "pairwise variance", design.pairwise_variances
        values = {**pairwise.distribution, math.inf: pairwise.inestimable}
    elif "canonical variances" in title:
        what, canonical = "canonical variance", design.canonical_variances
        values = {**canonical.finite, math.inf: canonical.infinite}
    else:
        what, values = "efficiency factor", dict(design.efficiency_factors)
    left = {x: count for x, count in values.items() if count}
    for number, cells in enumerate(columns.rows(), 1):
        printed = cells.get("value", "").replace("not estimable", "inf")
        tried = {x: judge("value", printed, x, exact_integers=True) for x in left}
        value = min(tried, key=lambda x: fails(tried[x]), default=None)
        claims = [tried.get(value) or judge("value", printed, None)]
        counts = {"multiplicity": left.pop(value, None), "degree": getattr(value, "degree", 1)}
        claims += (judge_count(name, cells[name], n) for name, n in counts.items() if name in cells)
        yield Checked(f"{what} {number}", tuple(claims))
