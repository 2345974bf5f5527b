"""Pairs of treatments whose variances are equal because of the pattern of C alone.

Split the cells of a square into classes, with none both on and off the diagonal. The split is
equitable if C X is constant on each class whenever X is. Then so is every polynomial in C, and the
Moore-Penrose inverse is one. That proves equalities without a long number. A constant added to C
changes nothing on contrasts, so its commonest entry is made 0.
"""

import numpy as np

from exactcanon.exact import integers
from exactcanon.exact.integers import Array
from exactcanon.information.covariance import differences

_DEGREE = 48  # entries in a row of C, on average; with more, residues are the quicker proof
_ROUNDS = 12
_CELLS = 2**20  # of a work array


def alike_pairs(information: Array, guess: Array, first: Array, second: Array) -> Array | None:
    """Return a number for each pair, the same only for equal variances; None if none is proved.

    Args:
        information: A multiple of C.
        guess: A square of numbers from 0 to refine. It decides how many equalities are found.
    """
    v = len(information)
    values, counts = np.unique(information[0], return_counts=True)
    information = integers.widen(information, 2 * integers.height(information))
    information = information - values[counts.argmax()]
    if np.count_nonzero(information) > _DEGREE * v:
        return None
    weights = np.zeros((v, v), np.int64)  # a number from 1 for each value of C but 0
    weights[information != 0] = 1 + _numbered(information[information != 0])
    classes = _refined(weights, 2 * guess + np.eye(v, dtype=np.int64))
    if not is_equitable(weights, classes):
        return None
    own = _numbered(classes.diagonal())
    ends = np.minimum(own[first], own[second]) * v + np.maximum(own[first], own[second])
    result: Array = np.minimum(classes, classes.T)[first, second] * v**2 + ends
    twins, eigenvalues = _twins(information, first, second)
    result[twins] = -1 - _numbered(eigenvalues)
    return result


def _twins(information: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """Return the pairs whose difference c is an eigenvector, and c' C c, which fixes its variance.

    They are those for which the Cauchy-Schwarz inequality for c and C c is an equality.
    """
    bound = 16 * len(information) * integers.height(information) ** 2
    square = integers.product(information, information)
    quadratic, length = (
        differences(integers.widen(matrix, bound), first, second)
        for matrix in (information, square)
    )
    twins = np.flatnonzero(quadratic**2 == 2 * length)
    return twins, quadratic[twins]


def _numbered(values: Array) -> Array:
    result: Array = np.unique(values, return_inverse=True)[1].reshape(values.shape)
    return result


def _refined(weights: Array, classes: Array) -> Array:
    """Split the classes by a hash of what C X holds, until they stay as they are."""
    from scipy.sparse import csr_array

    draw = np.random.default_rng(0).integers
    operator = csr_array(weights)
    operator.data = draw(2**63, size=weights.max() + 1)[operator.data]
    count = 0
    for _ in range(_ROUNDS):
        own, passed = draw(2**63, size=(2, classes.max() + 1))
        classes = _numbered(own[classes] + operator @ passed[classes])  # the sums wrap around
        if count == (count := classes.max() + 1):
            break
    return classes


def is_equitable(weights: Array, classes: Array) -> bool:
    """Check that the cells (i, j) of a class have the same pairs (C_ik, class of (k, j))."""
    v, count = len(classes), classes.max() + 1
    if np.count_nonzero(np.isin(classes, classes.diagonal())) > v:
        return False
    models = np.empty(count, np.int64)  # one cell of each class
    models[classes.ravel()] = np.arange(v * v)
    degrees = np.count_nonzero(weights, axis=1)
    if (degrees[models // v][classes] != degrees[:, None]).any():
        return False
    neighbours = np.argsort(weights == 0, axis=1, kind="stable")
    terms = np.take_along_axis(weights, neighbours, axis=1) * count

    def pairs(cells: Array, degree: int) -> Array:
        i, j = np.divmod(cells, v)
        return np.sort(terms[i, :degree] + classes[neighbours[i, :degree], j[:, None]], axis=1)

    for degree in np.unique(degrees).tolist():
        cells = np.flatnonzero(np.repeat(degrees == degree, v))
        for some in np.array_split(cells, len(cells) * degree // _CELLS + 1):
            needed, places = np.unique(models[classes.ravel()[some]], return_inverse=True)
            if not np.array_equal(pairs(some, degree), pairs(needed, degree)[places]):
                return False
    return True
