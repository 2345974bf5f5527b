import itertools
from fractions import Fraction as F

import numpy as np
import pytest

from exactcanon.exact import linalg, modular
from exactcanon.exact.matrix import from_integers
from exactcanon.exact.sparse import Sparse
from exactcanon.exact.symmetric import System
from tests.support import seeds


def random_array(rng, rows, columns, bits=2, density=0.4):
    entries = [
        rng.randint(-(2**bits), 2**bits) if rng.random() < density else 0
        for _ in range(rows * columns)
    ]
    return np.array(entries, object).reshape(rows, columns)


@seeds(20)
def test_sparse_arithmetic(rng):
    a, b, c = (rng.randint(0, 30) for _ in range(3))
    bits, density = rng.choice([2, 31, 62, 90]), rng.choice([0.02, 0.2, 1])
    x, y, z = (random_array(rng, *shape, bits, density) for shape in ((a, b), (b, c), (a, c)))
    result = Sparse.of(x) @ Sparse.of(y) - Sparse.of(z) * 3
    assert result.dense().tolist() == (x @ y - 3 * z).tolist() and result.values.all()


def random_system(rng):
    """Normal equations, often singular, often bordered by constraints that make them indefinite."""
    size, absorbed, rest = rng.randint(1, 60), rng.randint(0, 12), rng.choice([0, 3, 9, 40])
    bits = rng.choice([1, 1, 40]) if rest < 40 else 1
    first = np.zeros((size, absorbed), object)
    for row in first if absorbed else ():
        row[rng.randrange(absorbed)] = rng.randint(0, 2**bits)
    x = np.hstack([first, random_array(rng, size, rest, bits)])
    count = rng.choice([0, 0, 2, 8])
    border = random_array(rng, count, absorbed + rest, density=0.15)
    return np.block([[x.T @ x, border.T], [border, np.zeros((count, count), object)]]), absorbed


@seeds(30)
def test_rank_solutions_and_forms(rng):
    matrix, absorbed = random_system(rng)
    unlucky = [7919, 11, 13, 17][rng.randrange(4) :]  # small primes often divide a minor
    system = System(Sparse.of(matrix), absorbed, itertools.chain(unlucky, modular.primes(999)))
    assert system.rank == from_integers(matrix).rank()
    kernel = system.kernel.dense().astype(object)
    assert not (matrix @ kernel).any()
    assert from_integers(kernel).rank() == len(matrix) - system.rank

    known = random_array(rng, len(matrix), 3, rng.choice([2, 80]))
    right = matrix @ known
    if system.rank == len(matrix) > 0:
        right = known
        expected = from_integers(right).T @ linalg.solve(
            from_integers(matrix), from_integers(right)
        )
    else:
        expected = from_integers(known.T @ right)
    solution, denominator = system.solve(Sparse.of(right))
    assert (matrix @ solution.dense().astype(object) == right * denominator).all()
    assert from_integers(*system.form(Sparse.of(right))) == expected
    values, denominator = system.form(Sparse.of(right), diagonal=True)
    assert [F(int(x), denominator) for x in values] == [expected[i, i] for i in range(3)]


@pytest.mark.parametrize("absorbed", [0, 1])
def test_a_prime_that_hides_the_rank_is_passed_over(absorbed):
    matrix = Sparse.of(np.array([[1, 1], [1, 102]]))
    assert System(matrix, absorbed, iter([101, 103])).rank == 2
