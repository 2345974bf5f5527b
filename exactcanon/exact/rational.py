"""Rational numbers at the edge of FLINT: reading, converting and spelling them."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq, fmpz

from exactcanon import limits
from exactcanon.errors import InputError, quoted

Rational = int | Fraction

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_FRACTION = re.compile(r"([+-]?[0-9]+) */ *([0-9]+)")
_SHORT = 600  # Python refuses to convert long integers to or from text; FLINT does not.


def to_flint(value: Rational) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


@numbers.Rational.register
class _Reduced(NamedTuple):
    """Lowest terms, which `Fraction` takes without the gcd that is slow for long numbers."""

    numerator: int
    denominator: int


def from_flint(value: fmpq) -> Fraction:
    above, below = int(value.p), int(value.q)
    if below.bit_length() < _SHORT:
        return Fraction(above, below)
    return Fraction(cast(numbers.Rational, _Reduced(above, below)))


def _integer(digits: str) -> int:
    return int(digits) if len(digits) < _SHORT else int(fmpz(digits.lstrip("+")))


def decimal_parts(text: str) -> tuple[int, int] | None:
    """Return (m, e) where `text` is m times 10^e, keeping trailing zeros; None if it is not.

    >>> decimal_parts("0.750"), decimal_parts("-2e3"), decimal_parts("3/4")
    ((750, -3), (-2, 3), None)
    """
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, places, power = match.groups("")
    exponent = _integer(power) if power else 0
    if exponent:
        limits.check("EXPONENT", abs(exponent), f"the exponent of {quoted(text)}")
    return _integer(sign + whole + places), exponent - len(places)


def ratio(value: object) -> tuple[int, int] | None:
    """Return a numerator and a positive denominator, or None for what is not a number.

    Text is a decimal or a fraction. A float means its shortest decimal.
    """
    if isinstance(value, str):
        whole, _, places = value.partition(".")
        plain = (places.isdigit() or not places) and whole.removeprefix("-").isdigit()
        if plain and value.isascii() and len(value) < _SHORT:  # most of any data file
            return int(whole + places), 10 ** len(places)
        text = value.strip().replace("\N{MINUS SIGN}", "-")
        if parts := decimal_parts(text):
            digits, exponent = parts
            return (digits * 10**exponent, 1) if exponent >= 0 else (digits, 10**-exponent)
        match = _FRACTION.fullmatch(text)
        if match and (denominator := _integer(match[2])):
            return _integer(match[1]), denominator
        return None
    if isinstance(value, float | np.floating | Decimal):
        return ratio(str(value))
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, fmpq | fmpz):
        return int(value.numerator), int(value.denominator)
    return (int(value), 1) if isinstance(value, np.bool_) else None


def rational(value: object) -> Fraction:
    """Return `value` exactly, never through a double.

    >>> rational("1e-3"), rational("15/17"), rational(0.1)
    (Fraction(1, 1000), Fraction(15, 17), Fraction(1, 10))
    """
    if parts := ratio(value):
        return Fraction(*parts)
    raise InputError(f"{quoted(value)} is not a number; write a decimal or a fraction such as 3/4")


def fraction_text(value: Rational) -> str:
    """Spell an integer or fraction of any length."""
    short = max(value.numerator.bit_length(), value.denominator.bit_length()) < _SHORT
    return str(value if short else to_flint(value))


def decade(value: fmpq) -> int:
    """Return e with 10^e <= |value| < 10^(e+1), for a value that is not zero."""
    bits = int(value.p.bit_length() - value.q.bit_length())
    exponent = math.floor((bits - 1) * math.log10(2)) - 1
    above, below = _shifted(abs(value), -exponent)
    return exponent + len(str(above // below)) - 1


def _shifted(value: fmpq, places: int) -> tuple[fmpz, fmpz]:
    """Return value times 10^places as two integers: to reduce it would take a long gcd."""
    power = fmpz(10) ** abs(places)
    return (value.p * power, value.q) if places >= 0 else (value.p, value.q * power)


def rounded(value: fmpq, places: int) -> fmpz:
    """Return the integer nearest to value times 10^places, a half going to the even one."""
    above, below = _shifted(value, places)
    quotient, remainder = divmod(above, below)
    return quotient + int(2 * remainder + quotient % 2 > below)


def decimal_text(value: fmpq, digits: int, shift: int = 0) -> str:
    """Round value times 10^shift to `digits` significant digits, a half going to the even digit.

    >>> [decimal_text(fmpq(15, 17), 3, shift) for shift in (-6, 0, 4)]
    ['8.82e-07', '0.882', '8.82e+03']
    """
    if not value:
        return "0"
    exponent = decade(value)
    shown, exponent = str(rounded(abs(value), digits - 1 - exponent)), exponent + shift
    if len(shown) > digits:
        shown, exponent = shown[:-1], exponent + 1
    sign = "-" if value < 0 else ""
    if -5 <= exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{shown}"
    if 0 <= exponent < digits:
        return f"{sign}{shown[: exponent + 1]}.{shown[exponent + 1 :]}".rstrip(".")
    return f"{sign}{shown[0]}.{shown[1:]}".rstrip(".") + f"e{exponent:+03d}"


def nearest_double(value: fmpq | Rational) -> float:
    """Round correctly, as Python's division of integers does; infinite past the range."""
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
