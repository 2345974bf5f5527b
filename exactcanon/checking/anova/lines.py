"""Judging the rows of a table of sums of squares, and finding why a figure is wrong."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exactcanon.checking.anova import expectations
from exactcanon.checking.anova.analysis import INTERCEPT, Analysis, Lines, Variant
from exactcanon.checking.anova.entries import (
    CORRECTED,
    FULL,
    MEAN,
    MODEL,
    TOTAL,
    UNCORRECTED,
    WHOLE,
    Entry,
)
from exactcanon.checking.claims import (
    Claim,
    Others,
    fails,
    judge,
    judge_count,
    judge_efficiency,
    remarked,
)
from exactcanon.checking.figures import Figure
from exactcanon.checking.verdicts import Checked, failures
from exactcanon.decomposition.anatomy import RESIDUAL
from exactcanon.errors import ExactcanonError, InputError, LimitError
from exactcanon.linear.lines import Line
from exactcanon.linear.strata import StratifiedAnova

_FIGURES = ("ss", "ms", "f", "p")
_RIVAL_ERRORS = 40  # lines, of which each is tried as the error of a wrong test

# What a program may print in the place of a line, with a remark that says so.
Way = Callable[[Entry, Line], tuple[Line, str | None]]


@dataclass(frozen=True)
class Table:
    """Printed rows, the `lines` that they are held against, and what they may be mistaken for."""

    analysis: Analysis
    entries: Sequence[Entry]
    type: int
    lines: Lines
    rivals: Sequence[Variant]

    def check(self) -> list[Checked]:
        """Read all the rows in whichever one way leaves fewest figures wrong."""
        ways: list[Way] = [lambda entry, line: (line, None)]
        if self.analysis.random:
            ways.append(_by_expectation)
        if isinstance(self.analysis.base, StratifiedAnova) and not self._has(RESIDUAL):
            ways.append(self._scaled)
        return min(([self._row(x, way) for x in self.entries] for way in ways), key=failures)

    def _has(self, source: str) -> bool:
        return any(entry.source == source for entry in self.entries)

    def _row(self, entry: Entry, way: Way) -> Checked:
        try:
            if entry.source is None:
                raise InputError(entry.problem)
            lines = [way(entry, line) for line in self._meanings(entry)]
            tried = [_remarked(list(self._claims(entry, line)), remark) for line, remark in lines]
        except InputError as error:
            return Checked(entry.label, error=f"{entry.place}: {error}")
        if not tried:
            why = "this line depends on the coding, and we have none like it"
            printed = [(name, entry.cells[name]) for name in _FIGURES if name in entry.cells]
            tried = [tuple(Claim(name, text, "unchecked", note=why) for name, text in printed)]
        return Checked(entry.label, min(tried, key=lambda claims: sum(map(fails, claims))))

    def _meanings(self, entry: Entry) -> list[Line]:
        """Return the lines that a row may be."""
        result, source = self.analysis.base, entry.source or ""
        if source == UNCORRECTED or (source == TOTAL and self._has(CORRECTED)):
            return [self.analysis.uncorrected]
        if source == TOTAL and self._has(MEAN):
            return [result.total, self.analysis.uncorrected]
        if source in (TOTAL, CORRECTED):
            return [result.total]
        if source == MEAN:
            line = self.lines.get((None, INTERCEPT)) or self.analysis.intercept(self.type)
            return [line] if line else []
        if source in (MODEL, FULL):
            if isinstance(result, StratifiedAnova):
                raise InputError("an analysis in strata has no line for the whole model")
            return [result.model if source == MODEL else result.residual]
        if source == WHOLE:
            parts = [x for (name, _), x in self.analysis.lines(1).items() if name == entry.stratum]
            df, ss = sum(x.df or 0 for x in parts), Fraction(sum(x.ss or 0 for x in parts))
            return parts if len(parts) == 1 else [Line(RESIDUAL, df, ss)]
        line = self.lines.get((entry.stratum, source), Line(source, 0, None))
        if line.df is None and set(entry.cells) & {"df", *_FIGURES}:
            raise InputError("the construction of Type IV has no answer for this term")
        return [replace(line, error=self.lines.get((None, entry.error))) if entry.error else line]

    def _scaled(self, entry: Entry, line: Line) -> tuple[Line, str | None]:
        error, last = line.error, list(self.lines.values())[-1]
        if line.ss and error and error.ss and error.ms and last.source == RESIDUAL and last.ms:
            scale = last.ms / error.ms
            scaled = replace(line, ss=line.ss * scale, error=replace(error, ss=error.ss * scale))
            return scaled, "on the scale of the last stratum, as for a mixed model"
        return line, None

    def _claims(self, entry: Entry, line: Line) -> Iterator[Claim]:
        for name, printed in entry.cells.items():
            if name == "df":
                yield judge_count(name, printed, line.df)
            elif name == "error_df":
                yield judge_count(name, printed, line.error.df if line.error else None)
            elif name in ("f", "p") and line.source == RESIDUAL:
                yield self._test_of_stratum(entry, line, name)
            elif name in _FIGURES:
                value = getattr(line, name)
                if name == "ss" and line.df == 0:
                    value = value or 0
                yield judge(name, printed, value, self._others(entry, line, name))
            elif term := expectations.term_of(name):
                yield judge(name, printed, line.ems.get(term), exact_integers=True)
            elif name == "rss":
                rise = 0 if entry.source == FULL else line.ss or 0
                yield judge(name, printed, (self.lines[None, RESIDUAL].ss or 0) + rise)
            elif name == "aefficiency":
                yield judge_efficiency(name, printed, self._efficiency(entry))
            elif name.startswith("ss"):
                other = self.analysis.lines(int(name[2])).get((entry.stratum, line.source), line)
                yield judge(name, printed, other.ss)

    def _test_of_stratum(self, entry: Entry, line: Line, name: str) -> Claim:
        """Books and Genstat test a stratum's residual against that of a later stratum."""
        printed = entry.cells[name]
        strata = [stratum for stratum, source in self.lines if source == RESIDUAL]
        later = strata[strata.index(entry.stratum) + 1 :] if entry.stratum in strata else []
        tried = []
        for stratum in later:
            tested = Line(RESIDUAL, line.df, line.ss, self.lines[stratum, RESIDUAL])
            claim = judge(name, printed, getattr(tested, name))
            tried.append(remarked(claim, f"against the residual of {stratum}"))
        return min(tried, key=fails, default=judge(name, printed, None))

    def _efficiency(self, entry: Entry) -> Fraction | None:
        result = self.analysis.base
        if not isinstance(result, StratifiedAnova):
            raise InputError("an efficiency belongs to a stratum; give --strata, or Error()")
        rows = (x for x in result.anatomy.rows if x.sources == (entry.stratum, entry.source))
        return next((row.criteria.aefficiency for row in rows if row.criteria), None)

    def _others(self, entry: Entry, line: Line, name: str) -> Others:
        """Yield what a wrong figure may be instead."""
        source = INTERCEPT if entry.source == MEAN else entry.source or ""
        seen = set()
        for rival in self.rivals if entry.is_term or entry.source == MEAN else ():
            try:
                other = rival.lines().get((entry.stratum, source))
            except (InputError, LimitError):
                continue
            if other and other.ss not in seen:
                seen.add(other.ss)
                yield f"the figure of {rival.name}", getattr(other, name)
        if name in ("f", "p") and self.rivals and len(self.lines) <= _RIVAL_ERRORS:
            for (stratum, _), error in self.lines.items():
                where = f" of {stratum}" if stratum else ""
                tested = Line(source, line.df, line.ss, error)
                yield f"the test against {error.source}{where}", getattr(tested, name)
        if entry.source == TOTAL:
            yield "the uncorrected total", getattr(self.analysis.uncorrected, name)
        yield from self._from_rounded(entry, name)

    def _from_rounded(self, entry: Entry, name: str) -> Others:
        """Yield what arithmetic on the table's own figures gives."""
        ss, ms, df = (_number(entry, column) for column in ("ss", "ms", "df"))
        if name == "ms" and ss and df:
            yield "the printed sum of squares over its df", ss / df
        errors = (x for x in self.entries if (x.source, x.stratum) == (RESIDUAL, entry.stratum))
        if name == "f" and ms and (below := next((_number(x, "ms") for x in errors), None)):
            yield "the ratio of the printed mean squares", ms / below
        terms = sum(_number(x, "ss") or 0 for x in self.entries if x.is_term and x is not entry)
        rest = [x for x in self.entries if x.source in (RESIDUAL, WHOLE) and x is not entry]
        parts = terms + sum(_number(x, "ss") or 0 for x in rest)
        if name == "ss" and entry.source in (TOTAL, CORRECTED, MODEL):
            yield "the sum of the rounded parts", terms if entry.source == MODEL else parts
        elif name == "ss":
            totals = [_number(x, "ss") for x in self.entries if x.source in (TOTAL, CORRECTED)]
            if totals and totals[-1]:
                yield "what the other rounded parts leave of the total", totals[-1] - parts


def _by_expectation(entry: Entry, line: Line) -> tuple[Line, str | None]:
    if line.test and line.test.error:
        return line.test, f"tested against {line.test.error.source}"
    return line, None


def _remarked(claims: list[Claim], remark: str | None) -> tuple[Claim, ...]:
    return (*(remarked(claim, remark) for claim in claims[:1]), *claims[1:])


def _number(entry: Entry, name: str) -> Fraction | None:
    try:
        value = Figure.read(entry.cells.get(name, "")).value
    except ExactcanonError:
        return None
    return value if isinstance(value, Fraction) else None
