import io
from fractions import Fraction as F

import pytest

import exactcanon as ec
from exactcanon.blocks.constructions import Group, Point
from exactcanon.errors import held_notes
from exactcanon.reading.notation.designs import construction
from tests.support import seeds


def parameters(design):
    found = design.indicators
    return design.v, design.b, found.r, found.k, found.concurrence


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(0, 1, 3, 9) mod 13", (13, 13, 4, 4, 1)),
        ("{1,3,4,5,9} (mod 11)", (11, 11, 5, 5, 2)),
        (r"$\{1,2,4\} \pmod{7}$", (7, 7, 3, 3, 1)),
        ("Initial block: 1 2 4 modulo 7  # Fano", (7, 7, 3, 3, 1)),
        ("(124) mod 7", (7, 7, 3, 3, 1)),
        ("(1 3 9) mod 13; (2 5 6) mod 13", (13, 26, 6, 3, 1)),
        ("[(1, 3, 9), (2, 5, 6)] over Z13", (13, 26, 6, 3, 1)),
        ("(0 1 -2) mod 7", (7, 7, 3, 3, 1)),
        ("(∞, 0), (1, 4), (2, 3) mod 5", (6, 15, 5, 2, 1)),
        ("(0 1 3) (inf 0 4) PC(4) mod 8", (9, 12, 4, 3, 1)),
        ("(0 1 3), (inf 0 4) period 4, mod 8", (9, 12, 4, 3, 1)),
        ("(0 1 3) 1/2 (inf 0 4) mod 8", (9, 12, 4, 3, 1)),
        ("(0 1 3) (oo 0 4) short mod 8", (9, 12, 4, 3, 1)),
        ("(0 2) inc 2 mod 6; (1 3) inc 2 mod 6", (6, 6, 2, 2, None)),
        ("((0,1), (0,2), (0,3), (1,0), (2,0), (3,0)) mod (4, 4)", (16, 16, 6, 6, 2)),
        ("(01 02 03 10 20 30) mod 4 x 4", (16, 16, 6, 6, 2)),
        ("(0000 1000 0100 0010 0001 1111) in Z2 x Z2 x Z2 x Z2", (16, 16, 6, 6, 2)),
        ("(00 01) (00 11) (00 21) mod (3, -)", (6, 9, 3, 2, None)),
        ("(1₁ 2₁ 0₂) (1₂ 2₂ 0₃) (1₃ 2₃ 0₁) (0₁ 0₂ 0₃) mod 3", (9, 12, 4, 3, 1)),
        ("complement of (0 1 3) mod 7", (7, 7, 4, 4, 2)),
        ("dual of 1 2; 1 3; 1 4; 2 3; 2 4; 3 4", (6, 4, 2, 3, None)),
        ("two copies of the complement of (0 1 3) mod 7", (7, 14, 8, 4, 4)),
        ("(0 1 3) mod 7, taken 3 times", (7, 21, 9, 3, 3)),
        ("(1 2)(1 3)(2 3) twice", (3, 6, 4, 2, 2)),
        ("(1 2)(1 3)(2 3) x 2", (3, 6, 4, 2, 2)),
        ("2 x (0 1 3) mod 7", (7, 14, 6, 3, 2)),
    ],
)
def test_constructions(text, expected):
    assert parameters(construction(text, "x").design()) == expected


@pytest.mark.parametrize("text", ["1 2 3; 2 3 4", "dual mod\nmod rice", "rice oats\noats times"])
def test_plain_lists_are_no_constructions(text):
    assert construction(text, "x") is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(0 1 3) mod 7; (0 1) mod 8", "both as 7 and as 8"),
        ("(0 1 9) mod 7", "9 is not a residue modulo 7"),
        ("(0 1 7) mod 7", "both 0 and 7"),
        ("(0 1 z) mod 7", "'z' is not a residue"),
        ("(0 1 3 mod 7", "not an initial block"),
        ("(0 1 3) PC 9 mod 7", "9 of the 7 shifts"),
        ("(0 1 3) inc 0 mod 7", "increment"),
        ("(0 1) mod 999999999999", "number of plots"),
        ("complement of 1 1 2; 2 3", "'1' twice"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ec.ExactcanonError, match=cause):
        construction(text, "x").design()


def test_a_short_orbit_is_repeated_unless_something_says_otherwise():
    with held_notes() as notes:
        assert construction("(0 1) (0 3) mod 6", "x").design().b == 12
    assert "(0 3) was taken in all 6 shifts" in notes[0]
    table = "id,v,b,r,initial_blocks\nb,6,9,,0 1; 0 3\nr,6,,3,0 1; 0 3\nnone,6,,,0 1; 0 3\n"
    assert [x.b for x in ec.read_designs(io.StringIO(table))] == [9, 9, 12]


def test_v_counts_fixed_points_and_subscripts():
    table = "v,initial_blocks\n6,inf 0; 1 4; 2 3\n6,(5 0) (1 4) (2 3) mod 5\n6,0_1 0_2; 0_1 1_2\n"
    assert [x.a for x in ec.read_designs(io.StringIO(table))] == [F(3, 5), F(3, 5), F(3, 7)]


@seeds(30)
def test_the_length_of_an_orbit_is_that_found_by_developing(rng):
    group = Group(tuple(rng.choices([2, 4, 6], k=rng.randint(1, 2))), rng.randint(1, 3))
    for _ in range(20):
        points = [Point(rng.choice("aab"), tuple(map(rng.randrange, group.moduli))) for _ in "123"]
        block = rng.sample([*points, Point("∞")], rng.randint(1, 4))
        assert group.orbit_length(block) == len(set(group.develop(block)))


def test_a_table_of_designs_may_refer_to_a_row_by_its_number():
    text = "id,blocks\n1,(0 1 3) mod 7\n2,complement of 1\n"
    assert [len(design.blocks[0]) for design in ec.read_designs(io.StringIO(text))] == [3, 4]
