"""Made-up trials of the sizes that breeders analyse. Each function returns a DataFrame."""

import itertools

import numpy as np
import pandas as pd


def _with_response(rows, names, random):
    data = pd.DataFrame(rows, columns=names.split())
    return data.assign(y=np.round(50 + 5 * random.standard_normal(len(data)), 2))


def environments(count=10, varieties=100, empty=0.0):
    """One to three plots in each cell, but for a share that are empty."""
    random = np.random.default_rng(1)
    cells = [
        c for c in itertools.product(range(count), range(varieties)) if random.random() >= empty
    ]
    rows = [cell for cell in cells for _ in range(random.integers(1, 4))]
    return _with_response(rows, "env gen", random)


def incomplete_blocks(varieties=1000, replicates=3, size=10):
    random = np.random.default_rng(2)
    order = np.concatenate([random.permutation(varieties) for _ in range(replicates)])
    return _with_response(
        [(plot // size, gen) for plot, gen in enumerate(order)], "block gen", random
    )


def factorial(factors=7, lost=1):
    """Two replicates of two levels. Losing the first two plots empties a cell."""
    rows = [cell for cell in itertools.product((0, 1), repeat=factors) for _ in range(2)]
    return _with_response(rows[lost:], " ".join("abcdefghij"[:factors]), np.random.default_rng(3))


def split_plots(sites=6, blocks=3, tillages=3, varieties=40, lost=0.03):
    random = np.random.default_rng(4)
    plots = itertools.product(*map(range, (sites, blocks, tillages, varieties)))
    rows = [plot for plot in plots if random.random() >= lost]
    return _with_response(rows, "site block tillage gen", random)


def half_empty(levels=(10, 8, 12)):
    """Three crossed factors, with one or two plots in half of the cells."""
    random = np.random.default_rng(5)
    cells = [cell for cell in itertools.product(*map(range, levels)) if random.random() < 0.5]
    rows = [cell for cell in cells for _ in range(random.integers(1, 3))]
    return _with_response(rows, "a b c", random)


def repeated_measures(subjects=500, lost=0.05):
    """Three groups of subjects, each measured at every level of a and b."""
    random = np.random.default_rng(6)
    planned = itertools.product(range(subjects), range(2), range(3))
    rows = [(s, s % 3, a, b) for s, a, b in planned if random.random() >= lost]
    return _with_response(rows, "subject group a b", random)
