"""A structure: the orthogonal decomposition that one formula defines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exactcanon.decomposition import orthogonalize as methods
from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.angles import NONE, confound, contains
from exactcanon.decomposition.labels import Labeller
from exactcanon.decomposition.orthogonalize import Source
from exactcanon.decomposition.projector import Projector, projector, spaces
from exactcanon.decomposition.subspace import Subspace
from exactcanon.decomposition.vectors import Vectors
from exactcanon.errors import InputError, UnknownName, listing, note, quoted, warn
from exactcanon.exact.matrix import Matrix
from exactcanon.model.columns import Partition
from exactcanon.model.formula import Term, parse
from exactcanon.model.layout import Layout
from exactcanon.model.terms import BoundFormula, BoundTerm, bind
from exactcanon.model.variables import Factor
from exactcanon.reportable import Reportable

Projectors = Mapping[str, Projector] | Sequence[Projector]


@dataclass(frozen=True, repr=False)
class Structure(Reportable, Mapping[str, Projector]):
    """Maps each source to its projector. The projectors are mutually orthogonal.

    Attributes:
        terms: The term of each source. Terms that are fully aliased are left out.
        marginality: Entry [i][j] is 1 if term i lies within term j, the mean being left out.
            None under eigenmethods, unless it was supplied.
        uncovered_df: The df, besides the mean, that no source holds.
    """

    formula: str | None
    units: int
    terms: tuple[str, ...]
    sources: tuple[str, ...]
    projectors: tuple[Projector, ...]
    marginality: tuple[tuple[int, ...], ...] | None
    aliasing: tuple[Alias, ...]
    uncovered_df: int
    _spans: tuple[Subspace, ...] = field(compare=False)  # of each source's term

    @property
    def df(self) -> tuple[int, ...]:
        return tuple(q.df for q in self.projectors)

    def __getitem__(self, source: str) -> Projector:
        if source not in self.sources:
            raise UnknownName(f"there is no source {source!r}; there are {listing(self.sources)}")
        return self.projectors[self.sources.index(source)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.sources)

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        return f"<Structure {dict(zip(self.sources, self.df))}>"


def structure(
    formula: str | Projectors,
    layout: Any = None,
    *,
    covariates: Iterable[str] = (),
    grand_mean: bool = False,
    by_degree: bool = False,
    orthogonalize: str = "hybrid",
    labels: str = "sources",
    marginality: Any = None,
    check_marginality: bool = True,
) -> Structure:
    """Decompose the units by a formula: each source is what its term adds to those before it.

    Args:
        formula: A formula, or projectors in a list or by name. A projector that holds more than
            the grand mean loses the mean.
        layout: A DataFrame or a mapping of columns.
        covariates: The columns that are numbers; all others are factors.
        grand_mean: Whether the mean is a source.
        by_degree: Take main effects first, and so on, instead of the written order.
        orthogonalize: `hybrid`, `eigenmethods` (the same projectors, without marginality) or
            `differencing` (refused unless it gives orthogonal projectors).
        labels: `sources` or `terms`.
        marginality: A 0/1 matrix on the formula's terms, to name the sources by.
        check_marginality: Warn if that differs from what the data show.

    Example:
        >>> structure("~ Block + Plot", {"Block": [1, 1, 2, 2], "Plot": [1, 2, 3, 4]})
        <Structure {'Block': 1, 'Plot[Block]': 2}>
    """
    _choose("orthogonalize", orthogonalize, ("hybrid", "differencing", "eigenmethods"))
    _choose("labels", labels, ("sources", "terms"))
    if isinstance(formula, str):
        given = _from_model(_bound(formula, layout, covariates, by_degree))
    else:
        given, labels = _from_projectors(formula, grand_mean), "terms"
    if orthogonalize == "differencing":
        found = methods.differenced(given.spaces, given.terms)
    else:
        found = methods.sequential(given.spaces)
    if marginality is not None:
        _override(
            found, given.names, marginality, check_marginality and orthogonalize != "eigenmethods"
        )
    known = marginality is not None or orthogonalize != "eigenmethods" or len(found) < 2
    names = _source_names(given, found) if known and labels == "sources" else given.names
    return _assemble(given, found, names, grand_mean=grand_mean, has_marginality=known)


def structure_of(model: BoundFormula, *, labels: str = "sources") -> Structure:
    """Return the structure of a model's terms, whatever its response."""
    given = _from_model(model)
    found = methods.sequential(given.spaces)
    names = _source_names(given, found) if labels == "sources" else given.names
    return _assemble(given, found, names, grand_mean=False, has_marginality=True)


def _assemble(
    given: _Given, found: list[Source], names: list[str], *, grand_mean: bool, has_marginality: bool
) -> Structure:
    kept = [source for source in found if source.final.df]
    mean = Subspace.of(given.units.whole)
    rows = [("Mean", "Mean", projector(mean))] if grand_mean else []
    rows += [
        (given.names[s.index], names[s.index], projector(s.final, given.labels[s.index]))
        for s in kept
    ]
    if len({name for _, name, _ in rows}) < len(rows):
        raise InputError("two sources would both be called 'Mean'; rename the column")
    covered = Subspace.total(given.units, (a for s in kept for a in s.final.atoms.items()))
    holds_mean = given.formula is None and contains(covered, mean)
    spans = ([mean] if grand_mean else []) + [s.space for s in kept]
    matrix = tuple(tuple(int(s is t or s.index in t.marginal) for t in kept) for s in kept)
    return Structure(
        given.formula,
        given.units.size,
        tuple(term for term, _, _ in rows),
        tuple(name for _, name, _ in rows),
        tuple(q for _, _, q in rows),
        matrix if has_marginality else None,
        tuple(_aliasing(found, names)),
        given.units.size - covered.df - (not holds_mean),
        tuple(spans),
    )


@dataclass
class _Given:
    formula: str | None
    units: Partition
    terms: Sequence[Term]
    names: list[str]
    spaces: list[Subspace]
    labels: list[tuple[tuple[Factor, ...], ...]]


def _choose(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{option} is {quoted(value)}; use one of {listing(choices)}")


def _bound(text: str, data: Any, covariates: Iterable[str], by_degree: bool) -> BoundFormula:
    if data is None:
        raise InputError(f"the formula {quoted(text)} needs a layout")
    layout = Layout.of(data)
    formula = parse(text, by_degree=by_degree)
    if formula.response:
        raise InputError(f"{quoted(text)} has a response; a design's formula starts with ~")
    if layout.size < 2:
        raise InputError(f"the layout needs at least two units, but has {layout.size}")
    model = bind(formula, layout, covariates)
    if misordered := model.formula.misordered:
        note(
            f"In {text}, {misordered[0]} comes before {misordered[1]} and takes its df, as in "
            "dae; --by-degree puts main effects first."
        )
    return model


def _from_model(model: BoundFormula) -> _Given:
    formula, units = model.formula, Partition.of(np.arange(model.layout.size))
    every = tuple(model.factors.values())
    return _Given(
        formula.right_side if formula.response or formula.strata else formula.text,
        units,
        formula.terms,
        [term.name for term in model.terms],
        [_space_of(term, Subspace.of(units.whole)) for term in model.terms],
        [(tuple(x for x in every if x in term.factors), every) for term in model.terms],
    )


def _space_of(term: BoundTerm, mean: Subspace) -> Subspace:
    if not term.numeric:
        return Subspace.of(Partition.of(term.columns[0].codes)) - mean
    return Subspace.span(mean.complement, Vectors.beside(list(map(Vectors.of, term.columns))))


def _from_projectors(projectors: Projectors, grand_mean: bool) -> _Given:
    if not isinstance(projectors, Mapping | Sequence) or not projectors:
        raise InputError("a structure needs a formula, or projectors in a list or by name")
    if not isinstance(projectors, Mapping):
        projectors = {f"Q{number}": q for number, q in enumerate(projectors, 1)}
    ranges = spaces(*projectors.values())
    mean = Subspace.of(ranges[0].units.whole)
    if grand_mean:
        ranges = [confound(mean.complement, space)[1] for space in ranges]
    ranges = [s - mean if s.df > 1 and contains(s, mean) else s for s in ranges]
    names = list(map(str, projectors))
    labels = [q._labels for q in projectors.values()]
    return _Given(None, mean.units, [(name,) for name in names], names, ranges, labels)


def _override(found: list[Source], names: list[str], supplied: Any, check: bool) -> None:
    """Replace the computed marginality, which stays if the matrix has no row for a term."""
    if hasattr(supplied, "columns"):
        if list(supplied.index) != list(supplied.columns) or not set(supplied.index) <= set(names):
            raise InputError(f"name the marginality's rows and columns as {listing(names)}")
        order = [name for name in names if name in supplied.index]
        supplied = supplied.loc[order, order]
    rows = Matrix(supplied).tolist()
    sources = found if len(rows) == len(found) else [s for s in found if s.final.df]
    if Matrix(rows).shape != (len(sources),) * 2 or any(not set(row) <= {0, 1} for row in rows):
        raise InputError(f"marginality must be a 0/1 matrix on the terms {listing(names)}")
    differences = []
    for j, source in enumerate(sources):
        marginal = [s.index for i, s in enumerate(sources[:j]) if rows[i][j] and s.final.df]
        if source.final.df:
            changed = sorted(set(marginal) ^ set(source.marginal))
            changed += [s.index for i, s in enumerate(sources) if i > j and rows[i][j]]
            differences += [f"{names[i]} in {names[source.index]}" for i in changed]
        source.marginal = marginal
    if check and differences:
        warn(f"the supplied marginality differs from the data's for {listing(differences)}")


def _source_names(given: _Given, found: list[Source]) -> list[str]:
    labeller = Labeller(given.terms)
    names: list[str] = []
    for source in found:
        name = labeller.label(source.index, source.marginal)
        later = given.names[source.index + 1 :]
        names.append(given.names[source.index] if name in names or name in later else name)
    return names


def _aliasing(found: list[Source], names: list[str]) -> Iterator[Alias]:
    for source in found:
        name = names[source.index]
        for index, factors in source.shared:
            yield Alias("shared", name, names[index], factors)
        if not source.final.df:
            yield Alias("aliased", name, None, NONE)
        elif source.shared:
            yield Alias("remaining", name, None, source.remaining)
