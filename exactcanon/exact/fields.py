"""The addition and multiplication tables of finite fields."""

import itertools
from collections.abc import Iterator

import numpy as np
from flint import fmpz, fq_default_ctx

from exactcanon.exact.integers import Array


def field_tables(order: int) -> Iterator[tuple[Array, Array]]:
    """Yield both tables for each prime power that exactly divides `order`. Zero is element 0."""
    for prime, power in fmpz(order).factor():
        field = fq_default_ctx(int(prime), power)
        digits = itertools.product(range(int(prime)), repeat=power)
        elements = [field(list(coefficients)) for coefficients in digits]
        index = {str(x): i for i, x in enumerate(elements)}
        yield (
            np.array([[index[str(x + y)] for y in elements] for x in elements]),
            np.array([[index[str(x * y)] for y in elements] for x in elements]),
        )
