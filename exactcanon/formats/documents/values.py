"""Exact numbers, spectra and labels in JSON."""

import json
import math
from fractions import Fraction
from typing import Any, NotRequired, TypedDict

from exactcanon.exact.algebraic import Algebraic
from exactcanon.exact.matrix import Matrix
from exactcanon.exact.rational import fraction_text, rational
from exactcanon.exact.real import Real, approximate
from exactcanon.exact.rounded import Rounded
from exactcanon.exact.spectrum import Eigenvalue, Spectrum, of_factors
from exactcanon.information.variances import Extended

Document = dict[str, Any]

FORMAT = 1
_DIGITS = 20

compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class StoredFactor(TypedDict):
    polynomial: list[str]
    multiplicity: int
    roots: list[float]


class StoredNumber(TypedDict):
    approx: float
    rational: NotRequired[str]
    polynomial: NotRequired[list[str]]
    root: NotRequired[int]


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
    return _factors(Rounded.of(values))


def _factors(values: Rounded) -> list[Document]:
    return [
        {"polynomial": f.monic_text(), "multiplicity": f.multiplicity, "roots": f.roots}
        for f in values.factors
    ]


def _extreme(values: Rounded, factors: list[Document], greatest: bool) -> Document:
    """Return the least or greatest value as `number` would, from what `_factors` wrote."""
    index = values.extreme(greatest)
    coefficients, _, roots = values.factors[index]
    if len(roots) == 1:
        return {
            "approx": roots[0],
            "rational": fraction(Fraction(-coefficients[0], coefficients[1])),
        }
    root = len(roots) - 1 if greatest else 0
    return {"approx": roots[root], "polynomial": factors[index]["polynomial"], "root": root}


def efficiency_figures(efficiency_factors: Spectrum | Rounded) -> Document:
    """Return a design's efficiency factors with A, D and E, for reports and surveys alike."""
    values = _rounded(efficiency_factors)
    factors = _factors(values)
    return {
        "efficiency_factors": factors,
        "a": fraction(values.harmonic_mean()),
        "d_powered": fraction(values.product()),
        "e": _extreme(values, factors, greatest=False),
    }


def variance_figures(finite: Spectrum | Rounded, connected: bool) -> Document:
    """Return canonical variances with the criteria by which a survey ranks them."""
    values = _rounded(finite)
    factors = _factors(values)
    return {
        "canonical_variances": factors,
        "variance_product": fraction(values.product()) if connected else None,
        "phi_1": fraction(values.mean()) if connected else None,
        "e_1": _extreme(values, factors, greatest=True) if connected else None,
    }


def _rounded(values: Spectrum | Rounded) -> Rounded:
    return values if isinstance(values, Rounded) else Rounded.of(values)


def load_spectrum(entries: list[StoredFactor]) -> Spectrum:
    factors = [(list(map(rational, e["polynomial"])), e["multiplicity"]) for e in entries]
    return of_factors(factors, sorted(x for e in entries for x in e["roots"]))


def load_number(entry: StoredNumber) -> Eigenvalue:
    if "rational" in entry:
        return rational(entry["rational"])
    polynomial = list(map(rational, entry["polynomial"]))
    return of_factors([(polynomial, 1)], [entry["approx"]]).factors[0].roots[entry["root"]]


def label(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(label, value))
    return value if type(value) is int else str(value)


def matrix(values: Matrix) -> list[list[str]]:
    return [list(map(fraction_text, row)) for row in values]
