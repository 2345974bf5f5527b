import itertools
import math
import pickle
from fractions import Fraction as F

import pytest
import sympy

import exactcanon as ec
from tests import literal
from tests.support import FANO, layout_of, random_design, seeds


def inner(spectrum):
    return {x: count for x, count in spectrum.items() if x not in (0, 1)}


@seeds(50)
def test_against_the_definitions(rng):
    design = random_design(rng)
    n = design.incidence.to_sympy()
    r = sympy.diag(*design.replications)
    c = r - n * sympy.diag(*design.block_sizes).inv() * n.T
    assert (design.information.to_sympy(), design.concurrence.to_sympy()) == (c, n * n.T)
    assert design.efficiency_factors.polynomial == literal.polynomial(r.inv() * c, False)[1:]
    g = literal.pseudoinverse(c)
    variances = design.canonical_variances
    assert variances.finite.polynomial == literal.polynomial(g)
    assert variances.infinite == design.v - 1 - c.rank() == len(design.components) - 1
    assert design.trace_of_square == (c * c).trace()
    found = []
    for (i, x), (j, y) in itertools.combinations(enumerate(design.treatments), 2):
        contrast = sympy.eye(design.v)[:, i] - sympy.eye(design.v)[:, j]
        true = (contrast.T * g * contrast)[0] if c * g * contrast == contrast else None
        assert design.pairwise_variances[x, y] == design.variance({x: 1, y: -1}) == true
        found.append(true)
    assert design.pairwise_variances.inestimable == found.count(None)
    assert design.pairwise_variances.distribution == {
        F(x.p, x.q): found.count(x) for x in found if x
    }
    connected = not variances.infinite
    assert design.indicators.variance_balanced == (connected and variances.distinct == 1)
    assert design.indicators.efficiency_balanced == (
        connected and len(design.efficiency_factors) == 1
    )
    assert pickle.loads(pickle.dumps(design)).pairwise_variances == design.pairwise_variances


@seeds(40)
def test_against_anatomy_and_the_dual(rng):
    design = random_design(rng, 12)
    rows = ec.anatomy(["~ Block/Plot", "~ trt"], layout_of(design.blocks)).rows
    within = next(r for r in rows if r.sources[0] != "Block" and r.joint).efficiency_factors
    assert within == {x: count for x, count in design.efficiency_factors.items() if x != 0}
    assert inner(design.dual.efficiency_factors) == inner(design.efficiency_factors)
    assert design.dual.incidence == design.incidence.T
    assert (
        ec.BlockDesign.from_incidence(design.incidence).efficiency_factors
        == design.efficiency_factors
    )
    assert ec.BlockDesign.from_layout(layout_of(design.blocks), "Block", "trt") == design


@pytest.mark.parametrize(("v", "k"), [(4, 2), (6, 3), (8, 5)])
def test_balanced_designs(v, k):
    design = ec.BlockDesign(itertools.combinations(range(v), k))
    e = F(v * (k - 1), k * (v - 1))
    assert design.a == design.d == design.e == design.mv == design.a_bounds.binary == e
    assert design.indicators.concurrence == math.comb(v - 2, k - 2)


@pytest.mark.parametrize(("side", "r"), [(2, 3), (4, 5), (6, 3), (8, 4), (9, 4), (12, 4), (50, 2)])
def test_lattices(side, r):
    design = ec.square_lattice(side, r)
    lossy = r * (side - 1)
    assert design.efficiency_factors == ec.Spectrum({F(r - 1, r): lossy, 1: side**2 - 1 - lossy})
    assert design.a == design.a_bounds.resolvable
    if side < 50 and r <= side:
        assert design.pairwise_variances.min == F(2, r) * F(side + 1, side)


@seeds(10)
def test_cyclic_designs(rng):
    v = rng.choice([5, 12, 31, 150])
    block = rng.sample(range(v), 3)
    waves = [
        sum(math.cos(2 * math.pi * j * (x - y) / v) for x in block for y in block)
        for j in range(1, v)
    ]
    design = ec.cyclic_design(v, [block])
    assert design.efficiency_factors.to_numpy() == pytest.approx(sorted(1 - w / 9 for w in waves))
    assert len(design.components) == math.gcd(v, *(x - block[0] for x in block))


def test_the_variances_of_a_long_cycle():
    """A cycle is an electrical network, and large enough here for the modular inverse."""
    variances = ec.cyclic_design(60, [[0, 1]]).pairwise_variances
    assert all(variances[0, d] == F(2 * d * (60 - d), 60) for d in range(60))


@seeds(15)
def test_alpha_designs_respect_the_bounds(rng):
    s, k, r = rng.randint(2, 5), rng.randint(2, 4), rng.randint(2, 4)
    design = ec.alpha_design([rng.choices(range(s), k=r) for _ in range(k)], s)
    for start in range(0, design.b, s):
        assert sorted(itertools.chain(*design.blocks[start : start + s])) == list(range(k * s))
    assert design.a <= min(design.a_bounds.resolvable, design.a_bounds.binary)


@seeds(30)
def test_the_binary_bound_holds_for_irregular_designs(rng):
    design = ec.BlockDesign(map(set, random_design(rng).blocks))
    assert design.e <= design.a <= design.d <= design.a_bounds.binary


@pytest.mark.parametrize(
    ("blocks", "pairs", "product", "phi_1", "phi_2", "trace"),
    [
        ([[0, 1]] * 2, {"1": 1}, "1/2", "1/2", "1/4", "4"),
        (FANO, {"6/7": 21}, F(3, 7) ** 6, "3/7", "9/49", "98/3"),
        ([[0, 1], [0, 2]], {"2": 2, "4": 1}, "4/3", "4/3", "20/9", "5/2"),
        ([[i, (i + 1) % 5] for i in range(5)], {"8/5": 5, "12/5": 5}, "16/25", "1", "6/5", "15/2"),
        (
            [[0, 1, 2], [0, 3], [1, 3], [2, 3]],
            {"4/3": 3, "10/9": 3},
            "2/9",
            "11/18",
            "41/108",
            "17/2",
        ),
    ],
)
def test_worked_values(blocks, pairs, product, phi_1, phi_2, trace):
    design = ec.BlockDesign(blocks)
    z = design.canonical_variances
    assert design.pairwise_variances.distribution == {F(x): n for x, n in pairs.items()}
    assert (z.phi_1, z.phi_2, design.trace_of_square) == (F(phi_1), F(phi_2), F(trace))
    assert z.phi_0.digits(50) == ec.to_text(
        F(str(sympy.log(sympy.Rational(product)).evalf(70))), 50
    )
    assert z.e_criteria[-1] == (design.v - 1) * z.phi_1


def test_a_disconnected_design_with_an_unused_treatment():
    design = ec.BlockDesign([["a", "b"], ["c", "d"]], ["a", "b", "c", "d", "e"])
    assert design.components == (("a", "b"), ("c", "d"), ("e",))
    assert design.efficiency_factors == {0: 2, 1: 2}
    assert (design.a, design.d, design.e, design.mv) == (0, 0, 0, 0)
    assert design.canonical_variances.phi_1 == design.pairwise_variances.max == math.inf
    assert design.variance([1, -1, "1/2", -0.5, 0]) == F(5, 2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ec.BlockDesign([]), "no blocks"),
        (lambda: ec.BlockDesign([[1, 2], []]), "block 2 is empty"),
        (lambda: ec.BlockDesign([1, 2]), "block 1"),
        (lambda: ec.BlockDesign([[1, None]]), "missing value"),
        (lambda: ec.BlockDesign([[1, 1]]), "two treatments"),
        (lambda: ec.BlockDesign([[0, 3]], range(3)), "block 1 holds '3'"),
        (lambda: ec.BlockDesign.from_incidence([[1], ["1/2"]]), "not a count"),
        (lambda: ec.BlockDesign(FANO).variance({1: 1}), "add up to 0, not '1'"),
        (lambda: ec.BlockDesign(FANO).variance([1, -1]), "7 coefficients, not 2"),
        (lambda: ec.BlockDesign(FANO).variance({9: 1}), "no treatment 9"),
        (lambda: ec.cyclic_design(7, [[0, 9]]), "from 0 to 7"),
        (lambda: ec.square_lattice(6, 4), "from 1 to 3"),
        (lambda: ec.alpha_design([[0, 0], [0]], 3), "each replicate"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ec.InputError, match=message):
        make()
