import itertools
import json
import pickle

import pytest
import sympy

import exactcanon as ec
from exactcanon import PartiallyBalanced as Given
from exactcanon.exact.norms import is_norm
from exactcanon.symmetry.scheme import scheme_of
from tests.support import FANO
from tests.symmetry.designs import shrikhande, stars

PAIRS = {"k": 2, "lambda1": 1, "lambda2": 0}


@pytest.mark.parametrize(
    ("given", "design"),
    [
        (Given.triangular(7, k=6, lambda1=1, lambda2=0), stars(7)),
        (Given.latin_square(5, 3, k=5, lambda1=1, lambda2=0), ec.square_lattice(5, 3)),
        (Given.strongly_regular(16, 6, 2, 2, **PAIRS), shrikhande()),
        (
            Given.strongly_regular(13, 6, 2, 3, **PAIRS),
            ec.cyclic_design(13, [[0, 1], [0, 3], [0, 4]]),
        ),
        (Given.group_divisible(4, 2, k=3, lambda1=0, lambda2=1), ec.cyclic_design(8, [[0, 1, 3]])),
        (Given.group_divisible(3, 3, k=3, lambda1=0, lambda2=1), ec.square_lattice(3, 3)),
        (
            Given.group_divisible(3, 2, k=4, lambda1=2, lambda2=1),
            ec.BlockDesign(map(list, ["abcd", "abef", "cdef"])),
        ),
        (Given.group_divisible(2, 3, **PAIRS), ec.cyclic_design(6, [[0, 2]])),
        (Given.balanced(7, k=3, concurrence=1), ec.BlockDesign(FANO)),
    ],
)
def test_parameters_give_the_figures_of_a_plan(given, design):
    scheme = scheme_of(design)
    assert (given.v, given.b, given.r) == (design.v, design.b, design.replications[0])
    assert (given.efficiency_factors, given.a) == (design.efficiency_factors, design.a)
    assert {given.lambda1: given.e1, given.lambda2: given.e2} == {
        x.concurrence: x.efficiency for x in scheme.associates
    }
    assert not given.broken and set(given.names) <= set(scheme.names)
    assert pickle.loads(pickle.dumps(given)) == given


def test_a_family_is_one_formula():
    n, g = sympy.symbols("n g", positive=True, integer=True)
    lattices = Given.latin_square(n, g, k=n, lambda1=1, lambda2=0)
    assert lattices.r == g and lattices.e1 == n / (n + 1) and not lattices.broken
    assert lattices.a.subs({n: 7, g: 4}) == ec.square_lattice(7, 4).a
    paley = Given.strongly_regular(4 * n + 1, 2 * n, n - 1, n, **PAIRS)
    assert not paley.e2.has(sympy.sqrt(4 * n + 1))
    assert pickle.loads(pickle.dumps(paley)) == paley
    assert paley.a.subs(n, 1) == ec.cyclic_design(5, [[0, 1]]).a
    assert json.loads(lattices.report("json"))["e1"] == "n/(n + 1)" and "n/(n + 1)" in str(lattices)
    assert (
        "r(k - 1)" in Given.triangular(n, k=n - 1, lambda1=1, lambda2=0, r=2).conditions[0].quantity
    )
    assert Given.latin_square(n + 1, k=n + 1, lambda1=1, lambda2=0, r=3).broken
    with pytest.raises(ec.InputError, match="use strata"):
        _ = lattices.efficiency_factors


@pytest.mark.parametrize(
    ("given", "phrase"),
    [
        (Given.group_divisible(3, 3, k=3, lambda1=1, lambda2=2, r=6), "r(k - 1)"),
        (Given.balanced(8, k=3, concurrence=1), "r is 7/2"),
        (Given.balanced(11, k=3, concurrence=1), "b = vr/k is 55/3"),
        (Given.balanced(21, k=6, concurrence=1), "b - rank"),
        (Given.balanced(46, k=10, concurrence=2), "not a square"),
        (Given.balanced(29, k=8, concurrence=2), "Bruck-Ryser-Chowla"),
        (Given.group_divisible(2, 4, k=3, lambda1=0, lambda2=3), "eigenvalue"),
        (Given.triangular(6, k=5, lambda1=0, lambda2=2), "eigenvalue"),
        (Given.strongly_regular(17, 4, 0, 1, **PAIRS), "multiplicity"),
        (Given.strongly_regular(28, 9, 0, 4, **PAIRS), "Krein"),
        (Given.strongly_regular(50, 21, 4, 12, **PAIRS), "f(f + 3)"),
        (Given.strongly_regular(33, 16, 7, 8, **PAIRS), "a sum of two squares"),
        (Given.strongly_regular(12, 3, 0, 1, **PAIRS), "n1(n1 - p1 - 1)"),
    ],
)
def test_broken_conditions(given, phrase):
    assert any(phrase in text for text in given.broken)
    assert "There is no such design" in given.report()


def test_planes_that_the_theorem_of_bruck_and_ryser_rules_out():
    planes = {n: Given.balanced(n * n + n + 1, k=n + 1, concurrence=1) for n in range(2, 31)}
    assert [n for n, plane in planes.items() if plane.broken] == [6, 14, 21, 22, 30]


def test_norms_agree_with_a_search():
    for radicand in range(1, 13):
        values = {x * x - radicand * y * y for x, y in itertools.product(range(30), repeat=2)}
        for value in (*range(-12, 0), *range(1, 13)):
            assert is_norm(value, radicand) == any(value * z * z in values for z in range(1, 13))


@pytest.mark.parametrize(
    "m", [1, 2.5, "3", None, sympy.Rational(5, 2), sympy.sqrt(2), 0.5 * sympy.Symbol("n")]
)
def test_nonsense_is_refused(m):
    with pytest.raises(ec.InputError, match="m is"):
        Given.group_divisible(m, 3, **PAIRS)
