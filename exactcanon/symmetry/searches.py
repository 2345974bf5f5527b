"""Backtracking searches, each of which gives up after a stated number of steps.

A set of lines, or of a graph's vertices, is the bits of an integer.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from exactcanon import limits

Answer = TypeVar("Answer")
Node = TypeVar("Node")


class _Exhausted(Exception):
    pass


class Budget:
    def __init__(self) -> None:
        self._left = limits.limit("SEARCH_STEPS")

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise _Exhausted


def within_limit(search: Callable[[Budget], Answer]) -> Answer | None:
    """Return the search's answer, or None if it runs out of steps."""
    try:
        return search(Budget())
    except _Exhausted:
        return None


def past_limit(question: str) -> str:
    return (
        f"the search for {question} passed the limit of {limits.limit('SEARCH_STEPS'):,} steps; "
        "to raise it, set EXACTCANON_MAX_SEARCH_STEPS"
    )


def depth_first(root: Node, children: Callable[[Node], Iterator[Node]]) -> Iterator[Node]:
    """Yield every node of a tree that may be too deep for recursion."""
    stack = [iter([root])]
    while stack:
        if (node := next(stack[-1], None)) is None:
            stack.pop()
        else:
            yield node
            stack.append(children(node))


def bits(points: Iterable[int]) -> int:
    return functools.reduce(operator.or_, (1 << x for x in points), 0)


def members(subset: int) -> Iterator[int]:
    while subset:
        lowest = subset & -subset
        yield lowest.bit_length() - 1
        subset ^= lowest


class _Progress(NamedTuple):
    """Whole classes so far, the lines left, and the class in hand: its gaps and what fits them."""

    classes: int
    unused: int
    uncovered: frozenset[int]
    fitting: int


def resolves(
    v: int, lines: Sequence[Sequence[int]], classes: int, budget: Budget, *, net: bool = False
) -> bool:
    """Say whether the lines hold so many classes, each a partition of the v points.

    The classes must use up all the lines; or for a net, all the pairs on them, once each.
    """
    width = 1 + len(lines) // 1024  # of a set of lines, in steps
    budget.spend(width * sum(map(len, lines)))
    through = [0] * v
    for number, line in enumerate(lines):
        for point in line:
            through[point] |= 1 << number
    everything = frozenset(range(v))

    def meeting(number: int) -> tuple[int, int]:
        """Return the lines that cannot be in this one's class, and those that cannot be in any."""
        budget.spend(width * len(lines[number]) + 30)
        once = twice = 0
        for point in lines[number]:
            once, twice = once | through[point], twice | once & through[point]
        return once, twice if net else 1 << number

    def choices(state: _Progress) -> int:
        if state.uncovered is everything:  # some class has this line or a rival, so put it next
            first = next(members(through[0] & state.unused), None)
            return 0 if first is None else meeting(first)[1] & through[0] & state.unused
        budget.spend(width * len(state.uncovered))
        return min([through[x] & state.fitting for x in state.uncovered], key=int.bit_count)

    def children(state: _Progress) -> Iterator[_Progress]:
        tried = set()
        for number in members(choices(state)):
            if (points := frozenset(lines[number])) in tried:
                continue
            tried.add(points)
            met, barred = meeting(number)
            unused = state.unused & ~barred
            if uncovered := state.uncovered - points:
                yield _Progress(state.classes, unused, uncovered, state.fitting & ~met)
            else:
                yield _Progress(state.classes + 1, unused, everything, unused)

    unused = (1 << len(lines)) - 1
    states = depth_first(_Progress(0, unused, everything, unused), children)
    return any(state.classes == classes for state in states)


def cliques(neighbours: Sequence[int], size: int, budget: Budget) -> list[tuple[int, ...]]:
    """Return all the cliques of a given size."""
    Partial = tuple[tuple[int, ...], int]  # a clique, and the later points that could join it

    def children(partial: Partial) -> Iterator[Partial]:
        clique, rest = partial
        for point in members(rest):
            if not 0 < size - len(clique) <= rest.bit_count():
                return
            budget.spend(10)
            rest ^= 1 << point
            yield (*clique, point), rest & neighbours[point]

    root: Partial = (), (1 << len(neighbours)) - 1
    return [clique for clique, _ in depth_first(root, children) if len(clique) == size]
