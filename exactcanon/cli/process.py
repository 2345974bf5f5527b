"""How the program behaves as a process: messages, signals and exit status."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from exactcanon import progress
from exactcanon.cli.program import program
from exactcanon.cli.wildcards import expand_in_files
from exactcanon.cli.writing import tell
from exactcanon.errors import ExactcanonError, ExactcanonWarning, InternalError

BAD_INPUT, INTERNAL = 2, 70


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if sys.platform == "win32":
        expand_in_files(program)
    with warnings.catch_warnings():
        warnings.simplefilter("default", ExactcanonWarning)
        warnings.showwarning = _show_warning
        try:
            status = program.main(
                arguments, "exactcanon", standalone_mode=False, windows_expand_args=False
            )
            return int(status or 0)
        except click.ClickException as error:
            error.show()
        except InternalError as error:
            tell("internal error", error)
            return INTERNAL
        except ExactcanonError as error:
            tell("error", error)
        except MemoryError:
            tell("error", "there is not enough memory for this input")
        finally:
            progress.stop()
    return BAD_INPUT


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    tell("warning", message)


def main() -> NoReturn:
    # A Python handler would wait for a long call into FLINT to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # After Ctrl-C the workers' resource tracker tidies up, and need not say so.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    gc.set_threshold(100_000)  # a large file is millions of small lists, none in a cycle
    try:
        status = run()
    except OSError as error:  # files report their own failures, so this is standard output
        tell("error", f"cannot write the report: {error.strerror}")
        os._exit(BAD_INPUT)
    sys.exit(status)
