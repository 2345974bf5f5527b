"""The name of a source, from the terms that are marginal to its own."""

import itertools
from collections.abc import Sequence

from exactcanon.model.formula import Term, spell


class Labeller:
    """Names the sources of a formula's terms, which must be taken in order.

    Example:
        >>> names = Labeller([("Block",), ("Plot",)])
        >>> names.label(0, []), names.label(1, [0])
        ('Block', 'Plot[Block]')
    """

    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms = terms
        self._occurs = {
            name: [name in term for term in terms]
            for name in dict.fromkeys(itertools.chain(*terms))
        }
        self._marginal: dict[int, set[int]] = {}
        self._factors: dict[int, set[str]] = {}  # a term's own and those of its marginal terms

    def label(self, index: int, marginal: Sequence[int]) -> str:
        term = self._terms[index]
        self._marginal[index] = set(marginal)
        self._factors[index] = factors = set(term).union(*(self._factors[i] for i in marginal))
        maximal = set(marginal).difference(*(self._marginal[i] for i in marginal))
        if not maximal:
            return spell(term)
        nesting = set.intersection(*(self._factors[i] for i in maximal))
        rest = [name for name in self._occurs if name in term and name not in nesting]
        if not rest:
            return spell(term)
        groups = [list(group) for _, group in itertools.groupby(rest, self._occurs.__getitem__)]
        label = "#".join(
            f"({spell(group)})" if len(group) > 1 and len(groups) > 1 else spell(group)
            for group in groups
        )
        outer = [name for name in self._occurs if name in nesting & factors]
        return f"{label}[{spell(outer)}]" if outer else label
