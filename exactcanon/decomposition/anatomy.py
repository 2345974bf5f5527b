"""The anatomy of a design: the decomposition of its units by every tier in turn."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from exactcanon.arguments import texts
from exactcanon.decomposition import angles
from exactcanon.decomposition.aliasing import Alias
from exactcanon.decomposition.criteria import Criteria
from exactcanon.decomposition.expected import denominators, expectations
from exactcanon.decomposition.joint import Joint, combine, joint_of
from exactcanon.decomposition.projector import Projector
from exactcanon.decomposition.remainder import Remainder
from exactcanon.decomposition.structure import Projectors, Structure, structure
from exactcanon.decomposition.subspace import Subspace
from exactcanon.errors import InputError, UnknownName, at, listing, quoted, warn
from exactcanon.exact.spectrum import Spectrum
from exactcanon.frozen import FrozenDict
from exactcanon.model.columns import Partition
from exactcanon.model.layout import Layout
from exactcanon.model.terms import factor_term
from exactcanon.progress import track
from exactcanon.reportable import Reportable

RESIDUAL = "Residual"


@dataclass(frozen=True)
class Row:
    """A line of the skeleton ANOVA table.

    Attributes:
        sources: One for each tier: a source, "Residual", or None if it does not split the row.
        joint: The last source with what earlier sources left of its stratum; it has the
            eigenvectors and contrasts. None for a residual or a source of the first tier.
        pairwise: That source's efficiency factors in the whole stratum, ignoring earlier sources.
        parent: The row that the tiers before the last would give.
        ems: The coefficient of each random term's variance in the expected mean square.
        denominator: The sources of the row that this one's F should use, if there are random
            terms and one row will do.
    """

    sources: tuple[str | None, ...]
    projector: Projector
    joint: Joint | None = field(default=None, repr=False)
    pairwise: Spectrum | None = field(default=None, repr=False)
    parent: Row | None = field(default=None, repr=False)
    ems: Mapping[str, Fraction] = field(default_factory=FrozenDict, repr=False, hash=False)
    denominator: tuple[str | None, ...] | None = field(default=None, repr=False)

    @property
    def df(self) -> int:
        return self.projector.df

    @property
    def efficiency_factors(self) -> Spectrum | None:
        """The adjusted canonical efficiency factors."""
        return None if self.joint is None else self.joint.efficiency_factors

    @property
    def criteria(self) -> Criteria | None:
        return None if self.joint is None else self.joint.criteria


@dataclass(frozen=True, repr=False)
class Anatomy(Reportable):
    """The rows of the skeleton ANOVA table, and the aliasing between sources within strata.

    `anatomy["Unit[Block]", "trt"]` is the row with those sources.
    """

    units: int
    structures: tuple[Structure, ...]
    rows: tuple[Row, ...]
    aliasing: tuple[Alias, ...]

    @property
    def balance(self) -> Literal["orthogonal", "first-order balanced", "neither"]:
        """Whether in every tier all factors are 1, or each source has one value in a stratum."""
        spectra = [s for row in self.rows for r in lineage(row) if (s := r.efficiency_factors)]
        if all(map(_orthogonal, spectra)):
            return "orthogonal"
        return "first-order balanced" if all(len(s) == 1 for s in spectra) else "neither"

    def __getitem__(self, sources: str | tuple[str | None, ...]) -> Row:
        wanted = _name([sources] if isinstance(sources, str) else sources)
        names = [_name(row.sources) for row in self.rows]
        if wanted not in names:
            raise UnknownName(f"there is no row {quoted(wanted)}; there are {listing(names)}")
        return self.rows[names.index(wanted)]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __repr__(self) -> str:
        return f"<Anatomy of {self.units} units in {len(self.rows)} rows>"


def lineage(row: Row) -> list[Row]:
    """Return the row as it stands after each tier."""
    return [*lineage(row.parent), row] if row.parent else [row]


def anatomy(
    tiers: Sequence[str | Structure | Projectors],
    layout: Any = None,
    *,
    covariates: Iterable[str] = (),
    grand_mean: bool = False,
    by_degree: bool = False,
    orthogonalize: str = "hybrid",
    labels: str = "sources",
    random: Iterable[str] = (),
) -> Anatomy:
    """Split the sources of the first tier by those of the second, the result by the third, and on.

    Args:
        tiers: Units first. Each is a formula, a `Structure`, or projectors in a list or by name.
        layout: The DataFrame or mapping of columns that formulae refer to. The arguments from it
            to `labels` are those of `structure`.
        random: Terms such as `Block:Plot` whose effects are random, for expected mean squares.

    Example:
        >>> layout = {"Block": [1, 1, 2, 2, 3, 3], "Plot": [1, 2] * 3, "trt": list("abbcca")}
        >>> anatomy(["~ Block/Plot", "~ trt"], layout)["Plot[Block]", "trt"].efficiency_factors
        <Spectrum 3/4 x2>
    """
    if isinstance(tiers, str | Structure):
        tiers = [tiers]
    if not isinstance(tiers, Sequence) or not tiers:
        raise InputError("an anatomy needs a list of tiers, such as ['~ Block/Plot', '~ trt']")
    table = None if layout is None else Layout.of(layout)
    make = functools.partial(
        structure,
        layout=table,
        covariates=texts(covariates),
        grand_mean=grand_mean,
        by_degree=by_degree,
        orthogonalize=orthogonalize,
        labels=labels,
    )
    structures = [tier if isinstance(tier, Structure) else make(tier) for tier in tiers]
    first = structures[0]
    for number, tier in enumerate(structures[1:], 2):
        if tier.units != first.units:
            raise InputError(f"tier {number} is on {tier.units} units but tier 1 on {first.units}")
        if RESIDUAL in tier:
            raise InputError(f"tier {number} has a source called {RESIDUAL!r}; rename it")
    if len(structures) > 1 and first.uncovered_df:
        warn(
            f"the first tier leaves {first.uncovered_df} of {first.units - 1} df uncovered, so "
            "information there is not shown; add a term that tells the units apart"
        )
    factors = {term: _random_factor(term, table, first.units) for term in texts(random)}
    result = decompose(structures)
    return _with_expectations(result, factors) if factors else result


def _random_factor(term: str, layout: Layout | None, units: int) -> Partition:
    if layout is None or layout.size != units:
        raise InputError(f"the random term {quoted(term)} needs a layout of the {units} units")
    with at("a random term"):
        return Partition.of(factor_term(term, layout).columns[0].codes)


def _with_expectations(result: Anatomy, random: Mapping[str, Partition]) -> Anatomy:
    spaces = [(row.sources, row.projector._space) for row in result.rows]
    lines = expectations(result.structures, spaces, random)
    rows = (
        replace(row, ems=line.ems, denominator=None if i is None else result.rows[i].sources)
        for row, line, i in zip(result.rows, lines, denominators(lines))
    )
    return replace(result, rows=tuple(rows))


def decompose(structures: Sequence[Structure]) -> Anatomy:
    rows = [Row((name,), q) for name, q in structures[0].items()]
    aliasing: list[Alias] = []
    for tier in structures[1:]:
        unplaced = dict(tier)
        rows = [part for row in track(rows, "strata") for part in _split(row, unplaced, aliasing)]
    return Anatomy(structures[0].units, tuple(structures), tuple(rows), tuple(aliasing))


def _name(sources: Iterable[str | None]) -> str:
    return "&".join(filter(None, sources))


def _orthogonal(factors: Spectrum) -> bool:
    return len(factors) == 1 and 1 in factors


def _split(row: Row, sources: dict[str, Projector], aliasing: list[Alias]) -> Iterator[Row]:
    """Split a row by each source in turn, dropping from `sources` any that lies wholly in it."""
    left, stratum = row.projector, _name(row.sources)
    beyond = Remainder(left._space.complement)
    skew: dict[str, Joint] = {}  # only sources that are not orthogonal to the row can alias in it
    for name, source in list(sources.items()):
        if not left.df:
            return
        pairwise = combine(row.projector, source)
        if not pairwise.confounded.df:
            continue
        shared = []
        if not _orthogonal(pairwise.efficiency_factors):
            pairs = ((other, _shared(pairwise, earlier)) for other, earlier in skew.items())
            shared = [Alias("shared", name, other, s, stratum) for other, s in pairs if s]
        elif pairwise.confounded.df == source.df:
            del sources[name]
        if shared:
            found = _adjusted(left._space, source._space, beyond, skew.values())
        else:
            found = pairwise.efficiency_factors, pairwise.confounded._space
        joint = joint_of(left, source, *found)
        if not joint.confounded.df:
            aliasing.append(Alias("aliased", name, None, angles.NONE, stratum))
            continue
        beyond.take(source._space, source.df - joint.confounded.df)
        if not _orthogonal(pairwise.efficiency_factors):
            skew[name] = pairwise
        aliasing += shared
        left = joint.residual
        yield Row((*row.sources, name), joint.confounded, joint, pairwise.efficiency_factors, row)
    if left is row.projector:
        yield Row((*row.sources, None), left, row.joint, row.pairwise, row)
    elif left.df:
        yield Row((*row.sources, RESIDUAL), left, parent=row)


def _adjusted(
    left: Subspace, source: Subspace, beyond: Remainder, earlier: Iterable[Joint]
) -> tuple[Spectrum, Subspace]:
    """Confound a source with what earlier ones left of a stratum.

    The rest of the units is those sources, to which this one is orthogonal, and the remainder of
    what lies beyond the stratum. So its factors there are the reflections of the ones we want.
    """
    directly = source.cost + 2 * sum(joint.confounded.df for joint in earlier)
    if beyond.start.cost > min(directly, left.cost):
        return angles.confound(left, source)
    return angles.with_range(left, source, angles.reflect(beyond.factors(source), source.df))


def _shared(*pair: Joint) -> Spectrum:
    """Return the efficiency factors between two sources' images in the same stratum."""
    small, large = sorted(pair, key=lambda joint: joint._second._space.cost)
    if large.confounded.df == large._first.df:
        return Spectrum({1: small.confounded.df})
    return angles.within(small._skew, large.confounded._space)
