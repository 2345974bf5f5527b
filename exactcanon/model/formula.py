"""Model formulae, expanded as R expands them. Their text is parsed, never evaluated."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

from exactcanon import limits
from exactcanon.errors import InputError, quoted

Term = tuple[str, ...]

_NAME = r"(?:[^\W\d_]|\.(?!\d))[\w.]*"
_TOKEN = re.compile(rf"`(?:[^`\\]|\\.)+`|{_NAME}|[0-9][\w.]*|%in%|\*\*|\S")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "%in%": 3, ":": 4, "^": 6, "**": 6}
_UNARY = 5
_R_KEYWORDS = {"if", "else", "repeat", "while", "function", "for", "next", "break", "in"}
_R_KEYWORDS |= {"TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"}


@dataclass(frozen=True)
class Formula:
    """An expanded formula. The variables of a term are in order of first appearance."""

    text: str
    right_side: str
    response: str | None
    terms: tuple[Term, ...]
    intercept: bool

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in self.terms for name in term))


def spell(names: Iterable[str]) -> str:
    """Join names as R labels a term, with backticks where it needs them."""
    return ":".join(
        name
        if re.fullmatch(_NAME, name) and name not in _R_KEYWORDS
        else "`" + re.sub(r"([`\\])", r"\\\1", name) + "`"
        for name in names
    )


def parse(text: str, *, by_degree: bool = False) -> Formula:
    """Expand a formula, in written order or with terms of fewer variables first.

    Example:
        >>> [spell(term) for term in parse("~ (Row * Col) / `Half plot`").terms]
        ['Row', 'Col', 'Row:Col', 'Row:Col:`Half plot`']
    """
    if not isinstance(text, str):
        raise InputError(f"a formula is text such as '~ Block/Plot', not {type(text).__name__}")
    limits.check("FORMULA_LENGTH", len(text), f"the formula's length, {len(text):,} characters,")
    parser = _Parser(text)
    response = parser.response()
    right_side = "~ " + text[parser.tokens[parser.position][1] :]
    masks = parser.expression(1, 0, True)
    if parser.peek():
        parser.fail("expected an operator; a name with spaces or symbols needs `backticks`")
    if by_degree:
        masks.sort(key=int.bit_count)
    terms = tuple(tuple(n for n, bit in parser.bits.items() if mask & bit) for mask in masks)
    if any(response in term for term in terms):
        raise InputError(f"the response {quoted(response)} is on both sides of {quoted(text)}")
    return Formula(text, right_side, response, terms, parser.intercept)


class _Parser:
    """Precedence climbing. A term is a set of variables, held as a bit mask."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [(m[0], m.start()) for m in _TOKEN.finditer(text)] + [("", len(text))] * 2
        self.position = 0
        self.bits: dict[str, int] = {}
        self.intercept = True

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.position + ahead][0]

    def take(self, token: str) -> bool:
        found = self.peek() == token
        self.position += found
        return found

    def fail(self, problem: str) -> NoReturn:
        token, place = self.tokens[self.position]
        where = f"{quoted(token)} (character {place + 1})" if token else "its end"
        raise InputError(f"cannot read the formula {quoted(self.text)} at {where}: {problem}")

    def name(self) -> str:
        token = self.peek()
        if token == "`":
            self.fail("a backtick must be closed, with a name between")
        if not (token.startswith("`") or re.fullmatch(_NAME, token)):
            self.fail("expected a column's name; an unusual one needs `backticks`")
        if self.peek(1) == "(":
            self.fail("functions are not evaluated; put the values in a column")
        self.position += 1
        return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.startswith("`") else token

    def response(self) -> str | None:
        if self.take("~") or all(token != "~" for token, _ in self.tokens):
            return None
        name = self.name()
        if not self.take("~"):
            self.fail("expected ~ after the response, which must be one column")
        return name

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
            if not self.take(")"):
                self.fail("expected an operator or a closing parenthesis")
            return inner
        if (token := self.peek()) in ("0", "1"):
            self.position += 1
            self.intercept = adding == (token == "1")
            return []
        return [self.bits.setdefault(self.name(), 1 << len(self.bits))]

    def power(self, base: list[int]) -> list[int]:
        if not re.fullmatch("[1-9][0-9]{0,8}", token := self.peek()):
            self.fail("a power must be a positive whole number")
        self.position += 1
        result = base
        for _ in range(int(token) - 1):
            result, before = _combine(":", base, result), result
            if result == before:
                break
        return result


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
