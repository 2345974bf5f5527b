"""Running batches in order on any executor: this process, local workers or a Dask cluster."""

import gc
import itertools
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack
from typing import ParamSpec, TypeVar

from exactcanon.catalogue.lines import compute
from exactcanon.catalogue.request import Request
from exactcanon.errors import ExactcanonError, InputError
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.information.model import Model

P = ParamSpec("P")
T = TypeVar("T")

_BATCH_DESIGNS = 400
_BATCH_WORK = 2**16  # a design counts for the square of its number of blocks
_UNKNOWN = 64
_FEW = 8
_RESTARTS = 3
_UNCOLLECTED = 100_000  # objects: a batch is freed whole, so looking in it for cycles is waste
# Each worker has a core. BLAS and exact/threads.py both obey these, and Dask sets them too.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class _Inline(Executor):
    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


def _size(arguments: tuple[object, ...]) -> int:
    """Guess at the number of a record's blocks without building its design."""
    match arguments:
        case (tuple() as inner, Model()):
            return _size(inner)
        case (int() as modulus, *_):
            return modulus
        case (str() as graph, *_):
            return len(graph) // 4
        case (Sized() as listed, *_):
            return len(listed)
    return _UNKNOWN


def _batches(records: Iterable[Record[Design]]) -> Iterator[list[Record[Design]]]:
    batch, work = list[Record[Design]](), 0
    for record in records:
        batch.append(record)
        work += _size(record.arguments) ** 2
        if len(batch) == _BATCH_DESIGNS or work >= _BATCH_WORK:
            yield batch
            batch, work = [], 0
    if batch:
        yield batch


def _cluster(stack: ExitStack, address: str) -> tuple[Executor, int]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install the extra called cluster") from None
    try:
        client = stack.enter_context(Client(address, timeout=10, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    return client.get_executor(pure=False), 2 * max(sum(client.nthreads().values()), 2)


def _local(stack: ExitStack, jobs: int) -> tuple[Executor, int]:
    if jobs == 1:
        return _Inline(), 1
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        jobs, env=_ONE_THREAD, initializer=_start_worker, initargs=(os.getpid(),)
    )
    stack.callback(pool.shutdown, kill_workers=True)
    return pool, 3 * jobs


def _start_worker(parent: int) -> None:
    """Make a worker end quietly on Ctrl-C, and when the process that started it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    gc.set_threshold(_UNCOLLECTED)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if os.name == "posix":  # elsewhere a launcher may be the parent
        threading.Thread(target=watch, daemon=True).start()


def results(
    records: Iterable[Record[Design]], request: Request, jobs: int | None, scheduler: str | None
) -> Iterator[list[str]]:
    """Yield each batch's lines in the order of the input, with a bounded number in flight."""
    batches = _batches(records)
    waiting = deque(itertools.islice(batches, _FEW))
    if len(waiting) < _FEW:  # that is all; small designs are done before a worker could start
        small = sum(map(len, waiting)) > _FEW * len(waiting)
        jobs = min(jobs or (1 if small else _cores()), len(waiting))
    failures = 0
    while waiting:
        with ExitStack() as stack:
            executor, room = (
                _cluster(stack, scheduler) if scheduler else _local(stack, jobs or _cores())
            )
            running: deque[Future[list[str]]] = deque()
            try:
                while waiting:  # the first len(running) of them have been submitted
                    waiting.extend(itertools.islice(batches, max(room - len(waiting), 0)))
                    for batch in itertools.islice(waiting, len(running), room):
                        running.append(executor.submit(compute, batch, request))
                    lines = running.popleft().result()
                    waiting.popleft()
                    waiting.extend(itertools.islice(batches, not waiting))
                    failures = 0
                    yield lines
            except Exception as error:
                lost = isinstance(error, BrokenExecutor | CancelledError)
                if not (lost or type(error).__module__.startswith("distributed")):
                    raise
                if (failures := failures + 1) > _RESTARTS:
                    raise ExactcanonError(
                        f"workers keep dying at or just after design {waiting[0][0].id!r}, perhaps "
                        "for want of memory; what is done is kept, so try again with --jobs 1"
                    ) from None


def _cores() -> int:
    from loky import cpu_count

    return int(cpu_count())
