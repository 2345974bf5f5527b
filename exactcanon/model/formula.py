"""Model formulae, expanded as R expands them. Their text is parsed, never evaluated."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.model.expressions import (
    Call,
    columns_in,
    expression_of,
    read_response,
    read_variable,
)
from exactcanon.model.tokens import Tokens, backticked

Term = tuple[str, ...]  # each variable is a column's name or a `Call`

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "%in%": 3, ":": 4, "^": 6, "**": 6}
_UNARY = 5


@dataclass(frozen=True)
class Formula:
    """An expanded formula. The variables of a term are in order of first appearance.

    Attributes:
        strata: What Error() holds, as a formula of its own.
        idle_powers: Each lone variable that is raised to a power, which leaves it as it was.
    """

    text: str
    right_side: str
    response: str | None
    terms: tuple[Term, ...]
    intercept: bool
    strata: str | None = None
    idle_powers: tuple[tuple[str, int], ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in self.terms for name in term))

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that the terms, the response and the strata read."""
        variables = [*self.variables, *([] if self.response is None else [self.response])]
        names = [name for variable in variables for name in columns_in(expression_of(variable))]
        return tuple(dict.fromkeys([*names, *(parse(self.strata).columns if self.strata else ())]))

    @property
    def misordered(self) -> tuple[str, str] | None:
        """The first term that comes before one that it contains, and that one."""
        sets = list(map(frozenset, self.terms))
        for i, outer in enumerate(sets):
            for j in range(i + 1, len(sets)):
                if sets[j] < outer:
                    return spell(self.terms[i]), spell(self.terms[j])
        return None


def spell(names: Iterable[str]) -> str:
    """Join variables as R labels a term, with backticks where it needs them."""
    return ":".join(str(name) if isinstance(name, Call) else backticked(name) for name in names)


def parse(
    text: str, *, by_degree: bool = False, hierarchical: bool = False, strata: bool = False
) -> Formula:
    """Expand a formula, in written order or with terms of fewer variables first.

    Args:
        hierarchical: Whether a power gives terms of fewer variables first, so that none of them
            comes before one that it contains.
        strata: Whether the formula may hold Error().

    Example:
        >>> [spell(term) for term in parse("~ (Row * Col) / `Half plot`").terms]
        ['Row', 'Col', 'Row:Col', 'Row:Col:`Half plot`']
    """
    if not isinstance(text, str):
        raise InputError(f"a formula is text such as '~ Block/Plot', not {type(text).__name__}")
    limits.check("FORMULA_LENGTH", len(text), f"the formula's length, {len(text):,} characters,")
    parser = _Parser(text, hierarchical, strata)
    response = parser.response()
    right_side = "~ " + text[parser.place :]
    masks = parser.expression(1, 0, True)
    if parser.peek() == "=" and response is None:
        parser.fail("put ~ after the response, and + between the terms")
    if parser.peek():
        parser.fail("expected an operator; a name with spaces or symbols needs `backticks`")
    if by_degree:
        masks.sort(key=int.bit_count)
    terms = tuple(tuple(parser.variables(mask)) for mask in masks)
    if any(response in term for term in terms):
        raise InputError(f"the response {quoted(response)} is on both sides of {quoted(text)}")
    idle = tuple(parser.idle_powers)
    return Formula(text, right_side, response, terms, parser.intercept, parser.strata, idle)


class _Parser(Tokens):
    """Precedence climbing. A term is a set of variables, held as a bit mask."""

    def __init__(self, text: str, hierarchical: bool, takes_strata: bool) -> None:
        super().__init__(text)
        self.hierarchical, self.takes_strata = hierarchical, takes_strata
        self.bits: dict[str, int] = {}
        self.intercept = True
        self.strata: str | None = None
        self.idle_powers: list[tuple[str, int]] = []

    def variables(self, mask: int) -> Iterator[str]:
        return (name for name, bit in self.bits.items() if mask & bit)

    def response(self) -> str | None:
        if self.take("~") or "~" not in self:
            return None
        response = read_response(self)
        if not self.take("~"):
            self.fail("expected ~ after the response, which must be one column")
        return response

    def error(self) -> None:
        """Read Error(), whose variables and intercept are none of the model's."""
        self.position += 2
        self.takes_strata = False
        start, bits, intercept = self.place, dict(self.bits), self.intercept
        self.expression(1, 1, True)
        self.strata = "~ " + self.text[start : self.place].strip()
        self.bits, self.intercept = bits, intercept
        self.close()

    def expression(self, least: int, depth: int, adding: bool) -> list[int]:
        limits.check("FORMULA_DEPTH", depth, "the nesting of the formula")
        left = self.operand(depth, adding)
        while (precedence := _PRECEDENCE.get(operator := self.peek(), 0)) >= least:
            if precedence > 1 and not left:
                self.fail("there is no term on its left")
            self.position += 1
            if precedence > _UNARY:
                left = self.power(left)
                continue
            start = self.position
            right = self.expression(precedence + 1, depth, adding != (operator == "-"))
            if precedence > 1 and not right:
                self.position = start
                self.fail(f"{operator} needs a term on its right")
            left = _combine(operator, left, right)
        return left

    def operand(self, depth: int, adding: bool) -> list[int]:
        if self.take("+"):
            return self.expression(_UNARY, depth + 1, adding)
        if self.take("-"):
            self.expression(_UNARY, depth + 1, not adding)
            return []
        if self.take("("):
            inner = self.expression(1, depth + 1, adding)
            self.close()
            return inner
        if (token := self.peek()) in ("0", "1"):
            self.position += 1
            self.intercept = adding == (token == "1")
            return []
        if token == "Error" and self.at_call() and self.takes_strata and adding and not depth:
            self.error()
            return []
        return [self.bits.setdefault(read_variable(self, depth), 1 << len(self.bits))]

    def power(self, base: list[int]) -> list[int]:
        if not re.fullmatch("[1-9][0-9]{0,8}", token := self.peek()):
            self.fail("a power must be a positive whole number")
        self.position += 1
        if len(base) == 1 and base[0].bit_count() == 1 and token != "1":
            self.idle_powers.append((next(self.variables(base[0])), int(token)))
        result = base
        for _ in range(int(token) - 1):
            result, before = _combine(":", base, result), result
            if result == before:
                break
        return sorted(result, key=int.bit_count) if self.hierarchical else result


def _combine(operator: str, left: list[int], right: list[int]) -> list[int]:
    if operator == "-":
        removed = set(right)
        return [term for term in left if term not in removed]
    terms = dict.fromkeys(left if operator in "+*/" else [])
    if operator in "+*":
        terms |= dict.fromkeys(right)
    if operator != "+":
        firsts = [_union(left)] if operator == "/" else left
        seconds = [_union(right)] if operator == "%in%" else right
        for first in firsts:
            terms |= dict.fromkeys(first | second for second in seconds)
            if len(terms) > limits.limit("TERMS"):
                break
    limits.check("TERMS", len(terms), "the number of terms in the formula")
    return list(terms)


def _union(terms: list[int]) -> int:
    result = 0
    for term in terms:
        result |= term
    return result
