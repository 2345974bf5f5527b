"""The tuned characteristic polynomial against FLINT's."""

import itertools
import math

import flint
import numpy as np
import pytest

import exactcanon as ec
from exactcanon.exact import charpoly, contraction, modular, small
from tests.support import seeds


def sparse(rng, size):
    matrix = np.zeros((size, size), dtype=np.int64)
    for _ in range(4 * size):
        matrix[rng.randrange(size), rng.randrange(size)] += rng.randint(1, 3)
    return matrix + matrix.T


def concurrence(design):
    return design.concurrence.to_numpy().astype(np.int64)


def diagonal(*blocks):
    from scipy.linalg import block_diag

    return block_diag(*blocks).astype(np.int64)


def monic(powers):
    product = flint.fmpq_poly(math.prod(f**count for f, count in powers))
    return product / product.leading_coefficient()


def plain(matrix, scale=1):
    return (flint.fmpq_mat(matrix.tolist()) / scale).charpoly()


def tuned(matrix, known=()):
    return charpoly.Tuned(matrix, np.ones(len(matrix), np.int64), 1, 0, list(known))


FAMILIES = {
    "random": lambda rng: sparse(rng, 70),
    "few distinct": lambda rng: concurrence(ec.square_lattice(9, rng.randint(2, 4))),
    "many copies": lambda rng: diagonal(*[sparse(rng, 9)] * 8),
    "all doubled": lambda rng: concurrence(ec.cyclic_design(101, [rng.sample(range(101), 4)])),
    "all tripled": lambda rng: diagonal(*[sparse(rng, 45)] * 3),
    "mixed": lambda rng: diagonal(sparse(rng, 60), 3 * np.eye(9), *[sparse(rng, 4)] * 3),
    "huge entries": lambda rng: sparse(rng, 50) * 2**55 + sparse(rng, 50),
    "zero": lambda rng: np.zeros((50, 50), np.int64),
}


@seeds(3)
@pytest.mark.parametrize("family", FAMILIES)
def test_it_equals_flints(family, rng):
    matrix = FAMILIES[family](rng)
    method = tuned(matrix)
    assert monic(method.run(modular.primes(len(matrix)), method.start())) == plain(matrix)


@seeds(2)
def test_a_high_multiplicity_among_many_values_needs_to_be_known(rng):
    matrix = diagonal(sparse(rng, 70), 5 * np.eye(60))
    method = tuned(matrix)
    assert method.run(modular.primes(130), method.start()) is None
    assert monic(charpoly.charpoly(matrix, [1] * 130)) == plain(matrix)
    method = tuned(matrix, [(flint.fmpz_poly([-5, 1]), 55)])
    assert monic(method.run(modular.primes(130), method.start())) == plain(matrix)


@seeds(3)
def test_unlucky_primes(rng):
    """Modulo 1009 the matrix is zero; and modulo small primes eigenvalues collide."""
    matrix = 1009 * sparse(rng, 60)
    method, good = tuned(matrix), modular.primes(60)
    supply = itertools.chain([next(good), 1009, 3, 5, 7, 11], good)
    assert monic(method.run(supply, method.start())) == plain(matrix)
    # As the probe, such a prime suggests a minimal polynomial of degree 1, which must be refuted.
    assert method.run(itertools.chain([1009], modular.primes(60)), method.start()) is None


@seeds(3)
def test_unlucky_starting_vectors(rng):
    matrix = diagonal(sparse(rng, 60), sparse(rng, 10))
    method = tuned(matrix)
    blind = method.start()
    blind[60:] = 0
    assert monic(method.run(modular.primes(70), blind)) == plain(matrix)
    blind = method.start()
    blind[:60] = 0
    assert method.run(modular.primes(70), blind) is None
    assert method.run(modular.primes(70), 0 * blind) is None


@seeds(3)
def test_unequal_designs_take_the_tuned_path_and_agree_with_the_plain_one(rng, monkeypatch):
    blocks = [rng.choices(range(70), k=rng.randint(2, rng.choice([5, 50]))) for _ in range(75)]
    expected = ec.BlockDesign(blocks)
    expected = expected.efficiency_factors, expected.canonical_variances
    monkeypatch.setattr(charpoly, "TUNED_FROM", 10)
    monkeypatch.setattr(charpoly.integers, "to_fmpz_mat", None)
    design = ec.BlockDesign(blocks)
    assert (design.efficiency_factors, design.canonical_variances) == expected


@pytest.mark.parametrize("height", [1, 9, 40, 10**6])
def test_batches_of_small_matrices(height):
    stack = np.random.default_rng(height).integers(-height, height + 1, (20, 7, 7))
    expected = [tuple(flint.fmpz_mat(m).charpoly().coeffs()) for m in stack.tolist()]
    assert small.characteristic(stack) == expected


@seeds(8)
def test_contractions(rng):
    """(F + G)^-1 F has its eigenvalues in [0, 1]; copies of a block make its denominator recur."""
    copies = rng.choice([1, 2, 9])
    f, g = (
        flint.fmpq_mat(diagonal(*[m @ m + np.eye(len(m))] * copies).tolist())
        for m in (sparse(rng, 36 // copies), sparse(rng, 36 // copies))
    )
    matrix = (f + g).solve(f) / rng.choice([1, 6])
    assert monic([(contraction.contraction_polynomial(matrix), 1)]) == matrix.charpoly()
