"""Checking a table with one block design a row."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import Claim, Others, judge, judge_count, judge_spectrum
from exactcanon.checking.verdicts import Checked, Verification, recognize, vocabulary
from exactcanon.errors import InputError, LimitError, listing
from exactcanon.model.layout import Layout
from exactcanon.progress import track
from exactcanon.reading import design_tables
from exactcanon.reading.designs import only_record

_EFFICIENCIES = {"A": "a", "D": "d", "E": "e", "MV": "mv"}
_KNOWN = vocabulary(
    {name: f"{name}_efficiency {name}efficiency {name}_eff" for name in _EFFICIENCIES}
    | dict.fromkeys(["v", "b", "r", "k", "n", "s", "components", *design_tables.DESIGN_COLUMNS], "")
    | {"id": "name", "lambda": "λ", "efficiency_factors": "canonical_efficiency_factors"}
)
_CHEAP_MV = 300


def check_designs(table: Layout, folder: Path, headings: Mapping[str, str]) -> Verification:
    names, ignored = recognize(table, _KNOWN, headings)
    if not set(names.values()) & set(design_tables.DESIGN_COLUMNS):
        raise InputError(
            f"no column gives the designs: call one {listing(design_tables.DESIGN_COLUMNS)} or "
            f"--map it; there are {listing(table.names)}. An ANOVA table needs --layout"
        )
    rows = []
    for number, row in enumerate(
        track(design_tables.text_rows(table, names), "rows", table.size), 1
    ):
        record = design_tables.row_record(row, number, only_record, folder)
        try:
            rows.append(Checked(record.id, tuple(_claims(row, record.design()))))
        except (InputError, LimitError) as error:
            rows.append(Checked(record.id, error=f"{table.place(number - 1)}: {error}"))
    return Verification(tuple(rows), ignored)


def _claims(row: Mapping[str, str], design: BlockDesign) -> Iterator[Claim]:
    # A figure that the design was built from is no test of it.
    used = "initial_blocks" in row or ("alpha_array" in row and "s" not in row)
    for name, printed in row.items():
        if name in _EFFICIENCIES:
            value = getattr(design, _EFFICIENCIES[name])
            yield judge(name, printed, value, _others(design, name), exact_integers=True)
        elif name == "efficiency_factors":
            yield judge_spectrum(name, printed, design.efficiency_factors)
        elif name in ("b", "n", "components") or (name == "v" and not used):
            sizes = {"v": design.v, "b": design.b, "n": sum(design.block_sizes)}
            yield judge_count(name, printed, sizes.get(name, len(design.components)))
        elif name in ("r", "k", "lambda"):
            found = design.indicators
            value = {"r": found.r, "k": found.k, "lambda": found.concurrence}[name]
            yield judge_count(name, printed, value, f"{name} is not constant in this design")
        elif name == "s" and "alpha_array" not in row:
            r = design.indicators.r
            value = design.b // r if r and design.b % r == 0 else None
            yield judge_count(name, printed, value, "b / r is not a whole number")


def _others(design: BlockDesign, name: str) -> Others:
    yield "the upper bound on A for resolvable designs", design.a_bounds.resolvable
    yield "the upper bound on A for binary designs", design.a_bounds.binary
    for other, attribute in _EFFICIENCIES.items():
        if other != name and (other != "MV" or design.v <= _CHEAP_MV):
            yield other, getattr(design, attribute)
    factors = design.efficiency_factors
    if design.a_bounds.binary != (mean := factors.power_sum(1) / factors.size):
        yield "the arithmetic mean of the efficiency factors", mean
    yield "the greatest efficiency factor", factors.max()
    if design.b > 1 and name != "MV":
        yield f"{name} of the dual design", getattr(design.dual, _EFFICIENCIES[name])
