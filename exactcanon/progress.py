"""Progress on standard error. It is off until the command line starts it, on a terminal."""

import sys
import threading
from collections.abc import Iterable
from typing import Any, TypeVar

T = TypeVar("T")

_clock: list[Any] = []  # the bar that shows the time, while progress is on


def start() -> None:
    """Show the time once a second has passed, and below it a bar for any long loop."""
    from tqdm import tqdm

    clock, ticks = tqdm(bar_format="working: {elapsed}", delay=1, leave=False), threading.Event()

    def tick() -> None:
        while not ticks.wait(0.25):
            clock.update()

    _clock[:] = clock, ticks, threading.Thread(target=tick, daemon=True)
    _clock[2].start()


def stop() -> None:
    if _clock:
        clock, ticks, thread = _clock
        ticks.set()
        thread.join()
        clock.close()
        _clock.clear()


def make_room() -> None:
    """Erase the clock's line, for a message."""
    if _clock:
        sys.stderr.write("\r\x1b[K")


def track(items: Iterable[T], what: str, total: int | None = None) -> Iterable[T]:
    if not _clock:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=what, total=total, delay=1, leave=False, unit="")
