"""Checks on the arguments of public functions."""

import numbers

from exactcanon.errors import InputError, quoted


def whole_number(value: object, name: str, least: int, most: int | None = None) -> int:
    if isinstance(value, numbers.Integral):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    wanted = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} is {quoted(value)}; it must be a whole number {wanted}")
