"""Comparing a floating-point program's results with exact ones."""

import dataclasses
import itertools
import math
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from exactcanon.checking.anova.sources import matching
from exactcanon.decomposition.criteria import Criteria
from exactcanon.decomposition.projector import Projector
from exactcanon.errors import InputError, UnknownName, listing, quoted
from exactcanon.exact.rational import decade, to_flint
from exactcanon.exact.real import Number, approximate, bounds, to_text
from exactcanon.exact.spectrum import Spectrum
from exactcanon.frozen import FrozenDict
from exactcanon.linear.anova import Anova
from exactcanon.reportable import Reportable

Fault = Literal["rank", "merged", "split", "multiplicity", "inaccurate"]

ALL_DIGITS = 17


@dataclass(frozen=True)
class Error:
    """One float beside its exact value.

    Attributes:
        ulps: The distance in units of the last place of the nearest double.
        digits: The largest d, up to 17, for which the relative error is at most 10^-d.
    """

    name: str
    found: float
    exact: Number
    ulps: float
    digits: int


@dataclass(frozen=True, repr=False)
class Comparison(Reportable):
    """True if there are no faults, so that `assert compare_spectrum(...)` is a test.

    Attributes:
        faults: Each kind of fault found, with what shows it.
    """

    faults: Mapping[Fault, str]
    errors: tuple[Error, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "faults", FrozenDict(self.faults))

    @property
    def ulps(self) -> float:
        """The largest error."""
        return max((error.ulps for error in self.errors), default=0.0)

    @property
    def digits(self) -> int:
        """The fewest correct digits."""
        return min((error.digits for error in self.errors), default=ALL_DIGITS)

    def __bool__(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        faults = "; ".join(f"{kind}: {text}" for kind, text in self.faults.items())
        return f"<{faults or f'agrees to {self.digits} digits, within {self.ulps:.3g} ulps'}>"


def _float(value: Any) -> float:
    try:
        if np.iscomplexobj(value):
            return float(value.real if not value.imag else str(value))
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{quoted(value)} is not a real number") from None


def _named(found: Mapping[str, Any]) -> list[tuple[str, Any]]:
    if not (items := list(found.items())):
        raise InputError("there are no figures to compare")
    return items


def measure(name: str, found: Any, exact: Number, scale: Number = 1) -> Error:
    """Measure an error. Against an exact 0 it is relative to `scale`."""
    found = _float(found)
    if not math.isfinite(found):
        return Error(name, found, exact, math.inf, 0)
    size = abs(bounds(exact or scale or 1, 30)[0])
    distance = max(abs(Fraction(found) - end) for end in bounds(exact, 30))
    digits = ALL_DIGITS
    if distance:
        digits = min(max(decade(to_flint(size / distance)), 0), digits)
    unit = math.ulp(min(approximate(size), np.finfo(float).max))
    return Error(name, found, exact, approximate(distance / Fraction(unit)), digits)


def conclude(faults: dict[Fault, str], errors: Iterable[Error], digits: int) -> Comparison:
    """Inaccuracy is named only where no fault of structure explains it."""
    listed = tuple(errors)
    worst = min(listed, key=lambda error: (error.digits, -error.ulps), default=None)
    if worst and worst.digits < digits and not faults:
        faults["inaccurate"] = (
            f"{worst.name} is {worst.found!r} for {to_text(worst.exact, 17)}: "
            f"{worst.digits} correct digits where {digits} are wanted, {worst.ulps:.3g} ulps"
        )
    return Comparison(faults, listed)


def _is_count(value: object) -> bool:
    return isinstance(value, numbers.Real) and float(value).is_integer() and float(value) >= 0


def _counts(found: Any, size: int) -> list[tuple[Any, int]] | None:
    """Return each value with its multiplicity, or None if `found` only lists values.

    A Series may do either. It holds counts if they are whole numbers and its index is of floats,
    or is of numbers and only as counts do they make `size` values.
    """
    if not hasattr(found, "items"):
        return None
    pairs = list(found.items())
    stray = [count for _, count in pairs if not _is_count(count)]
    if isinstance(found, Mapping):
        if stray:
            raise InputError(f"the multiplicity {quoted(stray[0])} is not a count")
    elif stray or not all(isinstance(x, numbers.Complex) for x, _ in pairs):
        return None
    elif all(isinstance(x, numbers.Integral) for x, _ in pairs):
        fits_only_as_counts = len(pairs) != size == sum(count for _, count in pairs)
        if not fits_only_as_counts:
            return None
    return [(x, int(count)) for x, count in pairs]


def compare_spectrum(
    found: Iterable[float] | Mapping[float, int], exact: Spectrum, *, digits: int = 6
) -> Comparison:
    """Compare eigenvalues.

    Args:
        found: The values that the program keeps, with repeats; or, to have its grouping checked
            too, each distinct value with its multiplicity, in a mapping or a Series of counts.
        digits: The correct digits that you require of each.

    Example:
        >>> compare_spectrum({0.75: 1, 0.7500000000000001: 1, 1.0: 3}, Spectrum({"3/4": 2, 1: 3}))
        <split: 0.75000000000000000, of multiplicity 2, is counted as several>
    """
    if not isinstance(exact, Spectrum):
        raise InputError(f"the second argument must be a Spectrum, not {type(exact).__name__}")
    counted = _counts(found, exact.size)
    pairs = ((x, 1) for x in found) if counted is None else counted
    groups = sorted((_float(x), count) for x, count in pairs if count)
    values = [x for x, count in exact.items() for _ in range(count)]
    scale = exact.max() if exact else 1
    faults: dict[Fault, str] = {}
    if (size := sum(count for _, count in groups)) != len(values):
        faults["rank"] = f"there are {len(values)} values but the program has {size}"
        return Comparison(faults, ())
    floats = [x for x, count in groups for _ in range(count)]
    errors = [
        measure(f"value {i + 1}", x, y, scale) for i, (x, y) in enumerate(zip(floats, values))
    ]
    if lost := [y for x, y in zip(floats, values) if x == 0 and y != 0]:
        faults["rank"] = f"{to_text(lost[0], 6)} is taken for zero"
    ends, found_ends = (
        set(itertools.accumulate(n)) for n in (exact.values(), (n for _, n in groups))
    )
    centres = exact.to_numpy()
    nearest = [values[int(np.abs(centres - x).argmin())] for x in floats]
    misplaced = any(error.digits < digits for error in errors) and all(
        measure("", x, y, scale).digits >= digits for x, y in zip(floats, nearest)
    )
    if misplaced and not faults:
        value, count = next((x, n) for x, n in Counter(nearest).items() if n != exact[x])
        faults["multiplicity"] = f"{to_text(value, 6)} occurs {exact[value]} times, not {count}"
    elif counted is not None and not faults:
        if merged := sorted(ends - found_ends):
            pair = (to_text(values[merged[0] + i], 17) for i in (-1, 0))
            faults["merged"] = f"{' and '.join(pair)} are distinct but are counted as one"
        if parted := sorted(found_ends - ends):
            value = values[parted[0]]
            faults["split"] = (
                f"{to_text(value, 17)}, of multiplicity {exact[value]}, is counted as several"
            )
    return conclude(faults, errors, digits)


def miscount(name: str, found: float, right: Number) -> dict[Fault, str]:
    """Return the fault, if any, that an `order` or a `dforthog` shows."""
    if found == right:
        return {}
    merged = (right > found) == (name == "order")
    return {"merged" if merged else "split": f"{name} is {right}, not {_float(found):g}"}


def compare_criteria(found: Mapping[str, float], exact: Any, *, digits: int = 6) -> Comparison:
    """Compare named figures with the attributes of a row's `criteria`, or of a `BlockDesign`.

    A wrong `order` is a merged or split multiplicity, and so is a wrong `dforthog`.
    """
    faults: dict[Fault, str] = {}
    errors = []
    for name, value in _named(found):
        spellings = (name, name.lower(), f"{name.lower()}efficiency")
        right = next((getattr(exact, x) for x in spellings if hasattr(exact, x)), None)
        if not isinstance(right, Number):
            known = [f.name for f in dataclasses.fields(Criteria)]
            known = known if isinstance(exact, Criteria) else ["a", "d", "e", "mv"]
            raise UnknownName(f"there is no criterion {quoted(name)}; there are {listing(known)}")
        if name not in ("order", "dforthog"):
            errors.append(measure(name, value, right))
        else:
            faults |= miscount(name, value, right)
    return conclude(faults, errors, digits)


def compare_projector(found: Any, exact: Projector, *, digits: int = 6) -> Comparison:
    """Compare an n x n array. Its rank is its trace; errors are relative to the largest entry."""
    array = np.asarray(found, dtype=float)
    if array.shape != (exact.size, exact.size):
        raise InputError(f"the array has shape {array.shape}, but there are {exact.size} units")
    faults: dict[Fault, str] = {}
    if np.isfinite(trace := array.trace()) and round(trace) != exact.df:
        faults["rank"] = f"the projector has {exact.df} df but the array's trace is {trace:.6g}"
    rows = exact.matrix.tolist()
    scale = max(row[i] for i, row in enumerate(rows)) or Fraction(1)
    distances = np.nan_to_num(np.abs(array - exact.matrix.to_numpy()), nan=np.inf)
    i, j = map(int, np.unravel_index(distances.argmax(), array.shape))
    off = array[i, j]
    if math.isfinite(off):
        off = approximate(Fraction(off) - rows[i][j])
    error = measure(f"entry [{i}, {j}]", off, 0, scale)
    return conclude(
        faults, [dataclasses.replace(error, found=float(array[i, j]), exact=rows[i][j])], digits
    )


def compare_sums_of_squares(
    found: Mapping[str, float | tuple[int, float]], exact: Anova, *, digits: int = 6
) -> Comparison:
    """Compare each named term's sum of squares, or its (df, sum of squares), with one type's.

    A term may be spelt as R or statsmodels spells it.
    """
    terms = {line.source: line.source for lines in exact.tables.values() for line in lines}
    faults: dict[Fault, str] = {}
    errors = []
    for name, value in _named(found):
        fits = matching(name, terms) if isinstance(name, str) else set()
        line = exact[fits.pop() if len(fits) == 1 else name]
        if line.ss is None:
            raise InputError(f"{quoted(name)} has no sum of squares of Type IV")
        several = isinstance(value, Iterable) and not isinstance(value, str)
        if len(pair := tuple(value) if several else (line.df, value)) != 2:
            raise InputError(f"{quoted(name)} has {len(pair)} figures; give its ss, or (df, ss)")
        df, ss = pair
        if df != line.df:
            faults["rank"] = f"{name} has {line.df} df, not {df}"
        errors.append(measure(name, ss, line.ss, exact.total.ss or 1))
    return conclude(faults, errors, digits)
