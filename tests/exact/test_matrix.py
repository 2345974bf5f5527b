import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
import sympy

import exactcanon as ec
from exactcanon.exact import integers, inverse, linalg, modular
from tests.support import seeds


def test_entries_are_read_exactly():
    matrix = ec.Matrix([[0.1, "2/6", Decimal("1e-30")], [np.int64(2), np.float32(0.1), "-.5"]])
    tenth = Fraction(1, 10)
    assert matrix.tolist() == [[tenth, Fraction(1, 3), tenth**30], [2, tenth, Fraction(-1, 2)]]


def test_arithmetic_indexing_and_conversion():
    a = ec.Matrix([[1, "1/2"], [0, 3]])
    assert a @ a + a - 2 * a == ec.Matrix([[0, "3/2"], [0, 6]])
    assert (a[0, -1], a[:, 1], a.T[1, :]) == (Fraction(1, 2), ec.Matrix([["1/2"], [3]]), a[:, 1].T)
    assert a.to_sympy() == sympy.Matrix([[1, sympy.S.Half], [0, 3]])
    assert np.array_equal(np.asarray(a), [[1, 0.5], [0, 3]])
    assert ec.Matrix(a.to_sympy()) == ec.Matrix(a.to_flint()) == ec.Matrix(a.to_numpy()) == a
    assert {pickle.loads(pickle.dumps(a)), a} == {a}


def test_a_matrix_cannot_be_changed():
    a = ec.Matrix([[1]])
    a.to_flint()[0, 0] = 5
    with pytest.raises(TypeError):
        a[0, 0] = 2
    assert a[0, 0] == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ec.Matrix([[1, 2], [3]]), "row 2 has 1"),
        (lambda: ec.Matrix([1, 2]), "list of rows"),
        (lambda: ec.Matrix(["12", "34"]), "list of rows"),
        (lambda: ec.Matrix([[float("nan")]]), "'nan' is not a number"),
        (lambda: ec.Matrix([[1, 2]]) @ ec.Matrix([[1, 2]]), "shapes"),
        (lambda: ec.Matrix([[1, 2]]) + ec.Matrix([[1]]), "shapes"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ec.InputError, match=message):
        make()


@pytest.mark.parametrize("bits", [3, 25, 27, 30, 32, 63, 200])
def test_products_are_exact_on_each_side_of_every_bound(bits):
    left = integers.array([2**bits - k for k in range(1, 13)]).reshape(3, 4)
    assert (
        integers.product(left, left.T).tolist()
        == (left.astype(object) @ left.T.astype(object)).tolist()
    )


@pytest.mark.parametrize("entry", [1, 2**28])
def test_many_different_sizes(entry):
    sizes = np.arange(1, 101)
    table = entry * (np.arange(200).reshape(100, 2) % 7)
    numerators, denominator = integers.quotient_form(table, sizes, table)
    expected = sum(Fraction(int(a) * int(b), int(k)) for (a, b), k in zip(table, sizes))
    assert Fraction(numerators[0, 1], denominator) == expected


@seeds(4)
def test_modular_inverse_equals_flints_even_when_primes_divide_minors(rng):
    size = rng.randint(2, 50)
    root = np.array([[rng.randint(-3, 3) for _ in range(size)] for _ in range(size)])
    matrix = 6 * (root @ root.T + np.eye(size, dtype=int))
    numerators, denominator = inverse.modular_inverse(
        matrix, iter([3, 5, 7, *list(modular.enough(modular.primes(size), 4000))])
    )
    assert (
        flint.fmpq_mat(numerators.tolist()) / denominator == flint.fmpz_mat(matrix.tolist()).inv()
    )


def test_independent_columns_survive_an_unlucky_prime():
    assert linalg.independent_columns(ec.Matrix([[1, 0, 1], [0, linalg._PRIME, 0]]), 2) == [0, 1]


def test_arrays_and_frames_are_not_rounded_on_the_way_in():
    assert ec.Matrix(pd.DataFrame({"a": [2**53 + 1], "b": [0.5]}))[0, 0] == 2**53 + 1
    assert ec.Matrix(np.float32([[0.1, 1], [0.3, 3]])).rank() == 1
    assert ec.Matrix([[1]]) / np.int64(2) == ec.Matrix([["1/2"]])
