"""Sums of squares and estimable functions in JSON."""

import dataclasses

from exactcanon.formats.documents.anatomy import anatomy
from exactcanon.formats.documents.values import Document, fraction, label, matrix, number
from exactcanon.linear.anova import Anova, Hypothesis
from exactcanon.linear.estimable import Estimable, Functions
from exactcanon.linear.lines import Line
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
    return result | ({"no_answer": True} if line.df is None else {})


def _fitted(result: Anova | StratifiedAnova) -> Document:
    counts = {"formula": result.formula, "units": result.units, "dropped": result.dropped}
    return counts | {"total": _line(result.total)}


def anova(result: Anova) -> Document:
    tables = {str(n): list(map(_line, lines)) for n, lines in result.tables.items()}
    lines = {"residual": _line(result.residual), "model": _line(result.model)}
    return _fitted(result) | {"tables": tables} | lines


def strata(result: StratifiedAnova) -> Document:
    listed = [{"stratum": s, "rows": list(map(_line, x))} for s, x in result.strata.items()]
    return _fitted(result) | {"strata": listed, "anatomy": anatomy(result.anatomy)}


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
