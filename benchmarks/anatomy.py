"""Anatomy beside R's dae, and at the size of large trials: python -m benchmarks.anatomy"""

import statistics
import sys

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks.common import cases, has_r, isolated, line, r_data, r_strings, run_r, seconds

FACTORIALS = [  # levels, replicates, block size, lost plots
    ((100, 4), 3, 10, 0),
    ((100, 4), 3, 10, 5),
    ((100, 4), 3, 400, 5),
    ((20, 20), 3, 10, 0),
    ((10, 5, 4), 2, 10, 0),
    ((3,) * 4, 2, 81, 3),
    ((2,) * 6, 2, 64, 1),
    ((2,) * 6, 2, 8, 0),
]
PATIENCE = 30  # seconds, after which dae is stopped and the ratio is a lower bound
DAE = """
{data}
formulae <- lapply({formulae}, as.formula)
names(formulae) <- paste0("tier", seq_along(formulae))
run <- function(tolerance) {{
    set.daeTolerance(tolerance, tolerance)
    start <- proc.time()[["elapsed"]]
    setTimeLimit(elapsed = {patience})
    result <- try(silent = TRUE, capture.output(suppressWarnings(designAnatomy(
        formulae, data = d, grandMean = {grand_mean}, keep.order = {keep_order},
        orthogonalize = "{orthogonalize}", labels = "{labels}"))))
    setTimeLimit()
    time <- proc.time()[["elapsed"]] - start
    if (time < {patience} && inherits(result, "try-error")) NA else min(time, {patience})
}}
time <- run(sqrt(.Machine$double.eps))
cat("\\nseconds", if (is.na(time)) run(1e-4) else time, "\\n")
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


def dae(listed):
    """Time dae on every case, in one R process."""
    scripts = [
        DAE.format(
            data=r_data(path, case["covariates"]),
            formulae=r_strings(case["formulae"]),
            patience=PATIENCE,
            **{k: str(v).upper() if isinstance(v, bool) else v for k, v in case["options"].items()},
        )
        for path, case in listed
    ]
    printed = run_r("suppressMessages(library(dae))\n" + "".join(scripts))
    return [float(x.split()[1]) for x in printed.splitlines() if x.startswith("seconds ")]


def factorial(levels, replicates, size, lost):
    """Time a factorial in random blocks of `size` within replicates, less some plots."""
    random, count = np.random.default_rng(1), int(np.prod(levels))
    plot = np.arange(count * replicates)
    order = np.concatenate([random.permutation(count) for _ in range(replicates)])
    factors = dict(zip("ABCDEFG", np.unravel_index(order, levels)))
    layout = pd.DataFrame({"rep": plot // count, "block": plot % count // size, **factors})
    layout = layout.assign(plot=plot % size).drop(random.choice(plot, lost, replace=False))
    units = "~ rep/block/plot" if size < count else "~ rep/plot"
    return seconds(lambda: everything([units, "~ " + "*".join(factors)], layout))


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
    line("factorial", "replicates", "block size", "lost plots", "seconds")
    for levels, *rest in FACTORIALS:
        line(" x ".join(map(str, levels)), *rest, factorial(levels, *rest))
    listed = cases("anatomy")
    peer = dae(listed) if "--alone" not in sys.argv and has_r("dae") else [None] * len(listed)
    line("case", "ours, s", "dae, s", "ratio")
    ratios = []
    for (path, case), theirs in zip(listed, peer, strict=True):
        time = ours(path, case)
        line(path.stem, time, *([theirs, theirs / time] if theirs else []))
        if theirs and theirs >= 1:
            ratios.append(theirs / time)
    if ratios:
        print(
            f"On the {len(ratios)} cases that take dae a second or more, the least ratio is "
            f"{min(ratios):.0f} and the geometric mean {statistics.geometric_mean(ratios):.0f}. "
            f"A time of {PATIENCE} s means that dae was stopped there."
        )


if __name__ == "__main__":
    main()
