"""From a layout and a model to the columns of treatments and of what is eliminated."""

import itertools
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcanon.errors import InputError, UnknownName, listing, quoted, warn
from exactcanon.exact.rational import rational
from exactcanon.information.carryover import carried_over
from exactcanon.information.curves import Family
from exactcanon.information.elimination import Elimination, Nuisance, information_of
from exactcanon.information.model import CARRYOVER, Model, ratio_pairs
from exactcanon.information.treatments import check_comparable, numbering
from exactcanon.model.columns import Columns, Partition, refines
from exactcanon.model.formula import parse, spell
from exactcanon.model.layout import Layout
from exactcanon.model.terms import BoundFormula, BoundTerm, bind


class Term(NamedTuple):
    """Columns that are `denominator` times the true ones. A fixed term's ratio is None."""

    columns: Columns
    denominator: int = 1
    ratio: str | None = None


class Terms(NamedTuple):
    """A model laid over a layout.

    Attributes:
        model: With its default filled in.
        labels: The number of each treatment.
        treatments: The columns of the effects that are compared.
    """

    model: Model
    labels: dict[Hashable, int]
    treatments: Columns
    eliminated: tuple[Term, ...]

    def blocks(self) -> Term | None:
        """Return the factor that is nested in every term, if there is one; a fixed one first."""
        if not self.eliminated or any(t.columns.weights is not None for t in self.eliminated):
            return None
        finest = max(self.eliminated, key=lambda term: (term.columns.count, term.ratio is None))
        inner = Partition.of(finest.columns.codes)
        nested = all(refines(inner, Partition.of(t.columns.codes)) for t in self.eliminated)
        return finest if nested else None

    def substitute(self, symbol: str, value: object) -> "Terms":
        given = [(name, value if q == symbol else q) for name, q in self.model.ratios]
        model = replace(self.model, ratios=ratio_pairs(given))
        spelt = dict(zip((q for _, q in self.model.ratios), (q for _, q in model.ratios)))
        eliminated = (t._replace(ratio=t.ratio and spelt[t.ratio]) for t in self.eliminated)
        return self._replace(model=model, eliminated=tuple(eliminated))

    def key(self) -> Iterator[tuple[object, ...]]:
        """Yield plain values that determine the columns."""
        for columns, denominator, _ in (Term(self.treatments), *self.eliminated):
            weights = () if columns.weights is None else columns.weights.tolist()
            yield tuple(columns.codes.tolist()), tuple(weights), denominator

    def information(self) -> Elimination | Family:
        settled, varying = [], []
        for columns, denominator, ratio in self.eliminated:
            if ratio is None:
                settled.append(Nuisance(columns))
            elif ratio == self.model.symbol:
                varying.append(Nuisance(columns, Fraction(denominator**2)))
            elif value := rational(ratio):  # with a ratio of 0 the term has no effect
                settled.append(Nuisance(columns, denominator**2 / value))
        if varying:
            return Family(self.treatments, tuple(settled), tuple(varying))
        return information_of(self.treatments, settled)


def terms_of(
    layout: Layout, treatment: str, model: Model, labels: Iterable[Hashable] | None = None
) -> Terms:
    if not layout.size:
        raise InputError("the layout has no rows")
    treatment = layout.resolve(treatment)
    index, compared = _treatments(layout, treatment, labels)
    model = with_default(model, [])
    carried = None
    if model.carryover:
        if CARRYOVER in map(str.casefold, layout.names):
            raise InputError("the layout already has a column carryover; rename it")
        carried = carried_over(layout, *model.carryover, compared)
        layout = layout.with_column(CARRYOVER, carried.codes)
    formula = parse("~ 1" if model.eliminate is None else model.eliminate)
    if formula.response:
        raise InputError(f"the terms to eliminate have no response; write {formula.right_side!r}")
    bound = bind(formula, layout, model.covariates)

    ratios = _by_term(bound, model)
    eliminated = {
        term.variables: _expanded(term, carried, ratios.get(term.name)) for term in bound.terms
    }
    unused = {layout.resolve(name) for name in model.covariates}
    if carried is not None and model.effects == CARRYOVER:
        if CARRYOVER in ratios:
            raise InputError("carry-over effects that are compared cannot also be random")
        eliminated.pop((CARRYOVER,), None)
        eliminated.setdefault((treatment,), [Term(compared)])
        compared = carried
    elif (treatment,) in eliminated:
        raise InputError(
            f"{quoted(treatment)} holds the treatments; eliminate lists every term but those"
        )
    elif carried is not None:
        unused.add(CARRYOVER)
    if unused := unused - set(map(layout.resolve, formula.columns)):
        warn(
            f"{listing(sorted(unused))} is not eliminated, as it is not in {quoted(formula.text)}; "
            "add it with --eliminate (eliminate= in Python)"
        )
        kept = tuple(x for x in model.covariates if layout.resolve(x) not in unused)
        model = replace(model, covariates=kept)
    return Terms(model, index, compared, tuple(itertools.chain(*eliminated.values())))


def _by_term(bound: BoundFormula, model: Model) -> dict[str, str]:
    """Return the ratios under the formula's own names for their terms."""
    ratios: dict[str, str] = {}
    for text, ratio in model.ratios:
        try:
            term = bound.find(text)
        except UnknownName:
            terms = listing(term.name for term in bound.terms) or "none but the mean"
            raise InputError(
                f"{quoted(text)} has a ratio but is not eliminated; the terms are {terms}"
            ) from None
        if term.name in ratios:
            raise InputError(f"{quoted(term.name)} is given two ratios")
        if len(term.columns) > 1:
            raise InputError(
                f"{quoted(term.name)} cannot be random, as its powers have no common scale; "
                "write each with I() and give it a ratio"
            )
        ratios[term.name] = ratio
    return ratios


def with_default(model: Model, terms: list[str]) -> Model:
    """Unless the model says what to eliminate, take these terms, and a crossover's own."""
    if model.eliminate is not None:
        return model
    if model.carryover:
        present = set(map(str.casefold, terms))
        factors = [spell([name]) for name in model.carryover]
        terms = [*terms, *(name for name in factors if name.casefold() not in present), CARRYOVER]
    return replace(model, eliminate="~ " + (" + ".join(terms) or "1"))


def _expanded(term: BoundTerm, carried: Columns | None, ratio: str | None) -> list[Term]:
    found = []
    for columns, denominator in zip(term.columns, term.denominators):
        weights = columns.weights
        if carried is not None and CARRYOVER in term.variables:
            there = carried.weights
            weights = there if weights is None else np.where(there == 1, weights, 0)
        found.append(Term(Columns(columns.codes, columns.count, weights), denominator, ratio))
    return found


def _treatments(
    layout: Layout, name: str, labels: Iterable[Hashable] | None
) -> tuple[dict[Hashable, int], Columns]:
    factor = layout.factor(name)
    index = numbering([], factor.levels if labels is None else labels)
    if strays := [level for level in factor.levels if level not in index]:
        raise InputError(
            f"column {quoted(name)} holds {quoted(strays[0])}, "
            f"which is not one of the treatments {listing(index)}"
        )
    check_comparable(index)
    numbers = np.array([index[level] for level in factor.levels])
    return index, Columns(numbers[factor.codes], len(index))
