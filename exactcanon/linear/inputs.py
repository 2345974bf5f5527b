"""The rows and terms that an analysis is of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from exactcanon.arguments import texts
from exactcanon.errors import InputError, at, held_notes, note, quoted
from exactcanon.model.formula import Formula, parse
from exactcanon.model.layout import Layout
from exactcanon.model.terms import BoundFormula, BoundTerm, bind, complete_cases, factor_term


@dataclass(frozen=True, eq=False)
class Inputs:
    """A model, its strata and its random terms, on the rows that have a value for them all.

    Attributes:
        notes: How the formulae were taken, for the result to keep.
    """

    model: BoundFormula
    strata: BoundFormula | None
    random: Mapping[str, BoundTerm]
    dropped: int
    notes: tuple[str, ...]


def read_model(
    formula: Formula,
    data: Any,
    covariates: Iterable[str] | str,
    strata: Formula | None = None,
    random: Iterable[str] | str = (),
) -> Inputs:
    numeric, random = texts(covariates), texts(random)
    formulae = [formula, *([strata] if strata else []), *map(parse, random)]
    layout, dropped = complete_cases(formulae, Layout.of(data))
    with held_notes() as notes:
        model = bind(formula, layout, numeric)
        units = bind(strata, layout, numeric) if strata else None
        terms = {text: _random_term(text, layout, numeric) for text in random}
    for text in notes:
        note(text)
    kinds: dict[frozenset[str], str] = {}
    for text, term in terms.items():
        if (first := kinds.setdefault(frozenset(x.name for x in term.factors), text)) != text:
            raise InputError(f"{quoted(first)} and {quoted(text)} are the same random term")
    return Inputs(model, units, terms, dropped, tuple(dict.fromkeys(notes)))


def _random_term(text: str, layout: Layout, covariates: list[str]) -> BoundTerm:
    with at("a random term"):
        return factor_term(text, layout, covariates)
