"""Every error, warning and note that the library gives."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar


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


# Context variables, so that threads do not hear one another.
_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def warn(message: str) -> None:
    if (held := _warnings.get()) is None:
        warnings.warn(message, ExactcanonWarning, stacklevel=3)
    else:
        held.append(message)


def note(message: str) -> None:
    """Say how the input was taken, to whoever holds the notes: a command, for its report."""
    if (held := _notes.get()) is not None:
        held.append(message)


@contextmanager
def _holding(messages: ContextVar[list[str] | None]) -> Iterator[list[str]]:
    held: list[str] = []
    token = messages.set(held)
    try:
        yield held
    finally:
        messages.reset(token)


def held_warnings() -> AbstractContextManager[list[str]]:
    """Collect the warnings given inside, for the caller to pass on or drop."""
    return _holding(_warnings)


def held_notes() -> AbstractContextManager[list[str]]:
    return _holding(_notes)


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


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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
