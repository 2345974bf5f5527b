"""Every error and warning that the library raises."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ExactcanonError(Exception):
    """The root of all our errors."""


class InputError(ExactcanonError, ValueError):
    """A file, formula, design or argument cannot be used; the message says why and where."""


class LimitError(ExactcanonError):
    """The input is past a stated limit; the message says how to raise it."""


class InternalError(ExactcanonError):
    """Two independent computations disagree. This is a bug, never a result."""


class UnknownName(InputError, KeyError):
    """A column, source or treatment was asked for by a name that does not exist."""

    def __str__(self) -> str:
        return str(self.args[0])


class ExactcanonWarning(UserWarning):
    """The result is exact, but the input may not say what was meant."""


def warn(message: str) -> None:
    warnings.warn(message, ExactcanonWarning, stacklevel=3)


@contextmanager
def held_warnings() -> Iterator[list[warnings.WarningMessage]]:
    """Collect the warnings raised inside, for the caller to pass on or drop."""
    with warnings.catch_warnings(record=True) as held:
        warnings.simplefilter("always", ExactcanonWarning)
        yield held


def printable(text: str) -> str:
    """Show control characters as escapes, so that a label cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def quoted(value: object) -> str:
    """Quote a user's text for a message: control characters escaped, long text cut."""
    return repr(shortened(str(value)))


def listing(values: Iterable[object], most: int = 12) -> str:
    """Quote the first few of `values` for a message."""
    items = list(values)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + more


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any error about the input raised inside."""
    try:
        yield
    except (InputError, LimitError) as error:
        raise type(error)(f"{place}: {error}") from None
