"""Roots of quadratics, spelled with a square root."""

import math
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from exactcanon.exact.rational import fraction_text


class Surd(NamedTuple):
    """The number (whole + times sqrt(radicand)) / denominator."""

    whole: int
    times: int
    radicand: int
    denominator: int

    @staticmethod
    def of(quadratic: fmpz_poly, index: int) -> "Surd":
        """Return the lesser root for index 0, and the greater for 1."""
        constant, linear, lead = map(int, quadratic.coeffs())
        times, radicand = 1, 1
        for base, power in fmpz(linear**2 - 4 * lead * constant).factor_smooth(16):
            times *= int(base) ** (power // 2)
            radicand *= int(base) ** (power % 2)
        common = math.gcd(linear, times, 2 * lead)
        sign = 1 if index else -1
        return Surd(-linear // common, sign * times // common, radicand, 2 * lead // common)

    def __str__(self) -> str:
        whole, times, radicand, denominator = self
        text = f"sqrt({fraction_text(radicand)})"
        if abs(times) != 1:
            text = f"{fraction_text(abs(times))}*{text}"
        if whole:
            text = f"{fraction_text(whole)} {'+' if times > 0 else '-'} {text}"
        elif times < 0:
            text = f"-{text}"
        if denominator == 1:
            return text
        return (f"({text})" if whole else text) + f"/{fraction_text(denominator)}"
