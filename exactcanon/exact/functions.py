"""Elementary functions of rational numbers, correctly rounded to doubles."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb

from exactcanon.exact.precision import working_precision
from exactcanon.exact.rational import to_flint

_FUNCTIONS: dict[str, Callable[..., arb]] = {
    "log": lambda x, base=None: x.log() if base is None else x.log() / base.log(),
    "log2": lambda x: x.log() / arb(2).log(),
    "log10": lambda x: x.log() / arb(10).log(),
    "log1p": arb.log1p,
    "exp": arb.exp,
    "sqrt": arb.sqrt,
    "^": lambda x, power: x**power,
    "sin": arb.sin,
    "cos": arb.cos,
    "tan": arb.tan,
    "asin": arb.asin,
    "acos": arb.acos,
    "atan": arb.atan,
    "asinh": arb.asinh,
    "logit": lambda x: (x / (1 - x)).log(),
}
NAMES = tuple(name for name in _FUNCTIONS if name != "^")
_MOST_BITS = 2**16


def nearest_value(name: str, arguments: Sequence[Fraction]) -> float | None:
    """Return the double nearest to a function's value, or None if there is no finite one.

    Example:
        >>> nearest_value("log10", [Fraction(1, 1000)]), nearest_value("log", [Fraction(0)])
        (-3.0, None)
    """
    bits = 128
    while True:
        with working_precision(bits):
            ball = _FUNCTIONS[name](*(arb(to_flint(x)) for x in arguments))
            low, high = float(ball.lower()), float(ball.upper())
        if low == high:
            return low if math.isfinite(low) else None
        if bits >= _MOST_BITS:  # undefined, or halfway between two doubles
            return _even(low, high) if math.nextafter(low, high) == high else None
        bits *= 8


def _even(low: float, high: float) -> float | None:
    return float((Fraction(low) + Fraction(high)) / 2) if math.isfinite(high - low) else None
