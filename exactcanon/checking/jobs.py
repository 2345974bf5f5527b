"""What a printout can be checked against: its own rows, designs, an anatomy, or a response."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.anova import expectations, means, skeleton, squares
from exactcanon.checking.anova.analysis import Analysis
from exactcanon.checking.anova.sources import variables
from exactcanon.checking.designs import explanation, report, table
from exactcanon.checking.headings import UnknownTable, key
from exactcanon.checking.percentages import on_one_scale
from exactcanon.checking.verdicts import Verification
from exactcanon.decomposition.anatomy import Anatomy, anatomy
from exactcanon.errors import InputError
from exactcanon.formats.documents import anatomy as anatomy_documents
from exactcanon.formats.documents import designs as design_documents
from exactcanon.formats.documents import linear as linear_documents
from exactcanon.formats.documents import symmetry as symmetry_documents
from exactcanon.formats.documents.values import Document, compact
from exactcanon.information.design import Design
from exactcanon.linear.anova import Anova
from exactcanon.model.layout import Layout
from exactcanon.reading.account import line_numbers
from exactcanon.reading.printouts.drafts import Printed
from exactcanon.reading.printouts.headings import Content
from exactcanon.reading.printouts.tables import Printout
from exactcanon.symmetry.explanation import Explanation, explain

_NO_ZEROS = "Cells stored as numbers keep no trailing zeros, so 0.750 was judged as 0.75."

Check = Callable[[Printed, Mapping[str, str]], Verification]


@dataclass(frozen=True)
class Job(ABC):
    """Knows the headings by which tables are found in a printout, and checks those tables.

    Attributes:
        headings: Our name for some of the user's headings.
    """

    headings: Mapping[str, str]

    @abstractmethod
    def _holds(self, heading: str) -> Content: ...

    @abstractmethod
    def _check(self, tables: Sequence[Printed]) -> Check:
        """Compute what all the tables need, and return what checks each."""

    @abstractmethod
    def document(self, stored: Document) -> Document:
        """Return the JSON report that `stored` should be."""

    def holds(self, heading: str) -> Content:
        mapped = [ours for theirs, ours in self.headings.items() if key(theirs) == key(heading)]
        return (self._holds(mapped[0]) or "text") if mapped else self._holds(heading)

    def run(self, printout: Printout) -> Verification:
        check = self._check(printout.tables)
        parts, unknown, passed = [], [], list(printout.passed)
        for printed in printout.tables:
            names = {name.casefold() for name in printed.table.names}
            own = {x: ours for x, ours in self.headings.items() if x.casefold() in names}
            try:
                parts.append(check(printed, own if len(printout.tables) > 1 else self.headings))
            except UnknownTable as error:
                unknown.append(error)
                passed += printed.table.lines or ()
        if not parts:
            raise unknown[0]
        parts = list(map(on_one_scale, parts))
        notes = [note for part in parts for note in part.notes]
        if passed:
            lines = line_numbers(sorted(set(passed)), 20)
            notes.append(f"The figures on {lines} are in no table that we know.")
        if printout.stored:
            notes.append(_NO_ZEROS)
        return Verification(
            tuple(row for part in parts for row in part.rows),
            tuple(dict.fromkeys(name for part in parts for name in part.ignored)),
            tuple(dict.fromkeys(notes)),
        )


@dataclass(frozen=True)
class OnDesigns(Job):
    """A table with a design a row, whose files are in `folder`, or a report on those `given`."""

    folder: Path
    given: Sequence[Design]

    def _holds(self, heading: str) -> Content:
        if report.of_curve(heading, self.given):
            return "figures"
        of_report = key(heading) in report.KNOWN or explanation.knows(heading)
        return "text" if key(heading) in table.KNOWN or (self.given and of_report) else None

    @cached_property
    def _explained(self) -> list[Explanation]:
        blocked = [design for design in self.given if isinstance(design, BlockDesign)]
        if len(blocked) < len(self.given):
            raise InputError("a report of explain is on block designs")
        return list(map(explain, blocked))

    def _check(self, tables: Sequence[Printed]) -> Check:
        def check(printed: Printed, headings: Mapping[str, str]) -> Verification:
            if self.given and explanation.is_explanation(printed.table):
                return explanation.check_explanation(printed.table, self._explained)
            if any(report.of_curve(name, self.given) for name in printed.table.names):
                return report.check_curves(printed.table, self.given)
            if not (self.given and report.is_report(printed)):
                return table.check_designs(printed.table, self.folder, headings, self.given)
            if len(self.given) > 1:
                raise InputError(f"the report is on one design; the layout has {len(self.given)}")
            return report.check_report(printed, self.given[0], headings)

        return check

    def document(self, stored: Document) -> Document:
        if "designs" not in stored:
            raise InputError("this is no report of design; one of anatomy or anova needs --formula")
        text = compact(stored)
        if '"reasons"' in text:
            return {"designs": list(map(symmetry_documents.explanation, self._explained))}
        if '"a_function"' in text:
            return design_documents.curves(self.given)
        write = design_documents.design if '"mv"' in text else design_documents.efficiency
        return {"designs": list(map(write, self.given))}


@dataclass(frozen=True)
class OnAnatomy(Job):
    """A skeleton ANOVA table. The other attributes are the arguments of `anatomy`."""

    formulae: Sequence[str]
    data: Layout
    covariates: Sequence[str]
    by_degree: bool
    random: Sequence[str]

    def _holds(self, heading: str) -> Content:
        return skeleton.holds(heading) or _of_layout(heading, self.data)

    def _check(self, tables: Sequence[Printed]) -> Check:
        columns = (x.table.cells(name) for x in tables for name in x.table.names)
        run = partial(
            self._anatomy, any("Mean" in x for x in columns), _random(self.random, tables)
        )
        result = run()

        def check(printed: Printed, headings: Mapping[str, str]) -> Verification:
            if expectations.is_own_table(printed.table):
                lines = expectations.of_anatomy(result)
                if not expectations.names_lines(printed.table, lines):
                    lines = expectations.of_anatomy(run(labels="terms"))
                return expectations.check_expectations(printed.table, lines)
            return skeleton.check_skeleton(printed.table, result, headings)

        return check

    def document(self, stored: Document) -> Document:
        text = compact(stored)
        run = partial(self._anatomy, '"Mean"' in text, _stored_terms(stored))
        # The options that the report was made with show in it only by their effects.
        if re.search('"marginality": ?null', text):
            return anatomy_documents.anatomy(run(orthogonalize="eigenmethods"))
        by_terms = not re.search(r'"sources": ?\[(?:"[^"]*", ?)*"[^"]*[[#]', text)
        return anatomy_documents.anatomy(run(labels="terms" if by_terms else "sources"))

    def _anatomy(
        self,
        mean: bool,
        random: Sequence[str],
        labels: str = "sources",
        orthogonalize: str = "hybrid",
    ) -> Anatomy:
        return anatomy(
            self.formulae,
            self.data,
            covariates=self.covariates,
            grand_mean=mean and "Mean" not in self.data.names,
            by_degree=self.by_degree,
            random=random,
            labels=labels,
            orthogonalize=orthogonalize,
        )


@dataclass(frozen=True)
class OnResponse(Job):
    """Tables of sums of squares, of the `type` that the user gave, and tables of means."""

    analysis: Analysis
    type: int | None

    def _holds(self, heading: str) -> Content:
        found = _of_layout(heading, self.analysis.data) or squares.holds(heading)
        return found or ("text" if means.knows(heading, self.analysis) else None)

    def _check(self, tables: Sequence[Printed]) -> Check:
        analysis = replace(self.analysis, random=_random(self.analysis.random, tables))

        def check(printed: Printed, headings: Mapping[str, str]) -> Verification:
            if means.is_means(printed, analysis, headings):
                return means.check_means(printed, analysis, headings)
            if expectations.is_own_table(printed.table):
                type = squares.stated_type(printed) or self.type
                lines = map(analysis.lines, [type] if type else analysis.types())
                tried = (expectations.of_lines(x) for x in lines)
                found = (expectations.check_expectations(printed.table, x) for x in tried)
                return min(found, key=lambda x: sum(row.verdict != "agrees" for row in x.rows))
            asked = squares.Asked(headings, self.type, several=len(tables) > 1)
            return squares.check_squares(printed, analysis, asked)

        return check

    def document(self, stored: Document) -> Document:
        tables, terms = (stored.get(name) for name in ("tables", "means"))
        types = list(map(int, filter(str.isdigit, tables))) if isinstance(tables, dict) else []
        analysis = replace(self.analysis, random=_stored_terms(stored))
        result = analysis.run(
            type=types or stored.get("type") or self.type or 1,
            means=list(terms) if isinstance(terms, dict) else (),
        )
        if isinstance(result, Anova):
            return linear_documents.anova(result)
        return linear_documents.strata(result, "anatomy" in stored)


def _stored_terms(stored: object) -> tuple[str, ...]:
    """Return the random terms of the first expected mean square in a document."""
    if isinstance(stored, dict) and isinstance(stored.get("ems"), dict):
        return tuple(stored["ems"])
    parts = list(stored.values()) if isinstance(stored, dict) else stored
    return next(filter(None, map(_stored_terms, parts)), ()) if isinstance(parts, list) else ()


def _of_layout(heading: str, data: Layout) -> Content:
    """Know the headings of expected mean squares and of levels, which name columns of the data."""
    term = expectations.term_of(heading) or heading
    columns = {part for name in data.names for part in variables(name)}
    named = " " not in term and set(variables(term)) <= columns and variables(term)
    return "text" if named or key(heading) in ("line", "fagainst") else None


def _random(asked: Sequence[str], tables: Sequence[Printed]) -> tuple[str, ...]:
    return tuple(expectations.random_terms([printed.table for printed in tables]) or asked)
