"""Known designs, the command's model options, and what they refuse."""

import json
import math
import pickle
from fractions import Fraction as F

import pytest
import sympy

import exactcanon as ec
from exactcanon.exact.quotients import RationalFunction
from exactcanon.information.model import Model
from tests.support import FANO, layout_of

LATIN = "A B C\nB C A\nC A B\n"
CROSSOVER = "Subject,Period,trt\n1,1,A\n1,2,B\n1,3,B\n2,1,B\n2,2,A\n2,3,A\n"
# With random blocks the first is the better while the ratio is small.
BULL = [[1, 2], [2, 3], [3, 1], [1, 4], [2, 5]]
LOOP = [[1, 2], [2, 3], [3, 4], [4, 1], [1, 5]]


def lines(blocks):
    return "".join(" ".join(map(str, block)) + "\n" for block in blocks)


def first(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["designs"][0]


def williams(v):
    """Return a Williams square, for an even v, with a subject in each row."""
    start = [(j + 1) // 2 if j % 2 else -(j // 2) for j in range(v)]
    plots = [(s, p, (x + s) % v) for s in range(v) for p, x in enumerate(start)]
    return dict(zip(("Subject", "Period", "trt"), zip(*plots)))


@pytest.mark.parametrize("v", [4, 6, 10])
def test_williams_squares_have_their_closed_forms(v):
    direct, carried = (
        ec.Design(williams(v), "trt", carryover=("Subject", "Period"), effects=effects)
        for effects in ("direct", "carryover")
    )
    assert direct.efficiency_factors == {F(v * v - v - 2, v * v - v - 1): v - 1}
    assert carried.pairwise_variances.distribution == {F(2 * v, v * v - v - 2): math.comb(v, 2)}


def test_random_blocks_of_one_size_have_their_closed_form():
    g = sympy.Symbol("g")
    design = ec.Design(layout_of(FANO), "trt", "~ Block", ratios="Block=g")
    assert sympy.cancel(design.a - (F(7, 9) + F(2, 9) / (1 + 3 * g))) == 0
    assert pickle.loads(pickle.dumps(design)).at(1).e == F(5, 6)
    with pytest.raises(ec.InputError, match=r"design\.at"):
        design.e  # noqa: B018


def test_a_polynomial_trend():
    layout = layout_of([[0, 1, 2, 3], [3, 2, 1, 0], [1, 3, 0, 2]])
    squares = layout | {"square": [x * x for x in layout["Plot"]]}
    by_hand = ec.Design(squares, "trt", "~ Block + Plot + square", covariates=["Plot", "square"])
    assert ec.Design(layout, "trt", "~ Block + poly(Plot, 2)").information == by_hand.information


def test_controls_in_an_augmented_design():
    blocks = [["c", "d", f"x{b}", f"y{b}"] for b in range(3)]
    found = ec.BlockDesign(blocks, controls=["d", "c"]).controls
    # With c controls in each of b blocks: 1 + 1/b + 1/c - 1/(bc), and 2 or 2 + 2/c between tests.
    assert (found.treatments, found.mean_variance, found.max_variance) == (
        ("c", "d"),
        F(5, 3),
        F(5, 3),
    )
    assert (found.test_mean_variance, found.test_max_variance) == (F(3 * 2 + 12 * 3, 15), 3)
    apart = ec.BlockDesign([[1, 2], [3, 4]], controls=1).controls
    assert apart.mean_variance == apart.test_max_variance == math.inf
    assert ec.BlockDesign([[1, 2]], controls=1).controls.test_mean_variance is None


def test_two_designs_change_order_where_they_are_equal():
    bull, loop = (ec.Design(layout_of(x), "trt", "~ Block", ratios="Block=g") for x in (BULL, LOOP))
    (ratio,) = bull.crossings(loop)
    low, high = ratio.bounds(12)
    assert bull.at(low).a > loop.at(low).a and bull.at(high).a < loop.at(high).a
    assert loop.crossings(bull) == (ratio,) and loop.crossings(loop) == ()


def test_touching_is_not_crossing():
    x = sympy.Symbol("x")
    product = (x - 2) ** 2 * (3 * x - 1) ** 3 * (x + 1) * x * (x**3 - 2)
    coefficients = tuple(map(int, sympy.Poly(product).all_coeffs()[::-1]))
    third, root = RationalFunction(coefficients, (1,)).sign_changes()
    assert (third, root.polynomial, root.root) == (F(1, 3), (-2, 0, 0, 1), 0)


def test_comparing_files_with_a_symbol(cli, write, tmp_path):
    files = write(lines(BULL), "bull.txt").name, write(lines(LOOP), "loop.txt").name
    text = cli("design", *files, "--ratio", "Block=g", "--plot", "a.svg").out
    order = text[text.index("Larger A") :].splitlines()[2:4]
    assert [("bull.txt" in x[20:], "loop.txt" in x[20:]) for x in order] == [(1, 0), (0, 1)]
    assert "order changes" in (tmp_path / "a.svg").read_text()
    found = json.loads(cli("design", *files, "--ratio", "Block=g", "--format", "json").out)
    parts = found["designs"][1]["a_function"]
    at_one = F(sum(map(int, parts["numerator"])), sum(map(int, parts["denominator"])))
    assert at_one == F(first(cli("design", files[1], "--ratio=Block=1", "--format=json"))["a"])
    assert [(x["ids"], len(x["ratios"])) for x in found["crossings"]] == [(list(files), 1)]


def test_lost_contrasts_are_named(cli, write):
    plan = write("A B\nB C\n")
    text = cli("design", plan, "--grid").out
    assert "Lost: [A] - [C]" in text and "No difference" in text
    found = first(cli("design", plan, "--grid", "--format", "json"))
    assert (found["lost_contrasts"], found["b"]) == ([["1", "0", "-1"]], None)


def test_one_fixed_factor_makes_a_block_design(cli, write):
    plan = write("A B C\nB C A\n")
    found = first(cli("design", plan, "--grid", "--eliminate", "~ Column", "--format", "json"))
    assert (found["a"], found["indicators"]["concurrence"]) == ("3/4", 1)


def test_a_formula_settles_how_blocks_are_numbered(cli, write):
    book = write("Rep,Block,trt\n1,1,A\n1,1,B\n1,2,C\n1,2,D\n2,1,A\n2,1,C\n2,2,B\n2,2,D\n")
    for formula, b in (("~ Rep/Block", 4), ("~ Block", 2)):
        outcome = cli("design", book, "--eliminate", formula, "--format", "json")
        assert (first(outcome)["b"], outcome.err) == (b, "")


def test_a_treatment_in_no_block_is_kept_under_a_model(cli, write):
    file = write('{"blocks": [[1, 2], [2, 3]], "treatments": [1, 2, 3, 4]}', "d.json")
    found = first(cli("design", file, "--ratio", "Block=1", "--format", "json"))
    assert (found["v"], found["a"]) == (4, "0")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LATIN, "--grid --ratio Row=-1/2", "cannot be negative"),
        (LATIN, "--grid --ratio Row", "needs a term and a value"),
        (LATIN, "--grid --ratio Row=inf", "A fixed term has no ratio"),
        (LATIN, "--grid --ratio Row=1 --ratio row=2", "two ratios"),
        (LATIN, "--grid --ratio Row=g --ratio Column=h", "use one symbol"),
        (LATIN, "--grid --ratio Block=1", "not eliminated; the terms are 'Row', 'Column'"),
        (LATIN, "--grid --eliminate ~Row --ratio Column=1", "not eliminated"),
        (LATIN, "--grid --control Z", "control 'Z' is not one of the treatments 'A', 'B', 'C'"),
        (LATIN, "--grid --control A --control B --control C", "no test"),
        (LATIN, "--grid --eliminate ~Row+treatment", "every term but"),
        (LATIN, "--grid --eliminate ~Rep", "no column 'Rep'"),
        (LATIN, "--grid --eliminate Row~Column", "no response"),
        (LATIN, "--grid --eliminate ~poly(Row,2) --ratio poly(Row,2)=1", "no common scale"),
        (LATIN, "--grid --carryover Row Column --effects carryover --ratio carryover=1", "random"),
        (LATIN, "--eliminate ~Row", "read as a list of blocks"),
        (LATIN, "--grid --eliminate=", "cannot read the formula"),
        (LATIN, "--grid --effects carryover", "--carryover"),
        (LATIN, "--grid --carryover Row Row", "both the subjects and the periods"),
        (LATIN, "--grid --extrep x.xml", "ext-rep holds only"),
        (CROSSOVER, "--block Subject --eliminate ~Period", "leave out --block"),
        (
            CROSSOVER + "2,2,B\n",
            "--treatment trt --carryover Subject Period",
            "Subject '2' is seen twice in Period '2', in row 5 (line 6) and row 7 (line 8)",
        ),
    ],
)
def test_refusals(cli, write, text, options, message):
    outcome = cli("design", write(text), *options.split())
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


@pytest.mark.parametrize(
    ("periods", "options", "message"),
    [
        (["P9", "P10", "P11"] * 2, {}, "in the order 'P10', 'P11', 'P9'"),
        ([1, 2, 3, 1, 3, 4], {}, "no plot in the period before p '3'"),
        ([1, 2, 3] * 2, {"eliminate": "~ s + p"}, "'carryover' is not eliminated"),
    ],
)
def test_doubtful_crossovers_get_a_warning(periods, options, message):
    layout = {"s": [1, 1, 1, 2, 2, 2], "p": periods, "t": list("ABBBAA")}
    with pytest.warns(ec.ExactcanonWarning, match=message):
        ec.Design(layout, "t", carryover=("s", "p"), **options)


def test_a_model_is_a_value():
    model = Model("~ B + x", "x", [0], ["B=0.50"], ["s", "p"])
    assert model == Model(**json.loads(json.dumps(model.document())))
    assert (model.ratios, Model().document(), bool(Model())) == ((("B", "1/2"),), {}, False)
