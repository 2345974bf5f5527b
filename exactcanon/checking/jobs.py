"""What a table can be checked against: its own rows, designs, an anatomy, or a response."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from exactcanon.checking.anova import skeleton, squares
from exactcanon.checking.anova.analysis import Analysis
from exactcanon.checking.designs import report, table
from exactcanon.checking.headings import key
from exactcanon.checking.verdicts import Verification
from exactcanon.decomposition.anatomy import Anatomy
from exactcanon.errors import InputError
from exactcanon.information.design import Design
from exactcanon.reading.printouts.headings import Holds
from exactcanon.reading.printouts.tables import Printed


@dataclass(frozen=True)
class Job:
    """The headings by which tables are found in a printout, and how to check those tables."""

    holds: Holds
    check: Callable[[Sequence[Printed]], Iterator[Verification]]


def _with_mapped(holds: Holds, headings: Mapping[str, str]) -> Holds:
    """Know the user's headings too."""
    mapped = {key(theirs): ours for theirs, ours in headings.items()}
    return lambda text: (holds(mapped[key(text)]) or "text") if key(text) in mapped else holds(text)


def _own(printed: Printed, headings: Mapping[str, str], count: int) -> dict[str, str]:
    """Of several tables, each takes only the mapped headings that it has."""
    names = {name.casefold() for name in printed.table.names}
    return {x: ours for x, ours in headings.items() if count == 1 or x.casefold() in names}


def on_designs(folder: Path, headings: Mapping[str, str], given: Sequence[Design] = ()) -> Job:
    known = table.KNOWN | (report.KNOWN if given else {})

    def check(tables: Sequence[Printed]) -> Iterator[Verification]:
        for printed in tables:
            own = _own(printed, headings, len(tables))
            if not (given and report.is_report(printed)):
                yield table.check_designs(printed.table, folder, own, given)
            elif len(given) == 1:
                yield report.check_report(printed, given[0], own)
            else:
                raise InputError(f"the report is on one design, and the layout has {len(given)}")

    return Job(_with_mapped(lambda text: "text" if key(text) in known else None, headings), check)


def on_anatomy(make: Callable[[bool], Anatomy], headings: Mapping[str, str]) -> Job:
    """`make` gives the anatomy with the grand mean or without."""
    made = cache(make)

    def check(tables: Sequence[Printed]) -> Iterator[Verification]:
        columns = (x.table.cells(name) for x in tables for name in x.table.names)
        mean = any("Mean" in map(str, column) for column in columns)
        for printed in tables:
            own = _own(printed, headings, len(tables))
            yield skeleton.check_skeleton(printed.table, made(mean), own)

    return Job(_with_mapped(skeleton.holds, headings), check)


def on_response(analysis: Analysis, type: int | None, headings: Mapping[str, str]) -> Job:
    def check(tables: Sequence[Printed]) -> Iterator[Verification]:
        for printed in tables:
            asked = squares.Asked(_own(printed, headings, len(tables)), type, len(tables) > 1)
            yield squares.check_squares(printed, analysis, asked)

    return Job(_with_mapped(squares.holds, headings), check)
