"""Sums of squares beside R, and on a million rows: python -m benchmarks.squares

In strata the table is timed without the anatomy, as aov has none. With the argument `sasLM`, the
small reference cases beside that package instead.
"""

import math
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks import trials
from benchmarks.common import REFERENCE, cases, has_r, isolated, line, r_data, run_r, seconds

PATIENCE = 25  # seconds, after which R is stopped
MEANS = "means"  # Type III and the means of `gen`, where R is timed on Type III alone
SEVEN = "y ~ a*b*c*d*e*f*g"

# Each job's data, formula, and type or strata. R has no Type IV, so it is timed on Type III.
JOBS = {
    "10 environments, 100 varieties": (trials.environments, "y ~ env*gen", 3),
    "1,000 varieties in blocks of 10": (trials.incomplete_blocks, "y ~ block + gen", 3),
    "2^7, one plot lost": (trials.factorial, SEVEN, 3),
    "2^7, one cell empty": (partial(trials.factorial, lost=2), SEVEN, 3),
    "2^7, one cell empty, Type IV": (partial(trials.factorial, lost=2), SEVEN, 4),
    "10 x 8 x 12, half the cells empty": (trials.half_empty, "y ~ a*b*c", 3),
    "means of 1,000 varieties": (trials.incomplete_blocks, "y ~ block + gen", MEANS),
    "500 subjects, 5% lost": (trials.repeated_measures, "y ~ group*a*b", "subject/(a*b)"),
    "split plots, 3% lost": (trials.split_plots, "y ~ site*tillage*gen", "site/block/tillage"),
    "besag": ("besag-met.csv", "yield ~ county/rep/block + gen + county:gen", 3),
    "besag in strata": ("besag-met.csv", "yield ~ county*gen", "county/rep/block"),
    "edwards": ("edwards-oats.csv", "yield ~ eid/block + gen + eid:gen", 1),
    "edwards in strata": ("edwards-oats.csv", "yield ~ gen*loc", "eid/block"),
    "barrero": ("barrero-maize.csv", "yield ~ env/rep + gen", 1),
    "barrero in strata": ("barrero-maize.csv", "yield ~ gen", "env/rep"),
}

R_JOB = """
options(contrasts = c("contr.sum", "contr.poly"), warn = -1)
{data}
once <- function() system.time(residual <<- {call})[["elapsed"]]
first <- once()
time <- if (first > 1) first else median(c(first, once(), once()))
cat("\\n", time, format(residual, digits = 15))
"""
R_TYPES = {
    1: "tail(anova(lm({formula}, d))[['Sum Sq']], 1)",
    **dict.fromkeys((3, 4, MEANS), "drop1(lm({formula}, d), . ~ ., test = 'F')$RSS[1]"),
}
R_STRATA = "tail(tail(summary(aov({formula} + Error({strata}), d)), 1)[[1]][[1]][['Sum Sq']], 1)"

SASLM = """
suppressMessages(library(sasLM))
{data}
d <- droplevels(na.omit(d))
once <- function() system.time(GLM({formula}, d))[["elapsed"]]
first <- once()
cat("\\n", if (first > 5) first else median(c(first, once(), once())))
"""


def our_job(path, formula, how):
    """Return the time for the table with its F and p, and the last residual sum of squares."""
    data, analyse, residuals = ec.read_layout(path), ec.anova, []

    def work():
        if how in R_TYPES:
            type, means = (3, ["gen"]) if how == MEANS else (how, [])
            result = analyse(formula, data, type=type, means=means)
            lines = [*result.tables[type], result.residual]
        else:
            result = analyse(f"{formula} + Error({how})", data)
            lines = [x for listed in result.strata.values() for x in listed]
        residuals.append(float(lines[-1].ss))
        return [float(x.p) for x in lines if x.p is not None]

    return seconds(work), residuals[0]


def r_job(path, formula, how, folder):
    """Return R's time and its residual sum of squares, or None if it had to be stopped."""
    call = R_TYPES.get(how, R_STRATA).format(formula=formula, strata=how)
    script = Path(folder, "job.R")
    script.write_text(R_JOB.format(data=r_data(path, formula.split()[:1]), call=call))
    try:  # a second more, for R to start and read the data
        output = subprocess.check_output(["Rscript", script], text=True, timeout=PATIENCE + 1)
    except subprocess.TimeoutExpired:
        return None
    return tuple(map(float, output.split()[-2:]))


def beside_r(folder):
    peer = has_r("stats")
    line("job", "ours, s", "memory, MB", "R, s", "ratio")
    for name, (source, formula, how) in JOBS.items():
        if isinstance(source, str):
            path = REFERENCE / "trials" / source
        else:
            source().to_csv(path := Path(folder, "job.csv"), index=False)
        if not path.exists():
            print(f"There is no {path}; set EXACTCANON_REFERENCE.")
            continue
        call = f"our_job({str(path)!r}, {formula!r}, {how!r})"
        (time, residual), memory = isolated("benchmarks.squares", call)
        if not peer:
            line(name, time, round(memory))
            continue
        if (found := r_job(path, formula, how, folder)) is None:
            line(name, time, round(memory), f"over {PATIENCE}", f"over {PATIENCE / time:.3g}")
            continue
        theirs, their_residual = found
        assert math.isclose(residual, their_residual, rel_tol=1e-7), "R fitted another model"
        line(name, time, round(memory), theirs, theirs / time)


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


def command_time(*arguments):
    """Time a whole process, start-up included."""
    command = [sys.executable, *arguments]
    return seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))


def million_rows(folder, rows=10**6):
    write_factorial(path := str(Path(folder, "factorial.csv")), rows)
    types = [f"--type={n}" for n in (1, 2, 3, 4)]
    time = command_time("-m", "exactcanon", "anova", path, "y ~ A*B*C", *types)
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    reading = command_time("-c", f"import exactcanon; exactcanon.read_layout({path!r})")
    print(f"{rows:,} rows, all four types, from the file: {time:.1f} s and {memory:.0f} MB.")
    print(f"Reading that file alone: {reading:.1f} s.")


def beside_saslm():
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
        if theirs > 0.1:
            ratios.append(theirs / time)
    if ratios:
        print(f"On the {len(ratios)} cases over 0.1 s the least ratio is {min(ratios):.1f}.")


def main():
    if sys.argv[1:] == ["sasLM"]:
        beside_saslm()
        return
    with tempfile.TemporaryDirectory() as folder:
        million_rows(folder)
        beside_r(folder)


if __name__ == "__main__":
    main()
