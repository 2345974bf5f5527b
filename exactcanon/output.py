"""Writing a file so that it is whole or absent, and never in place of an input."""

import os
import secrets
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from exactcanon.errors import ExactcanonError, InputError

_planned: ContextVar[Sequence[str]] = ContextVar("planned", default=())


def _identity(file: str | os.PathLike[str] | int) -> object:
    """Return what all names of a file share, or None for a device or pipe, which keeps nothing."""
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        found = None
    if found is not None and not stat.S_ISREG(found.st_mode):
        return None
    if found is not None and found.st_ino:  # some network drives have no such numbers
        return found.st_dev, found.st_ino
    return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))


@contextmanager
def planning(paths: Sequence[str]) -> Iterator[None]:
    """Declare the files that will be written, so that `check_input` can keep them from being read.

    Raises:
        InputError: If one could not be written, or two are the same.
    """
    taken = set()
    for path in paths:
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"cannot write {path}: there is no such folder")
        if (identity := _identity(path)) is not None and identity in taken:
            raise InputError(f"{path} is already an output of this command; choose another name")
        taken.add(identity)
    token = _planned.set(paths)
    try:
        yield
    finally:
        _planned.reset(token)


def check_input(file: str | os.PathLike[str] | int) -> None:
    """Stop before reading a path, or a descriptor, that a planned output would replace.

    Raises:
        ExactcanonError: Not an `InputError`, since those may be reported for one design of many
            while the command goes on to write its outputs.
    """
    if (planned := _planned.get()) and (identity := _identity(file)) is not None:
        for path in planned:
            if _identity(path) == identity:
                raise ExactcanonError(
                    f"{path} is already an input of this command; give the output another name"
                )


def write_whole(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write beside the target, then rename, so that a failure leaves any old file as it was."""
    payload = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
            Path(path).write_bytes(payload)
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with open(partial, "xb") as file:
                file.write(payload)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
