"""Dense pencils against FLINT's characteristic polynomial."""

import itertools
import math

import pytest
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

import exactcanon as ec
from exactcanon.exact import dense_pencil
from tests.support import seeds


def pencil(rng, size):
    """Return X' P X and X' Q X for projectors P inside Q, with long denominators or short."""

    def random_matrix(rows, columns):
        return fmpq_mat(rows, columns, [rng.randint(-9, 9) for _ in range(rows * columns)])

    def onto(x):
        return x * (x.transpose() * x).inv() * x.transpose()

    units = 2 * size + 3
    x, y = random_matrix(units, size) * rng.choice([1, 6]), random_matrix(units, size + 2)
    inner = onto(y * random_matrix(size + 2, rng.randint(1, size)))
    outer = x.transpose() * (onto(y) * x if rng.random() < 0.5 else x)
    return x.transpose() * inner * x, outer


@seeds(12)
def test_residues_give_the_polynomial_even_from_unlucky_primes(rng):
    form, gram = pencil(rng, rng.randint(2, 7))
    small = (p for p in itertools.count(2) if fmpz(p).is_prime())  # many divide something
    found = fmpq_poly(dense_pencil.modular_polynomial(form, gram, small))
    assert found / found.leading_coefficient() == gram.solve(form).charpoly()


@pytest.mark.parametrize("scale", [1, 10**400])
@seeds(3)
def test_both_methods_give_the_same_roots(rng, scale, monkeypatch):
    form, gram = (
        ec.Matrix([list(map(str, r)) for r in m.tolist()]) * scale for m in pencil(rng, 6)
    )
    plain = dense_pencil.of_contraction(form, gram)
    monkeypatch.setattr(dense_pencil, "TUNED_FROM", 0)
    tuned = dense_pencil.of_contraction(form, gram)
    assert tuned == plain and tuned.to_numpy().tolist() == plain.to_numpy().tolist()
    assert plain.size == 6 and 0 <= plain.min() <= plain.max() <= 1


@pytest.mark.parametrize("unit", [1, 6])
def test_known_minors_shorten_the_polynomial(unit):
    sizes = [p for p in range(5, 90) if fmpz(p).is_prime()]
    n = len(sizes)
    form = fmpq_mat([[fmpq(i == j, size) for j in range(n)] for i, size in enumerate(sizes)])
    gram = fmpq_mat([[unit * (1 + (i == j)) for j in range(n)] for i in range(n)])
    told = dense_pencil.modular_polynomial(form, gram, minors=math.prod(sizes))
    assert fmpq_poly(told) / told.leading_coefficient() == gram.solve(form).charpoly()
    assert told.height_bits() < dense_pencil.modular_polynomial(form, gram).height_bits()
