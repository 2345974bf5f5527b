"""How far apart a spectrum's values are, and so which tolerances count it correctly."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

from exactcanon.errors import InputError
from exactcanon.exact.rational import rational
from exactcanon.exact.real import bounds
from exactcanon.exact.spectrum import Spectrum
from exactcanon.reportable import Reportable

Bounds = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Separation(Reportable):
    """Proved bounds, each a pair (low, high) that agrees to about six digits or more.

    Attributes:
        least: On the least absolute value that is not zero; None if there is none.
        gap: On the least distance between distinct values; None if there is only one.
        noise: The absolute error that each computed value is assumed to stay within.
        tolerances: Any tolerance strictly between these tells zeros from other values, and equal
            values from distinct ones. None if no tolerance is sure to.
    """

    least: Bounds | None
    gap: Bounds | None
    noise: Fraction
    tolerances: Bounds | None


def separation(spectrum: Spectrum, *, noise: object = None) -> Separation:
    """Bound the least nonzero value and the least gap.

    Args:
        noise: By default the size of the spectrum times its largest value times 2^-52, which is
            the order of a backward stable eigensolver's error.

    Example:
        >>> [str(x) for x in separation(Spectrum({"3/4": 2, 1: 3}), noise="1e-3").tolerances]
        ['1/500', '31/125']
    """
    if not isinstance(spectrum, Spectrum):
        raise InputError(f"separation takes a Spectrum, not {type(spectrum).__name__}")
    if not any(x != 0 for x in spectrum):
        raise InputError("the spectrum has no value but zero")
    for digits in (12 * 2**k for k in itertools.count()):
        ends = [bounds(x, digits) for x in spectrum]
        gaps = [(c - b, d - a) for (a, b), (c, d) in itertools.pairwise(ends)]
        if all((high - low) * 10**6 < low for low, high in gaps):
            break
    sizes = [(min(abs(a), abs(b)), max(abs(a), abs(b))) for a, b in ends if a]
    least, gap = _least(sizes), _least(gaps) if gaps else None
    error = spectrum.size * max(sizes)[1] / 2**52 if noise is None else rational(noise)
    if error < 0:
        raise InputError(f"the noise is {noise}, but a bound on an error cannot be negative")
    top = min(least[0] - error, gap[0] - 2 * error if gap else least[0])
    return Separation(least, gap, error, (2 * error, top) if 2 * error < top else None)


def _least(intervals: list[Bounds]) -> Bounds:
    return min(low for low, _ in intervals), min(high for _, high in intervals)
