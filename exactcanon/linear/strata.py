"""The analysis of variance in strata: the anatomy table filled in with a response."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcanon.decomposition.anatomy import RESIDUAL, Anatomy, decompose
from exactcanon.decomposition.projector import Projector, projector
from exactcanon.decomposition.structure import Structure, structure_of
from exactcanon.errors import InputError, listing, quoted
from exactcanon.frozen import FrozenDict
from exactcanon.linear.cells import Block, Cells
from exactcanon.linear.design_matrix import fitted
from exactcanon.linear.fit import Fit, FitByResiduals, Reductions
from exactcanon.linear.inputs import Inputs
from exactcanon.linear.lines import Line
from exactcanon.linear.means import Means, means_of
from exactcanon.linear.remarks import unlike_others
from exactcanon.linear.spans import Projection, Source
from exactcanon.linear.tables import Entry, Tabulator, on_cells
from exactcanon.model.columns import Partition
from exactcanon.model.terms import BoundFormula, BoundTerm
from exactcanon.progress import track
from exactcanon.reportable import Reportable

_COSTLY_DF = 200  # past this, unequal replication makes efficiency factors far slower than the rest


@dataclass(frozen=True)
class StratifiedAnova(Reportable):
    """An analysis of variance in strata, as by R's aov with Error().

    Attributes:
        strata: The lines of each stratum: the terms with information there, in order, each tested
            against the stratum's residual, which comes last if it has any df.
        type: That of the sums of squares.
        means: The least-squares means of each term that they were asked for.
    """

    formula: str
    strata: Mapping[str, tuple[Line, ...]] = field(hash=False)
    total: Line
    units: int
    dropped: int
    type: int
    means: Mapping[str, Means] = field(hash=False)
    _structure: Structure = field(repr=False)
    _inputs: Inputs = field(compare=False, repr=False)
    _remarks: tuple[str, ...] = field(compare=False, repr=False)
    _anatomy_is_costly: bool = field(compare=False, repr=False)

    @cached_property
    def anatomy(self) -> Anatomy:
        """The skeleton, with the efficiency factors. Its rows are the lines of Type I."""
        return decompose([self._structure, structure_of(self._inputs.model, labels="terms")])


@dataclass(frozen=True, eq=False)
class _Stratum:
    """A stratum, after the blocks of those before it. The last has no blocks of its own.

    Attributes:
        plain: Whether its source is made of single factors, which need no solving.
    """

    name: str
    term: BoundTerm | None
    source: Source
    earlier: Sequence[Block]
    own: Sequence[Block]
    plain: bool


def stratified(
    inputs: Inputs, strata: BoundFormula, type: int, means: Sequence[str]
) -> StratifiedAnova:
    model = inputs.model
    if not model.formula.intercept:
        raise InputError(
            f"strata lie around the mean, so {quoted(model.formula.text)} must keep it"
        )
    units = _covering(structure_of(strata))
    named = {term.name: term for term in strata.terms}
    terms = [named.get(name) for name in units.terms]
    whole = fitted(model, [*filter(None, terms[:-1]), *on_cells(inputs.random)])
    tabulator = Tabulator(whole, inputs.random)

    entries: dict[str, list[Entry]] = {}
    found, model_df = list(_strata(whole, units, terms)), 0
    for stratum in track(found, "strata"):
        fit = _fit_in(stratum, whole)
        explained = fit.explained(fit.blocks) - fit.explained(fit.blocks[:1])
        left = stratum.source - explained
        residual = tabulator.line(RESIDUAL, left, left.df) if left.df else None
        lines = [tabulator.entry(fit, term, type, residual) for term in model.terms if explained.df]
        entries[stratum.name] = [entry for entry in lines if entry.line.df]
        entries[stratum.name] += [Entry(residual, stratum.term)] if residual else []
        model_df += explained.df
    tested = iter(tabulator.with_tests([entry for listed in entries.values() for entry in listed]))
    table = FrozenDict(
        (name, tuple(next(tested) for _ in listed)) for name, listed in entries.items()
    )

    orthogonal = model_df == whole.full.df - 1  # only then is the model the sum of its projections
    if means and not orthogonal:
        raise InputError(
            "terms have information in several strata, so their means depend on which are used; "
            "for means within blocks, put the blocks in the model and leave out the strata"
        )
    errors = [(stratum.source, _mean_square(entries[stratum.name])) for stratum in found]
    total = Source(whole.cells, identity=1) - whole.explained(whole.blocks[:1])
    return StratifiedAnova(
        model.formula.text,
        table,
        Line("Total", total.df, total.ss),
        model.layout.size,
        inputs.dropped,
        type,
        FrozenDict(means_of(means, model, whole, None, errors)),
        units,
        inputs,
        (*inputs.notes, *_absent(model, table), *unlike_others(whole, [type], orthogonal)),
        not orthogonal and _costly(whole, found),
    )


def _absent(model: BoundFormula, table: Mapping[str, Sequence[Line]]) -> Iterator[str]:
    shown = {line.source for lines in table.values() for line in lines}
    if absent := [term.name for term in model.terms if term.name not in shown]:
        yield f"No df are left in any stratum for {listing(absent)}, aliased with other terms."


def _costly(whole: Fit, strata: Sequence[_Stratum]) -> bool:
    """Tell whether efficiency factors would take long, for a model that is not orthogonal."""
    if any(not stratum.plain and stratum.source.df > _COSTLY_DF for stratum in strata):
        return True
    return whole.full.df > _COSTLY_DF and not all(map(_equireplicate, whole.terms))


def _equireplicate(term: BoundTerm) -> bool:
    return not np.ptp(np.bincount(term.columns[0].codes))


def _mean_square(entries: Sequence[Entry]) -> Fraction | None:
    return next((entry.line.ms for entry in entries if entry.source is None), None)


def _covering(units: Structure) -> Structure:
    """Add the stratum `Within` for the df that the formula leaves."""
    if not units.uncovered_df:
        return units
    name = "Within" if "Within" not in units else "(Within)"
    mean = Projector.mean(units.units)._space
    rest = sum((q._space for q in units.projectors), mean).complement
    return replace(
        units,
        terms=(*units.terms, name),
        sources=(*units.sources, name),
        projectors=(*units.projectors, projector(rest)),
        marginality=None,
        uncovered_df=0,
    )


def _strata(whole: Fit, units: Structure, terms: Sequence[BoundTerm | None]) -> Iterator[_Stratum]:
    """Write each stratum as the anatomy does if that is by factors alone, else as two fits."""
    cells, earlier = whole.cells, whole.blocks[:1]
    factors = {
        Partition.of(term.columns[0].codes): whole.span(cells.blocks[term])
        for term in [whole.terms[0], *filter(None, terms[:-1])]
        if not term.numeric
    }
    for number, ((name, q), term) in enumerate(zip(units.items(), terms), 1):
        own = cells.blocks[term] if term and number < len(terms) else []
        atoms = dict(q._space.factors)
        identity = atoms.pop(q._space.units, 0)
        if plain := q._space.plain and atoms.keys() <= factors.keys():
            source = Source.total(cells, ((factors[f], c) for f, c in atoms.items()), identity)
        else:
            outer = whole.explained([*earlier, *own]) if own else Source(cells, identity=1)
            source = outer - whole.explained(earlier)
        yield _Stratum(name, term, source, earlier, own, plain)
        earlier = [*earlier, *own]


def _fit_in(stratum: _Stratum, whole: Fit) -> Reductions:
    """Choose the way into a stratum that has the smallest dense matrix."""
    cells, terms = whole.cells, whole.terms
    width = len(whole.full.columns)
    if not stratum.own:
        if stratum.plain and 2 * width < _unabsorbed(cells, [*stratum.earlier, *whole.blocks]):
            return Fit(cells, terms, Projection(stratum.source))
        return Fit(cells, terms, eliminated=stratum.earlier)
    outer = whole.span([*stratum.earlier, *stratum.own])
    constraints = len(cells.spanning([*stratum.earlier, *whole.blocks])[0])
    size = len(outer.columns) - outer.absorbed + min(constraints, len(outer.columns))
    if stratum.plain and 2 * width < size:
        return Fit(cells, terms, Projection(stratum.source))
    return FitByResiduals(cells, terms, stratum.earlier, outer, stratum.source)


def _unabsorbed(cells: Cells, blocks: Sequence[Block]) -> int:
    columns, absorbed = cells.spanning(blocks)
    return len(columns) - absorbed
