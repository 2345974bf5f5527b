"""Printed numbers: what they say, and how precisely."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from exactcanon.errors import InputError, quoted
from exactcanon.exact.algebraic import Algebraic, rational_root
from exactcanon.exact.rational import decade, decimal_parts, fraction_text, rational, to_flint
from exactcanon.exact.real import Real, floor, to_text
from exactcanon.information.variances import Extended
from exactcanon.reading.printouts.words import MARK

Status = Literal["exact", "rounded", "truncated", "wrong", "unreadable", "unchecked"]

_RATIO = r"[0-9]+(?:/[0-9]+)?"
_ROOT = r"sqrt\([0-9]{1,40}\)"
_SUM = rf"(?:-?{_RATIO} ?[-+±] ?|-)?(?:[0-9]+\*?)?{_ROOT}(?:/[0-9]+)?(?: ?[-+] ?{_RATIO})?"
SURD = rf"(?:\({_SUM}\)/[0-9]+|{_SUM})"
_TERM = re.compile(rf"([-+]?)(?:({_RATIO})\*?)?(?:sqrt\(([0-9]+)\)(?:/([0-9]+))?)?")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_FOOTNOTE = re.compile(rf"(?<=[0-9%])\s*(?:{MARK}|\s\.)$")
_NUMBERED_FOOTNOTE = re.compile(r"([.,][0-9]+%?)\^[1-9]$")  # after a whole number it is a power
_MIXED = re.compile(r"([0-9]{1,9}) (?:\+ )?([0-9]+/[0-9]+)")
_RELATIONS = {"<=": "≤", ">=": "≥", "<": "<", ">": ">", "≤": "≤", "≥": "≥"}


def plain(text: str) -> str:
    """Spell typeset mathematics as one would type it: 10⁻⁵, ¾, √5, 0·75."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " + ", text)
    text = unicodedata.normalize("NFKC", text)
    for typeset, typed in zip("\N{MINUS SIGN}\N{EN DASH}\N{FRACTION SLASH}·", "--/."):
        text = text.replace(typeset, typed)
    text = re.sub(r"√ ?(?:\(([0-9]+)\)|([0-9]+))", r"sqrt(\1\2)", text)
    return re.sub(r"\s*[x×*]\s*10\^[{(]?([-+]?[0-9]+)[})]?", r"e\1", text)


@dataclass(frozen=True)
class Figure:
    """A printed number: its value and the unit of its last place, which is 0 if it claims to be
    exact. A `relation` makes it a bound, as in <.0001.
    """

    value: Fraction | Algebraic | float  # a float is infinite
    unit: Fraction = Fraction()
    percent: bool = False
    relation: str = ""

    @staticmethod
    def read(text: str, exact_integers: bool = False) -> "Figure":
        """Return the first of the `readings`."""
        return Figure.readings(text, exact_integers)[0]

    @staticmethod
    def readings(text: str, exact_integers: bool = False) -> list["Figure"]:
        """Read a decimal, fraction, percentage or surd. 1,234 can be read in two ways.

        Args:
            exact_integers: 1 does not cover 0.6.
        """
        unmarked = _NUMBERED_FOOTNOTE.sub(r"\1", _FOOTNOTE.sub("", plain(text).strip()))
        if mixed := _MIXED.fullmatch(unmarked):
            return [Figure(int(mixed[1]) + rational(mixed[2]))]
        bare = re.sub(r"\s", "", unmarked.lstrip("~≈="))
        sign = next((sign for sign in _RELATIONS if bare.startswith(sign)), "")
        percent = bare.endswith("%")
        bare = bare.removeprefix(sign).removesuffix("%")
        if infinite := re.fullmatch("(?i)([-+]?)(?:inf|infinity|∞)", bare):
            return [Figure(-math.inf if infinite[1] == "-" else math.inf)]
        if re.fullmatch(SURD, bare) and not (sign or percent or "±" in bare):
            return [Figure(_surd(bare))]
        spellings = [bare.replace(",", "")] if _GROUPED.fullmatch(bare) else []
        scale = Fraction(1, 100 if percent else 1)
        found = []
        for spelt in [*spellings, bare.replace(",", ".")]:
            parts = decimal_parts(spelt)
            if parts is None and not re.fullmatch(rf"[-+]?{_RATIO}", spelt):
                continue
            whole = exact_integers and not percent and spelt.lstrip("+-").isdigit()
            unit = Fraction() if whole or parts is None else Fraction(10) ** parts[1] * scale
            found.append(Figure(rational(spelt) * scale, unit, percent, _RELATIONS.get(sign, "")))
        if not found:
            raise InputError(f"{quoted(text)} is not a decimal, a fraction, a percentage or a surd")
        return found

    def at_precision(self, digits: int) -> "Figure":
        """Return the figure as one with so many significant digits, however many it shows."""
        if not isinstance(self.value, Fraction) or not self.value:
            return self
        return replace(self, unit=Fraction(10) ** (decade(to_flint(self.value)) - digits + 1))

    def status(self, value: Any) -> Status:
        if self.relation:
            return "rounded" if self._bounds(value) else "wrong"
        if value == self.value:
            return "exact"
        if not self.unit or isinstance(value, float):
            return "wrong"
        if self.value - self.unit / 2 <= value <= self.value + self.unit / 2:
            return "rounded"
        beyond = value > self.value >= 0 or value < self.value <= 0
        near = self.value - self.unit < value < self.value + self.unit
        return "truncated" if beyond and near else "wrong"

    def fits(self, value: Any) -> bool:
        """Tell whether the figure is `value`, exactly or correctly rounded."""
        return value is not None and self.status(value) in ("exact", "rounded")

    def _bounds(self, value: Any) -> bool:
        if self.relation in ">≥":
            return bool(value > self.value or (self.relation == "≥" and value == self.value))
        # R's <2e-16 is its limit of 2.2e-16, rounded.
        slack = self.unit / 2 if self.value < Fraction(1, 10**15) else 0
        return bool(value < self.value + slack or (self.relation == "≤" and value == self.value))

    def spell(self, value: Extended) -> str:
        """Return `value` as it should have been printed."""
        if isinstance(value, float):
            return "inf" if value > 0 else "-inf"
        if self.relation or not self.unit:
            surd = isinstance(value, Algebraic) and value.degree == 2 and len(str(value)) < 40
            short = not isinstance(value, Real) and value.denominator < 10**12 and not self.relation
            exact = short or (surd and isinstance(self.value, Algebraic))
            return to_text(value, None if exact else 7)
        units = (floor(value, 2 / self.unit) + 1) // 2
        if not units and value != 0 and self.unit < Fraction(1, 10**6):
            return to_text(value, 4)
        places = -decade(to_flint(self.unit * (100 if self.percent else 1)))
        digits = fraction_text(abs(units))
        if places <= 0 or places > len(digits) + 8:
            text = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{len(digits) - 1 - places}"
            text = text if places else digits
        else:
            digits = digits.zfill(places + 1)
            text = f"{digits[:-places]}.{digits[-places:]}"
        return "-" * (units < 0) + text + "%" * self.percent


def _surd(text: str) -> Fraction | Algebraic:
    """Add up a text that matches SURD."""
    over = re.fullmatch(r"\((.*)\)/([0-9]+)", text)
    total: Fraction | Algebraic = Fraction()
    for sign, times, radicand, below in _TERM.findall(over[1] if over else text):
        if times or radicand:
            root = rational_root(Fraction(radicand), 2) if radicand else 1
            total += rational(sign + (times or "1")) * rational(f"1/{below or 1}") * root
    return total * rational(f"1/{over[2]}") if over else total
