"""Against SAS's output, NIST's certified values and sasLM."""

import re
from decimal import Decimal
from fractions import Fraction as F

import exactcanon as ec
from tests.support import load, reference_cases


def rounds_to(value, printed):
    return abs(value - F(printed)) <= F(10) ** Decimal(printed).as_tuple().exponent / 2


def coefficients(expression):
    terms = re.findall(r"([+-]?)([0-9./]*)\*?(L\d+)", expression.replace(" ", ""))
    return {symbol: F(sign + (size or "1")) for sign, size, symbol in terms}


def check_table(functions, printed):
    assert list(functions.coefficients) == list(printed)
    for name, expression in functions.coefficients.items():
        assert {k: round(x, 4) for k, x in coefficients(expression).items()} == coefficients(
            printed[name]
        )


@reference_cases("sums-of-squares/*.json")
def test_case(path):
    case, data = load(path), ec.read_layout(path.with_suffix(".csv"))
    options = {"type": [1, 2, 3, 4], "covariates": case["covariates"]}
    result = ec.anova(case["formula"], data, **options)
    pairs = [(result.residual, case["residual"])]
    for number, rows in case["tables"].items():
        pairs += zip(result.tables[int(number)], rows, strict=True)
    for line, row in pairs:
        assert (line.source, line.df, line.ss) == (
            row.get("source", "Residual"),
            row["df"],
            F(row["exact"]),
        )
        assert rounds_to(line.ss, row["ss"])
        assert line.not_unique == row.get("not_unique", False)
    if "model" in case:
        assert result.model.df == case["model"]["df"] and rounds_to(
            result.model.ss, case["model"]["ss"]
        )
    for number, values in case.get("f_values", {}).items():
        assert all(rounds_to(result[int(number), x["source"]].f, x["f"]) for x in values)

    if "estimable" in case or "hypotheses" in case:
        found = ec.estimable(case["formula"], data, **options)
    for number, terms in case.get("estimable", {}).items():
        if number == "general":
            check_table(found.general, terms)
        for term, printed in terms.items() if number != "general" else ():
            check_table(found.types[int(number)][term], printed)
    for number, terms in case.get("hypotheses", {}).items():
        cells = found.design.effects[-1].columns
        for term, rows in terms.items():
            ours = found.types[int(number)][term].matrix[:, cells]
            theirs = [[row.get(found.design.parameters[c], 0) for c in cells] for row in rows]
            assert ours.rank() == ec.Matrix(theirs).rank() == ec.Matrix([*ours, *theirs]).rank()
