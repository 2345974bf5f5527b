"""The anatomy table filled in with a response."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from exactcanon.decomposition.anatomy import RESIDUAL, Anatomy, decompose
from exactcanon.decomposition.projector import Projector, projector
from exactcanon.decomposition.structure import Structure, structure
from exactcanon.decomposition.vectors import Vectors
from exactcanon.errors import InputError, quoted
from exactcanon.linear.design_matrix import complete_cases
from exactcanon.linear.fit import response_column
from exactcanon.linear.lines import Line
from exactcanon.model.formula import Formula, parse
from exactcanon.model.layout import Layout
from exactcanon.reportable import Reportable


@dataclass(frozen=True)
class StratifiedAnova(Reportable):
    """An analysis of variance in strata, as by R's aov with Error().

    Attributes:
        strata: The lines of each stratum: the terms with information there, in order, each tested
            against the stratum's residual, which comes last if it has any df.
        anatomy: The skeleton, with the efficiency factors; its rows are those lines.
    """

    formula: str
    strata: Mapping[str, tuple[Line, ...]] = field(hash=False)
    total: Line
    anatomy: Anatomy
    units: int
    dropped: int


def stratified(
    model: Formula, strata: str, data: Layout, covariates: Collection[str], by_degree: bool
) -> StratifiedAnova:
    if not model.intercept:
        raise InputError(f"strata lie around the mean, so {quoted(model.text)} must keep it")
    layout, dropped = complete_cases([model, data.bind(parse(strata))], data)
    units = _covering(structure(strata, layout, covariates=covariates, by_degree=by_degree))
    treatments = structure(
        model.right_side, layout, covariates=covariates, by_degree=by_degree, labels="terms"
    )
    skeleton = decompose([units, treatments])
    response = layout.covariate(model.response or "", "response")
    y = Vectors.of(response_column(response))

    def line(source: str, q: Projector) -> Line:
        return Line(source, q.df, Fraction(q._space.form(y, y)[0, 0], response.denominator**2))

    table: dict[str, tuple[Line, ...]] = {}
    for name in units:
        rows = [row for row in skeleton.rows if row.sources[0] == name]
        lines = [line(row.sources[1] or RESIDUAL, row.projector) for row in rows]
        error = None if rows[-1].joint else lines[-1]
        table[name] = tuple(x if x is error else replace(x, error=error) for x in lines)
    total = line("Total", Projector.identity(layout.size) - Projector.mean(layout.size))
    return StratifiedAnova(model.text, table, total, skeleton, layout.size, dropped)


def _covering(units: Structure) -> Structure:
    """Add the stratum `Within` for the df that the formula leaves."""
    if not units.uncovered_df:
        return units
    name = "Within" if "Within" not in units else "(Within)"
    mean = Projector.mean(units.units)._space
    rest = sum((q._space for q in units.projectors), mean).complement
    return replace(
        units,
        terms=(*units.terms, name),
        sources=(*units.sources, name),
        projectors=(*units.projectors, projector(rest)),
        marginality=None,
        uncovered_df=0,
    )
