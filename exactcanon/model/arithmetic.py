"""The values of a formula's expressions on the units. A constant has one value for them all."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from exactcanon import limits
from exactcanon.errors import InputError
from exactcanon.exact import functions, integers
from exactcanon.exact.real import to_text
from exactcanon.model.expressions import PI, Expression
from exactcanon.model.layout import Layout
from exactcanon.model.variables import Covariate, make_covariate


def constant(value: Fraction | int) -> Covariate:
    return Covariate(integers.array([value.numerator]), value.denominator)


def mean(values: Covariate) -> Fraction:
    return Fraction(sum(values.numerators.tolist()), len(values.numerators) * values.denominator)


def times(left: Covariate, right: Covariate) -> Covariate:
    denominator = left.denominator * right.denominator
    bits = sum(integers.height(x.numerators).bit_length() for x in (left, right))
    limits.check_dense(max(len(left.numerators), len(right.numerators)), 1, bits)
    return Covariate(integers.multiply(left.numerators, right.numerators), denominator)


def plus(left: Covariate, right: Covariate) -> Covariate:
    common = math.lcm(left.denominator, right.denominator)
    first, second = (times(x, constant(common // x.denominator)).numerators for x in (left, right))
    bound = integers.height(first) + integers.height(second)
    return Covariate(integers.widen(first, bound) + integers.widen(second, bound), common)


def minus(left: Covariate, right: Covariate) -> Covariate:
    return plus(left, Covariate(-right.numerators, right.denominator))


class Evaluator:
    """Works out expressions on a layout, exactly but for the functions that it must round.

    Attributes:
        rounded: Whether any value so far was taken as the nearest double.
    """

    def __init__(self, layout: Layout, role: str = "covariate") -> None:
        self.layout, self.role = layout, role
        self.rounded = False

    def on_units(self, expression: Expression) -> Covariate:
        values = self._value(expression, False)
        return Covariate(np.broadcast_to(values.numerators, self.layout.size), values.denominator)

    def at_means(self, expression: Expression) -> Fraction:
        """Return the value when every column is held at its mean."""
        return mean(self._value(expression, True))

    def _value(self, node: Expression, held: bool) -> Covariate:
        if isinstance(node, Fraction):
            return constant(node)
        if isinstance(node, str):
            column = self.layout.covariate(node, self.role)
            return constant(mean(column)) if held else column
        if node.name == "pi":
            if "pi" in self.layout.names:
                raise InputError("pi is a column too: write `pi` for that, or np.pi for the number")
            return self._value(PI, held)
        if node.name == "mean":
            return constant(mean(self.on_units(node.operands[0])))
        if node.name == "sd":
            return self._deviation(node.operands[0], self.layout.size - 1)
        if node.name in ("center", "scale", "standardize"):
            (operand,) = node.operands
            centred = minus(self._value(operand, held), constant(mean(self.on_units(operand))))
            if node.name == "center":
                return centred
            divisor = self.layout.size - 1 if node.name == "scale" else self.layout.size
            return times(centred, self._reciprocal(self._deviation(operand, divisor)))
        return self._apply(node.name, [self._value(operand, held) for operand in node.operands])

    def _apply(self, name: str, operands: list[Covariate]) -> Covariate:
        first, *rest = operands
        if name == "I":
            return first
        if name == "abs":
            return Covariate(abs(first.numerators), first.denominator)
        if name in ("+", "-", "*"):
            return functools.reduce({"+": plus, "-": minus, "*": times}[name], operands)
        if name == "/":
            return functools.reduce(times, map(self._reciprocal, rest), first)
        if name == "^" and len(rest[0].numerators) == 1 and mean(rest[0]).denominator == 1:
            return self._power(first, int(mean(rest[0])))
        self.rounded = True
        return self._each(name, lambda *x: functions.nearest_value(name, x), operands)

    def _power(self, base: Covariate, power: int) -> Covariate:
        limits.check("EXPONENT", abs(power), f"the power {to_text(power, 6)}")
        base, power = base if power >= 0 else self._reciprocal(base), abs(power)
        bits = max(integers.height(base.numerators), base.denominator).bit_length() * power
        limits.check_dense(self.layout.size, 1, bits)
        numerators = integers.widen(base.numerators, 2 ** min(bits, 64))
        return Covariate(numerators**power, base.denominator**power)

    def _reciprocal(self, values: Covariate) -> Covariate:
        return self._each("the reciprocal", lambda x: 1 / x if x else None, [values])

    def _deviation(self, node: Expression, divisor: int) -> Covariate:
        values = self.on_units(node)
        centred = minus(values, constant(mean(values)))
        variance = mean(times(centred, centred)) * self.layout.size / max(divisor, 1)
        return self._apply("sqrt", [constant(variance)])

    def _each(
        self, name: str, function: Callable[..., Fraction | float | None], operands: list[Covariate]
    ) -> Covariate:
        """Apply a function once to each distinct list of arguments."""
        rows = list(
            zip(*(x.tolist() for x in np.broadcast_arrays(*(x.numerators for x in operands))))
        )
        found = {}
        for row in dict.fromkeys(rows):
            arguments = [Fraction(x, operand.denominator) for x, operand in zip(row, operands)]
            if (value := function(*arguments)) is None:
                shown = " and ".join(f"{float(to_text(x, 7)):g}" for x in arguments)
                place = f" in {self.layout.place(rows.index(row))}" if len(rows) > 1 else ""
                what = "the power" if name == "^" else name
                raise InputError(f"{what} of {shown}{place} is not a finite real number")
            found[row] = value.as_integer_ratio()
        return make_covariate([found[row] for row in rows])


def polynomials(values: Covariate, at: Covariate, degree: int, raw: bool) -> list[Covariate]:
    """Return the powers of `at`, or there the monic polynomials that are orthogonal on `values`."""
    if raw:
        return [functools.reduce(times, [at] * power) for power in range(1, degree + 1)]
    if degree >= (distinct := len(set(values.numerators.tolist()))):
        raise InputError(f"the degree must be less than the number of distinct values, {distinct}")
    on_values, result = [constant(0), constant(1)], [constant(0), constant(1)]
    norm = Fraction(1)
    for _ in range(degree):
        squares = times(on_values[-1], on_values[-1])
        norm, before = mean(squares), norm
        shift, ratio = constant(mean(times(values, squares)) / norm), constant(norm / before)
        for x, found in ((values, on_values), (at, result)):
            following = minus(times(minus(x, shift), found[-1]), times(ratio, found[-2]))
            found.append(_reduced(following))
    return result[2:]


def _reduced(values: Covariate) -> Covariate:
    numerators = values.numerators.tolist()
    common = math.gcd(values.denominator, *numerators)
    return Covariate(
        integers.array([x // common for x in numerators]), values.denominator // common
    )
