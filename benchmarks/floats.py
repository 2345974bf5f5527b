"""How float programs do on the test vectors: python -m benchmarks.floats"""

import importlib.util
import json
import re
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks.common import has_r, line
from exactcanon import testing
from exactcanon.errors import plural
from exactcanon.model.formula import parse

TOLERANCE = np.finfo(float).eps ** 0.5
MANUAL = Path(__file__).parent.parent / "notes/oracle.md"


def dae(suite):
    """Run the manual's script."""
    script, answers = suite / "dae.R", suite / "dae.csv"
    script.write_text(re.search(r"```r dae.R\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1])
    answers.write_bytes(
        subprocess.run(["Rscript", script, suite], capture_output=True, check=True).stdout
    )
    return answers


def projectors(formula, data, covariates):
    span, before = np.ones((len(data), 1)), np.full((len(data),) * 2, 1 / len(data))
    for term in parse(formula).terms:
        if term[0] in covariates:
            columns = data[list(term)].astype(float)
        else:
            columns = pd.get_dummies(data[list(term)].agg(":".join, axis=1))
        span = np.hstack([span, columns.to_numpy(float)])
        u = np.linalg.svd(span, full_matrices=False).U
        basis = u[:, : np.linalg.matrix_rank(span)]
        source = basis @ basis.T - before
        before = before + source
        if source.trace() > 0.5:
            yield source


def numpy(case, data):
    """The eigenvalues of Q1 Q2 Q1, with the usual tolerance for zeros and for ties."""
    if len(case["formulae"]) != 2:
        return
    units, treatments = (
        dict(zip(structure["sources"], projectors(formula, data, case["covariates"])))
        for structure, formula in zip(case["structures"], case["formulae"])
    )
    for stratum, q1 in units.items():
        for source, q2 in treatments.items():
            values = np.linalg.eigvalsh(q1 @ q2 @ q1)
            values = values[values > TOLERANCE]
            order = (np.diff(values, prepend=0) > TOLERANCE).sum()
            for figure in [("df", len(values)), ("order", order), *(("factor", x) for x in values)]:
                yield stratum, None, source, *figure


def statsmodels(case, data):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    if case["command"] != "anova":
        return
    formula = re.sub("[A-Z]", r"C(\g<0>, Sum)", case["formulae"][0])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = ols(formula, data.astype({"y": float})).fit()
        tables = {n: anova_lm(fit, typ=n).drop("Intercept", errors="ignore") for n in (1, 2, 3)}
    for type, table in tables.items():
        for term, row in table.iterrows():
            source = re.sub(r"C\((\w), Sum\)", r"\1", term)
            yield None, type, source, "df", row["df"]
            yield None, type, source, "ss", row["sum_sq"]


def answers_of(program, suite, cases):
    rows = [
        (name, *row)
        for name, case in cases.items()
        for row in program(case, ec.read_layout(suite / f"{name}.csv"))
    ]
    return pd.DataFrame(rows, columns=["case", "stratum", "type", "source", "figure", "value"])


def verdict(case):
    digits = plural(case.digits or 0, "digit")
    kinds = dict.fromkeys(fault.kind for fault in case.faults)
    return ", ".join(f"inaccurate, {digits}" if x == "inaccurate" else x for x in kinds) or digits


def main():
    with tempfile.TemporaryDirectory() as folder:
        suite = Path(folder)
        cases = {x: json.loads((suite / f"{x}.json").read_text()) for x in ec.write_vectors(suite)}
        answers = {"dae": dae(suite)} if has_r("dae") and has_r("jsonlite") else {}
        answers["NumPy"] = answers_of(numpy, suite, cases)
        if importlib.util.find_spec("statsmodels"):
            answers["statsmodels"] = answers_of(statsmodels, suite, cases)
        else:
            print("statsmodels is not installed, so it is not run.")
        verdicts = [
            {case.id: verdict(case) for case in testing.grade(suite, given).cases}
            for given in answers.values()
        ]
    line("case", *answers)
    for name in cases:
        line(name, *(found.get(name, "") for found in verdicts))


if __name__ == "__main__":
    main()
