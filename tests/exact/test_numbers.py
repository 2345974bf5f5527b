import itertools
import math
import pickle
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy

import exactcanon as ec
from exactcanon.exact import derived, isolation, roots
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.rational import rational, to_flint
from exactcanon.exact.spectrum import affine, of_factors, reciprocal
from tests.support import seeds


def random_spectrum(rng, size):
    matrix = np.array([[rng.randint(-4, 4) for _ in range(size)] for _ in range(size)])
    return ec.Spectrum.of(ec.Matrix(matrix + matrix.T))


def true_roots(spectrum):
    """Return FLINT's own isolation of the roots, to 100 digits."""
    polynomial = flint.fmpq_poly([flint.fmpq(*c.as_integer_ratio()) for c in spectrum.polynomial])
    with flint.ctx.workprec(400):
        found = [z.real.mid().str(100, radius=False) for z, _ in polynomial.numer().complex_roots()]
    return sorted(map(Fraction, found))


@seeds(12)
def test_roots_are_the_nearest_doubles_and_give_any_digits(rng):
    spectrum = random_spectrum(rng, rng.choice([2, 3, 6, 14, 40]))
    for value, true in zip(spectrum, true_roots(spectrum), strict=True):
        assert float(value) == float(true)
        assert ec.to_text(value, 70) == ec.to_text(true, 70)


@seeds(4)
@pytest.mark.parametrize("hints", [[], [0.5] * 40, [math.nan, 1e300, -1e300], list(range(-20, 20))])
def test_bad_hints_change_nothing(rng, hints):
    spectrum = random_spectrum(rng, 16)
    again = of_factors(
        [(f.polynomial, f.multiplicity) for f in spectrum.factors], list(map(float, hints))
    )
    assert [x.digits(30) for x in again] == [x.digits(30) for x in spectrum]


def test_roots_closer_than_doubles_are_told_apart():
    tiny = Fraction(1, 10**40)
    low, high = ec.Spectrum.of(ec.Matrix([[1 + tiny, tiny], [tiny, 1]]))
    assert float(low) == float(high) == 1
    assert low < 1 < high and low < high and low != high
    assert high.digits(45) == "1." + "0" * 39 + "16180"
    assert roots.round_all([10**80 + 10**40 - 1, -2 * 10**80 - 10**40, 10**80], [1.0, 1.0]) is None


def test_comparison_hashing_and_pickling():
    root2, cube = rational_root(2, 2), rational_root(Fraction(2829, 1000), 3)
    again = ec.Spectrum.of(ec.Matrix([[1, 1], [1, -1]])).max()
    assert root2 == again == pickle.loads(pickle.dumps(root2)) and len({root2, again}) == 1
    assert sorted([cube, 2, root2, Fraction(7, 5)]) == [Fraction(7, 5), root2, cube, 2]
    assert root2 < math.sqrt(2) and root2 != math.sqrt(2) and root2 <= again
    low, high = root2.bounds(50)
    assert low**2 < 2 < high**2 and high - low < Fraction(2, 10**50)


@seeds(10)
def test_a_surd_prints_as_what_it_is(rng):
    a, b, c = (Fraction(rng.randint(-30, 30), rng.randint(1, 9)) for _ in range(3))
    for value in ec.Spectrum.of(ec.Matrix([[a, b], [b, c]])):
        x = sympy.sympify(str(value))
        assert sympy.expand((a - x) * (c - x)) == b * b
        assert float(x.evalf(40)) == float(value)
        assert isinstance(value, Fraction) or sympy.expand(value.to_sympy() - x) == 0


def test_higher_degrees_convert_to_sympy():
    value = ec.cyclic_design(7, [[0, 1]]).e
    assert value.describe(5) == "0.18826, root 0 of 64*x^3 - 112*x^2 + 56*x - 7"
    assert str(value.to_sympy().evalf(30)) == value.digits(30)
    assert rational_root(Fraction(4, 9), 4).to_sympy() == sympy.sqrt(6) / 3
    assert rational_root(Fraction(8, 27), 3) == Fraction(2, 3)


@seeds(6)
def test_symmetric_functions_and_changes_of_variable(rng):
    spectrum = affine(random_spectrum(rng, 5), 60, Fraction(-1, 3))
    matrix = sympy.Matrix.companion(sympy.Poly(spectrum.polynomial[::-1], sympy.Symbol("x")))
    assert spectrum.product() == matrix.det()
    assert all(spectrum.power_sum(k) == (matrix**k).trace() for k in (-2, -1, 0, 1, 3))
    assert reciprocal(spectrum).power_sum(1) == spectrum.power_sum(-1)
    assert pickle.loads(pickle.dumps(spectrum)) == spectrum == dict(spectrum)


def test_sums_of_roots_are_rational_exactly_when_they_should_be():
    spectrum = ec.cyclic_design(10, [[0, 1]]).canonical_variances.finite
    sums = derived.running_sums(spectrum)
    values = [x for x, count in zip(true_roots(spectrum), spectrum.values()) for _ in range(count)]
    for found, true in zip(sums, itertools.accumulate(values[::-1]), strict=True):
        assert ec.to_text(found, 60) == ec.to_text(true, 60)
        assert isinstance(found, Fraction) == (abs(true.limit_denominator(999) - true) < 1e-80)


@pytest.mark.parametrize(
    ("x", "a", "b"),
    [
        ("1/3", 2, 5),
        ("1/4", 3, 5),
        ("3/4", 5, 3),
        ("1/2", 5, 3),
        ("5/9", 4, 3),
        ("2/3", 2, 8),
        ("4/9", 3, 4),
        ("2/7", 3, 5),
        ("1/1000", 900, 3),
        ("1/4", 1, 1),
        ("1/2", 7, 7),
    ],
)
def test_incomplete_beta(x, a, b):
    with mpmath.workdps(80):
        true = mpmath.betainc(
            a / 2,
            b / 2,
            0,
            mpmath.mpf(1) * Fraction(x).numerator / Fraction(x).denominator,
            regularized=True,
        )
        expected = ec.to_text(Fraction(mpmath.nstr(true, 60)), 40)
    assert (
        ec.to_text(derived.incomplete_beta(Fraction(x), Fraction(a, 2), Fraction(b, 2)), 40)
        == expected
    )


def test_numbers_of_many_thousand_digits_print_and_load():
    huge = Fraction(7**20000, 3**30000 + 2)
    assert rational(ec.to_text(huge)) == huge
    assert len(rational_root(2, 2).digits(9000)) == 9001


@pytest.mark.parametrize(
    ("value", "text"), [("0.125", "0.12"), ("0.135", "0.14"), ("9.99", "10"), ("-995", "-1.0e+03")]
)
def test_rounding(value, text):
    assert ec.to_text(Fraction(value), 2) == text


def test_rational_tails_are_recognized():
    assert derived.incomplete_beta(Fraction(1, 4), Fraction(3, 2), Fraction(5, 2)) == Fraction(1, 3)
    x = Fraction(10**6, 10**6 + 3)
    long = derived.incomplete_beta(x, Fraction(600), Fraction(1))
    assert long == x**600 and x**601 < long <= x**600 and hash(long) == hash(x**600)


def test_floor_and_ceiling_are_exact_where_the_double_is_an_integer():
    below = rational_root(10**40 - 1, 2)
    assert float(below) == 1e20
    assert (math.floor(below), int(below), math.ceil(below)) == (10**20 - 1, 10**20 - 1, 10**20)
    assert (math.floor(-below), int(-below)) == (-(10**20), 1 - 10**20)


def test_reals_sort_round_and_format():
    logs = [derived.logarithm(Fraction(n)) for n in (5, 2, 3)]
    assert sorted([*logs, rational_root(2, 2)]) == [logs[1], logs[2], rational_root(2, 2), logs[0]]
    assert (round(logs[1], 3), round(logs[0]), f"{logs[1]:.20f}") == (
        Fraction("0.693"),
        2,
        "0.69314718055994530942",
    )
    tail = derived.incomplete_beta(Fraction(1, 10**100), Fraction(9, 2), Fraction(1, 2))
    assert f"{tail:.3e}" == tail.digits(4) != "0"


@seeds(2)
@pytest.mark.parametrize("noise", [0, 1e-12, 1e-6, 1e-3, 0.3])
def test_roots_of_high_degree_from_rough_hints(rng, noise):
    spectrum = random_spectrum(rng, 36)
    true = true_roots(spectrum)
    hints = [float(x) + noise * rng.uniform(-1, 1) for x in true] + [-99.0, 0.1, 99.0]

    def fresh(hints):
        return of_factors([(f.polynomial, f.multiplicity) for f in spectrum.factors], hints)

    for given in (hints, hints[2:-5]):  # the second lacks the roots at both ends
        assert float(fresh(given).min()) == float(true[0])
        assert float(fresh(given).max()) == float(true[-1])
    for value, expected in zip(fresh(hints), true, strict=True):
        low, high = value._interval
        assert low < to_flint(expected) < high and float(value) == float(expected)


def test_the_least_root_is_isolated_alone(monkeypatch):
    monkeypatch.setattr(isolation, "isolate", None)
    with mpmath.workdps(50):
        expected = mpmath.nstr(mpmath.sin(mpmath.pi / 101) ** 2, 30)
    least = ec.cyclic_design(101, [[0, 1]]).e
    assert least.digits(30) == expected
    assert of_factors([(least.polynomial, 1)], [float(least)]).min().digits(30) == expected


@pytest.mark.parametrize("gaps", [(200,), (70, 250), (80, 80, 160)])
def test_clusters_of_roots_are_parted_without_bisection(gaps, monkeypatch):
    """Joining like parts by tiny entries splits each of their eigenvalues into a cluster."""
    part = np.array([[(i * j + i + j) % 5 for i in range(7)] for j in range(7)], dtype=object)
    part += np.diag(range(7))
    matrix = np.kron(np.eye(len(gaps) + 1, dtype=int), part)
    for copy, gap in enumerate(gaps):
        i, j = 7 * copy + copy, 7 * copy + 9 + copy
        matrix[i, j] = matrix[j, i] = Fraction(1, 2**gap)
    spectrum = ec.Spectrum.of(ec.Matrix(matrix))
    with mpmath.workprec(500):
        rows = [[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in matrix]
        true = [mpmath.nstr(x, 130) for x in mpmath.eigsy(mpmath.matrix(rows), eigvals_only=True)]
    monkeypatch.setattr(isolation, "isolate_extreme", lambda *_, **__: None)
    monkeypatch.setattr(isolation, "_roots_below", None)
    assert [x.digits(100) for x in spectrum] == [ec.to_text(Fraction(x), 100) for x in true]
