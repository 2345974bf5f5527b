import itertools
import json
import random
from collections import Counter
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.symmetry.scheme import scheme_of
from tests.support import seeds
from tests.symmetry.designs import graph, latin, relabelled, shrikhande, stars, translates


@seeds(12)
def test_the_character_table_gives_the_spectrum_and_the_classes_give_the_variances(rng):
    sides = rng.choice([(5,), (7,), (8,), (9,), (2, 4), (3, 3), (2, 5), (12,)])
    cells, k = list(itertools.product(*map(range, sides))), rng.randint(2, 4)
    initial = [rng.choices(cells, k=k) for _ in range(rng.randint(1, 2))]
    design = relabelled(translates(sides, initial), rng)
    scheme, r = scheme_of(design), design.replications[0]
    concurrences = [design.concurrence[0, 0], *(x.concurrence for x in scheme.associates)]
    spectrum = Counter()
    for stratum in scheme.strata[1:]:
        factor = 1 - sum(n * x for n, x in zip(concurrences, stratum.eigenvalues)) / (r * k)
        assert factor == stratum.efficiency
        spectrum[factor] += stratum.dimension
    assert design.efficiency_factors == dict(spectrum)
    for x, y in itertools.combinations(design.treatments, 2):
        found = scheme.associates[scheme.class_of(x, y) - 1]
        assert found.variance == design.pairwise_variances[x, y]
        assert found.efficiency == (2 / (r * found.variance) if found.variance else 0)
        assert found.concurrence == design.concurrence[x, y]
    x, y = rng.sample(design.treatments, 2)
    counted = Counter((scheme.class_of(x, z), scheme.class_of(z, y)) for z in design.treatments)
    table = scheme.intersection_numbers[scheme.class_of(x, y)]
    assert counted == {(i, j): n for i, row in enumerate(table) for j, n in enumerate(row) if n}


def chang():
    """Switch the triangular graph on 8 symbols at a perfect matching."""
    matching = {(0, 1), (2, 3), (4, 5), (6, 7)}

    def adjacent(x, y):
        return bool(set(x) & set(y)) != ((x in matching) != (y in matching))

    return graph(list(itertools.combinations(range(8), 2)), adjacent)


def as_pairs(design):
    return ec.BlockDesign(p for block in design.blocks for p in itertools.combinations(block, 2))


def cyclic_square(n):
    return [[(i + j) % n for j in range(n)] for i in range(n)]


@pytest.mark.parametrize(
    ("design", "names"),
    [
        (stars(6), ["triangular"]),
        (stars(8), ["triangular"]),
        (chang(), []),
        (stars(4), ["semi-regular group divisible", "triangular"]),
        (ec.square_lattice(4), ["Latin square"]),
        (as_pairs(ec.square_lattice(4)), ["Latin square"]),
        (shrikhande(), []),
        (latin(cyclic_square(4)), ["Latin square"]),  # its blocks are Shrikhande's complement
        (as_pairs(latin(cyclic_square(6))), ["Latin square"]),
        (as_pairs(ec.square_lattice(7, 4)), ["Latin square"]),
        (ec.square_lattice(3, 3), ["semi-regular group divisible", "Latin square"]),
        (ec.BlockDesign(map(list, ["abcxyz", "abcpqr", "pqrxyz"])), ["singular group divisible"]),
        (ec.square_lattice(3, 4), ["balanced"]),
        (ec.cyclic_design(10, [[0, 1]]), ["cyclic"]),
        (ec.BlockDesign([[1], [2], [3]]), []),
    ],
)
def test_names(design, names):
    scheme = scheme_of(relabelled(design, random.Random(0)))
    assert [*scheme.names, *scheme.undecided] == names


def test_groups_and_first_associates():
    scheme = scheme_of(ec.BlockDesign(itertools.product("abc", "xyz")))
    assert scheme.groups == (("a", "b", "c"), ("x", "y", "z"))
    within = scheme.associates[scheme.first_associates["group divisible"]]
    assert (within.size, within.concurrence, within.efficiency) == (2, 0, F(1, 2))
    with pytest.raises(TypeError):
        scheme.first_associates["triangular"] = 0
    with pytest.raises(ec.InputError, match="no treatment 'q'"):
        scheme.class_of("a", "q")


def test_the_command(cli, write, monkeypatch):
    path = write("0 1\n")
    (found,) = json.loads(cli("explain", path, "--cyclic", 5, "--format", "json").out)["designs"]
    assert found["scheme"]["strata"][1]["eigenvalues"][2]["polynomial"] == ["-1", "1", "1"]
    assert [x["variance"] for x in found["scheme"]["associates"]] == ["12/5", "8/5"]
    for format in ("text", "csv", "markdown", "latex", "html"):
        assert "scheme 2" in cli("explain", path, "--cyclic", 5, "--format", format).out
    monkeypatch.setenv("EXACTCANON_MAX_CLASSES", "1")
    document = json.loads(cli("explain", path, "--cyclic", 5, "--format", "json").out)
    assert document["designs"][0]["scheme"]["strata"] is None
    assert any("EXACTCANON_MAX_CLASSES" in note for note in document["notes"])
    table = write("id,v,initial_blocks\none,7,0 1 3\ntwo,6,0 1\n")
    assert "2 designs" in cli("explain", table).out
    assert "two: v = 6" in cli("explain", table, "--id", "two").out
    assert cli("explain", table, "--id", "three").status == 2
    with pytest.raises(ec.InputError, match="takes a BlockDesign"):
        ec.explain([[1, 2]])
