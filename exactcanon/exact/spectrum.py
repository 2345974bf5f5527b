"""Eigenvalues with their multiplicities, held as a polynomial factored over Q."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly

from exactcanon.errors import InputError
from exactcanon.exact import factoring, roots
from exactcanon.exact.algebraic import Algebraic, integral, monic
from exactcanon.exact.charpoly import charpoly
from exactcanon.exact.integers import Array
from exactcanon.exact.isolation import Roots
from exactcanon.exact.matrix import Matrix, to_integers
from exactcanon.exact.pencil import Explicit, Pencil
from exactcanon.exact.rational import Rational, from_flint, rational, to_flint
from exactcanon.exact.real import approximate, to_text
from exactcanon.progress import track
from exactcanon.reportable import Reportable

Eigenvalue = Fraction | Algebraic
Coefficients = tuple[int, ...]  # of an irreducible primitive polynomial with a positive lead


class Factor(NamedTuple):
    """An irreducible factor: monic, constant term first, with its roots ascending."""

    polynomial: tuple[Fraction, ...]
    multiplicity: int
    roots: tuple[Eigenvalue, ...]


class Spectrum(Reportable, Mapping[Eigenvalue, int]):
    """Maps each distinct eigenvalue, ascending, to its multiplicity.

    Roots are isolated only when asked for: counts, sums and products come from the coefficients.

    Example:
        >>> s = Spectrum.of(Matrix([[2, 1, 0], [1, 1, 0], [0, 0, 1]]))
        >>> [str(x) for x in s], s.size, s.product()
        (['(3 - sqrt(5))/2', '1', '(3 + sqrt(5))/2'], 3, Fraction(1, 1))
        >>> Spectrum({"3/4": 2, 1: 3}).harmonic_mean()
        Fraction(15, 17)
    """

    _powers: dict[Coefficients, int]
    _hints: Sequence[float]

    def __init__(self, values: Mapping[Any, int] | None = None) -> None:
        """Make the spectrum of rational values with given multiplicities."""
        pairs = (values or {}).items()
        self._set(((_linear(rational(x)), operator.index(count)) for x, count in pairs), ())

    def _set(self, powers: Iterable[tuple[Coefficients, int]], hints: Sequence[float]) -> None:
        total: dict[Coefficients, int] = {}
        for factor, count in powers:
            total[factor] = total.get(factor, 0) + count
        if any(count < 0 for count in total.values()):
            raise InputError("a multiplicity cannot be negative")
        self._powers = {f: total[f] for f in sorted(total, key=canonical_order) if total[f]}
        self._hints = hints

    @staticmethod
    def of(matrix: Matrix) -> Spectrum:
        """Return the eigenvalues of a symmetric matrix."""
        matrix = Matrix(matrix)
        if matrix != matrix.T:
            raise InputError(f"the {matrix.shape} matrix is not symmetric")
        numerators, denominator = to_integers(matrix)
        return of_pencil(numerators, [denominator] * len(numerators))

    @property
    def size(self) -> int:
        """The number of values, counted with multiplicity; `len` counts the distinct ones."""
        return sum((len(f) - 1) * count for f, count in self._powers.items())

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        """The factorization: linear factors by their root, then the others by degree."""
        return tuple(
            Factor(monic(fmpz_poly(list(f))), count, self._roots[f])
            for f, count in self._powers.items()
        )

    @property
    def polynomial(self) -> tuple[Fraction, ...]:
        """The monic polynomial with these roots, constant term first."""
        powers = (fmpz_poly(list(f)) ** count for f, count in self._powers.items())
        return monic(math.prod(powers, start=fmpz_poly([1])))

    def min(self) -> Eigenvalue:
        return min(found[0] for found in self._nonempty()._roots.values())

    def max(self) -> Eigenvalue:
        return max(found[-1] for found in self._nonempty()._roots.values())

    def power_sum(self, power: int) -> Fraction:
        """Return the sum of the values raised to any integer power."""
        if power < 0 and 0 in self:
            raise InputError("a spectrum that holds 0 has no negative powers")
        total = fmpq()
        for f, count in self._powers.items():
            descending = f if power < 0 else f[::-1]
            c = [fmpq(x, descending[0]) for x in descending[: abs(power) + 1]]
            c += [fmpq()] * abs(power)
            sums = [fmpq(len(f) - 1)]
            for k in range(1, abs(power) + 1):  # Newton's identities
                sums.append(-k * c[k] - sum(c[i] * sums[k - i] for i in range(1, k)))
            total += count * sums[-1]
        return from_flint(total)

    def product(self) -> Fraction:
        norms = (fmpq((-1) ** (len(f) - 1) * f[0], f[-1]) ** n for f, n in self._powers.items())
        return from_flint(math.prod(norms, start=fmpq(1)))

    def harmonic_mean(self) -> Fraction:
        """Return the harmonic mean of values that are not negative: 0 if one of them is."""
        return Fraction() if 0 in self._nonempty() else self.size / self.power_sum(-1)

    def to_numpy(self) -> Array:
        """Return the nearest doubles, ascending, with repeats."""
        return np.repeat([approximate(x) for x in self], list(self.values()))

    def _nonempty(self) -> Spectrum:
        if not self._powers:
            raise InputError("the spectrum is empty")
        return self

    @cached_property
    def _roots(self) -> dict[Coefficients, tuple[Eigenvalue, ...]]:
        return {f: _roots_of(f, self._hints) for f in self._powers}

    @cached_property
    def _ascending(self) -> dict[Eigenvalue, int]:
        pairs = [(x, count) for f, count in self._powers.items() for x in self._roots[f]]
        # Rounding keeps order, so exact comparison is needed only between equal doubles.
        keyed = [(approximate(x), x, count) for x, count in track(pairs, "roots")]
        return {x: count for _, x, count in sorted(keyed)}

    def __getitem__(self, value: object) -> int:
        if isinstance(value, Algebraic):
            if "_ascending" in vars(self):  # spares a pass over a long polynomial for each root
                return self._ascending[value]
            return self._powers[tuple(map(int, value._f.polynomial.coeffs()))]
        if isinstance(value, numbers.Rational) and (key := _linear(value)) in self._powers:
            return self._powers[key]
        raise KeyError(value)

    def __iter__(self) -> Iterator[Eigenvalue]:
        return iter(self._ascending)

    def __len__(self) -> int:
        return sum(len(f) - 1 for f in self._powers)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Spectrum):
            return self._powers == other._powers
        return self._ascending == other if isinstance(other, Mapping) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._powers.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (list(self._powers.items()), self._hints)

    def __str__(self) -> str:
        """One line, so that a spectrum can stand in a cell; `report` gives a table."""
        return ", ".join(f"{to_text(x)} (x{count})" for x, count in self.items())

    def __repr__(self) -> str:
        if len(self) > 12:
            return f"<Spectrum of {self.size} values, {len(self)} distinct>"
        return "<Spectrum " + ", ".join(f"{to_text(x)} x{n}" for x, n in self.items()) + ">"


def _linear(value: Rational | numbers.Rational) -> Coefficients:
    return -int(value.numerator), int(value.denominator)


def canonical_order(factor: Coefficients) -> tuple[int, Any]:
    return len(factor), fmpq(-factor[0], factor[1]) if len(factor) == 2 else factor


def _roots_of(factor: Coefficients, hints: Sequence[float]) -> tuple[Eigenvalue, ...]:
    if len(factor) == 2:
        return (Fraction(-factor[0], factor[1]),)
    f = Roots(fmpz_poly(list(factor)), len(factor) - 1, hints)
    if len(factor) <= roots.BALLS_FROM and (doubles := roots.round_all(factor, hints)):
        return tuple(Algebraic(f, i, double) for i, double in enumerate(doubles))
    return tuple(Algebraic(f, i) for i in range(len(factor) - 1))


def _assemble(powers: Iterable[tuple[Coefficients, int]], hints: Sequence[float]) -> Spectrum:
    result = Spectrum.__new__(Spectrum)
    result._set(powers, hints)
    return result


def normalized(polynomial: fmpz_poly) -> Coefficients:
    coefficients = list(map(int, polynomial.coeffs()))
    content = math.gcd(*coefficients) * (1 if coefficients[-1] > 0 else -1)
    return tuple([c // content for c in coefficients])


def of_pencil(symmetric: Array, diagonal: Sequence[int]) -> Spectrum:
    """Return the roots of det(symmetric - x diag), for a positive diagonal."""
    return eigenvalues(Explicit(symmetric, diagonal)) if len(symmetric) else Spectrum()


def eigenvalues(pencil: Pencil) -> Spectrum:
    powers, hints = charpoly(pencil)
    return _assemble([(normalized(f), count) for f, count in powers], hints)


def of_polynomial(polynomial: fmpz_poly, hints: Callable[[], list[float]]) -> Spectrum:
    """Return the roots, which must all be real; `hints` approximates them if any is irrational."""
    powers = [(normalized(f), n) for f, n in factoring.factor(polynomial)]
    return _assemble(powers, hints() if any(len(f) > 2 for f, _ in powers) else [])


def of_factors(factors: Iterable[tuple[Sequence[Rational], int]], hints: list[float]) -> Spectrum:
    """Rebuild a spectrum from the `polynomial` and `multiplicity` of its own factors."""
    return _assemble(((normalized(integral(tuple(f))), count) for f, count in factors), hints)


def union(spectra: Sequence[Spectrum]) -> Spectrum:
    """Return the values of them all, the multiplicities added."""
    if len(spectra) == 1:
        return spectra[0]
    powers = (power for spectrum in spectra for power in spectrum._powers.items())
    return _assemble(powers, [hint for spectrum in spectra for hint in spectrum._hints])


def recount(spectrum: Spectrum, counts: Mapping[Rational, int]) -> Spectrum:
    """Return the spectrum with new multiplicities for some rational values."""
    changed = spectrum._powers | {_linear(x): count for x, count in counts.items()}
    return _assemble(changed.items(), spectrum._hints)


def affine(spectrum: Spectrum, offset: Rational, slope: Rational) -> Spectrum:
    """Return the values offset + slope x, for a slope that is not zero."""
    inverse = fmpq_poly([-to_flint(offset), 1]) / to_flint(slope)
    powers = [
        (normalized(fmpq_poly(list(f))(inverse).numer()), count)
        for f, count in spectrum._powers.items()
    ]
    return _assemble(powers, [float(offset) + float(slope) * h for h in spectrum._hints])


def reciprocal(spectrum: Spectrum) -> Spectrum:
    """Return the reciprocals of the values that are not zero."""
    nonzero = recount(spectrum, {0: 0})._powers
    powers = [(normalized(fmpz_poly(list(f[::-1]))), count) for f, count in nonzero.items()]
    return _assemble(powers, [1 / h for h in spectrum._hints if h])
