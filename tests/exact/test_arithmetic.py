"""Arithmetic on algebraic numbers, against identities and against SymPy."""

import operator
import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import exactcanon as ec
from exactcanon.exact import algebraic
from exactcanon.exact.algebraic import rational_root
from tests.support import seeds


def irrational(rng):
    """Return an eigenvalue, or a radical, whose conjugates may be complex."""
    if rng.random() < 0.4:
        return rational_root(Fraction(rng.choice([2, 3, 5]), 7), rng.randint(2, 4))
    size = rng.randint(2, 3)
    matrix = np.array([[rng.randint(-4, 4) for _ in range(size)] for _ in range(size)])
    values = [x for x in ec.Spectrum.of(ec.Matrix(matrix + matrix.T)) if type(x) is not Fraction]
    return rng.choice(values) if values else irrational(rng)


def close(value):
    return Fraction(ec.to_text(value, 60))


def assert_is(found, expected):
    """The digits are right, and the polynomial and index name the same number."""
    assert ec.to_text(found, 40) == ec.to_text(expected, 40)
    if not isinstance(found, Fraction):
        polynomial = sympy.Poly(found.polynomial[::-1], sympy.Symbol("x"))
        assert polynomial.is_irreducible
        assert polynomial.count_roots(sup=found.bounds(40)[0]) == found.root


@seeds(12)
def test_each_operation_gives_the_right_root(rng):
    x, y = irrational(rng), irrational(rng)
    q = Fraction(rng.choice([-7, -1, 2, 5]), rng.randint(1, 4))
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        for a, b in ((x, y), (x, q), (q, y)):
            assert_is(operation(a, b), operation(close(a), close(b)))
    for k in (-3, -1, 0, 1, 2, 5):
        assert_is((x - q) ** k, (close(x) - q) ** k)
    assert_is(abs(-x), abs(close(x)))


@seeds(8)
def test_identities_hold_exactly(rng):
    x, y = irrational(rng), irrational(rng)
    assert (x + y) - y == x == +x and hash(x * y / y) == hash(x)
    assert (x + 1) * (x - 1) == x * x - 1 and x + x == 2 * x
    for value, expected in ((x - x, 0), (x / x, 1), (x * 0, 0), (x + 3 - x, 3), (x * (2 / x), 2)):
        assert type(value) is Fraction and value == expected


def test_conjugates_give_the_coefficients():
    spectrum = ec.cyclic_design(11, [[0, 1, 3]]).efficiency_factors
    assert sum(x * count for x, count in spectrum.items()) == spectrum.power_sum(1)
    assert np.prod([x**count for x, count in spectrum.items()]) == spectrum.product()


def test_numbers_closer_than_doubles():
    tiny = Fraction(1, 10**40)
    low, high = ec.Spectrum.of(ec.Matrix([[1 + tiny, tiny], [tiny, 1]]))
    assert (high - low) / tiny == rational_root(5, 2)


def test_the_limit_on_degree_spares_what_needs_no_resultant(monkeypatch):
    design = ec.cyclic_design(23, [[0, 1, 3], [0, 2]])
    e, d = design.e, rational_root(Fraction(2, 3), 22)
    monkeypatch.setenv("EXACTCANON_MAX_DEGREE", "10")
    assert 1 / (1 / (1 - 3 * e)) == 1 - e * 3 and e - e == 0 and (1 / d) ** 22 == Fraction(3, 2)
    with pytest.raises(ec.LimitError, match=r"degrees 11 and 22.*EXACTCANON_MAX_DEGREE"):
        e + d
    with pytest.raises(ec.LimitError, match="raised to a power"):
        e**2
    with pytest.raises(ec.LimitError, match="exponent"):
        d**10**9


def test_other_operands():
    x = rational_root(2, 2)
    assert (x + 0.5, 2.0 * x, 1.0 - x) == (2**0.5 + 0.5, 2 * 2**0.5, 1 - 2**0.5)
    assert (x / 4.0, 3.0 / x) == (2**0.5 / 4, 3 / 2**0.5)
    assert np.int64(2) * x == x * np.int64(2) == x**3
    with pytest.raises(ZeroDivisionError):
        x / 0
    for wrong in (lambda: x + "1", lambda: None / x, lambda: x**0.5, lambda: x ** Fraction(1, 2)):
        with pytest.raises(TypeError):
            wrong()


def test_sympy_takes_the_exact_value():
    x = 1 - rational_root(3, 2)
    assert sympy.sympify(x) == 1 - sympy.sqrt(3)
    assert x + sympy.Symbol("t") == 1 - sympy.sqrt(3) + sympy.Symbol("t")
    mixed = rational_root(2, 4) - rational_root(2, 2)
    assert str(sympy.sympify(mixed).evalf(25)) == mixed.digits(25)


def test_a_pickle_without_the_count_of_real_roots():
    for x in (ec.cyclic_design(9, [[0, 1]]).e, rational_root(5, 4), rational_root(5, 3)):
        old = algebraic._restore(*x.__reduce__()[1][:3])
        assert 1 / (1 - old) == 1 / (1 - x) == pickle.loads(pickle.dumps(1 / (1 - x)))


def test_real_roots_among_complex_ones():
    x = rational_root(2, 4)
    assert algebraic.real_roots(flint.fmpz_poly([-1, -4, 6, -4, 1])) == [1 - x, 1 + x]
    assert algebraic.real_roots(flint.fmpz_poly([1, 1, 1])) == []
