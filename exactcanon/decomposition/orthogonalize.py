"""Turn the spaces of a list of terms into mutually orthogonal sources."""

import functools
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactcanon.decomposition.angles import NONE, confound, contains, overlap, reflect
from exactcanon.decomposition.remainder import Remainder
from exactcanon.decomposition.subspace import Subspace
from exactcanon.errors import InputError, quoted
from exactcanon.exact.spectrum import Spectrum
from exactcanon.model.formula import Term, spell
from exactcanon.model.meeting import meet
from exactcanon.progress import track

_SMALL = 32  # work in a term this small even if the sources before it are smaller


@dataclass
class Source:
    """What became of a term. Other terms are named by their index."""

    index: int
    space: Subspace  # the term's, less the mean
    marginal: list[int]
    own: Subspace  # less the marginal terms that could simply be subtracted
    final: Subspace
    shared: list[tuple[int, Spectrum]] = field(default_factory=list)
    remaining: Spectrum = NONE


def sequential(spaces: Sequence[Subspace]) -> list[Source]:
    """Make each space orthogonal to all before it, noting marginality and aliasing."""
    result: list[Source] = []
    kept: list[Source] = []
    closed = True
    for index, space in enumerate(track(spaces, "terms")):
        source = _by_counts(index, space, kept) if closed else None
        closed = source is not None
        source = source or _in_general(index, space, kept)
        result.append(source)
        if source.final.df:
            kept.append(source)
    return result


def _by_counts(index: int, space: Subspace, kept: list[Source]) -> Source | None:
    """Subtract the marginal sources, if every earlier term commutes with this one and meets it in
    an earlier term. The factors are then an orthogonal block structure, with no aliasing.
    """
    whole = space.units.whole
    if (factor := space.factor) is None:
        return None
    earlier = {f: s for s in kept for f in s.space.factors if f is not whole}
    marginal = []
    for other, source in earlier.items():
        meeting = meet(factor, other)
        known = meeting.join is whole or meeting.join in earlier
        if not (meeting.commute and known) or meeting.join is factor:
            return None
        if meeting.join is other:
            marginal.append(source)
    removed = (atom for source in marginal for atom in source.final.atoms.items())
    own = space - Subspace.total(space.units, removed)
    return Source(index, space, [source.index for source in marginal], own, own)


def _in_general(index: int, space: Subspace, kept: list[Source]) -> Source:
    marginal = [s.index for s in kept if contains(space, s.space)]
    own, subtracted = space, list[int]()
    stages = []  # how the term stood as it came to each earlier one
    for earlier in kept if space.df else []:
        stages.append((earlier, own, subtracted))
        if earlier.index in marginal and contains(own, earlier.own):
            own, subtracted = own - earlier.own, [*subtracted, earlier.index]
    source = Source(index, space, marginal, own, own)
    _take_out(source, kept)
    if source.final.df:
        return source
    for earlier, stage, before in stages:
        if contains(earlier.own, stage):  # then it is aliased with that term alone
            whole = [(earlier.index, Spectrum({1: stage.df}))]
            return Source(index, space, before, stage, source.final, whole)
    source.marginal = subtracted
    return source


def _take_out(source: Source, kept: list[Source]) -> None:
    """Make a source orthogonal to each earlier one, working in it if it is small beside them."""
    remainder = Remainder(source.own)
    small = source.own.cost <= 2 * sum(earlier.final.df for earlier in kept) + _SMALL
    reference = source.own  # as it stood after the last simple subtraction
    since: list[tuple[Subspace, Spectrum]] = []
    for earlier in kept:
        before, other = source.final, earlier.final
        if not before.df:
            return
        if small and not (before.plain and other.plain):
            shared, known = remainder.factors(other), None
        else:
            outside, known = confound(other.complement, before)
            shared = reflect(outside, before.df)
        if not shared:
            continue
        remainder.take(other, inside := shared.get(Fraction(1), 0))
        source.final = known or remainder.space
        if before.df > other.df == inside:
            if not (small and (before - other).mostly_images):
                source.final = before - other
            reference, since = source.final, []
        else:
            source.shared.append((earlier.index, shared))
            since.append((other, shared))
    if source.final.df and source.shared:
        source.remaining = _remaining(reference, since)


def _remaining(reference: Subspace, since: list[tuple[Subspace, Spectrum]]) -> Spectrum:
    if len(since) < 2:
        return reflect(since[0][1] if since else NONE, reference.df)
    removed = functools.reduce(operator.add, (other for other, _ in since))
    return confound(removed.complement, reference)[0]


def differenced(spaces: Sequence[Subspace], terms: Sequence[Term]) -> list[Source]:
    """Subtract from each space the sources whose variables are among its term's."""
    result: list[Source] = []
    for index, (space, term) in enumerate(zip(spaces, terms)):
        kept = [source for source in result if source.final.df]
        marginal = [s.index for s in kept if set(terms[s.index]) <= set(term)]
        own = space
        for earlier in kept:
            wanted = earlier.final.df if earlier.index in marginal else 0
            if overlap(space, earlier.final) != wanted:
                raise InputError(
                    f"differencing does not give orthogonal projectors: {quoted(spell(term))} "
                    f"{'does not contain' if wanted else 'is not orthogonal to'} the source of "
                    f"{quoted(spell(terms[earlier.index]))}; use the hybrid method"
                )
            if wanted:
                own -= earlier.final
        result.append(Source(index, space, marginal, own, own))
    return result
