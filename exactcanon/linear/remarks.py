"""What to say beside a table that may surprise."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from exactcanon.linear.cells import Block
from exactcanon.linear.fit import Fit
from exactcanon.linear.lines import Line
from exactcanon.model.columns import cells
from exactcanon.model.terms import BoundTerm

_MOST = 4  # terms that are each given a sentence


def remarks(fit: Fit, tables: Mapping[int, Sequence[Line]]) -> Iterator[str]:
    terms = [term for term in fit.terms if term.variables]
    found = [
        remark
        for term, *lines in zip(terms, *tables.values())
        for remark in _lost_df(fit, term, dict(zip(tables, lines)))
    ]
    yield from found[:_MOST]
    if len(found) > _MOST:
        yield "Further terms have fewer df than their levels suggest."
    yield from unlike_others(fit, tables)


def unlike_others(fit: Fit, types: Collection[int], orthogonal: bool = True) -> Iterator[str]:
    """Say where the same formula gives other figures in R or statsmodels.

    Args:
        orthogonal: Whether the model is so to the strata, if there are any.
    """
    if 1 in types:
        yield from _order(fit.terms, orthogonal and _balanced(fit.terms))
    if 2 in types:
        yield from _slopes(fit.terms)


def _order(terms: Sequence[BoundTerm], balanced: bool) -> Iterator[str]:
    """Say so if R puts a term before an earlier one. With balance only its margins matter."""
    for earlier, later in itertools.combinations(terms, 2):
        outer, inner = set(earlier.variables), set(later.variables)
        if inner < outer if balanced else len(inner) < len(outer):
            yield (
                f"Type I takes {earlier.name} before {later.name}, as written. R takes terms of "
                "fewer variables first and may differ; --by-degree does that."
            )
            return


def _balanced(terms: Sequence[BoundTerm]) -> bool:
    """Tell whether there are only factors, with every combination of levels equally often."""
    factors = {factor.name: factor for term in terms for factor in term.factors}.values()
    counts = np.bincount(cells([factor.codes for factor in factors], terms[0].columns[0].size))
    complete = len(counts) == math.prod(len(factor.levels) for factor in factors)
    return complete and not np.ptp(counts) and not any(term.numeric for term in terms)


def _slopes(terms: Sequence[BoundTerm]) -> Iterator[str]:
    """Say so if Type II adjusts a term for its product with a covariate."""
    sloped = [term for term in terms if term.numeric]
    for inner in terms:
        for outer in sloped:
            if inner.numeric != outer.numeric and set(inner.variables) < set(outer.variables):
                yield (
                    f"Type II adjusts {inner.name} for {outer.name}, by SAS's rule, so it compares "
                    "where the covariate is 0. car and statsmodels do not, and will differ."
                )
                return


def _lost_df(fit: Fit, term: BoundTerm, lines: Mapping[int, Line]) -> Iterator[str]:
    own = fit.cells.blocks[term]
    found = {type: line.df for type, line in lines.items() if line.df is not None}
    keys = {block.key for block in fit.blocks} | {(((), 0), frozenset[str]())}
    crossed = [key in keys for key in own[0].margins]
    sizes = own[0].sizes
    nominal = len(own) * math.prod(size - 1 if less else size for size, less in zip(sizes, crossed))
    if not found or min(found.values()) >= nominal:
        return
    possible = _beyond_margins(fit, own)
    if possible < nominal and all(crossed) and (empty := math.prod(sizes) - own[0].count):
        yield (
            f"{term.name} has at most {possible:,} df, not {nominal:,}, since {empty:,} of its "
            f"{math.prod(sizes):,} cells {'is' if empty == 1 else 'are'} empty."
        )
    if (df := min(found.values())) < possible:
        where = "" if len(set(found.values())) == 1 else " in some of the tables"
        why = "the design is disconnected, or it is partly" if df else "it is wholly"
        yield (
            f"{term.name} has {df:,} df{where}, not {possible:,}: {why} aliased with terms that "
            "it is adjusted for."
        )


def _beyond_margins(fit: Fit, own: list[Block]) -> int:
    """Return the df that a term has beyond those that it is nested in or made of."""
    margins = [
        block
        for block in fit.blocks
        if any(
            fit.cells.refines(x, block) and (x.count > block.count or x.contains(block))
            for x in own
        )
    ]
    source = fit.explained([*margins, *own]) - fit.explained(margins)
    df = source.df if margins or own[0].term.numeric else source.df - 1
    fit.release(source)
    return df
