"""A formula bound to a layout: its factors and numbers, and the columns of each term."""

import functools
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from exactcanon.errors import InputError, UnknownName, at, listing, note, quoted
from exactcanon.model import arithmetic
from exactcanon.model.arithmetic import Evaluator
from exactcanon.model.columns import Columns, cells
from exactcanon.model.expressions import Call, columns_in, expression_of
from exactcanon.model.formula import Formula, Term, parse, spell
from exactcanon.model.layout import Layout
from exactcanon.model.variables import Covariate, Factor

_SUM_CODINGS = ("sum", "helmert", "poly", "diff")


@dataclass(frozen=True, eq=False)
class BoundTerm:
    """A term with its columns: one for each cell of its factors that occurs, times its numbers.

    Attributes:
        numeric: The variables that are numbers.
        columns: One set, or with poly() a set for each degree. They hold integers, and are to be
            divided by `denominators`.
    """

    variables: Term
    factors: tuple[Factor, ...]
    numeric: Term
    columns: tuple[Columns, ...]
    denominators: tuple[int, ...]

    @property
    def name(self) -> str:
        return spell(self.variables)


@dataclass(frozen=True, eq=False)
class BoundFormula:
    """A formula on a layout.

    Attributes:
        formula: In the layout's own spelling, and with one spelling for each factor.
        terms: One for each of the formula's, so without the intercept.
        numbers: The values of each variable that is not a factor; poly() has several.
    """

    formula: Formula
    layout: Layout
    factors: Mapping[str, Factor]
    numbers: Mapping[str, list[Covariate]]
    response: Covariate | None

    @functools.cached_property
    def terms(self) -> tuple[BoundTerm, ...]:
        return tuple(map(self.term, self.formula.terms))

    def term(self, variables: Term) -> BoundTerm:
        """Return the product of any of the formula's variables; of none, the intercept."""
        factors = tuple(self.factors[name] for name in variables if name in self.factors)
        numeric = tuple(name for name in variables if name in self.numbers)
        codes = cells([factor.codes for factor in factors], self.layout.size)
        count = int(codes.max()) + 1
        if not numeric:
            return BoundTerm(variables, factors, (), (Columns(codes, count),), (1,))
        choices = itertools.product(*(self.numbers[name] for name in numeric))
        weights = [functools.reduce(arithmetic.times, choice) for choice in choices]
        columns = tuple(Columns(codes, count, x.numerators) for x in weights)
        return BoundTerm(
            variables, factors, numeric, columns, tuple(x.denominator for x in weights)
        )

    def find(self, text: str) -> BoundTerm:
        """Return the term that `text` names, with its variables in any order."""
        wanted = {self._identity(name) for name in _one_term(text)}
        for term in self.terms:
            if wanted == set(map(self._identity, term.variables)):
                return term
        names = listing(term.name for term in self.terms)
        raise UnknownName(f"there is no term {quoted(text)}; there are {names}")

    def factors_in(self, text: str) -> list[Factor]:
        """Return those of the formula's factors that a term such as `B:A` names, in its order."""
        known = {factor.name: factor for factor in self.factors.values()}
        names = dict.fromkeys(map(self._identity, _one_term(text)))
        if unknown := [name for name in names if name not in known]:
            there_are = listing(known) or "none"
            raise UnknownName(f"{quoted(unknown[0])} is no factor of the model; it has {there_are}")
        return [known[name] for name in names]

    def _identity(self, variable: str) -> str:
        if isinstance(variable, Call) and not variable.is_factor:
            return variable
        return self.layout.resolve(str(expression_of(variable)))

    def at_means(self, variable: str) -> list[Fraction]:
        """Return the values of a numeric variable when each column is held at its mean."""
        evaluator, expression = Evaluator(self.layout), expression_of(variable)
        with at(f"{variable} at the mean"):
            value = evaluator.at_means(expression)
        if not (isinstance(variable, Call) and variable.degree):
            return [value]
        values, held = evaluator.on_units(expression), arithmetic.constant(value)
        found = arithmetic.polynomials(values, held, variable.degree, variable.raw)
        return list(map(arithmetic.mean, found))


def bind(formula: Formula, layout: Layout, covariates: Iterable[str] | str = ()) -> BoundFormula:
    """Find a formula's variables in a layout that has no missing value in them.

    A bare column is a factor unless it is among the covariates.

    Example:
        >>> model = bind(parse("~ factor(A)*I(x^2)"), Layout({"a": [1, 1, 2], "x": [1, 2, 3]}))
        >>> model.terms[2].name, model.terms[2].columns[0].weights.tolist()
        ('factor(A):I(x^2)', [1, 4, 9])
    """
    named = set(map(layout.resolve, [covariates] if isinstance(covariates, str) else covariates))
    formula = _respelt(formula, layout, named)
    factors, numbers = {}, {}
    for variable in formula.variables:
        if _is_factor(variable, named):
            factors[variable] = layout.factor(str(expression_of(variable)))
        else:
            numbers[variable] = _values(variable, layout, "covariate")
    response = None
    if formula.response is not None:
        response = _values(formula.response, layout, "response")[0]
    model = BoundFormula(formula, layout, factors, numbers, response)
    _remark(model)
    return model


def complete_cases(formulae: Iterable[Formula], given: Layout) -> tuple[Layout, int]:
    """Return the rows with no missing value in the formulae's columns, and the number dropped."""
    names: list[str] = []
    for formula in formulae:
        with at(f"in {quoted(formula.text)}"):
            names += map(given.resolve, formula.columns)
    layout = given.complete(names)
    if not layout.size:
        raise InputError(f"none of the {given.size} rows has a value for every variable")
    return layout, given.size - layout.size


def factor_term(text: str, layout: Layout, covariates: Iterable[str] = ()) -> BoundTerm:
    """Return the product of factors that `text` names, such as `Block:Plot`."""
    model = bind(Formula(text, f"~ {text}", None, (_one_term(text),), True), layout, covariates)
    if model.numbers:
        raise InputError(f"{quoted(text)} must be made of factors alone")
    return model.terms[0]


def _one_term(text: str) -> Term:
    formula = parse(text)
    if len(formula.terms) != 1 or formula.response:
        raise InputError(f"{quoted(text)} must be one term, such as A or A:B")
    return formula.terms[0]


def _is_factor(variable: str, covariates: set[str]) -> bool:
    return variable.is_factor if isinstance(variable, Call) else variable not in covariates


def _respelt(formula: Formula, layout: Layout, covariates: set[str]) -> Formula:
    """Spell columns as the layout does, and a factor as it was first written: A or factor(A)."""
    with at(f"in {quoted(formula.text)}"):
        columns = {name: layout.resolve(name) for name in formula.columns}
        if len(set(columns.values())) < len(columns):
            raise InputError("one column is spelt in two letter cases; use one spelling")
    names = {v: v if isinstance(v, Call) else columns[v] for v in formula.variables}
    first: dict[str, str] = {}
    for variable, name in names.items():
        if _is_factor(name, covariates):
            names[variable] = first.setdefault(str(expression_of(variable)), name)
    terms: dict[frozenset[str], Term] = {}
    for term in formula.terms:
        respelt = tuple(dict.fromkeys(names[variable] for variable in term))
        terms.setdefault(frozenset(respelt), respelt)
    response = formula.response
    if response is not None and not isinstance(response, Call):
        response = columns[response]
    return replace(formula, response=response, terms=tuple(terms.values()))


def _values(variable: str, layout: Layout, role: str) -> list[Covariate]:
    if not isinstance(variable, Call):
        return [layout.covariate(variable, role)]
    evaluator = Evaluator(layout, role)
    with at(f"in {quoted(variable)}"):
        values = evaluator.on_units(variable.expression)
        if evaluator.rounded:
            note(
                f"In {variable}, each function's values are rounded to the nearest doubles; "
                "all that follows is exact for those."
            )
        if variable.degree:
            return arithmetic.polynomials(values, values, variable.degree, variable.raw)
    return [values]


def _remark(model: BoundFormula) -> None:
    """Note what a formula may have been meant to say."""
    layout = model.layout
    for variable, power in model.formula.idle_powers:
        name = spell([variable])
        note(f"In a formula {name}^{power} is only {name}; for the power write I({name}^{power}).")
    inside = {layout.resolve(c): v for v in model.numbers for c in columns_in(expression_of(v))}
    for variable in model.factors:
        if not isinstance(variable, Call) and variable in inside:
            note(
                f"{spell([variable])} is a number in {inside[variable]} but a factor on its own; "
                f"if it is a number there too, use --covariate {quoted(variable)}."
            )
        coding = (variable.coding or "").lower() if isinstance(variable, Call) else ""
        if coding and not any(kind in coding for kind in _SUM_CODINGS):
            note(f"The coding in {variable} is not used: no result here depends on a coding.")
