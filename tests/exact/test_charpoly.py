"""The modular characteristic polynomial against FLINT's."""

import itertools
import math
from fractions import Fraction

import flint
import numpy as np
import pytest

import exactcanon as ec
from exactcanon.exact import batch, charpoly, heights, integers, lanczos, modular, repeated, small
from exactcanon.exact.pencil import Explicit
from exactcanon.model import incidence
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


def plain(pencil):
    matrix, scale = pencil.to_integers()
    return (flint.fmpq_mat(matrix.tolist()) / scale).charpoly()


def unweighted(matrix):
    return Explicit(matrix, [1] * len(matrix))


def tuned(pencil, hints=None, first_primes=()):
    floats = pencil.to_numpy()
    hints = np.linalg.eigvalsh(floats) if hints is None else hints
    supply = itertools.chain(first_primes, modular.primes(batch.TERMS))
    return monic(charpoly.modular_charpoly(pencil, heights.plan(pencil, floats), hints, supply))


def torus(side):
    cycle = concurrence(ec.cyclic_design(side, [[0, 1]]))
    one = np.eye(side, dtype=np.int64)
    return np.kron(cycle, one) + np.kron(one, cycle)


FAMILIES = {
    "random": lambda rng: sparse(rng, 70),
    "few distinct": lambda rng: concurrence(ec.square_lattice(9, rng.randint(2, 4))),
    "torus": lambda rng: torus(rng.randint(12, 13)),
    "many copies": lambda rng: diagonal(*[sparse(rng, 9)] * 8),
    "all doubled": lambda rng: concurrence(ec.cyclic_design(61, [rng.sample(range(61), 4)])),
    "one many times": lambda rng: diagonal(sparse(rng, 50), 5 * np.eye(140)),
    "mixed": lambda rng: diagonal(sparse(rng, 40), 3 * np.eye(9), *[sparse(rng, 4)] * 3),
    "linked": lambda rng: linked(rng, 16, 6),
    "long entries": lambda rng: sparse(rng, 30) * 2**55 + sparse(rng, 30),
    "longer entries": lambda rng: sparse(rng, 25).astype(object) * 3**60 - sparse(rng, 25),
    "dense": lambda rng: sparse(rng, 40) * 2**16 + 2**23 - 1,
    "zero": lambda rng: np.zeros((50, 50), np.int64),
}


@seeds(2)
@pytest.mark.parametrize("family", FAMILIES)
def test_it_equals_flints(family, rng):
    pencil = unweighted(FAMILIES[family](rng))
    assert tuned(pencil) == plain(pencil)


@seeds(4)
def test_a_diagonal_that_is_not_constant(rng):
    weights = [6 * rng.randint(1, rng.choice([3, 10**6])) for _ in range(12)]
    copies = rng.choice([3, 12])
    pencil = Explicit(diagonal(*[sparse(rng, 12)] * copies), weights * copies)
    assert tuned(pencil) == plain(pencil)


@seeds(1)
@pytest.mark.parametrize("family", ["random", "few distinct", "many copies", "mixed"])
@pytest.mark.parametrize("values", [1, 3, 1000])
def test_wrong_hints_change_nothing(family, values, rng):
    """They claim too few distinct values, and so too few primes; or too few starting vectors."""
    pencil = unweighted(FAMILIES[family](rng))
    hints = np.arange(pencil.size) * values // pencil.size / values
    assert tuned(pencil, hints) == plain(pencil)


@seeds(2)
@pytest.mark.parametrize("family", ["random", "few distinct", "many copies"])
@pytest.mark.parametrize("alone", [False, True])
def test_unlucky_primes(family, alone, rng, monkeypatch):
    """Modulo 1009 the matrix is zero; modulo small primes eigenvalues collide and norms vanish."""
    if alone:  # with no better prime in its batch to show it up
        monkeypatch.setattr(charpoly, "_BATCH_ENTRIES", 1 if family != "random" else 500)
    pencil = unweighted(1009 * FAMILIES[family](rng))
    assert tuned(pencil, first_primes=[1009, 3, 5, 7, 11, 13, 101, 103, 107]) == plain(pencil)


def test_a_false_minimal_polynomial_is_refuted():
    """Modulo the first three primes the matrix has two eigenvalues, and the hints agree."""
    first = math.prod(itertools.islice(modular.primes(batch.TERMS), 3))
    pencil = unweighted(np.diag(np.array([0] * 20 + [1] * 20 + [first] * 2, object)))
    assert tuned(pencil, np.full(42, first / 2)) == plain(pencil)


@seeds(2)
def test_starting_vectors_that_miss_a_subspace(rng):
    operator = batch.Operator(pencil := unweighted(diagonal(sparse(rng, 30), sparse(rng, 10))))
    primes = modular.enough(modular.primes(batch.TERMS), 60)
    vectors = lanczos.random_seeds(operator, 6, 0)
    vectors[:3, 30:], vectors[0] = 0, 0
    assert lanczos.tridiagonalize(operator, primes, vectors[:3]) is None
    found = lanczos.tridiagonalize(operator, primes, vectors).polynomial(1, 0)
    assert found.tolist() == [[int(c) % p for p in primes] for c in plain(pencil).coeffs()]


@seeds(6)
def test_the_bound_holds_and_is_close(rng):
    pencil = unweighted(sparse(rng, 60) + rng.randint(-50, 50) * np.eye(60, dtype=np.int64))
    plan = heights.plan(pencil, pencil.to_numpy())
    height = plain(pencil)(flint.fmpq_poly([plan.shift, 1])).numer().height_bits()
    assert height < plan.bits < 1.5 * height


@seeds(2)
@pytest.mark.parametrize("family", ["random", "torus", "one many times", "mixed", "long entries"])
@pytest.mark.parametrize("weight", [1, 3])
def test_the_closer_bound_holds(family, weight, rng):
    matrix = FAMILIES[family](rng)
    pencil = Explicit(matrix, [weight] * 5 + [1] * (len(matrix) - 5))
    plan = heights.plan(pencil, pencil.to_numpy())
    moved = plain(pencil)(flint.fmpq_poly([plan.shift, 1]) / plan.scale)
    whole = (moved * plan.scale**pencil.size * plan.clearing).numer()
    circle = heights.Circle(pencil, plan)
    assert whole.height_bits() < circle.proved(whole)
    assert circle.proved(whole) <= circle.expected(np.linalg.eigvalsh(pencil.to_numpy()))


@seeds(2)
def test_hints_that_ask_for_too_few_primes_are_refuted(rng, monkeypatch):
    monkeypatch.setattr(repeated, "_expected_value", lambda *_: 10**6)
    edges = 50 * sum(np.eye(160, dtype=np.int64)[rng.sample(range(160), 160)] for _ in range(2))
    pencil = unweighted(edges + edges.T)
    hints, plan = np.linalg.eigvalsh(pencil.to_numpy()), heights.plan(pencil, pencil.to_numpy())
    circle, polynomial = heights.Circle(pencil, plan), plain(pencil)
    assert circle.expected(hints / 99) + 50 < polynomial.numer().height_bits()
    assert circle.expected(hints) < plan.bits
    assert tuned(pencil, hints / 99) == tuned(pencil, hints) == polynomial


def linked(rng, size, copies):
    """Copies of a graph, with those of each point joined, and a few points apart."""
    each = np.kron(np.eye(copies, dtype=np.int64), sparse(rng, size))
    links = np.kron(np.ones((copies, copies), np.int64), np.eye(size, dtype=np.int64))
    return diagonal(each + links, sparse(rng, 5))


@seeds(2)
@pytest.mark.parametrize("weight", [1, 6])
@pytest.mark.parametrize("unlucky", [[], [5, 7, 11, 13, 101, 103]])
def test_deflation_is_right_or_silent_with_any_number_of_primes(weight, unlucky, rng):
    pencil = Explicit(linked(rng, 14, 5), ([weight] * 3 + [1] * 11) * 5 + [1] * 5)
    plan, expected = heights.plan(pencil, pencil.to_numpy()), plain(pencil)
    method = repeated.Deflation(pencil, plan, np.zeros(1), 4)
    images = charpoly._Images(pencil, itertools.chain(unlucky, modular.primes(10**10)), 8)
    proved = []
    for bits in range(1, plan.bits * 4 // 5, 16):
        images.extend(bits)
        if powers := method.powers(images.found):
            assert monic(charpoly._in_x(powers, plan.scale, plan.shift)) == expected
        proved.append(bool(powers))
    assert not proved[0] and proved[-1]


def test_a_false_repeated_factor_is_refuted():
    """Modulo the first three primes, the last eigenvalue is one more of the first."""
    first = math.prod(itertools.islice(modular.primes(batch.TERMS), 3))
    pencil = unweighted(np.diag(np.array([0] * 30 + [1, first], object)))
    plan = heights.plan(pencil, pencil.to_numpy())
    images = charpoly._Images(pencil, modular.primes(batch.TERMS), 32)
    images.extend(70)
    assert repeated.Deflation(pencil, plan, np.zeros(1), 31).powers(images.found) is None


def random_design(rng):
    """Unequal, not binary, with twins among both treatments and blocks, in several components."""
    longest = rng.choice([4, 40, 400])
    blocks = [rng.choices(range(30), k=rng.randint(2, rng.choice([4, longest]))) for _ in range(32)]
    blocks += rng.choices(blocks, k=4)
    blocks[0] = [*blocks[0], "a", "b", "c"]
    blocks += [[(copy, x) for x in block] for copy in (1, 2) for block in ([1, 2], [2, 3, 3])]
    design = ec.BlockDesign([[str(x) for x in block] for block in blocks])
    design = design.dual if rng.random() < 0.5 else design
    return ec.BlockDesign(design.blocks, [*design.treatments, "unused", "idle"])


@seeds(6)
@pytest.mark.parametrize(("cells", "in_factors"), [(0, True), (10**6, True), (0, False)])
def test_block_designs_agree_with_the_definitions(rng, cells, in_factors, monkeypatch):
    monkeypatch.setattr(batch, "_quicker_in_factors", lambda _: in_factors)
    monkeypatch.setattr(charpoly, "TUNED_FROM", 0)
    monkeypatch.setattr(integers, "_DENSE_CELLS", cells)
    design = random_design(rng)
    table = design.incidence.to_numpy().astype(np.int64)
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    information = design.information.to_flint()
    weights = flint.fmpq_mat(np.diag(np.maximum(rows, 1)).tolist())
    given = integers.tabulate(*np.nonzero(table), table.shape, table[table > 0])
    for spectrum, matrix, zeros in (
        (
            incidence.information_spectrum(given, rows, columns, len(design.components)),
            information,
            0,
        ),
        (design.efficiency_factors, weights.solve(information), 1),
    ):
        expected = [Fraction(int(c.p), int(c.q)) for c in matrix.charpoly().coeffs()]
        assert list(spectrum.polynomial) == expected[zeros:]


def test_eigenvalues_past_the_range_of_doubles(monkeypatch):
    monkeypatch.setattr(charpoly, "TUNED_FROM", 0)
    matrix = diagonal(*[np.array([[2, 1], [1, 1]])] * 13).astype(object)
    for scale in (Fraction(10**400), Fraction(1, 10**400)):
        spectrum = ec.Spectrum.of(ec.Matrix(matrix) * scale)
        assert spectrum.min() / scale == ec.Spectrum.of(ec.Matrix(matrix)).min()
    near_one = ec.Spectrum.of(ec.Matrix(np.eye(26, dtype=int) + matrix * scale))
    assert near_one == {1 + x: count for x, count in spectrum.items()}


@pytest.mark.parametrize("height", [1, 9, 40, 10**6])
def test_batches_of_small_matrices(height):
    stack = np.random.default_rng(height).integers(-height, height + 1, (20, 7, 7))
    expected = [tuple(flint.fmpz_mat(m).charpoly().coeffs()) for m in stack.tolist()]
    assert small.characteristic(stack) == expected
