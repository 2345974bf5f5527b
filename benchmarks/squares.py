"""Sums of squares beside R's sasLM, and on a million rows: python -m benchmarks.squares"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks.common import cases, has_r, line, r_data, run_r, seconds

SASLM = """
suppressMessages(library(sasLM))
{data}
d <- droplevels(na.omit(d))
once <- function() system.time(GLM({formula}, d))[["elapsed"]]
first <- once()
cat("\\n", if (first > 5) first else median(c(first, once(), once())))
"""


def everything(case, data):
    """Compute what sasLM's GLM does: Types I to III, with F and p."""
    result = ec.anova(case["formula"], data, type=[1, 2, 3], covariates=case["covariates"])
    return [float(x.p) for lines in result.tables.values() for x in lines if x.p is not None]


def write_factorial(path, rows):
    random = np.random.default_rng(1)
    data = {
        name: random.choice(count, rows, p=np.arange(1, count + 1) / (count * (count + 1) / 2))
        for name, count in (("A", 6), ("B", 5), ("C", 4))
    }
    data["y"] = 100 + data["A"] / 50 + 10 * random.standard_normal(rows)
    pd.DataFrame(data).to_csv(path, index=False, float_format="%.6f")


def from_file(path):
    """Time the whole command, start-up included; return its peak memory in MB too."""
    command = [sys.executable, "-m", "exactcanon", "anova", path, "y ~ A*B*C"]
    command += [f"--type={n}" for n in (1, 2, 3, 4)]
    time = seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))
    return time, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "factorial.csv"))
        write_factorial(path, 10**6)
        time, memory = from_file(path)
    print(f"A million rows, all four types, from the file: {time:.1f} s and {memory:.0f} MB.")
    peer = has_r("sasLM")
    line("case", "ours, s", "sasLM, s", "ratio")
    ratios = []
    for path, case in cases("sums-of-squares"):
        data = pd.read_csv(path, dtype=str)
        time = seconds(lambda case=case, data=data: everything(case, data))
        if not peer:
            line(path.stem, time)
            continue
        numeric = [case["formula"].split()[0], *case["covariates"]]
        script = SASLM.format(data=r_data(path, numeric), formula=case["formula"])
        theirs = float(run_r(script).split()[-1])
        line(path.stem, time, theirs, theirs / time)
        ratios += [theirs / time] * (theirs > 0.1)
    if ratios:
        print(f"On the {len(ratios)} cases over 0.1 s the least ratio is {min(ratios):.1f}.")


if __name__ == "__main__":
    main()
