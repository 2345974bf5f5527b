"""What to say beside a table that may surprise."""

import math
from collections.abc import Iterator, Mapping, Sequence

from exactcanon.linear.cells import Block
from exactcanon.linear.fit import Fit
from exactcanon.linear.lines import Line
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
    if 2 in tables:
        yield from slopes(terms)


def slopes(terms: Sequence[BoundTerm]) -> Iterator[str]:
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
    sizes = [len(factor.levels) for factor in term.factors]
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
