"""From sources to the lines of a table, with their expected mean squares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from exactcanon.decomposition.expected import Expectation, denominators
from exactcanon.frozen import FrozenDict
from exactcanon.linear.cells import Block
from exactcanon.linear.fit import Fit, Reductions
from exactcanon.linear.hypotheses import Hypotheses
from exactcanon.linear.lines import Line
from exactcanon.linear.spans import Source
from exactcanon.model.columns import Partition
from exactcanon.model.terms import BoundTerm


@dataclass(frozen=True, eq=False)
class Entry:
    """A line with what it was made from.

    Attributes:
        term: The one that the line is about. For a stratum's residual, that is the stratum's.
        source: None for a residual, in which no term of the model has any part.
    """

    line: Line
    term: BoundTerm | None = None
    source: Source | None = None


def on_cells(random: Mapping[str, BoundTerm]) -> list[BoundTerm]:
    """Return the random terms that need columns: one with a level for each unit needs none."""
    return [term for term in random.values() if term.columns[0].count < term.columns[0].size]


class Tabulator:
    """Makes the lines of one model, whose cells hold the terms that `on_cells` asks for."""

    def __init__(self, model: Reductions, random: Mapping[str, BoundTerm]) -> None:
        self._model, self._random = model, random
        self._names = {_partition(term): text for text, term in random.items()}

    def line(self, name: str, source: Source, df: int, error: Line | None = None) -> Line:
        if not df:
            return Line(name, 0, Fraction(), error)
        blocks = source.cells.blocks
        ems = FrozenDict(
            (text, source.trace(blocks[term][0]) / df if term in blocks else Fraction(1))
            for text, term in self._random.items()
        )
        return Line(name, df, source.ss, error, ems=ems)

    def entry(self, fit: Reductions, term: BoundTerm, type: int, error: Line | None) -> Entry:
        """Return the line of Type I, II or III. With no df or in no other term, III is II."""
        if (
            type == 3
            and fit.containing(term)
            and (isinstance(fit, Fit) or fit.adjusted(term, 2).df)
        ):
            return self.of_source(term, *Hypotheses(fit.direct, term).third_tested(), error)
        source = fit.adjusted(term, min(type, 2))
        return self.of_source(term, source, source.df, error)

    def of_source(self, term: BoundTerm, source: Source, df: int, error: Line | None) -> Entry:
        line = self.line(term.name, source, df, error)
        self._model.release(source)
        return Entry(line, term, source)

    def with_tests(self, entries: Sequence[Entry]) -> list[Line]:
        """Give each line the error whose expectation is its own but for the term that it tests."""
        if not self._random:
            return [entry.line for entry in entries]
        chosen = denominators(list(map(self._expectation, entries)))
        lines = [entry.line for entry in entries]
        return [
            line if i is None else replace(line, test=replace(line, error=lines[i]))
            for line, i in zip(lines, chosen)
        ]

    def _expectation(self, entry: Entry) -> Expectation:
        line, own = entry.line, self._random_name(entry.term)
        if not line.df:
            return Expectation(0, {}, False, None)
        fixed = entry.source is not None and (
            own is None or any(map(entry.source.trace, self._fixed))
        )
        return Expectation(line.df, line.ems, fixed, own if own and line.ems[own] else None)

    @cached_property
    def _fixed(self) -> list[Block]:
        return [block for block in self._model.blocks if self._random_name(block.term) is None]

    def _random_name(self, term: BoundTerm | None) -> str | None:
        """Return the random term that has the same cells, however it is spelt."""
        return None if term is None or term.numeric else self._names.get(_partition(term))


def _partition(term: BoundTerm) -> Partition:
    return Partition.of(term.columns[0].codes)
