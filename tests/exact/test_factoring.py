"""Factoring by traces, against FLINT's."""

import math

import flint
import numpy as np
import pytest

from exactcanon.exact import factoring
from tests.support import seeds


def real_rooted(rng, degree, scale=1):
    matrix = np.array([[rng.randint(-3, 3) for _ in range(degree)] for _ in range(degree)])
    return flint.fmpz_mat((matrix + matrix.T).tolist()).charpoly()(flint.fmpz_poly([1, scale]))


def canonical(powers):
    return sorted((f.coeffs(), count) for f, count in powers)


@pytest.fixture(autouse=True)
def every_degree(monkeypatch):
    monkeypatch.setattr(factoring, "TUNED_FROM", 2)


@seeds(15)
@pytest.mark.parametrize("margin", [16, -4])
def test_it_equals_flints(rng, margin, monkeypatch):
    """Without the margin false subsets pass, and must be found out."""
    monkeypatch.setattr(factoring, "_MARGIN", margin)
    degrees = rng.choices([1, 1, 2, 3, 12, 30], k=rng.randint(1, 5))
    parts = [real_rooted(rng, d, rng.choice([1, 6, 10**12])) ** rng.randint(1, 2) for d in degrees]
    f = -12 * math.prod(parts)
    assert canonical(factoring.factor(f)) == canonical(f.factor()[1])


@seeds(5)
def test_few_factors_are_found_without_flints_factoring(rng, monkeypatch):
    f = real_rooted(rng, 40, 30) * real_rooted(rng, 15, 7) * real_rooted(rng, 1, 4)
    monkeypatch.setattr(factoring, "_plain", None)
    assert canonical(factoring.factor(f)) == canonical(f.factor()[1])


@pytest.mark.parametrize("roots", [4, 6])
def test_a_polynomial_that_splits_modulo_every_prime(roots):
    """Its pieces' traces cancel in many ways."""
    f = flint.fmpz_poly.swinnerton_dyer(roots)
    assert factoring.factor(f) == [(f, 1)]
