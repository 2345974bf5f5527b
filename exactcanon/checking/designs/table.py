"""Checking a table with one design a row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import Claim, fails, holds, judge_count, remarked
from exactcanon.checking.designs import mending, models
from exactcanon.checking.designs.figures import (
    CRITERIA,
    EFFICIENCIES,
    FLAGS,
    PARAMETERS,
    VARIANCES,
    Subject,
    claim_on,
)
from exactcanon.checking.designs.parameters import parameter_claims
from exactcanon.checking.designs.schemes import SCHEME_CLAIMS, TRIANGULAR, Kind, scheme_claims
from exactcanon.checking.headings import IGNORE, Columns, UnknownTable, key, recognize, vocabulary
from exactcanon.checking.verdicts import Checked, Verification, failures
from exactcanon.errors import InputError, LimitError, listing, quoted
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.model.layout import Layout
from exactcanon.progress import track
from exactcanon.reading import design_tables
from exactcanon.reading.design_tables import DESIGN_COLUMNS
from exactcanon.reading.designs import only_record
from exactcanon.reading.notation.designs import Reading

Row = Mapping[str, str]

_PLANS = (*DESIGN_COLUMNS, "plan")
_SETTINGS = ("modulus", "increment", "eliminate", "ratio", "carryover", "lambda3", "t")
KNOWN = vocabulary(
    dict.fromkeys([*PARAMETERS, *SCHEME_CLAIMS, *FLAGS, *VARIANCES, *CRITERIA], "")
    | dict.fromkeys([*_PLANS, *_SETTINGS], "")
    | {name: f"{name}_efficiency {name}_eff E_{name}" for name in EFFICIENCIES}
    | {
        "id": "name design no",
        "b": "number_of_blocks no_of_blocks",
        "k": "block_size",
        "efficiency_factors": "canonical_efficiency_factors",
        "bound": "upper_bound",
        "mean_variance": "average_variance",
    }
) | {key(theirs): ours for theirs, ours in design_tables.SYNONYMS.items()}
_E_IS_A = "this is A, the harmonic mean, which many sources call E"


def check_designs(
    table: Layout, folder: Path, headings: Mapping[str, str], given: Sequence[Design] = ()
) -> Verification:
    """Check each row against the design that it holds, or else one of those `given`."""
    columns = _columns(table, headings)
    by_parameters = "k" in columns and any(x in columns for x in ("lambda", "lambda1"))
    if not (given or by_parameters or any(name in columns for name in _PLANS)):
        raise UnknownTable(
            f"no column gives the designs: call one {listing(_PLANS)} or --map it; there are "
            f"{listing(table.names)}. An ANOVA table, or a report of design, needs --layout"
        )
    rows = _check_rows(columns, folder, given)
    if _e_may_be_a(columns, headings) and _rows_where(rows, "E", "wrong"):
        names = {theirs: "A" if ours == "E" else ours for theirs, ours in columns.names.items()}
        second = _check_rows(Columns(table, names), folder, given)
        if _rows_where(second, "A", "wrong") < _rows_where(rows, "E", "wrong"):
            note = "The column E was read as A; for the least efficiency factor give --map E=E."
            return Verification(tuple(map(_called_e, second)), columns.ignored, (note,))
    return Verification(rows, columns.ignored)


def _check_rows(columns: Columns, folder: Path, given: Sequence[Design]) -> tuple[Checked, ...]:
    """Take every short orbit that its row leaves open in the one way that fits the table best."""
    repeating = _Checker(folder, given, once=False)
    rows = repeating.check(columns)
    if repeating.had_choice and failures(rows):
        return min(rows, _Checker(folder, given, once=True).check(columns), key=failures)
    return rows


def _e_may_be_a(columns: Columns, headings: Mapping[str, str]) -> bool:
    """A bare E may be the harmonic mean, if nothing shows that the table tells criteria apart."""
    bare = any(key(theirs) == "e" and ours == "E" for theirs, ours in columns.names.items())
    others = any(x in columns for x in ("A", "D", "MV", "efficiency_factors"))
    return bare and not others and "e" not in map(key, headings.values())


def _rows_where(rows: Sequence[Checked], name: str, status: str) -> set[int]:
    return {
        n for n, row in enumerate(rows) for x in row.claims if (x.name, x.status) == (name, status)
    }


def _called_e(row: Checked) -> Checked:
    claims = (remarked(x, _E_IS_A) if x.name == "A" and holds(x) else x for x in row.claims)
    return replace(row, claims=tuple(claims))


def _columns(table: Layout, headings: Mapping[str, str]) -> Columns:
    """Name the columns, letting their cells and neighbours settle headings with two meanings."""
    mapped = {table.resolve(theirs): ours for theirs, ours in headings.items()}
    free = {key(name): name for name in table.names if name not in mapped}
    present = [KNOWN.get(x) for x in (*free, *map(key, mapped.values()))]
    sources = [x for x in present if x in (*_PLANS, "lambda", "lambda1")]
    second = {}
    if "blocks" in free and len(sources) > 1 and design_tables.is_count(table, free["blocks"]):
        second[free["blocks"]] = "b"
    if "plan" in free and not any(re.search("[;\n]", str(x)) for x in table.cells(free["plan"])):
        second[free["plan"]] = "id"
    if "t" in free and "v" not in present:
        second[free["t"]] = "v"
    settled = {theirs: IGNORE if ours in present else ours for theirs, ours in second.items()}
    return recognize(table, KNOWN, mapped | settled)


@dataclass
class _Checker:
    """Checks rows in order, and remembers their designs for later rows that refer to them.

    Attributes:
        once: Take a short orbit once, unless the row's parameters fit another reading better.
        had_choice: Some row could be read in more than one way.
    """

    folder: Path
    given: Sequence[Design]
    once: bool
    had_choice: bool = False
    earlier: dict[str, Record] = field(default_factory=dict)

    def check(self, columns: Columns) -> tuple[Checked, ...]:
        rows = []
        table = columns.table
        found = design_tables.design_rows(columns.rows(), list(columns.names.values()))
        for number, row in track(found, "rows", len(found)):
            name = design_tables.row_name(row, number)
            try:
                rows.append(Checked(name, tuple(self._claims(row, name, number, table.size))))
            except (InputError, LimitError) as error:
                rows.append(Checked(name, error=f"{table.place(number - 1)}: {error}"))
        return tuple(rows)

    def _claims(self, row: Row, name: str, number: int, count: int) -> list[Claim]:
        plans = [column for column in _PLANS if column in row]
        if len(plans) > 1:
            raise InputError(f"a row gives its design in just one of {listing(plans)}")
        if "plan" in row:
            return claims_on(models.of_plan(row), row)
        if plans:
            return self._on_blocks(row, name)
        if not self.given:
            return list(parameter_claims(_with_n(row)))
        named = [design for design in self.given if design.id == name]
        if len(named) != 1 and len(self.given) not in (1, count):
            raise InputError(f"the layout has no one design called {quoted(name)}")
        design = named[0] if len(named) == 1 else self.given[(number - 1) % len(self.given)]
        return claims_on(Subject.of(design), row)

    def _readings(self, row: Row, name: str) -> list[Reading]:
        return design_tables.row_readings(row, name, only_record, self.folder, self.earlier)

    def _reading(self, row: Row, name: str) -> Reading:
        found = self._readings(row, name)
        if len(found) == 1:
            return found[0]
        self.had_choice = True
        stated = _parameters(row)

        def misses(reading: Reading) -> int:
            return sum(map(fails, claims_on(Subject.of(reading.record.design()), stated)))

        return min([found[1], *found] if self.once else found, key=misses)

    def _on_blocks(self, row: Row, name: str) -> list[Claim]:
        reading = self._reading(row, name)
        design = reading.record.design()
        claims = claims_on(models.of_blocks(design, row), row)
        self.earlier[design_tables.reference(name)] = reading.record
        # A figure that the design was built from is no test of it.
        built_from = {"s"} if "alpha_array" in row else set()
        if ("alpha_array" in row and "s" not in row) or _gives_modulus(row):
            built_from.add("v")
        claims = [claim for claim in claims if claim.name not in built_from]
        missed = [n for n, x in enumerate(claims) if x.status == "wrong" and _is_parameter(x.name)]
        if missed:
            claims[missed[0]] = remarked(claims[missed[0]], self._mend(design, row, name))
        if claims and reading.choice:
            first = next((n for n, claim in enumerate(claims) if claim.name == "b"), 0)
            claims[first] = remarked(claims[first], reading.choice[0].lower() + reading.choice[1:])
        return claims

    def _mend(self, design: BlockDesign, row: Row, name: str) -> str | None:
        stated = _parameters(row)

        def read(text: str) -> BlockDesign:
            return self._readings({**row, "initial_blocks": text}, name)[0].record.design()

        def fits(other: BlockDesign) -> bool:
            subject = Subject.of(other)
            plain = (claim_on(subject, column, stated) for column in stated if column in PARAMETERS)
            if any(claim and fails(claim) for claim in plain):
                return False
            return not any(map(fails, claims_on(subject, stated)))

        if "initial_blocks" in row:
            return mending.mend(mending.of_text(row["initial_blocks"], design.v, read), fits)
        return mending.mend(mending.of_blocks(design), fits)


def _gives_modulus(row: Row) -> bool:
    return "initial_blocks" in row and not ("modulus" in row or "mod" in row["initial_blocks"])


def _is_parameter(name: str) -> bool:
    return name in PARAMETERS or (name in SCHEME_CLAIMS and not name.startswith("E"))


def _parameters(row: Row) -> Row:
    return {column: cell for column, cell in row.items() if _is_parameter(column)}


def _with_n(row: Row) -> Row:
    """Beside m, tables call the size of a group n; in a triangular scheme n counts the symbols."""
    kind = Kind.read(row.get("scheme", ""))
    meaning = "group_size" if "m" in row else "symbols" if kind == Kind(TRIANGULAR) else None
    n, v = design_tables.whole(row, "n"), design_tables.whole(row, "v")
    if meaning is None or meaning in row or n is None or (v is not None and n > v):
        return row
    return {meaning if name == "n" else name: cell for name, cell in row.items()}


def claims_on(subject: Subject, printed: Row) -> list[Claim]:
    """Judge every claim of a row, in the order of its columns."""
    row = _with_n(printed)
    claims = [claim for name in row if (claim := claim_on(subject, name, row))]
    on_scheme = [name for name in SCHEME_CLAIMS if name in row]
    if on_scheme and subject.blocks is subject.design and subject.blocks:
        claims += scheme_claims(subject.blocks, row)
    else:
        why = "this is not a plain block design"
        claims += (Claim(name, row[name], "unchecked", note=why) for name in on_scheme)
    if (n := design_tables.whole(row, "symbols")) is not None:
        pairs = judge_count("symbols", str(n * (n - 1) // 2), subject.design.v)
        claims.append(replace(pairs, printed=row["symbols"], right=None))
    return sorted(claims, key=lambda claim: list(row).index(claim.name))
