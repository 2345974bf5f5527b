"""Symmetric integer equations with a large diagonal block, such as normal equations.

With the matrix as [[D, N], [N', E]], only the Schur complement S = E - N' D^-1 N is ever dense,
and it is formed only modulo primes: its exact entries have the common multiple of D below them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactcanon import limits
from exactcanon.errors import InternalError, LimitError
from exactcanon.exact import integers, lifting, modular, sweep
from exactcanon.exact.integers import Array, Table
from exactcanon.exact.lifting import residues
from exactcanon.exact.modular import reduce
from exactcanon.exact.sparse import Sparse

Solution = tuple[Sparse, int]  # numerators and their denominator


class System:
    """A symmetric matrix, maybe singular, with its rank proved.

    A prime proposes the pivots. They are independent, being so modulo it, and the other columns
    are shown to depend on them in integer arithmetic.

    Args:
        absorbed: The size of a leading block that is diagonal and has no negative entry.
        primes: Those to try, if not the largest that are safe.

    Attributes:
        pivots: The indices of a basis among the columns, ascending.
        kernel: Columns that are a basis of the null space, one for each column that is no pivot.

    Example:
        >>> system = System(Sparse.of(np.array([[2, 0, 2], [0, 3, 3], [2, 3, 5]])), 2)
        >>> solution, denominator = system.solve(Sparse.of(np.array([[1], [1], [2]])))
        >>> system.kernel.dense().T.tolist(), solution.dense().T.tolist(), denominator
        ([[-1, -1, 1]], [[3, 2, 0]], 6)
    """

    def __init__(
        self, matrix: Sparse, absorbed: int = 0, primes: Iterator[int] | None = None
    ) -> None:
        self.matrix, self.size = matrix, matrix.shape[0]
        leading = np.flatnonzero((matrix.rows == matrix.columns) & (matrix.rows < absorbed))
        self._first, self._diagonal = matrix.rows[leading], matrix.values[leading]
        rest = _others(self._first, self.size)
        limits.check_dense(len(rest), len(rest))
        whole = self._split(rest)
        limbs = integers.height(matrix.values).bit_length() // 8 + 1
        for p in primes or modular.primes(self.size * limbs):
            if (factored := whole.modulo(p)) is None:
                continue
            kept = np.flatnonzero(factored.inverse.kept)
            self._rest, self._factored = rest[kept], factored.restricted(kept)
            self._blocks = whole if len(kept) == len(rest) else self._split(self._rest)
            self.pivots = np.sort(np.concatenate([self._first, self._rest]))
            if (kernel := self._kernel()) is not None:
                self.kernel = kernel
                return
        raise LimitError(f"the entries of a {self.size:,} x {self.size:,} matrix are too long")

    @property
    def rank(self) -> int:
        return len(self.pivots)

    def _split(self, rest: Array) -> _Blocks:
        columns = self.matrix.take_columns(rest)
        return _Blocks(self._diagonal, columns.take_rows(self._first), columns.take_rows(rest))

    def _kernel(self) -> Sparse | None:
        if not len(free := _others(self.pivots, self.size)):
            return Sparse.zeros(self.size, 0)
        if (found := self._solution(self.matrix.take_columns(free))) is None:
            return None
        return Sparse.indicators(free, self.size).T * found[1] - found[0]

    def solve(self, right: Sparse) -> Solution:
        """Return numerators, zero off the pivots, and a denominator. There must be a solution."""
        if (found := self._solution(right)) is None:
            raise InternalError("equations that must have a solution have none")
        return found

    def _solution(self, right: Sparse) -> Solution | None:
        """Return the solution of the pivots' equations, if it solves the others too."""
        width = right.shape[1]
        unsolved = np.arange(width)
        if width != 1 or not len(self._rest):  # many columns need nothing but the diagonal block
            found, excess = self._completed(right, Sparse.zeros(len(self._rest), width), 1)
            unsolved = excess.take_rows(self._rest).T.used_rows()
        if len(unsolved):
            for numerators, denominator in self._guesses(right.take_columns(unsolved)):
                rest = Sparse.of(numerators).put_columns(unsolved, width)
                found, excess = self._completed(right, rest, denominator)
                if not excess.take_rows(self._rest):
                    break
        return None if excess else found

    def _guesses(self, right: Sparse) -> Iterator[tuple[Array, int]]:
        order, p = np.concatenate([self._first, self._rest]), self._factored.p
        matrix = self.matrix.take_rows(order).take_columns(order)
        digits = lifting.solution_digits(matrix, right.take_rows(order), self._factored.solve, p)
        return lifting.guesses((x[len(self._first) :].astype(np.int32) for x in digits), p)

    def _completed(self, right: Sparse, rest: Sparse, denominator: int) -> tuple[Solution, Sparse]:
        """Solve the diagonal block's equations, given the other unknowns over a denominator.

        Return too by how much each of all the equations then fails.
        """
        top = right.take_rows(self._first) * denominator
        if rest:
            top -= self._blocks.border @ rest
        divisors = self._diagonal[top.rows]
        common = np.gcd(top.values % divisors, divisors)
        scales, scale = integers.reciprocals((divisors // common).tolist())
        values = integers.multiply(top.values // common, scales[:, 0])
        both = Sparse.stack([Sparse(top.rows, top.columns, values, top.shape), rest * scale])
        places = np.concatenate([self._first, self._rest])
        solution, denominator = both.put_rows(places, self.size), denominator * scale
        return (solution, denominator), self.matrix @ solution - right * denominator

    def form(self, right: Sparse, *, diagonal: bool = False) -> tuple[Array, int]:
        """Return right' A^- right, or only its diagonal, as numerators and a denominator.

        The columns of `right` must lie in the matrix's range. For many of them this is quicker
        than solving: the denominator and numerators are found modulo enough primes.
        """
        top, bottom = right.take_rows(self._first), right.take_rows(self._rest)
        scale, bits = self._blocks.scale, self._blocks.bits(right)
        width = right.shape[1]
        limits.check_dense(1 if diagonal else width, width, bits)
        upper = np.triu_indices(0 if diagonal else width)
        good: list[int] = []
        rows = []
        for (p,) in modular.batches(modular.primes(self.size), good, bits, 1, "inverse"):
            if (factored := self._blocks.modulo(p)) and factored.inverse.kept.all():
                form = factored.form(top, bottom, diagonal)
                entries = np.append(form if diagonal else form[upper], 1).astype(np.int64)
                rows.append(
                    (entries * (scale % p * factored.inverse.determinant % p) % p).astype(np.int32)
                )
                good.append(p)
        *numerators, denominator = modular.reconstruct(np.array(rows), good)
        values = integers.array([x if denominator > 0 else -x for x in numerators])
        if diagonal:
            return values, abs(denominator)
        result = np.empty((width, width), values.dtype)
        result[upper] = result.T[upper] = values
        return result, abs(denominator)


def _others(indices: Array, size: int) -> Array:
    return np.flatnonzero(np.bincount(indices, minlength=size) == 0)


def _absolute_sums(matrix: Sparse) -> Array:
    return integers.sums(matrix.rows, matrix.shape[0], abs(matrix.values))


@dataclass(frozen=True, eq=False)
class _Blocks:
    """D, N and E."""

    diagonal: Array
    border: Sparse
    corner: Sparse

    @cached_property
    def _distinct(self) -> tuple[list[int], Array]:
        values, codes = np.unique(self.diagonal, return_inverse=True)
        return values.tolist(), codes

    def modulo(self, p: int) -> _Factored | None:
        values, codes = self._distinct
        if not all(x % p for x in values):
            return None
        reciprocals = reduce(np.array([pow(x, -1, p) for x in values], float), p)[codes]
        entries = residues(self.border.values, p)
        border = self.border.floats(entries)
        divided = self.border.floats(reduce(entries * reciprocals[self.border.rows], p))
        schur = -integers.dense(border.T @ divided)
        schur[self.corner.rows, self.corner.columns] += residues(self.corner.values, p)
        return _Factored(p, reciprocals, divided, sweep.invert(reduce(schur, p), p))

    @cached_property
    def scale(self) -> int:
        """A number that makes integers of det S and of det S times any form.

        The product of D does, by Cramer's rule. So does a power of its least common multiple.
        """
        product, multiple = math.prod(self.diagonal.tolist()), math.lcm(*self._distinct[0])
        return math.gcd(product, pow(multiple, self.corner.shape[0] + 1, product))

    def bits(self, right: Sparse) -> int:
        """Bound those integers: no minor of S exceeds the product of its rows' absolute sums."""
        ratios = _absolute_sums(self.border) // self.diagonal + 1
        through = _absolute_sums(self.border.scale_rows(ratios).T)
        rows = zip(_absolute_sums(self.corner).tolist(), through.tolist())
        length = (integers.height(_absolute_sums(right.T)) + 1) * (integers.height(ratios) + 1)
        return (4 * self.scale * math.prod(a + b for a, b in rows) * length**2).bit_length()


@dataclass(frozen=True, eq=False)
class _Factored:
    """D^-1, D^-1 N and S^-1, modulo p."""

    p: int
    reciprocals: Array
    divided: Table
    inverse: sweep.Inverse

    def restricted(self, kept: Array) -> _Factored:
        inverse = self.inverse
        inverse = sweep.Inverse(
            inverse.matrix[np.ix_(kept, kept)], inverse.kept[kept], inverse.determinant
        )
        return _Factored(self.p, self.reciprocals, self.divided[:, kept], inverse)

    @cached_property
    def _transposed(self) -> Table:
        return self.divided.T

    def solve(self, right: Array) -> Array:
        top, bottom = right[: len(self.reciprocals)], right[len(self.reciprocals) :]
        rest = reduce(self.inverse.matrix @ reduce(bottom - self._transposed @ top, self.p), self.p)
        first = reduce(top * self.reciprocals[:, None] - self.divided @ rest, self.p)
        return np.concatenate([first, rest])

    def form(self, top: Sparse, bottom: Sparse, diagonal: bool) -> Array:
        p, entries = self.p, residues(top.values, self.p)
        table, divided = top.floats(entries), reduce(entries * self.reciprocals[top.rows], p)
        adjusted = -integers.dense(self._transposed @ table)
        adjusted[bottom.rows, bottom.columns] += residues(bottom.values, p)
        solved = reduce(self.inverse.matrix @ reduce(adjusted, p), p)
        if diagonal:
            first = np.bincount(top.columns, entries * divided, top.shape[1])
            return reduce(first + np.einsum("ij,ij->j", adjusted, solved), p)
        return reduce(integers.dense(table.T @ top.floats(divided)) + adjusted.T @ solved, p)
