"""Checks on the arguments of public functions."""

import numbers
from collections.abc import Iterable

from exactcanon.errors import InputError, quoted


def whole_number(value: object, name: str, least: int, most: int | None = None) -> int:
    if isinstance(value, numbers.Integral):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    wanted = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{name} is {quoted(value)}; it must be a whole number {wanted}")


def texts(given: str | Iterable[str]) -> list[str]:
    """Return the names or terms that were given, one alone being taken as a list of one."""
    return [given] if isinstance(given, str) else list(given)
