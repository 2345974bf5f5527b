"""Running a reader of binary files in a process of its own.

Those readers are compiled code, and a damaged file can make them crash, loop or take all memory.
The process starts afresh, so what it runs should import little.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from exactcanon import limits
from exactcanon.errors import (
    ExactcanonError,
    InputError,
    LimitError,
    held_warnings,
    printable,
    warn,
)

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import _serve; _serve()"
)
# Pools of threads and of memory reserve much that they never use, and it counts against the cap.
_FRUGAL = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}


def run_apart(
    kind: str, read: Callable[Arguments, Result], *given: Arguments.args, **named: Arguments.kwargs
) -> Result:
    """Return `read(*given)` and pass on its warnings; `kind` is what the file is, for an error."""
    request = pickle.dumps(sys.path) + pickle.dumps((read, given, named))
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _START],
            input=request,
            capture_output=True,
            env=os.environ | _FRUGAL,
        )
    except OSError as error:
        raise InputError(f"cannot start a process to read {kind}: {error.strerror}") from None
    if done.returncode:
        raise InputError(
            f"it is not {kind} that can be read: the reader crashed or ran out of time or memory, "
            "so the file is damaged or too large"
        )
    outcome: Result
    outcome, failure, warnings = pickle.loads(done.stdout)
    for message in warnings:
        warn(message)
    if isinstance(failure, str):
        raise InputError(f"it is not {kind} that can be read: {printable(failure[:200])}")
    if failure is not None:
        raise failure
    return outcome


def _serve() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library may print
    _cap_resources()
    outcome = None
    failure: ExactcanonError | str | None = None
    with held_warnings() as warnings:
        try:
            read, given, named = pickle.load(sys.stdin.buffer)
            outcome = read(*given, **named)
        except ExactcanonError as error:
            failure = error
        except MemoryError:
            failure = LimitError(
                "it is damaged, or reading it needs more memory than the limit on a file's size "
                "allows; to raise that, set the environment variable EXACTCANON_MAX_FILE_BYTES"
            )
        except BaseException as error:  # a panic of Rust's is not even an Exception
            failure = str(error) or "it is damaged"
    with answer:
        pickle.dump((outcome, failure, warnings), answer)
    os._exit(0)  # there is nothing to tidy, and a library that has failed may crash in trying


def _cap_resources() -> None:
    if sys.platform == "win32":
        return
    import resource

    size = limits.limit("FILE_BYTES")
    caps = {
        resource.RLIMIT_DATA: 2**30 + 16 * size,
        resource.RLIMIT_CPU: 30 + size // 2**21,
        resource.RLIMIT_CORE: 0,
    }
    for which, cap in caps.items():
        soft, hard = resource.getrlimit(which)
        if cap < sys.maxsize and (soft == resource.RLIM_INFINITY or cap < soft):
            resource.setrlimit(which, (cap, hard))
