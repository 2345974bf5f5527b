"""Which integers are norms from a real quadratic field."""

from flint import fmpz


def is_norm(value: int, radicand: int) -> bool:
    """Say whether a nonzero value is x^2 - radicand y^2 for some rational x and y.

    It is when every Hilbert symbol is 1. The radicand is positive, so the real one is; and their
    product is, so the prime 2 is left out.

    Example:
        >>> is_norm(-1, 10), is_norm(-1, 6)
        (True, False)
    """
    powers, other_powers = (dict(fmpz(x).factor()) for x in (value, radicand))
    for p in (powers.keys() | other_powers.keys()) - {2}:
        i, j = powers.get(p, 0) % 2, other_powers.get(p, 0) % 2
        unit, other_unit = value // p ** powers.get(p, 0), radicand // p ** other_powers.get(p, 0)
        if fmpz((-1) ** (i * j) * unit**j * other_unit**i).jacobi(p) == -1:
            return False
    return True
