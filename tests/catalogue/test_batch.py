"""The fast path, against the plain one and against hints and polynomials made to trip it."""

import itertools
import math
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpz_mat, fmpz_poly

import exactcanon as ec
from exactcanon.catalogue import batch
from exactcanon.exact import certified, small
from exactcanon.exact.rounded import Rounded
from exactcanon.exact.spectrum import affine, of_factors, of_polynomial, reciprocal
from exactcanon.formats.documents import values
from tests.support import random_design, seeds


def random_graph(rng):
    pairs = list(itertools.combinations(range(v := rng.randint(5, 15)), 2))
    return ec.BlockDesign(rng.sample(pairs, rng.randint(v - 1, 2 * v)), range(v))


@seeds(6)
def test_the_batch_path_finds_what_the_plain_path_does(rng):
    designs = [random_design(rng, rng.choice([4, 9, 25])) for _ in range(40)]
    designs += [*(random_graph(rng) for _ in range(20)), ec.BlockDesign([[1], [2]])]
    found = batch.spectra([design._plots for design in designs], True)
    factors, variances = (small.spectra(column) for column in zip(*found))
    assert factors == [Rounded.of(design.efficiency_factors) for design in designs]
    assert variances == [Rounded.of(design.canonical_variances.finite) for design in designs]


@seeds(30)
def test_the_figures_are_those_of_the_design(rng):
    design = rng.choice([random_design, random_graph])(rng)
    figures = values.efficiency_figures(design.efficiency_factors)
    assert (F(figures["a"]), F(figures["d_powered"])) == (design.a, design.d_powered)
    assert figures["e"] == values.number(design.e)
    if not (found := design.canonical_variances).infinite:
        figures = values.variance_figures(found.finite, True)
        assert F(figures["phi_1"]) == found.phi_1
        assert F(figures["variance_product"]) == found.finite.product()
        assert figures["e_1"] == values.number(found.finite.max())


def test_the_least_factor_among_equal_doubles():
    root = F(math.isqrt(2 * 10**60), 10**30)  # just below sqrt(2)
    for near, least in [(root, "rational"), (root + F(1, 10**30), "polynomial")]:
        spectrum = of_factors([((2 - near, -1), 1), ((2, -4, 1), 1)], [])
        assert (least == "rational") == ("polynomial" in values.efficiency_figures(spectrum)["e"])


@seeds(10)
def test_wrong_hints_never_give_a_wrong_answer(rng):
    designs = [random_graph(rng) for _ in range(10)]
    for design, (roots, _) in zip(designs, batch.spectra([x._plots for x in designs], False)):
        noise = 10.0 ** -rng.randint(0, 15)
        hints = sorted(h * (1 + noise * rng.uniform(-1, 1)) for h in roots.hints)
        (found,) = small.spectra([small.Roots(roots.polynomial, roots.scale, False, hints)])
        assert found in (None, Rounded.of(design.efficiency_factors))


@seeds(10)
def test_what_doubles_certify_is_so(rng):
    proved = 0
    for _ in range(15):
        n = rng.randint(2, certified.DEGREE)
        lower = np.tril([[rng.randint(-2, 2) for _ in range(n)] for _ in range(n)])
        matrix = lower + lower.T + rng.choice([0, 4]) * np.eye(n, dtype=int)
        spectrum = ec.Spectrum.of(matrix.tolist())
        coefficients = np.array([spectrum.polynomial], float)
        if np.abs(coefficients).max() >= certified.HEIGHT:
            continue
        hints = np.linalg.eigvalsh(matrix) * (1 + 10.0 ** -rng.randint(8, 17))
        found = certified.nearest_roots(coefficients, hints[None])
        assert (np.isnan(found) | (found == spectrum.to_numpy())).all()
        if not certified.integer_sums(found)[0]:
            assert [len(factor.roots) for factor in spectrum.factors] == [n]
            proved += 1
    assert proved


def test_the_bound_on_a_value_holds_where_horner_loses_every_digit():
    polynomial = math.prod(fmpz_poly([-k, 1]) for k in range(1, 15))
    coefficients = list(map(int, polynomial.coeffs()))
    points = np.arange(1, 15) * (1 + 2.0**-50)
    found, bounds = certified._evaluate(np.array([coefficients], float), points[None])
    for x, value, bound in zip(points, found[0], bounds[0]):
        exact = sum(c * F(x) ** power for power, c in enumerate(coefficients))
        assert abs(F(value) - exact) <= F(bound) + abs(exact) / 2**53 < abs(exact) / 100


@pytest.mark.parametrize("shift", [0, 2, -7, 10**6, 2**29, 2**50])
def test_a_product_is_not_called_irreducible(shift):
    cubic = 2 * np.cos(2 * np.pi * np.array([1, 2, 3]) / 7)  # their sum is -1
    products = [[*cubic, -(2**0.5), 2**0.5], [3**0.5, 2**0.5, 1, -(2**0.5), -(3**0.5)]]
    assert certified.integer_sums(shift + np.array(products)).all()


@pytest.mark.parametrize("reciprocals", [False, True])
@pytest.mark.parametrize(
    "factors",
    [
        [[1, -3, 1], [-1, 6, -5, 1], [1, -4, 1]],  # the roots propose each
        [[1, -8, 14, -7, 1], [-3, 1], [-3, 1], [0, 1]],
        [[1, -16, 20, -8, 1]],  # irreducible, but pairs add up to 4
        [[1, -3, 1], [1, -3, 1], [-1, 6, -5, 1]],
    ],
)
def test_products_are_split_as_flint_splits_them(factors, reciprocals):
    polynomial = math.prod(map(fmpz_poly, factors))
    hints = sorted(float(x.real) for x, count in polynomial.complex_roots() for _ in range(count))
    roots = small.Roots(tuple(map(int, polynomial.coeffs())), 6, reciprocals, hints)
    values = of_polynomial(polynomial, lambda: hints)
    values = affine(reciprocal(values), 0, 6) if reciprocals else affine(values, 0, F(1, 6))
    assert small.spectra([roots]) == [Rounded.of(values)]


@seeds(6)
def test_characteristic_polynomials_on_both_sides_of_the_word(rng):
    size = rng.randint(2, 12)
    most = int((2**63 / size) ** (1 / size) / 2 / size) + 1
    for height in (most - 1, 2 * most):
        stack = np.array([rng.choice([-1, 1, 1]) * height for _ in range(3 * size**2)])
        stack = stack.reshape(3, size, size)
        plain = [tuple(fmpz_mat(rows).charpoly().coeffs()) for rows in stack.tolist()]
        assert small.characteristic(stack) == plain


@seeds(4)
def test_a_batch_numbers_components_as_a_search_does(rng):
    lists = [[rng.sample(range(17), 2) for _ in range(16)] for _ in range(9)]
    lists.append([[x, x + 1] for x in range(16)])  # the longest path
    batched, alone = ([ec.BlockDesign(x, range(17)) for x in lists] for _ in range(2))
    batch.spectra([design._plots for design in batched], False)
    assert [design.components for design in batched] == [design.components for design in alone]
