"""Anatomy beside R's dae, and at the size of large trials: python -m benchmarks.anatomy"""

import statistics
import sys

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks.common import cases, has_r, isolated, line, r_data, r_strings, run_r, seconds

DAE = """
suppressMessages(library(dae))
{data}
formulae <- lapply({formulae}, as.formula)
names(formulae) <- paste0("tier", seq_along(formulae))
run <- function() system.time(capture.output(suppressWarnings(designAnatomy(
    formulae, data = d, grandMean = {grand_mean}, keep.order = {keep_order},
    orthogonalize = "{orthogonalize}", labels = "{labels}"))))[["elapsed"]]
time <- tryCatch(run(), error = function(e) {{ set.daeTolerance(1e-4, 1e-4); run() }})
cat("\\n", time)
"""


def everything(formulae, layout, **options):
    """Compute all that dae does: every factor as a double, every criterion, all aliasing."""
    result = ec.anatomy(formulae, layout, **options)
    for row in result.rows:
        if row.criteria:
            row.efficiency_factors.to_numpy()
            row.pairwise.to_numpy()
    for holder in (result, *result.structures):
        for alias in holder.aliasing:
            float(alias.criteria.eefficiency)


def ours(path, case):
    layout, options = pd.read_csv(path, dtype=str), dict(case["options"])
    options |= {"by_degree": not options.pop("keep_order"), "covariates": case["covariates"]}
    return seconds(lambda: everything(case["formulae"], layout, **options))


def dae(path, case):
    options = {k: str(v).upper() if isinstance(v, bool) else v for k, v in case["options"].items()}
    data, formulae = r_data(path, case["covariates"]), r_strings(case["formulae"])
    return float(run_r(DAE.format(data=data, formulae=formulae, **options)).split()[-1])


def trial(varieties, replicates):
    """Time a random resolvable trial in blocks of 10."""
    random = np.random.default_rng(1)
    plot = np.arange(varieties * replicates)
    layout = pd.DataFrame({"rep": plot // varieties, "block": plot % varieties // 10})
    layout["plot"] = plot % 10
    layout["variety"] = np.concatenate([random.permutation(varieties) for _ in range(replicates)])
    return seconds(lambda: everything(["~ rep/block/plot", "~ variety"], layout), 1)


def main():
    line("plots", "varieties", "seconds", "MB")
    for varieties, replicates in [(200, 500), (200, 5000), (1000, 3)]:
        time, memory = isolated("benchmarks.anatomy", f"trial({varieties}, {replicates})")
        line(varieties * replicates, varieties, time, round(memory))
    peer = "--alone" not in sys.argv and has_r("dae")
    line("case", "ours, s", "dae, s", "ratio")
    ratios = []
    for path, case in cases("anatomy"):
        time, theirs = ours(path, case), dae(path, case) if peer else None
        line(path.stem, time, *([theirs, theirs / time] if theirs else []))
        if theirs and theirs >= 1:
            ratios.append(theirs / time)
    if ratios:
        print(
            f"On the {len(ratios)} cases that take dae a second or more, the least ratio is "
            f"{min(ratios):.0f} and the geometric mean {statistics.geometric_mean(ratios):.0f}."
        )


if __name__ == "__main__":
    main()
