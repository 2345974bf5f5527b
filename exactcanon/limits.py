"""Limits on the size of input, each raised by an environment variable."""

import os
import sys

from exactcanon.errors import InputError, LimitError, quoted

DEFAULTS = {
    "FILE_BYTES": 2**28,
    "FORMULA_LENGTH": 10_000,
    "FORMULA_DEPTH": 50,
    "TERMS": 2_048,
    "EXPONENT": 10_000,
    "PLOTS": 20_000_000,
    "DEGREE": 400,
    "SEARCH_STEPS": 2_000_000,
    "DUAL_BLOCKS": 400,
    "CLASSES": 32,
    "DIMENSION": 5_000,
    "MATRIX_BYTES": 2**30,
}

# An exact matrix is alive in several copies while it is converted and multiplied.
_COPIES = 8


def limit(name: str) -> int:
    """Return the limit in force."""
    setting = os.environ.get(f"EXACTCANON_MAX_{name}")
    if setting is None:
        return DEFAULTS[name]
    if not (setting.isascii() and setting.isdigit() and len(setting) < 20):
        raise InputError(f"EXACTCANON_MAX_{name} is {quoted(setting)}; set it to a whole number")
    return int(setting)


def check(name: str, value: int, what: str) -> None:
    """Refuse `what`, a phrase that names the quantity, if `value` is past the limit."""
    if value > (most := limit(name)):
        raise LimitError(
            f"{what} is past the limit of {most:,}; "
            f"to raise it, set the environment variable EXACTCANON_MAX_{name}"
        )


def check_dense(rows: int, columns: int, bits: int = 0) -> None:
    """Refuse a dense matrix that is too large, before FLINT aborts for want of memory."""
    size = rows * columns * (16 + bits // 8)
    if size < 2**14:
        return
    shape = f"a dense {rows:,} x {columns:,} matrix"
    check("DIMENSION", min(rows, columns), f"the dimension of {shape}")
    check("MATRIX_BYTES", size, f"the size of {shape}, about {size:,} bytes,")
    if size > 2**24 and size * _COPIES > (memory := _memory()):
        raise LimitError(
            f"{shape} needs about {size * _COPIES >> 20:,} MiB to work on and this process may "
            f"use {memory >> 20:,}; give it more memory"
        )


def _memory() -> int:
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return physical if cap == resource.RLIM_INFINITY else min(physical, cap)
