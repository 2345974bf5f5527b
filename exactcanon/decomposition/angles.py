"""How two subspaces lie to each other: the nonzero eigenvalues of Q1 Q2 Q1, and the range of Q1 Q2.

Three methods, cheapest first: counts, where all the factors commute; one table of counts, where
just one pair does not; and a pencil in the smallest of the subspaces and their complements.
"""

from fractions import Fraction

from exactcanon.decomposition.subspace import Image, Subspace
from exactcanon.errors import InternalError
from exactcanon.exact import linalg
from exactcanon.exact.dense_pencil import of_contraction
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.rational import Rational
from exactcanon.exact.spectrum import Spectrum, affine, recount
from exactcanon.model.columns import Partition, refines
from exactcanon.model.meeting import between, meet

NONE = Spectrum()
_DETOUR = 64  # a range found through complements has more atoms, which later work pays for


def overlap(first: Subspace, second: Subspace) -> Rational:
    """Return the trace of Q1 Q2: 0 if they are orthogonal, and the df of one inside the other."""
    if not _few_images(first, second):
        small, other, reflected = _smallest(first, second)
        trace = _trace(small, other)
        return other.df - trace if reflected else trace
    units, factors = first.units, first.factors.items()
    total = sum(c * d * meet(a, b).trace for a, c in factors for b, d in second.factors.items())
    for space, other in ((first, second), (second, Subspace.total(units, factors))):
        total += sum(c * _trace(Subspace(units, {x: 1}), other) for x, c in space.images.items())
    return total


def _few_images(first: Subspace, second: Subspace) -> bool:
    """Whether a trace is found sooner atom by atom than in a basis."""
    if first.plain and second.plain:
        return True
    images = sum(image.count for image in (*first.images, *second.images))
    return 2 * images < _smallest(first, second)[0].df


def _trace(space: Subspace, other: Subspace) -> Rational:
    if not space.df or linalg.is_zero(form := other.form(space.basis, space.basis)):
        return 0
    return linalg.solve(space.gram, form).trace()


def contains(outer: Subspace, inner: Subspace) -> bool:
    if outer.factor and inner.factor:
        return refines(outer.factor, inner.factor)
    return outer.df >= inner.df and overlap(outer, inner) == inner.df


def confound(first: Subspace, second: Subspace) -> tuple[Spectrum, Subspace]:
    """Return the nonzero eigenvalues of Q1 Q2 Q1 and the range of Q1 Q2."""
    if first.plain and second.plain:
        pairs = [
            (a, b, meet(a, b), c * d)
            for a, c in first.factors.items()
            for b, d in second.factors.items()
        ]
        trace = sum(meeting.trace * c for _, _, meeting, c in pairs)
        if not trace:
            return NONE, Subspace(first.units, {})
        skew = [(a, b) for a, b, meeting, _ in pairs if not meeting.commute]
        if not skew:
            joins = ((meeting.join, c) for _, _, meeting, c in pairs)
            return Spectrum({1: int(trace)}), Subspace.total(first.units, joins)
        if len(skew) == 1 and _chain(first, skew[0][0]) and _chain(second, skew[0][1]):
            return with_range(first, second, _by_one_table(first, second, *skew[0], trace))
    elif _few_images(first, second):
        trace = overlap(first, second)
        # At an end of the trace's range, Q1 or I - Q1 lies in Q2 or in I - Q2.
        if trace in (0, first.df, second.df, first.df - second.complement.df):
            return with_range(first, second, Spectrum({1: int(trace)}))
    return with_range(first, second, by_pencil(first, second))


def _chain(space: Subspace, factor: Partition) -> bool:
    return all(refines(factor, other) or refines(other, factor) for other in space.factors)


def _by_one_table(
    first: Subspace, second: Subspace, a: Partition, b: Partition, trace: Rational
) -> Spectrum:
    """Where a and b alone fail to commute, Q1 is P_a or I - P_a on the planes where they do so."""
    spectrum = between(a, b)
    if first.factors[a] != second.factors[b]:
        spectrum = affine(spectrum, 1, -1)
    ones = trace - spectrum.power_sum(1)
    if ones.denominator != 1 or ones < 0:
        raise InternalError(f"the trace leaves {ones} efficiency factors equal to 1")
    return recount(spectrum, {1: int(ones)})


def by_pencil(first: Subspace, second: Subspace) -> Spectrum:
    small, other, reflected = _smallest(first, second)
    spectrum = NONE
    if small.df:
        basis = small.basis
        minors = other.minors_denominator if basis.scale == 1 else None
        spectrum = nonzero_roots(other.form(basis, basis), small.gram, minors)
    return reflect(spectrum, other.df) if reflected else spectrum


def reflect(spectrum: Spectrum, df: int) -> Spectrum:
    """From the factors of a source of `df` in a subspace, find those in its complement."""
    return recount(affine(spectrum, 1, -1), {0: 0, 1: df - spectrum.size})


def _smallest(first: Subspace, second: Subspace) -> tuple[Subspace, Subspace, bool]:
    choices = [(second, first, False), (first, second, False)]
    choices += [(first.complement, second, True), (second.complement, first, True)]
    return min(choices, key=lambda c: c[0].cost + _DETOUR * c[2] if c[0].df else 0)


def nonzero_roots(form: Matrix, gram: Matrix, minors: int | None = None) -> Spectrum:
    """Return the factors of Q2 in Q1, from the forms V' Q2 V and V' V on a basis V of Q1."""
    if linalg.is_zero(form):
        return NONE
    if form == gram:
        return Spectrum({1: gram.shape[0]})
    return recount(of_contraction(form, gram, minors), {0: 0})


def with_range(first: Subspace, second: Subspace, factors: Spectrum) -> tuple[Spectrum, Subspace]:
    """Return what `confound` does, given the factors."""
    if factors.get(Fraction(1)) == second.df:
        return factors, second
    if not _smallest(first, second)[2]:
        return factors, _range(first, second, factors.size)
    # What Q2 leaves of Q1 is the meet of Q1 and I - Q2, and so what I - Q1 leaves of I - Q2.
    rest = second.complement
    taken = _range(rest, first.complement, rest.df - first.df + factors.size)
    return factors, _range(first, second, factors.size, first - rest + taken)


def _range(first: Subspace, second: Subspace, df: int, known: Subspace | None = None) -> Subspace:
    if df in (0, first.df):
        return first if df else Subspace(first.units, {})
    return known or Subspace(first.units, {Image(first, second, df): 1})


def within(image: Image, other: Subspace) -> Spectrum:
    """Return the factors between a source's image in a stratum and another part of that stratum."""
    return nonzero_roots(other.form(image.preimage, image.preimage), image.gram)
