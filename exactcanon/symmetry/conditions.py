"""Necessary conditions on the parameters of a design with one or two associate classes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exactcanon.exact.norms import is_norm
from exactcanon.exact.real import to_text
from exactcanon.symmetry.figures import Figures, Value, over, symbolic


@dataclass(frozen=True)
class Condition:
    """A quantity, and what it must be, such as `0`, `whole`, `at least 0` or `a square`.

    Attributes:
        holds: None for a formula of which SymPy cannot tell.
    """

    quantity: str
    value: Value
    must_be: str
    holds: bool | None

    def _failure(self) -> str:
        text = str(self.value) if symbolic(self.value) else to_text(self.value)
        fault = "negative" if self.must_be == "at least 0" else f"not {self.must_be}"
        return f"{self.quantity} is {text}, which is {fault}"


def _zero(quantity: str, value: Value) -> Condition:
    value = value.factor() if symbolic(value) else value
    return Condition(quantity, value, "0", value.is_zero if symbolic(value) else value == 0)


def _whole(quantity: str, value: Value) -> Condition:
    holds = value.is_integer if symbolic(value) else _is_whole(value)
    return Condition(quantity, value, "whole", holds)


def _is_whole(value: Value) -> bool:
    return isinstance(value, int | Fraction) and value.denominator == 1


def _not_negative(quantity: str, value: Value) -> Condition:
    value = value.factor() if symbolic(value) else value
    holds = value.is_nonnegative if symbolic(value) else value >= 0
    return Condition(quantity, value, "at least 0", holds)


def necessary_conditions(d: Figures) -> Iterator[Condition]:
    found = list(_counting(d))
    if d.family == "strongly regular":
        found += _strongly_regular(d)
    yield from found
    if not symbolic(d.v) and all(c.holds for c in found) and d.b == d.v:
        yield from _symmetric(d)


def _counting(d: Figures) -> Iterator[Condition]:
    balanced = d.family == "balanced"
    concurrences = (
        {"lambda": d.lambda1} if balanced else {"lambda1": d.lambda1, "lambda2": d.lambda2}
    )
    pairs = "(v - 1) lambda" if balanced else "n1 lambda1 - n2 lambda2"
    yield _zero(f"r(k - 1) - {pairs}", d.r * (d.k - 1) - d.n1 * d.lambda1 - d.n2 * d.lambda2)
    yield _whole("r", d.r)
    yield _whole("b = vr/k", d.b)
    yield _not_negative("v - k", d.v - d.k)
    for name, concurrence in concurrences.items():
        yield _not_negative(f"r - {name}", d.r - concurrence)
        yield _not_negative(f"b - 2r + {name}", d.b - 2 * d.r + concurrence)
    for name, (factor, _) in zip(_EIGENVALUES.get(d.family, _GENERAL), d.strata):
        yield _not_negative(f"the eigenvalue {name} of N N'", d.r * d.k * (1 - factor))
    # A formula's eigenvalue may vanish for some values, and then the rank is less.
    certain = [count for factor, count in d.strata if _is_nonzero(1 - factor)]
    yield _not_negative("b - rank N N'", d.b - 1 - sum(certain))
    if d.family == "group divisible":
        (between, _), (within, _) = d.strata
        if within == 1:  # a block is made of whole groups
            yield _whole("k/group_size of a singular design", over(d.k, d.n1 + 1))
        if between == 1:  # a block meets all the groups equally
            yield _whole("k/m of a semi-regular design", over(d.k * (d.n1 + 1), d.v))


_GENERAL = ("on the first stratum", "on the second stratum")
_EIGENVALUES = {
    "balanced": (),
    "group divisible": ("r + n1 lambda1 - group_size lambda2", "r - lambda1"),
    "triangular": ("r + (n - 4) lambda1 - (n - 3) lambda2", "r - 2 lambda1 + lambda2"),
}


def _is_nonzero(value: Value) -> bool:
    return bool(value.factor().is_nonzero if symbolic(value) else value != 0)


def _strongly_regular(d: Figures) -> Iterator[Condition]:
    yield _zero("n1(n1 - p1 - 1) - n2 p2", d.n1 * (d.n1 - d.p1 - 1) - d.n2 * d.p2)
    yield _not_negative("n2 - n1 + p1 + 1", d.n2 - d.n1 + d.p1 + 1)
    yield _not_negative("n2 - n1 + p2 - 1", d.n2 - d.n1 + d.p2 - 1)
    yield _whole("the multiplicity of the first stratum", d.strata[0][1])
    if not symbolic(d.v) and (d.v, d.n1, d.p1) == (4 * d.p2 + 1, 2 * d.p2, d.p2 - 1):
        yield Condition("v of a conference graph", d.v, "a sum of two squares", is_norm(-1, d.v))
    primitive = _is_nonzero(d.p2) and _is_nonzero(d.n1 - d.p2)
    ends = zip(("first", "second"), d.strata, (d._high, d._low), (d._low, d._high))
    for name, (_, count), x, y in ends:
        krein = (d.n1 + x) * (y + 1) ** 2 - (x + 1) * (d.n1 + x + 2 * x * y)
        yield _not_negative(f"Krein's expression for the {name} stratum", krein)
        if primitive:
            room = count * (count + 3) - 2 * d.v
            yield _not_negative(f"f(f + 3) - 2v for the {name} multiplicity f", room)


def _symmetric(d: Figures) -> Iterator[Condition]:
    """With b = v the determinant of N N' is a square, and Bruck, Ryser and Chowla say more."""
    eigenvalues = [(d.r * d.k * (1 - factor), count) for factor, count in d.strata]
    if any(value == 0 for value, _ in eigenvalues):
        return
    odd = int(math.prod(value for value, count in eigenvalues if count % 2))
    quantity = "with b = v, the product of the eigenvalues of N N' of odd multiplicity on contrasts"
    yield Condition(quantity, odd, "a square", math.isqrt(odd) ** 2 == odd)
    if d.family == "balanced" and d.v % 2:
        order, signed = d.k - d.lambda1, (-1) ** (d.v // 2) * d.lambda1
        quantity = "with b = v odd, (-1)^((v - 1)/2) lambda"
        norm = f"x^2 - {order} y^2 for rational x and y (Bruck-Ryser-Chowla)"
        yield Condition(quantity, signed, norm, is_norm(signed, order))
