"""Repeated solves against FLINT's own."""

import exactcanon as ec
from exactcanon.exact import linalg, solver
from tests.support import seeds


@seeds(12)
def test_shuffled_diagonal_blocks(rng, monkeypatch):
    monkeypatch.setattr(solver, "SPLIT_FROM", 0)
    owners = rng.choices(range(rng.choice([1, 30])), k=24)
    root = ec.Matrix([[rng.randint(-3, 3) * (i == j) for j in owners] for i in owners])
    matrix = (root.T @ root + linalg.identity(24)) / 7
    solving = solver.Solver(matrix)
    for width in (1, 24, 2):
        right = ec.Matrix([[f"{rng.randint(-9, 9)}/5" for _ in range(width)] for _ in owners])
        assert matrix @ solving.solve(right) == right
        assert solving.solve(right, right) == right.T @ linalg.solve(matrix, right)
