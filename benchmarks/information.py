"""Row-column trials beside dae, and a large default report: python -m benchmarks.information"""

import csv
import tempfile
from pathlib import Path

import numpy as np

import exactcanon as ec
from benchmarks.blocks import random_blocks
from benchmarks.common import has_r, isolated, line, r_data, run_r, seconds

FORMULA = "~ Row + Column"
RATIOS = {"Row": "1/2", "Column": "3"}


def trial(varieties, rows, columns):
    """Return a random plan in which every variety has the same number of plots."""
    plots = np.arange(rows * columns)
    labels = np.random.default_rng(varieties).permutation(plots % varieties)
    return {"Row": plots // columns, "Column": plots % columns, "trt": labels}


def dae(layout, ratios):
    """Return the seconds that mat.Vpredicts and designAmeasures take, and the mean variance."""
    model = "fixed = ~ Row + Column"
    if ratios:
        variances = ", ".join(f"diag({q}, nlevels(d${term}))" for term, q in ratios.items())
        model = f"fixed = ~ 1, random = ~ -1 + Row + Column, G = list({variances})"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trial.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([list(layout), *zip(*layout.values())])
        script = (
            f"suppressMessages(library(dae))\n{r_data(path, [])}"
            "took <- system.time(found <- designAmeasures("
            f"mat.Vpredicts(target = ~ -1 + trt, {model}, design = d)))\n"
            'cat(took[["elapsed"]], format(found[1, 1], digits = 17))'
        )
        return map(float, run_r(script).split()[-2:])


def row_column(varieties, rows, columns, ratios, peer):
    layout = trial(varieties, rows, columns)

    def design():
        return ec.Design(layout, "trt", FORMULA, ratios=ratios)

    ours = seconds(lambda: design().a)
    spectrum = seconds(lambda: design().efficiency_factors, 1)
    theirs = difference = "not run"
    if peer:
        theirs, mean = dae(layout, ratios)
        # With equal replication r the mean pairwise variance is 2 / (r A).
        difference = abs(mean * float(design().a) * rows * columns / varieties / 2 - 1)
    kind = "random" if ratios else "fixed"
    line(varieties, f"{rows} x {columns}", kind, ours, spectrum, theirs, difference)


def default_report(v):
    """Return the seconds for the text report of a random design with r = k = 4."""
    blocks = random_blocks(v)
    return seconds(lambda: ec.BlockDesign(blocks).report(), 1)


if __name__ == "__main__":
    peer = has_r("dae")
    line("varieties", "plan", "rows and columns", "A, s", "spectrum, s", "dae, s", "dae's error")
    row_column(300, 30, 30, {}, peer)
    row_column(300, 30, 30, RATIOS, peer)
    row_column(1000, 50, 60, {}, peer)
    print()
    line("v", "default report, s", "peak MB")
    line(1000, *isolated("benchmarks.information", "default_report(1000)"))
