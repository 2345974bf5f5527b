"""The claims on a partially balanced design whose plan is known."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import Claim, fails, judge_count, judge_efficiency, remarked
from exactcanon.checking.designs.figures import concurrences
from exactcanon.checking.headings import key, vocabulary
from exactcanon.errors import quoted
from exactcanon.symmetry.scheme import Scheme, scheme_of

GROUP_DIVISIBLE, TRIANGULAR, LATIN, BALANCED = (
    "group divisible",
    "triangular",
    "Latin square",
    "balanced",
)
CLASS_CLAIMS = ("n1", "n2", "lambda1", "lambda2", "E1", "E2")
SCHEME_CLAIMS = ("scheme", "m", "group_size", *CLASS_CLAIMS)
_SCHEMES = vocabulary(
    {
        GROUP_DIVISIBLE: "GD GDD",
        f"singular {GROUP_DIVISIBLE}": "singular S SGD singular_GD",
        f"semi-regular {GROUP_DIVISIBLE}": "semi-regular SR SRGD semi-regular_GD",
        f"regular {GROUP_DIVISIBLE}": "regular R RGD regular_GD",
        TRIANGULAR: "T",
        LATIN: "LS L Latin Latin_square_type",
        BALANCED: "BIB BIBD",
        "cyclic": "C",
    }
)


@dataclass(frozen=True)
class Kind:
    """A scheme as a table names it. `constraints` is the i of a Latin square scheme L_i."""

    name: str
    constraints: int | None = None

    @property
    def family(self) -> str:
        return GROUP_DIVISIBLE if self.name.endswith(GROUP_DIVISIBLE) else self.name

    @staticmethod
    def read(text: str) -> "Kind | None":
        if latin := re.fullmatch(r"(?:latinsquare(?:type)?)?l([2-9])", key(text)):
            return Kind(LATIN, int(latin[1]))
        return Kind(_SCHEMES[key(text)]) if key(text) in _SCHEMES else None


@dataclass(frozen=True)
class Class:
    """A class of associates. Its efficiency is None where that differs from pair to pair."""

    size: int | Fraction
    concurrence: int | Fraction
    efficiency: Fraction | None


def class_claim(name: str, printed: str, classes: Sequence[Class]) -> Claim:
    """Judge one of CLASS_CLAIMS, given the first and the second associates."""
    own, other = classes if name.endswith("1") else classes[::-1]
    rival = name[:-1] + ("2" if name.endswith("1") else "1")
    if not name.startswith("E"):
        field = "size" if name.startswith("n") else "concurrence"
        claim = judge_count(name, printed, getattr(own, field))
        swapped = fails(claim) and not fails(judge_count(name, printed, getattr(other, field)))
        return remarked(claim, f"this is {rival}" if swapped else None)
    if own.efficiency is None:
        return Claim(name, printed, "unchecked", note="these pairs have no one variance")
    return judge_efficiency(name, printed, own.efficiency, [(rival, other.efficiency)])


def scheme_claims(design: BlockDesign, row: Mapping[str, str]) -> Iterator[Claim]:
    """Judge whichever of SCHEME_CLAIMS the row makes."""
    scheme = scheme_of(design)
    kind = Kind.read(row.get("scheme", ""))
    # A balanced design is partially balanced on every scheme, so it shows none.
    balanced = scheme is not None and len(scheme.associates) == 1
    if "scheme" in row:
        yield _name_claim(row["scheme"], kind, scheme, balanced)
    for name in filter(row.get, ("m", "group_size")):
        groups = scheme.groups if scheme else None
        if balanced or (kind and kind.family != GROUP_DIVISIBLE):
            yield Claim(name, row[name], "unchecked", note="the plan shows no groups")
        else:
            count = groups and (len(groups) if name == "m" else len(groups[0]))
            yield judge_count(name, row[name], count or None, "it is not group divisible")
    names = [name for name in CLASS_CLAIMS if name in row]
    if "lambda3" in row:
        yield from (Claim(x, row[x], "unchecked", note="it has a third class") for x in names)
    elif balanced and scheme:
        (only,) = (Class(x.size, x.concurrence, x.efficiency) for x in scheme.associates)
        for name in names:
            unknown = Claim(name, row[name], "unchecked", note="the design is balanced")
            yield unknown if name.startswith("n") else class_claim(name, row[name], [only, only])
    elif orders := _orders(design, scheme, kind):
        tried = [[class_claim(name, row[name], order) for name in names] for order in orders]
        yield from min(tried, key=lambda claims: sum(map(fails, claims)))
    else:
        found = ", ".join(map(str, np.unique(concurrences(design)).tolist()))
        why = f"there are not two classes of associates; the concurrences are {found}"
        yield from (judge_count(name, row[name], None, why) for name in names)


def _name_claim(printed: str, kind: Kind | None, scheme: Scheme | None, balanced: bool) -> Claim:
    right = ", ".join(scheme.names) or "another scheme" if scheme else "not partially balanced"
    if kind is None:
        return Claim("scheme", printed, "unchecked", right, f"we know no scheme {quoted(printed)}")
    names = scheme.names if scheme else ()
    holds = kind.name in names or any(Kind(name).family == kind.name for name in names)
    if holds and scheme and kind.constraints:
        v = 1 + sum(x.size for x in scheme.associates)
        holds = kind.constraints * (math.isqrt(v) - 1) in [x.size for x in scheme.associates]
    # Tables also call a design cyclic for the way that it is built.
    if not holds and (balanced or (kind.name == "cyclic" and scheme)):
        return Claim("scheme", printed, "unchecked", right, "the plan does not show it")
    return Claim("scheme", printed, "exact" if holds else "wrong", right)


def _orders(design: BlockDesign, scheme: Scheme | None, kind: Kind | None) -> list[list[Class]]:
    """Return the ways to number two classes: one, if first associates share a group or a symbol."""
    if scheme is None or len(scheme.associates) != 2:
        rows = concurrences(design)
        values, sizes = np.unique(rows[0], return_counts=True)
        if len(values) != 2 or (rows != rows[0]).any():
            return []
        classes = [Class(int(size), int(x), None) for x, size in zip(values, sizes)]
        return [classes, classes[::-1]]
    classes = [Class(x.size, x.concurrence, x.efficiency) for x in scheme.associates]
    orders = [classes, classes[::-1]]
    for family in [kind.family] if kind else [GROUP_DIVISIBLE, TRIANGULAR]:
        if family != LATIN and family in scheme.first_associates:
            return [orders[scheme.first_associates[family]]]
    return orders
