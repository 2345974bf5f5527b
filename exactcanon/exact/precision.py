"""The working precision of balls, which FLINT holds in one variable for all threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_turn = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with balls of `bits` bits, while any other thread that wants to waits its turn.

    FLINT holds the interpreter as it works, so taking turns loses nothing. Uses may be nested, but
    one must not wait for another thread.
    """
    with _turn, ctx.workprec(bits):
        yield
