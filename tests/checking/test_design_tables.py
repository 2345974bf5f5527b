import io

import pytest

import exactcanon as ec

PLANE = "1 2 3; 4 5 6; 7 8 9; 1 4 7; 2 5 8; 3 6 9; 1 5 9; 2 6 7; 3 4 8; 1 6 8; 2 4 9; 3 5 7"
# Groups {1,4}, {2,5}, {3,6}; the efficiency factors are 3/4 twice and 1 three times.
GROUPS = "1 4 2 5; 2 5 3 6; 3 6 1 4"
PETERSEN = "1 2; 2 3; 3 4; 4 5; 5 1; 1 6; 2 7; 3 8; 4 9; 5 10; 6 8; 8 10; 10 7; 7 9; 9 6"


def checked(**cells):
    return ec.verify({name: [text] for name, text in cells.items()}).rows[0]


def claim(name, printed, **cells):
    return next(x for x in checked(**cells, **{name: printed}).claims if x.printed == printed)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("lambda", "2 or 1", "0, 1"),
        ("λ", "1,2", "2"),
        ("k", "4.0", "3 to 4"),
        ("A (%)", "88.2%", "88.3%"),
        ("A", "88.2", "88.3"),
        ("A", "0·882*", "0·883*"),
        ("D", "8.91×10⁻¹", "8.92×10⁻¹"),
        ("MV", "6/7", "¾"),
        ("efficiency_factors", "2 × ¾; 3 × 1", "3 × ¾; 2 × 1"),
        ("efficiency_factors", "2(0.75), 3(1)", "2(0.76), 3(1)"),
        ("efficiency_factors", "0.75 (twice) and 1 with multiplicity 3", "0.75 (twice) and 1"),
        ("efficiency_factors", "75.0^2 100.0^3", "75.1^2 100.0^3"),
        ("scheme", "singular GD", "regular GD"),
        ("m", "3", "2"),
        ("λ₁", "2", "1"),
        ("E_2", "0.857", "1.000"),
        ("resolvable", "no", "yes"),
        ("cyclic", "Y", "N"),
        ("bound", "0.900", "0.880"),
        ("max_variance", "7/6", "1.0"),
    ],
)
def test_cells(name, right, wrong):
    assert checked(blocks=GROUPS, **{name: right}).verdict == "agrees"
    assert checked(blocks=GROUPS, **{name: wrong}).verdict == "disagrees"


def test_surds():
    octagon = {"initial_blocks": "(0 1) mod 8", "A": "1/3"}
    assert claim("E", "(2−√2)/4", **octagon).status == "exact"
    assert claim("E", "1/2 - sqrt(2)/4", **octagon).status == "exact"
    assert claim("E", "(2 - sqrt(3))/4", **octagon).right == "(2 - sqrt(2))/4"
    listed = "(2±√2)/4 (x2), 1/2 (x2), 1"
    assert claim("efficiency_factors", listed, **octagon).status == "exact"


def test_a_bound_that_we_do_not_know_is_unchecked():
    found = claim("bound", "0.890", blocks=GROUPS, v="6")
    assert found.status == "unchecked" and "binary designs is 0.900" in found.note


def test_the_reading_of_a_short_orbit_is_said():
    orbit = {"initial_blocks": "(0 1) (0 2) mod 4"}
    assert "(0 2) was taken once" in claim("A", "2/3", **orbit).note
    assert "(0 2) was taken in all 4 shifts" in claim("b", "8", **orbit).note
    assert checked(**orbit, b="8", A="2/3").verdict == "disagrees"


def test_e_is_read_as_a_only_if_nothing_in_the_table_is_against_it():
    def verdicts(*figures, **more):
        table = {"blocks": [GROUPS] * len(figures), "E": figures} | more
        return "".join(row.verdict[0] for row in ec.verify(table).rows)

    assert verdicts("0.88", "0.882", "0.5") == "aad"
    assert verdicts("0.88", "0.75") == "da"
    assert verdicts("0.88", D=["0.89"]) == "d"
    assert not ec.verify({"blocks": [GROUPS], "E": ["0.88"]}, headings={"E": "E"}).agrees


@pytest.mark.parametrize(
    ("cells", "mending"),
    [
        ({"blocks": PLANE.replace("2 6 7", "2 6 8")}, "7 for 8 in block 8"),
        ({"blocks": PLANE.replace("2 6 7", "2 6 77")}, "7 for 77 in block 8"),
        ({"blocks": PLANE.replace("2 6 7", "2 6")}, "adding 7 to block 8"),
        ({"initial_blocks": "(0 1 3 10) mod 13"}, "9 for 10 as entry 4"),
    ],
)
def test_the_entry_that_would_mend_a_plan(cells, mending):
    assert claim("lambda", "1", **cells, r="4").status == "wrong"
    notes = " ".join(x.note or "" for x in checked(**cells, r="4", **{"lambda": "1"}).claims)
    assert mending in notes


def test_no_mending_is_named_where_one_change_is_not_enough():
    twice = PLANE.replace("1 2 3; 4 5 6", "1 2 4; 3 5 6")
    assert "mend" not in claim("lambda", "1", blocks=twice).note


def test_rows_that_refer_to_others_and_a_table_aligned_by_spaces():
    table = """Table 4. Some designs
Design  Initial blocks          b   k  λ
P7      (0, 1, 3) mod 7         7   3  1
C7      complement of P7        7   4  2
D7      2 copies of design C7  14   4  4
"""
    result = ec.verify(io.StringIO(table))
    assert result.agrees and [len(row.claims) for row in result.rows] == [3, 3, 3]


def test_a_triangular_design_has_one_order_of_classes():
    cells = {"blocks": PETERSEN, "scheme": "T", "n": "5"}
    assert checked(**cells, n1="6", lambda1="0", E2="5/9").verdict == "agrees"
    assert claim("n1", "3", **cells).note == "this is n2"


@pytest.mark.parametrize(
    ("row", "verdict", "said"),
    [
        ("t,k,r,b,λ,E\n13,4,4,13,1,.81", "agrees", "necessary conditions"),
        ("v,r,k,m,n,λ1,λ2,E1,E2,E\n6,2,4,3,2,2,1,1.00,.86,.88", "agrees", "many sources"),
        ("scheme,v,k,λ1,λ2,r,A\nL2,16,4,1,0,2,5/7", "agrees", ""),
        ("v,k,λ\n12,5,1", "disagrees", "whole"),
        ("scheme,v,k,λ1,λ2\ntriangular,12,3,1,0", "disagrees", "n(n - 1)/2"),
        ("scheme,m,n,k,λ1,λ2\nSR,3,2,4,2,1", "disagrees", ""),
    ],
)
def test_parameters_alone(row, verdict, said):
    (found,) = ec.verify(io.StringIO(row)).rows
    assert found.verdict == verdict and said in " ".join(x.note or "" for x in found.claims)


def test_models():
    youden = {"plan": "ABC; BCA"}
    assert checked(**youden, A="3/4", mean_variance="4/3").verdict == "agrees"
    assert claim("A", "1", **youden).note.endswith("A with Row alone eliminated")
    triangle = {"blocks": "1 2; 2 3; 1 3", "ratio": "Block = 1/2"}
    assert checked(**triangle, A="7/8", k="2").verdict == "agrees"
    assert "reciprocal" in claim("A", "4/5", **triangle).note
    crossover = {"plan": "A B A B; B A A B", "carryover": "rows"}
    assert checked(**crossover, A="1/4").verdict == "agrees"
    assert "without carryover" in claim("A", "1/2", **crossover).note


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"plan": "A B C; B C"}, "write - for a hole"),
        ({"plan": "A B; B A", "carryover": "yes"}, "write rows"),
        ({"blocks": "1 2; 2 3", "ratio": "Block=g"}, "must be a number"),
        ({"initial_blocks": "0 1 3"}, "need their modulus"),
    ],
)
def test_rows_that_cannot_be_checked(cells, cause):
    with pytest.raises(ec.InputError, match=cause):
        checked(**cells, A="1")


def test_a_blank_is_no_claim():
    table = "lambda,blocks,A\n" + "1,1 2; 1 3; 2 3,0.75\n,1 2; 2 3,0.667\n" * 2
    assert ec.verify(io.StringIO(table)).agrees
