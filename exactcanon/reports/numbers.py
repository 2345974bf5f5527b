"""Spelling the numbers and spectra in a table's cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.real import to_text
from exactcanon.exact.spectrum import Eigenvalue, Spectrum

_SHORT = 10**6  # a fraction with smaller parts reads as well as a decimal
_ONE = re.compile(r"1(\.0*)?")
_LONG = 40
_LISTED = 4


@dataclass(frozen=True)
class Spelling:
    """How the user wants numbers: `decimals` and `exact` override a column's own style."""

    digits: int
    decimals: bool = False
    exact: bool = False

    def column(self, values: Sequence[Any], style: str) -> list[str]:
        if style != "distinct":
            return [self.cell(value, style) for value in values]
        numbers = [x for x in values if isinstance(x, Fraction | Algebraic)]
        spelt = dict(zip(numbers, self.distinct(numbers, not self.decimals)))
        return [spelt.get(value) or self.cell(value, style) for value in values]

    def cell(self, value: Any, style: str) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, Spectrum):
            return self._spectrum(value)
        if isinstance(value, float):
            return f"{value:.{self.digits}g}"
        if style == "exact" and not (isinstance(value, int) or self.exact):
            text = self._exact(value) if getattr(value, "degree", 2) == 2 else ""
            return text if len(text) <= _LONG and isinstance(value, Fraction | Algebraic) else ""
        if isinstance(value, int) or style == "whole" or self.exact:
            return self._exact(value, style == "exact")
        if (style == "auto" and not self.decimals) or value in (0, 1):
            return self.distinct([value])[0]
        return to_text(value, self.digits)

    def _short(self, value: Any) -> str | None:
        if isinstance(value, Algebraic) and value.degree == 2:
            return text if len(text := str(value)) <= 16 else None
        small = (
            isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < _SHORT
        )
        return to_text(value) if small else None

    def _exact(self, value: Any, polynomial: bool = False) -> str:
        if isinstance(value, Algebraic) and (value.degree == 2 or polynomial):
            return str(value) if value.degree == 2 else value.describe(self.digits)
        return to_text(value, None if isinstance(value, int | Fraction) else self.digits)

    def distinct(self, values: list[Eigenvalue], fractions: bool = True) -> list[str]:
        """Spell distinct values, with more digits if it takes more to tell them apart or from 1."""
        texts = [
            (
                to_text(x)
                if self.exact and isinstance(x, Fraction)
                else self._short(x)
                if fractions
                else None
            )
            for x in values
        ]
        digits = self.digits
        clashing = [i for i, text in enumerate(texts) if text is None]
        while clashing:
            for i in clashing:
                texts[i] = to_text(values[i], digits)
            counts = Counter(texts)
            clashing, digits = (
                [
                    i
                    for i in clashing
                    if counts[texts[i]] > 1 or (values[i] != 1 and _ONE.fullmatch(str(texts[i])))
                ],
                digits + 1,
            )
        return list(map(str, texts))

    def _spectrum(self, spectrum: Spectrum) -> str:
        """List a few values; of many, only those whose multiplicity stands out."""
        if len(spectrum) <= _LISTED or self.exact:
            texts = self.distinct(list(spectrum))
            return ", ".join(f"{text} (x{n})" for text, n in zip(texts, spectrum.values()))
        # Only the roots that are compared are located, and most are never compared.
        counts = {x: factor.multiplicity for factor in spectrum.factors for x in factor.roots}
        usual = Counter(sorted(counts.values())).most_common(1)[0][0]
        notable = sorted(x for x in counts if counts[x] > usual or x in (0, 1))
        notable = sorted(
            sorted(notable, key=lambda x: (x not in (0, 1), -counts[x]))[: _LISTED - 1]
        )
        rest = {x: n for x, n in counts.items() if x not in notable}
        kept = [[x for x in factor.roots if x in rest] for factor in spectrum.factors]
        low, high = self.distinct([min(r[0] for r in kept if r), max(r[-1] for r in kept if r)])
        least, most = min(rest.values()), max(rest.values())
        each = f"x{most} each" if least == most else f"x{least} to x{most}"
        parts = [f"{text} (x{counts[x]})" for text, x in zip(self.distinct(notable), notable)]
        many = f"{len(rest)} values from {low} to {high} ({each})"
        zero = int(0 in notable)
        return ", ".join([*parts[:zero], many, *parts[zero:]])
