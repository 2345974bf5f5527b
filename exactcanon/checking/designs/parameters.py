"""The claims on a design that is known by its parameters alone."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from exactcanon.checking.claims import Claim, judge, judge_count, judge_efficiency
from exactcanon.checking.designs import schemes
from exactcanon.checking.designs.schemes import CLASS_CLAIMS, Class, Kind, class_claim
from exactcanon.checking.spectra import judge_efficiency_factors
from exactcanon.errors import InputError, quoted
from exactcanon.exact.algebraic import rational_root
from exactcanon.reading.design_tables import whole
from exactcanon.symmetry.parameters import PartiallyBalanced

_FROM_FACTORS = ("D", "E", "efficiency_factors")


class ImpossibleError(InputError):
    """The parameters belong to no scheme of the kind named."""


def parameter_claims(row: Mapping[str, str]) -> Iterator[Claim]:
    """Say whether the necessary conditions hold, then judge what follows from the parameters."""
    try:
        kind, design, used = _design(row)
    except ImpossibleError as error:
        yield Claim("parameters", f"v = {row['v']}", "wrong", note=str(error))
        return
    stated = ", ".join(f"{name} = {row[name]}" for name in used)
    if design.broken:
        yield Claim("parameters", stated, "wrong", note="; ".join(design.broken))
    else:
        note = "they meet the necessary conditions, which do not prove that a design exists"
        yield Claim("parameters", stated, "exact", note=note)
    if kind.name != kind.family and not design.broken:
        right = ", ".join(design.names)
        yield Claim(
            "scheme", row["scheme"], "exact" if kind.name in design.names else "wrong", right
        )
    for name in row:
        if name not in used and (claim := _claim(design, name, row[name])):
            yield claim


def _design(row: Mapping[str, str]) -> tuple[Kind, PartiallyBalanced, list[str]]:
    """Return the design that a row's parameters fix, and the columns that it took."""
    used: list[str] = []

    def take(name: str) -> int:
        if (value := whole(row, name)) is None:
            raise InputError(f"with no plan, the row needs a whole number for {name}")
        used.append(name)
        return value

    kind = Kind(schemes.GROUP_DIVISIBLE if "m" in row else schemes.BALANCED)
    if "scheme" in row:
        kind = Kind.read(row["scheme"]) or Kind(row["scheme"])
    elif "m" not in row and "lambda1" in row:
        raise InputError("with no plan, the row needs its scheme")
    if kind.family == schemes.BALANCED:
        v, k = take("v"), take("k")
        t = whole(row, "t") or 2
        if t != 2:
            raise InputError(f"with no plan, only t = 2 is checked, not t = {t}")
        r = take("r") if "r" in row and "lambda" not in row else None
        pairs = Fraction(r * (k - 1), v - 1) if r and v > 1 else Fraction(take("lambda"))
        if pairs.denominator > 1:
            raise InputError(f"it has no plan and is not balanced: r(k - 1)/(v - 1) is {pairs}")
        return kind, PartiallyBalanced.balanced(v, k=k, concurrence=int(pairs)), used
    shared = {name: take(name) for name in ("k", "lambda1", "lambda2")}
    shared |= {"r": take("r")} if "r" in row else {}
    if kind.family == schemes.GROUP_DIVISIBLE:
        given = "m" if "m" in row else "group_size"
        other = "group_size" if given == "m" else "m"
        sizes = {given: take(given)}
        sizes[other] = take(other) if other in row else _quotient(take("v"), sizes[given], given)
        design = PartiallyBalanced.group_divisible(sizes["m"], sizes["group_size"], **shared)
    elif kind.family == schemes.TRIANGULAR:
        n = take("symbols") if "symbols" in row else _symbols(take("v"))
        design = PartiallyBalanced.triangular(n, **shared)
    elif kind.family == schemes.LATIN:
        side = _side(take("v"))
        lines = kind.constraints or (
            _quotient(take("n1"), side - 1, "side - 1") if "n1" in row else 0
        )
        if not lines:
            raise InputError("with no plan, a Latin square scheme needs n1, or a name such as L2")
        design = PartiallyBalanced.latin_square(side, lines, **shared)
    else:
        raise InputError(f"the scheme {quoted(row['scheme'])} cannot be checked without a plan")
    return kind, design, used


def _quotient(count: int, divisor: int, name: str) -> int:
    if not divisor or count % divisor:
        raise ImpossibleError(f"{count} is not a multiple of {name} = {divisor}")
    return count // divisor


def _symbols(v: int) -> int:
    n = math.isqrt(2 * v) + 1
    if n * (n - 1) != 2 * v:
        raise ImpossibleError(f"a triangular scheme has v = n(n - 1)/2, which {v} is not")
    return n


def _side(v: int) -> int:
    if (side := math.isqrt(v)) ** 2 != v:
        raise ImpossibleError(f"a Latin square scheme has v = n^2, which {v} is not")
    return side


def _claim(design: PartiallyBalanced, name: str, printed: str) -> Claim | None:
    if name in ("v", "b", "r", "n"):
        value = design.v * design.r if name == "n" else getattr(design, name)
        return judge_count(name, printed, value)
    if name in CLASS_CLAIMS:
        classes = [
            Class(design.n1, design.lambda1, design.e1),
            Class(design.n2, design.lambda2, design.e2),
        ]
        return class_claim(name, printed, classes)
    if name in ("id", "scheme", "t"):
        return None
    if design.broken or design.a is None or design.e1 is None or design.e2 is None:
        return Claim(name, printed, "unchecked", note="there is no such design")
    least = min(design.e1, design.e2)
    if name in ("A", "MV"):
        others = [("E1", design.e1), ("E2", design.e2)] if design.n2 else []
        return judge_efficiency(name, printed, design.a if name == "A" else least, others)
    if name in ("mean_variance", "max_variance"):
        efficiency = design.a if name == "mean_variance" else least
        return judge(name, printed, 2 / (design.r * efficiency) if efficiency else math.inf)
    if name not in _FROM_FACTORS:
        return Claim(name, printed, "unchecked", note="it needs the plan")
    factors = design.efficiency_factors
    if name == "efficiency_factors":
        return judge_efficiency_factors(name, printed, factors)
    value = factors.min() if name == "E" else rational_root(factors.product(), factors.size)
    return judge_efficiency(name, printed, value, [("A", design.a)])
