"""Exact numbers, spectra and labels in JSON."""

import json
import math
from fractions import Fraction
from typing import Any

from exactcanon.blocks.variances import Extended
from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.rational import fraction_text, rational
from exactcanon.exact.real import Real, approximate
from exactcanon.exact.spectrum import Spectrum, of_factors

Document = dict[str, Any]

FORMAT = 1
_DIGITS = 20


def dumps(document: Document) -> str:
    return json.dumps({"format": FORMAT} | document, indent=1, allow_nan=False) + "\n"


def fraction(value: Fraction | int | float | None) -> str | None:
    """Spell a rational; None stands for what is infinite or does not exist."""
    return None if value is None or isinstance(value, float) else fraction_text(value)


def number(value: Extended | None) -> Document | None:
    if value is None or isinstance(value, float):
        return None
    nearest = approximate(value)
    result: Document = {"approx": nearest if math.isfinite(nearest) else None}
    if isinstance(value, Algebraic):
        return result | {
            "polynomial": list(map(fraction_text, value.polynomial)),
            "root": value.root,
        }
    if isinstance(value, Real):
        return result | {"decimal": value.digits(_DIGITS)}
    return result | {"rational": fraction_text(value)}


def spectrum(values: Spectrum) -> list[Document]:
    return [
        {
            "polynomial": list(map(fraction_text, factor.polynomial)),
            "multiplicity": factor.multiplicity,
            "roots": list(map(approximate, factor.roots)),
        }
        for factor in values.factors
    ]


def load_spectrum(entries: list[Document]) -> Spectrum:
    factors = [(list(map(rational, e["polynomial"])), e["multiplicity"]) for e in entries]
    return of_factors(factors, sorted(x for e in entries for x in e["roots"]))


def label(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(label, value))
    return value if type(value) is int else str(value)


def matrix(values: Matrix) -> list[list[str]]:
    return [list(map(fraction_text, row)) for row in values]
