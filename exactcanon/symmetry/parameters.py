"""Partially balanced designs with two associate classes, by their parameters alone."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from functools import cached_property

from exactcanon.arguments import whole_number
from exactcanon.errors import InputError
from exactcanon.exact.algebraic import rational_root
from exactcanon.reportable import Reportable
from exactcanon.symmetry.conditions import Condition, necessary_conditions
from exactcanon.symmetry.figures import Figures, Value, over, symbolic, tidy


@dataclass(frozen=True)
class PartiallyBalanced(Figures, Reportable):
    """What holds for every binary design with these parameters, whether or not there is one.

    The static methods make it. Any argument may be a SymPy expression, and then so are the
    results. `r` follows from the others if it is left out. The results are `v`, `b`, `r`, `n1`,
    `n2`, `strata`, `efficiency_factors`, `e1`, `e2`, `a`, `names`, `conditions` and `broken`.

    Example:
        >>> design = PartiallyBalanced.triangular(5, k=4, lambda1=1, lambda2=0)
        >>> print(design.r, design.efficiency_factors, design.e1, design.e2, design.a)
        2 5/8 (x4), 1 (x5) 5/6 5/7 15/19
        >>> PartiallyBalanced.group_divisible(4, 2, k=3, lambda1=2, lambda2=1).broken
        ('b = vr/k is 32/3, which is not whole',)
    """

    @staticmethod
    def group_divisible(
        m: Value, group_size: Value, *, k: Value, lambda1: Value, lambda2: Value, r: Value = None
    ) -> PartiallyBalanced:
        """There are m groups, and first associates are in the same one."""
        m, n = _given(m, "m", 2), _given(group_size, "group_size", 2)
        scheme = _Graph(m * n, n - 1, n - 2, 0, (n - 1, -1))
        return _design("group divisible", scheme, k, lambda1, lambda2, r)

    @staticmethod
    def triangular(
        n: Value, *, k: Value, lambda1: Value, lambda2: Value, r: Value = None
    ) -> PartiallyBalanced:
        """Treatments are the pairs from n symbols, and first associates share a symbol."""
        n = _given(n, "n", 4)
        scheme = _Graph(over(n * (n - 1), 2), 2 * (n - 2), n - 2, 4, (n - 4, -2))
        return _design("triangular", scheme, k, lambda1, lambda2, r)

    @staticmethod
    def latin_square(
        n: Value,
        constraints: Value = 2,
        *,
        k: Value,
        lambda1: Value,
        lambda2: Value,
        r: Value = None,
    ) -> PartiallyBalanced:
        """Treatments fill a square of side n, and first associates share a line.

        Args:
            constraints: The kinds of line: rows, columns, and letters of orthogonal Latin squares.
        """
        n = _given(n, "n", 2)
        g = _given(constraints, "constraints", 2, None if symbolic(n) else n)
        scheme = _Graph(n * n, g * (n - 1), n - 2 + (g - 1) * (g - 2), g * (g - 1), (n - g, -g))
        return _design("Latin square", scheme, k, lambda1, lambda2, r)

    @staticmethod
    def strongly_regular(
        v: Value,
        n1: Value,
        p1: Value,
        p2: Value,
        *,
        k: Value,
        lambda1: Value,
        lambda2: Value,
        r: Value = None,
    ) -> PartiallyBalanced:
        """First associates are neighbours in a strongly regular graph (v, n1, p1, p2)."""
        v = _given(v, "v", 4)
        n1 = _given(n1, "n1", 1, None if symbolic(v) else v - 2)
        p1 = _given(p1, "p1", 0, None if symbolic(n1) else n1 - 1)
        p2 = _given(p2, "p2", 0, None if symbolic(n1) else n1)
        root = _square_root((p1 - p2) ** 2 + 4 * (n1 - p2))
        scheme = _Graph(v, n1, p1, p2, (over(p1 - p2 + root, 2), over(p1 - p2 - root, 2)))
        return _design("strongly regular", scheme, k, lambda1, lambda2, r)

    @staticmethod
    def balanced(v: Value, *, k: Value, concurrence: Value, r: Value = None) -> PartiallyBalanced:
        """All pairs are first associates, and are in `concurrence` blocks."""
        v, concurrence = _given(v, "v", 2), _given(concurrence, "concurrence", 1)
        scheme = _Graph(v, v - 1, v - 2, 0, (v - 1, -1))
        return _design("balanced", scheme, k, concurrence, concurrence, r)

    @property
    def names(self) -> tuple[str, ...]:
        """As a scheme's; a formula is `regular` unless it is always one of the other kinds."""
        if self.family == "group divisible":
            between, within = (e for e, _ in self.strata)
            return (group_divisible_name(within == 1, between == 1),)
        return () if self.family == "strongly regular" else (self.family,)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """What must hold if there is such a design."""
        return tuple(necessary_conditions(self))

    @property
    def broken(self) -> tuple[str, ...]:
        """A phrase for each condition that is known to fail."""
        return tuple(c._failure() for c in self.conditions if c.holds is False)


def group_divisible_name(singular: bool, semi_regular: bool) -> str:
    """Name the kind, by whether N N' kills the contrasts within groups and between them."""
    kind = "singular" if singular else "semi-regular" if semi_regular else "regular"
    return f"{kind} group divisible"


@dataclass(frozen=True)
class _Graph:
    v: Value
    n1: Value
    p1: Value
    p2: Value
    eigenvalues: tuple[Value, Value]


def _design(
    family: str, graph: _Graph, k: Value, lambda1: Value, lambda2: Value, r: Value
) -> PartiallyBalanced:
    k = _given(k, "k", 2)
    lambda1, lambda2 = _given(lambda1, "lambda1", 0), _given(lambda2, "lambda2", 0)
    if r is not None:
        r = _given(r, "r", 1)
    elif (r := over(graph.n1 * lambda1 + (graph.v - 1 - graph.n1) * lambda2, k - 1)) == 0:
        raise InputError("lambda1 and lambda2 are both 0, so no two treatments share a block")
    values = [graph.v, r, k, graph.n1, lambda1, lambda2, graph.p1, graph.p2, *graph.eigenvalues]
    if any(map(symbolic, values)):
        import sympy

        # A factored 2*(n - 1) would come back from a pickle as 2*n - 2, and no longer compare.
        values = [sympy.sympify(value).doit() for value in values]
    return PartiallyBalanced(family, *values)


def _given(value: Value, name: str, least: int, most: int | None = None) -> Value:
    if symbolic(value) and value.free_symbols:
        if any(atom.is_Float for atom in value.atoms()):
            raise InputError(f"{name} is {value}, which holds a float; write it with a fraction")
        return value
    whole = isinstance(value, numbers.Rational) and value.denominator == 1
    return whole_number(int(value) if whole else value, name, least, most)


def _square_root(value: Value) -> Value:
    if not symbolic(value):
        return tidy(rational_root(value, 2))
    import sympy

    return sympy.sqrt(value.factor())
