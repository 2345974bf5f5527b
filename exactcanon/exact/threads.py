"""Work on every core, in threads that stop when their caller is interrupted."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from exactcanon.progress import track

T = TypeVar("T")
R = TypeVar("R")

_worker = threading.local()


class _Abandoned(Exception):
    """Nobody waits for this thread's result any longer."""


def available() -> int:
    """Return the cores that this process may use, or fewer if OMP_NUM_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    setting = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    most = int(setting) if setting.isdecimal() and len(setting) < 10 else 0
    return min(cores or 1, most) if most else cores or 1


def checkpoint() -> None:
    """End the work of this thread if `run` has been interrupted."""
    if hasattr(_worker, "stop") and _worker.stop.is_set():
        raise _Abandoned


def run(work: Callable[[T], R], items: Sequence[T], what: str) -> list[R]:
    """Return work(item) for each, in order. Long work must call `checkpoint` often."""
    if (count := min(available(), len(items))) < 2:
        return [work(item) for item in track(items, what)]
    from concurrent.futures import ThreadPoolExecutor, wait

    stop = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=lambda: setattr(_worker, "stop", stop))
    try:
        results = []
        for future in track([pool.submit(work, item) for item in items], what):
            while not future.done():
                wait([future], 0.1)  # on Windows an endless wait does not hear Ctrl-C
            results.append(future.result())
        return results
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
