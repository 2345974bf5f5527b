"""Summaries of pairwise variances by doubles and residues, against the full table."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import exactcanon as ec
from exactcanon.exact import inverse, modular
from exactcanon.exact.gram import Gram
from exactcanon.exact.schur import schur_spectrum
from exactcanon.information import equitable, screening, variances
from exactcanon.information.covariance import differences
from tests.support import seeds


def random_blocks(rng, v, r, k):
    plots = [x for _ in range(r) for x in rng.sample(range(v), v)]
    return [plots[i : i + k] for i in range(0, len(plots), k)]


def row_column(rng, v, rows, columns):
    plots = range(rows * columns)
    layout = {"R": [u // columns for u in plots], "C": [u % columns for u in plots]}
    layout |= {"x": [rng.randrange(99) for _ in plots], "t": [u % v for u in plots]}
    rng.shuffle(layout["t"])
    return ec.Design(layout, "t", "~ R + C + x", covariates="x", ratios={"C": "2/3"})


KINDS = {
    "many blocks": lambda rng: ec.BlockDesign(random_blocks(rng, 24, 4, 3)),
    "few blocks": lambda rng: ec.BlockDesign(random_blocks(rng, 31, 3, 5)),
    "many terms": lambda rng: row_column(rng, 9, 5, 7),
    "few terms": lambda rng: row_column(rng, 25, 8, 10),
}


def summary(found):
    return found.min, found.max, found.distinct


def by_the_table(design):
    fresh = variances.PairwiseVariances(design._index, design._plots.component, design._covariances)
    values = list(fresh.distribution)
    assert "_parts" in vars(fresh)
    return (
        values[0],
        math.inf if fresh.inestimable else values[-1],
        len(values) + bool(fresh.inestimable),
    )


@pytest.fixture(autouse=True)
def screen_small_designs(monkeypatch):
    monkeypatch.setattr(variances, "SCREENED_FROM", 2)


@pytest.mark.parametrize("kind", KINDS)
@seeds(4)
def test_against_the_table(rng, kind):
    design = KINDS[kind](rng)
    found = summary(design.pairwise_variances)
    assert "_parts" not in vars(design.pairwise_variances)
    assert found == by_the_table(design)


@pytest.mark.parametrize("kind", KINDS)
@seeds(2)
def test_means_and_controls_against_the_table(rng, kind, monkeypatch):
    monkeypatch.setattr(inverse, "TUNED_FROM", 0)
    design = KINDS[kind](rng)
    found, controls = design.pairwise_variances, design.treatments[1:4]
    screened = found.mean, variances.against_controls(found, controls)
    assert "_parts" not in vars(found)
    values = [found[pair] for pair in itertools.combinations(design.treatments, 2)]
    assert screened == (sum(values) / len(values), variances.against_controls(found, controls))
    assert design.variance({0: 1, 1: -1}) == found[0, 1]  # a solve, against the modular inverse


@pytest.mark.parametrize("kind", KINDS)
def test_each_form_of_the_covariance(kind):
    ((_, covariance),) = KINDS[kind](random.Random(9))._covariances
    numerators, denominator = covariance.exact()
    doubles, error = covariance.rounded()
    pairs = zip(numerators.ravel().tolist(), doubles.ravel().tolist())
    assert max(abs(F(x, denominator) - F(y)) for x, y in pairs) <= error < 1e-6
    exact = [F(x, denominator) for x in differences(numerators, 0, slice(None)).tolist()]
    assert max(exact) * math.lcm(*(x.denominator for x in exact)) <= covariance.bound()
    p = next(modular.primes(covariance.size))
    residues = covariance.modulo(p).astype(int).astype(object)
    assert not ((residues * denominator - numerators) % p).any()


@pytest.mark.parametrize(
    "design",
    [
        ec.cyclic_design(13, [[0, 1, 3], [0, 2, 7]]),
        ec.square_lattice(5, 2),
        ec.BlockDesign([[0, 1, 3], [0, 2, 7]]),
    ],
    ids=["cyclic", "lattice", "small"],
)
def test_ties(design):
    found = design.pairwise_variances
    assert summary(found) == by_the_table(design)
    listed = list(found.distribution.items())
    assert "_parts" not in vars(found)
    values = [found[pair] for pair in itertools.combinations(design.treatments, 2)]
    assert listed == sorted(Counter(values).items())


@pytest.mark.parametrize("kind", KINDS)
def test_unlucky_primes_and_residues_that_collide(kind, monkeypatch):
    monkeypatch.setattr(screening, "FEW", 0)
    design = KINDS[kind](random.Random(0))
    primes = list(sympy.primerange(3, 999))
    screen = screening.Screen(np.zeros(design.v, int), design._covariances, primes=primes)
    assert screen.distinct() == by_the_table(design)[2]


def patterned(rng):
    """Return a design with symmetry, copies, whole blocks or unused treatments, by chance."""
    v = rng.randint(6, 14)
    blocks = rng.choice(
        [
            ec.cyclic_design(v, [rng.sample(range(v), rng.randint(2, 3))]).blocks,
            [[y for x in block for y in (x, x + v)] for block in random_blocks(rng, v, 2, 3)],
            [[x, rng.randrange(x)] for x in range(1, 2 * v)],  # a tree has ties by accident
            [range(v)],
        ]
    )
    blocks = [[x + 30 * copy for x in b] for copy in range(rng.randint(1, 2)) for b in blocks]
    if rng.random() < 0.4:
        blocks += [[x + 60 for x in block] for block in random_blocks(rng, 7, 3, 3)]
    return ec.BlockDesign(blocks, sorted(set().union(*blocks, [99] * rng.randint(0, 1))))


@pytest.mark.parametrize("dear", [0, math.inf])
@seeds(25)
def test_ties_within_and_between_components(rng, dear, monkeypatch):
    monkeypatch.setattr(screening, "DEAR", dear)
    monkeypatch.setattr(screening, "FEW", rng.choice([2, 32]))
    design = patterned(rng)
    found = design.pairwise_variances
    distinct = found.distinct
    assert "_parts" not in vars(found)
    assert (found.min, found.max, distinct) == by_the_table(design)


@pytest.mark.parametrize("ratios", [{}, {"C": "2/3"}, {"R": 2, "C": "1e-30"}])
def test_the_ties_of_a_cyclic_row_column_plan(ratios, monkeypatch):
    monkeypatch.setattr(screening, "DEAR", 0)
    monkeypatch.setattr(equitable, "_DEGREE", 7)
    plots = [(row, c, (c + row) % 16) for row in (0, 1, 5) for c in range(16)]
    design = ec.Design(dict(zip("RCt", zip(*plots))), "t", "~ R + C", ratios=ratios)
    assert summary(design.pairwise_variances) == by_the_table(design)
    guess, pairs = np.zeros((16, 16), int), np.triu_indices(16, 1)
    assert len(set(equitable.alike_pairs(design._plots.information()[0], guess, *pairs))) <= 8


def test_controls_in_a_design_whose_components_share_one_inverse():
    layout = {"R": [u // 4 for u in range(16)], "x": [u * u % 7 for u in range(16)]}
    layout["t"] = [0, 1, 2, 3, 0, 1, 2, 2, 4, 5, 6, 4, 5, 6, 6, 4]
    design = ec.Design(layout, "t", "~ R + x", covariates="x")
    found, tests, controls = design.pairwise_variances, np.array([1, 2, 3]), np.array([0])
    screened = summary(found), found._between(tests, controls)
    assert "_parts" not in vars(found)
    values = [found[0, x] for x in (1, 2, 3)]
    assert screened == (by_the_table(design), (sum(values) / 3, max(values)))


def test_a_pattern_proves_the_ties_of_a_cycle_whatever_the_guess():
    information, _ = ec.cyclic_design(12, [[0, 1]])._plots.information()
    first, second = np.triu_indices(12, 1)
    distance = np.minimum(second - first, 12 - second + first)
    found = equitable.alike_pairs(information, np.zeros((12, 12), int), first, second)
    assert len(set(found)) == len(set(zip(found, distance))) == 6


def test_twins_are_alike_wherever_they_lie():
    blocks = [[x, x + 1, x + 5, x + 6] for x in range(4)] + [[0, 1, 5, 6]]  # r = 2, 3, 2, 2, 1
    information, _ = ec.BlockDesign(blocks)._plots.information()
    guess, first = np.zeros((10, 10), int), np.arange(5)
    found = equitable.alike_pairs(information, guess, first, first + 5)
    assert found[0] == found[2] == found[3] and len(set(found)) == 3


def test_a_split_that_is_not_equitable_proves_nothing(monkeypatch):
    monkeypatch.setattr(equitable, "_ROUNDS", 1)
    for blocks in (ec.cyclic_design(12, [[0, 1]]).blocks, [[x, x + 1] for x in range(11)]):
        information, _ = ec.BlockDesign(blocks)._plots.information()
        guess = np.zeros((12, 12), int)
        assert equitable.alike_pairs(information, guess, *np.triu_indices(12, 1)) is None
    assert not equitable.is_equitable(np.ones((3, 3), int), np.zeros((3, 3), int))


def test_values_that_doubles_cannot_tell_apart():
    plots = [(b, (b + shift) % 5) for b in range(5) for shift in (0, 1)] + [(5, 0), (5, 2)]
    layout = dict(zip(("Block", "t"), zip(*plots)))
    design = ec.Design(layout, "t", "~ Block", ratios={"Block": "1e-30"})
    assert summary(design.pairwise_variances) == by_the_table(design)
    assert len(set(map(float, design.pairwise_variances.distribution))) < by_the_table(design)[2]


def test_no_bound_is_claimed_for_a_nearly_singular_matrix():
    assert inverse.rounded_inverse(np.array([[2**52, 2**52 - 1], [2**52 - 1, 2**52]])) is None


def test_a_schur_spectrum_passes_over_unlucky_primes():
    matrix, metric = np.array([[9, 1, 3], [1, 4, 2], [3, 2, 5]]), np.array([[2, 1], [1, 2]])
    found = schur_spectrum(Gram(matrix, 1, 1), metric, iter([3, 5, 7, 11, 13, 17]))
    # The complement is [[36, -1], [-1, 16]] / 5, so the polynomial is 3 x^2 - 106 x / 5 + 23.
    assert found.polynomial == (F(23, 3), F(-106, 15), 1)
