"""Timing, peers and tables, shared by the benchmarks."""

import functools
import gc
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import scipy.sparse  # noqa: F401  (imports are not timed, for us or for a peer)

import exactcanon as ec

REFERENCE = Path(os.environ.get("EXACTCANON_REFERENCE", "../shared/reference"))
warnings.simplefilter("ignore", ec.ExactcanonWarning)


def seconds(work, repeats=3):
    """Return the median time of `work`. Nothing cached survives from one run to the next."""
    times = []
    for _ in range(repeats):
        for cache in [x for x in gc.get_objects() if isinstance(x, functools._lru_cache_wrapper)]:
            cache.cache_clear()
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def isolated(module, call):
    """Evaluate `call` in a new process; return its value and that process's peak memory in MB."""
    code = (
        f"from {module} import *; value = {call}\n"
        "status = open('/proc/self/status').read().split('VmHWM:')[1]\n"
        "import json; print(json.dumps([value, int(status.split()[0]) / 1024]))"
    )
    return json.loads(_output([sys.executable, "-c", code]).splitlines()[-1])


def _output(command, text=None):
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def run_r(script):
    with tempfile.NamedTemporaryFile("w", suffix=".R") as file:
        file.write(script)
        file.flush()
        return _output(["Rscript", file.name])


def run_gap(script):
    return _output(["gap", "-q", "-o", "8g"], f'LoadPackage("design");;\n{script}\nQUIT;')


def has_r(package):
    found = shutil.which("Rscript") and "TRUE" in run_r(
        f'cat(requireNamespace("{package}", quietly = TRUE))'
    )
    if not found:
        print(f"R's {package} is not installed, so it is not run.")
    return bool(found)


def has_gap():
    found = shutil.which("gap") and "true" in run_gap("IsBound(BlockDesignEfficiency);")
    if not found:
        print("GAP's DESIGN is not installed, so it is not run.")
    return bool(found)


def r_strings(values):
    return "c(" + ", ".join(json.dumps(str(value)) for value in values) + ")"


def r_data(path, numeric):
    """Return R code that reads a CSV file into `d`, with factors except in `numeric`."""
    return (
        f'd <- read.csv({json.dumps(str(path))}, colClasses = "character", na.strings = "")\n'
        f"for (n in names(d)) d[[n]] <- if (n %in% {r_strings(numeric)}) "
        "as.numeric(d[[n]]) else factor(d[[n]])\n"
    )


def cases(folder):
    paths = sorted((REFERENCE / folder).glob("*.json"))
    if not paths:
        print(f"There are no reference cases in {REFERENCE / folder}; set EXACTCANON_REFERENCE.")
    return [(path.with_suffix(".csv"), json.loads(path.read_text())) for path in paths]


def line(*cells):
    shown = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)
