"""How float programs do on the test vectors: python -m benchmarks.floats"""

import importlib.util
import json
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import exactcanon as ec
from benchmarks.common import has_r, line, r_data, r_strings, run_r
from exactcanon import testing
from exactcanon.model.formula import parse
from exactcanon.reports.table import plural

TOLERANCE = np.finfo(float).eps ** 0.5
DAE = """
suppressMessages(library(dae))
{data}
formulae <- lapply({formulae}, as.formula)
names(formulae) <- c("units", "treatments")
tryCatch({{
    invisible(capture.output(a <- suppressWarnings(designAnatomy(formulae, data = d))))
    all <- efficiencies(a)[[1]]
    for (s in names(all)) for (t in names(all[[s]])) {{
        e <- all[[s]][[t]]
        if (any(e != 0)) cat(s, t, efficiency.criteria(e)$order, sprintf("%.17g", e), "\\n")
    }}
}}, error = function(e) cat("stops\\n"))
"""


def verdict(comparisons):
    faults = dict.fromkeys(fault for found in comparisons for fault in found.faults)
    digits = plural(min(found.digits for found in comparisons), "digit")
    return ", ".join(f"inaccurate, {digits}" if f == "inaccurate" else f for f in faults) or digits


def judge(found, exact):
    """Judge each row's factors and order, given by its sources."""
    comparisons = []
    for row in (row for row in exact if row.joint):
        values, order = found.get(row.sources, ([], 0))
        comparisons.append(testing.compare_spectrum(values, row.efficiency_factors))
        if "rank" not in comparisons[-1].faults:
            comparisons.append(testing.compare_criteria({"order": order}, row.criteria))
    return verdict(comparisons)


def dae(path, case, exact):
    script = DAE.format(data=r_data(path, case["covariates"]), formulae=r_strings(case["formulae"]))
    rows = [text.split() for text in run_r(script).splitlines()]
    if ["stops"] in rows:
        return "stops"
    return judge({(s, t): (list(map(float, e)), int(order)) for s, t, order, *e in rows}, exact)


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


def numpy(data, case, exact):
    """The eigenvalues of Q1 Q2 Q1, with the usual tolerance for zeros and for ties."""
    units, treatments = (
        dict(zip(structure, projectors(formula, data, case["covariates"])))
        for structure, formula in zip(exact.structures, case["formulae"])
    )
    found = {}
    for stratum, q1 in units.items():
        for source, q2 in treatments.items():
            values = np.linalg.eigvalsh(q1 @ q2 @ q1)
            values = values[values > TOLERANCE]
            found[stratum, source] = values, 1 + int((np.diff(values) > TOLERANCE).sum())
    return judge(found, exact)


def statsmodels(data, formula):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = ols("y ~ C(A, Sum)*C(B, Sum)", data.astype({"y": float})).fit()
        tables = {n: anova_lm(fit, typ=n).drop("Intercept", errors="ignore") for n in (1, 2, 3)}
    names = ["A", "B", "A:B", "Residual"]
    return verdict(
        [
            testing.compare_sums_of_squares(
                dict(zip(names, zip(table["df"], table["sum_sq"]))), ec.anova(formula, data, type=n)
            )
            for n, table in tables.items()
        ]
    )


def main():
    with_dae, with_statsmodels = has_r("dae"), importlib.util.find_spec("statsmodels")
    if not with_statsmodels:
        print("statsmodels is not installed, so it is not run.")
    line("case", "dae", "NumPy", "statsmodels")
    with tempfile.TemporaryDirectory() as folder:
        for name in ec.write_vectors(folder):
            path = Path(folder, f"{name}.csv")
            case, data = json.loads(path.with_suffix(".json").read_text()), ec.read_layout(path)
            if case["command"] == "anova":
                line(
                    name, "", "", statsmodels(data, case["formulae"][0]) if with_statsmodels else ""
                )
            elif len(case["formulae"]) == 2:
                exact = ec.anatomy(case["formulae"], data, covariates=case["covariates"])
                line(name, dae(path, case, exact) if with_dae else "", numpy(data, case, exact), "")


if __name__ == "__main__":
    main()
