"""Real numbers that are known to any accuracy, and decimal text for every exact number."""

from __future__ import annotations

import decimal
import math
import numbers
import operator
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeVar

from flint import fmpq

from exactcanon.errors import ExactcanonError, InputError, InternalError
from exactcanon.exact.rational import (
    Rational,
    decade,
    decimal_text,
    fraction_text,
    from_flint,
    nearest_double,
    rounded,
    to_flint,
)
from exactcanon.exact.roots import Interval

T = TypeVar("T")

_MOST_BITS = 2**24
_UNSTATED_DIGITS = 17


class Real(ABC):
    """A real number held so that it gives any number of proved digits.

    It is irrational, except for a p-value that would be a fraction of thousands of digits.

    It compares exactly with integers, fractions and floats. `float()` is the nearest double.
    """

    @abstractmethod
    def _enclose(self, bits: int) -> Interval:
        """Return bounds on the number that close in as `bits` grows."""

    def _scaled(self) -> tuple[Real, int]:
        """Return m and k such that the number is m times 10^k.

        k is 0, except for a positive number so far below the doubles that its bounds would be long.
        Then m is between 1/10 and 10.
        """
        return self, 0

    def _enclosures(self, bits: int = 64) -> Iterator[Interval]:
        for _ in range((_MOST_BITS // bits).bit_length() + 1):
            yield self._enclose(bits)
            bits *= 2
        raise InternalError(
            f"{_MOST_BITS} bits do not tell a {type(self).__name__} from a rational"
        )

    def _settle(self, monotone: Callable[[fmpq], T], bits: int = 64) -> T:
        """Return the value at this number of a step function, which both bounds must share."""
        answers = ((monotone(low), monotone(high)) for low, high in self._enclosures(bits))
        return next(first for first, second in answers if first == second)

    def digits(self, count: int) -> str:
        """Return the number correctly rounded to `count` significant digits."""
        (mantissa, shift), count = self._scaled(), _digit_count(count)
        return mantissa._settle(lambda x: decimal_text(x, count, shift), 4 * count + 16)

    def bounds(self, digits: int = 20) -> tuple[Fraction, Fraction]:
        """Return fractions below and above the number that agree to about `digits` digits."""
        scale = 10 ** _digit_count(digits)
        enclosures = self._enclosures(4 * digits + 16)
        low, high = next((a, b) for a, b in enclosures if (b - a) * scale <= min(abs(a), abs(b)))
        return from_flint(low), from_flint(high)

    def __float__(self) -> float:
        return 0.0 if self._scaled()[1] else self._settle(nearest_double)

    def __round__(self, places: int | None = None) -> Rational:
        shift = self._scaled()[1]
        vanishes = shift and shift + (places or 0) < -1
        units = 0 if vanishes else int(self._settle(lambda x: rounded(x, places or 0)))
        return units if places is None else from_flint(units / fmpq(10) ** places)

    def __floor__(self) -> int:
        nearest = int(self.__round__())
        return nearest - (self < nearest)

    def __ceil__(self) -> int:
        nearest = int(self.__round__())
        return nearest + (self > nearest)

    def __int__(self) -> int:
        return math.ceil(self) if self < 0 else math.floor(self)

    def _side(self, other: object) -> int | None:
        """Return the sign of self - other, or None if they cannot be compared."""
        if isinstance(other, Real):
            return 0 if self == other else self._apart(other)
        if isinstance(other, float):
            if not math.isfinite(other):
                return None if math.isnan(other) else -1 if other > 0 else 1
            other = Fraction(other)
        if not isinstance(other, numbers.Rational):
            return None
        point = fmpq(int(other.numerator), int(other.denominator))
        if (shift := self._scaled()[1]) and (point <= 0 or decade(point) > shift):
            return 1 if point <= 0 else -1
        return self._settle(lambda x: int(x > point) - int(x < point), 8)

    def _apart(self, other: Real) -> int:
        if (
            (shift := self._scaled()[1])
            and (others := other._scaled()[1])
            and abs(shift - others) > 1
        ):
            return 1 if shift > others else -1
        for bits in (64, 512, 4096):
            (a, b), (c, d) = self._enclose(bits), other._enclose(bits)
            if b < c or d < a:
                return 1 if d < a else -1
        raise ExactcanonError(
            f"{self} and {other} agree to 1,000 digits, so their order is not known"
        )

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> Any:
        side = self._side(other)
        return NotImplemented if side is None else relation(side, 0)

    def __lt__(self, other: object) -> bool:
        return self._compare(other, operator.lt)  # type: ignore[no-any-return]

    def __le__(self, other: object) -> bool:
        return self._compare(other, operator.le)  # type: ignore[no-any-return]

    def __gt__(self, other: object) -> bool:
        return self._compare(other, operator.gt)  # type: ignore[no-any-return]

    def __ge__(self, other: object) -> bool:
        return self._compare(other, operator.ge)  # type: ignore[no-any-return]

    def __str__(self) -> str:
        return self.digits(15)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        mantissa, shift = self._scaled()
        if not (places := re.search(r"\.([0-9]+)", spec)):  # Decimal shows all that it is given
            return format(decimal.Decimal(self.digits(_UNSTATED_DIGITS)), spec)

        def spelt(bound: fmpq) -> str:
            digits = int(places[1]) + max(decade(bound) + shift if bound else 0, 0) + 5
            return format(_for_rounding(bound, digits, shift), spec)

        return mantissa._settle(spelt)


def _for_rounding(value: fmpq, digits: int, shift: int) -> decimal.Decimal:
    """Cut value times 10^shift to some digits, in the way that does not change a later rounding."""
    context = decimal.Context(digits, decimal.ROUND_05UP, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return context.scaleb(context.divide(int(value.p), int(value.q)), shift)


Number = Rational | Real


def _digit_count(count: int) -> int:
    if not isinstance(count, int) or count < 1:
        raise InputError(f"the number of digits must be a whole number from 1, not {count!r}")
    return count


def enclose(value: Number, bits: int) -> Interval:
    return value._enclose(bits) if isinstance(value, Real) else (to_flint(value),) * 2


def bounds(value: Number, digits: int) -> tuple[Fraction, Fraction]:
    return value.bounds(digits) if isinstance(value, Real) else (Fraction(value),) * 2


def floor(value: Number, scale: Rational = 1) -> int:
    """Return the floor of value times a positive scale."""
    if isinstance(value, Real):
        factor = to_flint(scale)
        return value._settle(lambda x: int((x * factor).floor()))
    return math.floor(value * scale)


def approximate(value: Number) -> float:
    """Return the nearest double, which is infinite past their range."""
    return float(value) if isinstance(value, Real) else nearest_double(value)


def to_text(value: Number, digits: int | None = None) -> str:
    """Spell any of our numbers, correctly rounded if `digits` says to how many significant digits.

    Unlike `str`, this takes fractions of any length.

    Example:
        >>> to_text(Fraction(15, 17)), to_text(Fraction(15, 17), 25)
        ('15/17', '0.8823529411764705882352941')
    """
    if isinstance(value, Real):
        return str(value) if digits is None else value.digits(digits)
    if value == math.inf:
        return "inf"
    if digits is None:
        return fraction_text(value)
    return decimal_text(to_flint(value), _digit_count(digits))
