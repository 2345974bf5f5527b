"""The analyses of one data set that a printed table may be of. Each is made when first needed."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, partial

from exactcanon.decomposition.anatomy import RESIDUAL
from exactcanon.errors import InputError, LimitError, held_notes, held_warnings
from exactcanon.linear.anova import Anova, anova
from exactcanon.linear.lines import Line
from exactcanon.linear.means import Means
from exactcanon.linear.strata import StratifiedAnova
from exactcanon.model.formula import Term, parse, spell
from exactcanon.model.layout import Layout
from exactcanon.model.terms import BoundFormula, bind, complete_cases
from exactcanon.model.variables import Covariate

INTERCEPT = "Intercept"
_SMALL = 200  # df of a model for which Type IV and the codings are tried unasked

Lines = Mapping[tuple[str | None, str], Line]  # by stratum and source
Weights = Callable[[int], list[Fraction]]  # of a factor's levels, given their number


@dataclass(frozen=True)
class Variant:
    """One way to take the sums of squares."""

    name: str
    lines: Callable[[], Lines]


@dataclass(frozen=True)
class Analysis:
    """A response, its model and its data, with the arguments of `anova`."""

    formula: str
    data: Layout
    covariates: tuple[str, ...] = ()
    by_degree: bool = False
    strata: str | None = None
    random: tuple[str, ...] = ()
    _fits: dict[int, Anova | StratifiedAnova] = field(default_factory=dict, init=False)

    @cached_property
    def base(self) -> Anova | StratifiedAnova:
        """The analysis of Type I, whose notes and warnings stand for those of all the others."""
        result = self._fits[1] = self.run(type=1)
        return result

    def run(
        self, *, type: int | Sequence[int], means: Sequence[str] = ()
    ) -> Anova | StratifiedAnova:
        return anova(
            self.formula,
            self.data,
            type=type,
            covariates=self.covariates,
            by_degree=self.by_degree,
            strata=self.strata,
            means=means,
            random=self.random,
        )

    @cached_property
    def model(self) -> BoundFormula:
        formula = parse(self.formula, by_degree=self.by_degree, hierarchical=True, strata=True)
        every = [formula, parse(self.strata)] if self.strata else [formula]
        with held_notes(), held_warnings():
            return bind(formula, complete_cases(every, self.data)[0], self.covariates)

    def fit(self, type: int) -> Anova | StratifiedAnova:
        if type not in self._fits:
            with held_notes(), held_warnings():
                self._fits[type] = self.run(type=type)
        return self._fits[type]

    def means(self, term: str) -> Means:
        with held_notes(), held_warnings():
            return self.run(type=1, means=[term]).means[term]

    def lines(self, type: int) -> Lines:
        result = self.fit(type)
        if isinstance(result, StratifiedAnova):
            return {(name, x.source): x for name, lines in result.strata.items() for x in lines}
        return {(None, line.source): line for line in (*result.tables[type], result.residual)}

    def variants(self, type: int, order: Sequence[str] = ()) -> list[Variant]:
        """Return what programs mean by a type, ours first. `order` is that of the printed terms."""
        name = f"type {type}"
        found = [Variant(name, partial(self.lines, type))]
        terms = [term.name for term in self.model.terms]
        shown = [x for x in dict.fromkeys(order) if x in terms]
        if type == 1 and shown != [x for x in terms if x in shown]:
            lines = partial(replace(self, by_degree=True).lines, 1)
            if isinstance(self.base, Anova) and len(shown) == len(terms):
                lines = partial(self._in_order, shown)
            found.append(Variant(f"{name}, in the table's order", cache(lines)))
        mixed = any(term.numeric and len(term.variables) > 1 for term in self.model.terms)
        if type == 2 and mixed and isinstance(self.base, Anova):
            found.append(Variant(f"{name}, as car and statsmodels take it", cache(self._marginal)))
        return found

    def types(self) -> tuple[int, ...]:
        """The types that are worth trying unasked, the default first."""
        if isinstance(self.base, StratifiedAnova):
            return 1, 3, 2
        return (3, 1, 2, 4) if self._small else (3, 1, 2)

    def codings(self) -> list[Variant]:
        """Return what dropping a term's columns gives, when factors are coded from a baseline."""
        baselines = {"first level as baseline, as R's default": 0, "last level as baseline": -1}
        return [
            Variant(f"type 3 with each factor's {what}", cache(partial(self._coded, place)))
            for what, place in (baselines.items() if self._small else ())
        ]

    @property
    def _small(self) -> bool:
        return isinstance(self.base, Anova) and (self.base.model.df or 0) <= _SMALL

    def _in_order(self, terms: Sequence[str]) -> Lines:
        """Take some of the terms one after another, on the rows that the whole model keeps."""
        formula = self.model.formula
        right = " + ".join(["1" if formula.intercept else "0", *terms])
        text = f"{spell([formula.response or ''])} ~ {right}"
        other = replace(self, formula=text, data=self.model.layout, by_degree=False)
        names = [*terms, RESIDUAL]  # the new formula may spell A:B as B:A
        return {(None, name): line for name, line in zip(names, other.lines(1).values())}

    def _marginal(self) -> Lines:
        """Take each term after all those that lack one of its variables, covariates included."""
        lines = dict(self.lines(2))
        for term in self.model.terms:
            before = [x.name for x in self.model.terms if not {*term.variables} <= {*x.variables}]
            line = self._in_order([*before, term.name])[None, term.name]
            lines[None, term.name] = Line(term.name, line.df, line.ss, lines[None, term.name].error)
        return lines

    def _coded(self, baseline: int) -> Lines:
        def weights(count: int) -> list[Fraction]:
            return [Fraction(n == baseline % count) for n in range(count)]

        terms = [(), *self.model.formula.terms]
        tested = {(None, spell(term) or INTERCEPT): self._test(term, weights) for term in terms}
        return {**self.lines(3), **{name: line for name, line in tested.items() if line}}

    def intercept(self, type: int) -> Line | None:
        """The line of the mean: alone, or for Types III and IV with factors that sum to zero."""
        if type > 2:
            return self._test((), lambda count: [Fraction(1, count)] * count)
        if not isinstance(self.base, Anova) or (type == 2 and self.model.numbers):
            return None
        ss = (self.uncorrected.ss or Fraction()) - (self.base.total.ss or 0)
        return Line(INTERCEPT, 1, ss, self.base.residual)

    @property
    def response(self) -> Covariate:
        assert self.model.response is not None
        return self.model.response

    @cached_property
    def uncorrected(self) -> Line:
        response = self.response
        squares = sum(x * x for x in response.numerators.tolist())
        return Line("Total", self.model.layout.size, Fraction(squares, response.denominator**2))

    def _test(self, tested: Term, weights: Weights) -> Line | None:
        """Test a term with the other factors averaged by `weights`, and other covariates at 0."""
        model = self.model
        plain = model.formula.intercept and all(len(x.columns) == 1 for x in model.terms)
        if not (plain and isinstance(self.base, Anova)):
            return None
        try:
            return self.base.test(list(self._functions(self.base, tested, weights))).line
        except (InputError, LimitError):  # a factor has one level, or the model is too large
            return None

    def _functions(self, result: Anova, tested: Term, weights: Weights) -> Iterator[list[Fraction]]:
        """Yield the hypothesis: each factor gives a contrast, an indicator or its weights."""
        model = self.model
        terms = [(), *model.formula.terms]
        margins = set(map(frozenset, terms))
        choices = []
        for name, factor in model.factors.items():
            count = len(factor.levels)
            units = [[Fraction(i == j) for i in range(count)] for j in range(count)]
            if name not in tested:
                rows = [weights(count)]
            elif frozenset(tested) - {name} in margins:
                rows = [[x - y for x, y in zip(row, units[0])] for row in units[1:]]
            else:
                rows = units
            choices.append([dict(zip(factor.levels, row)) for row in rows])
        for choice in itertools.product(*choices):
            parts = dict(zip(model.factors, choice))
            function = []
            for term, effect in zip(terms, result.design.effects):
                inside = [name for name in term if name in parts]
                same_numbers = set(term) - set(parts) == set(tested) - set(parts)
                outside = math.prod(sum(parts[name].values()) for name in parts if name not in term)
                for levels in effect.levels:
                    product = math.prod(parts[name][x] for name, x in zip(inside, levels))
                    function.append(Fraction(outside * product if same_numbers else 0))
            yield function
