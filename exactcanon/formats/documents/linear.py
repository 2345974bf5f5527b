"""Sums of squares and estimable functions in JSON."""

import dataclasses

from exactcanon.formats.documents.anatomy import anatomy
from exactcanon.formats.documents.values import Document, fraction, label, matrix, number
from exactcanon.linear.anova import Anova, Hypothesis
from exactcanon.linear.estimable import Estimable, Functions
from exactcanon.linear.lines import Line
from exactcanon.linear.means import Differences, Means
from exactcanon.linear.strata import StratifiedAnova


def _line(line: Line) -> Document:
    result: Document = {
        "source": line.source,
        "df": line.df,
        "ss": fraction(line.ss),
        "ms": fraction(line.ms),
    }
    if line.error:
        result |= {"f": fraction(line.f), "p": number(line.p)}
    if line.functions:
        result |= {"not_unique": line.not_unique, "hypothesis": line.functions.hypothesis}
    if line.ems:
        result["ems"] = {term: fraction(x) for term, x in line.ems.items()}
        result["test"] = _test(line.test) if line.test else None
    return result | ({"no_answer": True} if line.df is None else {})


def _test(line: Line) -> Document:
    assert line.error
    error = {"source": line.error.source, "df": line.error.df, "ms": fraction(line.error.ms)}
    return {"error": error, "f": fraction(line.f), "p": number(line.p)}


def _means(means: Means) -> list[Document]:
    return [
        {
            "level": mean.level,
            "estimate": fraction(mean.estimate),
            "variance": fraction(mean.variance),
            "se": number(mean.se),
        }
        for mean in means.rows
    ]


def _differences(found: Differences) -> Document:
    return {
        "same": found.same,
        "mean_variance": fraction(found.mean_variance),
        "min_variance": fraction(found.min_variance),
        "max_variance": fraction(found.max_variance),
        "sed": number(found.sed),
        "min_sed": number(found.min_sed),
        "max_sed": number(found.max_sed),
    }


def _fitted(result: Anova | StratifiedAnova) -> Document:
    counts = {"formula": result.formula, "units": result.units, "dropped": result.dropped}
    document: Document = counts | {"total": _line(result.total)}
    if result.means:
        document["means"] = {term: _means(means) for term, means in result.means.items()}
        document["differences"] = {
            term: [_differences(x) for x in (means.differences, *means.comparisons) if x]
            for term, means in result.means.items()
        }
    return document


def anova(result: Anova) -> Document:
    tables = {str(n): list(map(_line, lines)) for n, lines in result.tables.items()}
    lines = {"residual": _line(result.residual), "model": _line(result.model)}
    return _fitted(result) | {"tables": tables} | lines


def strata(result: StratifiedAnova, with_anatomy: bool) -> Document:
    listed = [{"stratum": s, "rows": list(map(_line, x))} for s, x in result.strata.items()]
    document = _fitted(result) | {"type": result.type, "strata": listed}
    return document | {"anatomy": anatomy(result.anatomy)} if with_anatomy else document


def hypothesis(result: Hypothesis) -> Document:
    estimates = {"estimable": result.estimable, "estimates": list(map(fraction, result.estimates))}
    return estimates | (_line(result.line) if result.line else {})


def _functions(found: Functions | None) -> Document | None:
    if found is None:
        return None
    return {
        "symbols": found.symbols,
        "matrix": matrix(found.matrix),
        "coefficients": found.coefficients,
        "not_unique": found.not_unique,
    }


def estimable(result: Estimable) -> Document:
    effects = [
        dataclasses.asdict(effect)
        | {"levels": label(effect.levels), "columns": list(effect.columns)}
        for effect in result.design.effects
    ]
    return {
        "formula": result.formula,
        "dropped": result.dropped,
        "parameters": result.design.parameters,
        "effects": effects,
        "general": _functions(result.general),
        "types": {
            str(n): {term: _functions(found) for term, found in terms.items()}
            for n, terms in result.types.items()
        },
    }
