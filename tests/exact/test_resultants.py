"""Sums and products of roots, found modulo a prime power, against FLINT's resultants."""

import flint

from exactcanon.exact import resultants
from tests.support import seeds


@seeds(20)
def test_they_equal_flints(rng):
    height = rng.choice([1, 9, 10**30])
    f, g = (
        [rng.choice([-1, 1]) * rng.randint(1, height) for _ in range(rng.randint(3, 7))]
        for _ in range(2)
    )
    f[-1] *= rng.choice([1, 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37])
    x, y = flint.fmpz_mpoly_ctx.get(("x", "y"), "lex").gens()
    in_y = sum(c * y**k for k, c in enumerate(f))
    of_sum = sum(c * (x - y) ** k for k, c in enumerate(g))
    of_product = sum(c * x**k * y ** (len(g) - 1 - k) for k, c in enumerate(g))
    for ours, other in ((resultants.of_sums, of_sum), (resultants.of_products, of_product)):
        terms = in_y.resultant(other, "y").to_dict()
        expected = flint.fmpz_poly([terms.get((k, 0), 0) for k in range(len(f) * len(g))])
        assert ours(flint.fmpz_poly(f), flint.fmpz_poly(g)) == resultants.primitive(expected)
