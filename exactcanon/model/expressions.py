"""The calls and arithmetic that a formula may hold, as trees. Nothing is run as code."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exactcanon import limits
from exactcanon.exact import functions
from exactcanon.exact.rational import decimal_parts, rational
from exactcanon.model.tokens import Tokens, backticked

_CODED = ("C", "relevel")  # whose further arguments choose only a coding
_FACTORS = ("factor", "as.factor", "ordered", "as.ordered", "as.character", *_CODED)
_NUMBERS: tuple[str, ...] = (
    "I",
    "abs",
    "mean",
    "sd",
    "center",
    "scale",
    "standardize",
    "power",
    "square",
)
_NUMBERS += functions.NAMES
_SYNONYMS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arcsinh": "asinh"}
_SYNONYMS |= {"qlogis": "logit", "ln": "log", "pow": "power", "as.numeric": "I", "as.Date": "I"}
_MODULES = ("np.", "numpy.", "math.")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4, "**": 4}
_UNARY = 3
_TRUTH = {"TRUE": True, "T": True, "True": True, "FALSE": False, "F": False, "False": False}
_ADVICE = {
    "offset": "subtract it from the response, as in I(y - x) ~ ...",
    "cbind": "analyse one response at a time",
    "interaction": "join the factors with colons",
    **dict.fromkeys(("aov", "lm", "ols", "smf.ols"), "give only the formula that is inside it"),
    "Error": "it must be added, once, to the terms of an analysis of variance",
}


@dataclass(frozen=True)
class Operation:
    """An operator, or a function by its usual name, with its operands."""

    name: str
    operands: tuple[Expression, ...]


Expression = Operation | Fraction | str  # text is a column's name

PI = Operation("acos", (Fraction(-1),))


class Call(str):
    """A variable that is not a bare column. As text it is its label, such as `log(y + 1)`.

    Attributes:
        is_factor: Whether it only says that a column is a factor.
        coding: What else was said of that factor, which no sum of squares here depends on.
        degree, raw: For poly(), its number of columns, and whether they are plain powers.
    """

    expression: Expression
    is_factor = False
    coding: str | None = None
    degree: int | None = None
    raw = False

    def __eq__(self, other: object) -> bool:
        """A column may have the same name as a call."""
        return isinstance(other, Call) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def expression_of(variable: str) -> Expression:
    return variable.expression if isinstance(variable, Call) else variable


def columns_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, Operation):
        for operand in expression.operands:
            yield from columns_in(operand)
    elif isinstance(expression, str):
        yield expression


def _labelled(label: str, expression: Expression) -> Call:
    call = Call(label)
    call.expression = expression
    return call


def read_variable(tokens: Tokens, depth: int) -> str:
    """Read a column or a call."""
    if not tokens.at_call():
        return tokens.column()
    if tokens.peek() in _FACTORS:
        return _factor(tokens, depth)
    if tokens.peek() == "poly":
        return _polynomial(tokens, depth)
    return _labelled(*_function(tokens, depth))


def read_response(tokens: Tokens) -> str:
    """Read a column, or arithmetic on columns."""
    start = tokens.position
    label, expression = _arithmetic(tokens, 1, 0)
    if isinstance(expression, str):
        return expression
    bare = tokens.text.lstrip()[0] != "("
    if isinstance(expression, Fraction) or (expression.name == "+" and bare):
        tokens.position = start
        tokens.fail("the response must be one column, or arithmetic such as I(y + z)")
    return _labelled(label, expression)


def _factor(tokens: Tokens, depth: int) -> Call:
    limits.check("FORMULA_DEPTH", depth, "the nesting of the formula")
    function = tokens.next()
    tokens.next()
    if tokens.at_call() and tokens.peek() not in _FACTORS:
        tokens.fail(f"{function}() takes a column; put these values in one")
    inner = _factor(tokens, depth + 1) if tokens.at_call() else tokens.column()
    extras = []
    while tokens.take(","):
        only_coding = function in _CODED or tokens.peek() == "ordered"
        if not only_coding or tokens.peek() == "levels":
            tokens.fail("levels cannot be chosen or renamed in a formula; change the column")
        extras.append(tokens.skip_argument())
    tokens.close()
    name = inner if isinstance(inner, Call) else backticked(inner)
    call = _labelled(f"{function}({', '.join([name, *extras])})", expression_of(inner))
    call.is_factor, call.coding = True, ", ".join(extras) or None
    return call


def _polynomial(tokens: Tokens, depth: int) -> Call:
    tokens.position += 2
    label, expression = _arithmetic(tokens, 1, depth + 1)
    degree, raw = 1, False
    while tokens.take(","):
        keyword = tokens.next() if tokens.peek(1) == "=" else ""
        tokens.take("=")
        value = tokens.peek()
        if keyword == "raw" and value in _TRUTH:
            raw = _TRUTH[value]
        elif keyword in ("", "degree") and value.isascii() and value.isdigit() and len(value) < 4:
            degree = int(value)
        else:
            degree = 0
        if not degree:
            tokens.fail("write poly(x, 2), with a degree from 1 to 999 and maybe raw = TRUE")
        label += f", {keyword} = {value}" if keyword else f", {value}"
        tokens.next()
    tokens.close()
    call = _labelled(f"poly({label})", expression)
    call.degree, call.raw = degree, raw
    return call


def _function(tokens: Tokens, depth: int) -> tuple[str, Expression]:
    written = name = tokens.peek()
    for module in _MODULES:
        name = name.removeprefix(module)
    name = _SYNONYMS.get(name, name)
    if name in (*_FACTORS, "poly"):
        tokens.fail(f"{name}() is a term of its own, not a number")
    if name not in _NUMBERS:
        known = ", ".join(["factor", "C", "Q", "poly", *_NUMBERS])
        advice = _ADVICE.get(name, f"put the values in a column, or use one of {known}")
        tokens.fail(f"this function is not evaluated; {advice}")
    tokens.position += 2
    label, operand = _arithmetic(tokens, 1, depth + 1)
    operands = [operand]
    if name in ("log", "power") and tokens.take(","):
        keyword = "base = " if name == "log" and tokens.take_keyword("base") else ""
        second_label, second = _arithmetic(tokens, 1, depth + 1)
        label += f", {keyword}{second_label}"
        operands.append(second)
    elif name == "power":
        tokens.fail(f"{written}() takes a base and a power")
    elif name == "square":
        operands.append(Fraction(2))
    elif name == "scale":
        options, name = _scaling(tokens)
        label += options
    if tokens.peek() == ",":
        tokens.fail(f"{written}() takes no more arguments here")
    tokens.close()
    name = "^" if name in ("power", "square") else name
    return f"{written}({label})", Operation(name, tuple(operands))


def _scaling(tokens: Tokens) -> tuple[str, str]:
    """Read R's further arguments to scale(); return their label and the function that is meant."""
    label, name = "", "scale"
    while tokens.take(","):
        keyword = next((word for word in ("center", "scale") if tokens.take_keyword(word)), None)
        value = _TRUTH.get(tokens.peek())
        if keyword is None or value is None or (keyword == "center" and not value):
            tokens.fail("write scale(x), or scale(x, scale = FALSE) only to centre it")
        label += f", {keyword} = {tokens.next()}"
        name = name if value else "center"
    return label, name


def _arithmetic(tokens: Tokens, least: int, depth: int) -> tuple[str, Expression]:
    """Climb precedences as R and Python do; return a label, spaced as R's, and the tree."""
    limits.check("FORMULA_DEPTH", depth, "the nesting of the formula")
    label, left = _operand(tokens, depth)
    while (precedence := _PRECEDENCE.get(operator := tokens.peek(), 0)) >= least:
        tokens.next()
        power = precedence > _UNARY
        right_label, right = _arithmetic(tokens, _UNARY if power else precedence + 1, depth + 1)
        label += (operator if power or operator == "/" else f" {operator} ") + right_label
        name = "^" if power else operator
        # A run of one operator is one node, so that a long sum makes no deep tree.
        if isinstance(left, Operation) and left.name == name and not power:
            left = Operation(name, (*left.operands, right))
        else:
            left, depth = Operation(name, (left, right)), depth + 1
    return label, left


def _operand(tokens: Tokens, depth: int) -> tuple[str, Expression]:
    if (sign := tokens.peek()) in ("+", "-"):
        tokens.next()
        label, operand = _arithmetic(tokens, _UNARY, depth + 1)
        return sign + label, Operation(sign, (Fraction(), operand))
    if tokens.take("("):
        label, inner = _arithmetic(tokens, 1, depth + 1)
        tokens.close()
        return f"({label})", inner
    if decimal_parts(tokens.peek()):
        return tokens.peek(), rational(tokens.next())
    if tokens.at_call():
        return _function(tokens, depth)
    if tokens.peek() in [f"{module}pi" for module in _MODULES]:
        return tokens.next(), PI
    if tokens.peek() == "pi" and depth:  # a whole response of that name is a column
        return tokens.next(), Operation("pi", ())
    name = tokens.column()
    return backticked(name), name
