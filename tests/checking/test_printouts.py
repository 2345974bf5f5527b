"""Printouts in the layouts of other programs. The data are made up; R gave the figures."""

import io
import itertools

import pytest

import exactcanon as ec

ROWS = """a,p,4.7,16.9 a,p,1.8,14.7 a,q,4.0,18.0 a,q,4.7,10.8 a,q,4.8,10.1 a,q,4.0,13.3 b,p,2.4,21.4
b,p,5.5,25.0 b,p,4.4,26.0 b,p,4.0,24.0 b,q,1.9,21.9 b,q,5.0,20.9 b,q,4.3,23.9 b,q,5.7,19.1
c,p,5.9,28.8 c,p,2.0,37.7 c,p,4.7,28.5 c,p,2.9,37.9 c,q,2.7,34.0 c,q,4.8,37.2"""
DATA = dict(zip("ABxy", zip(*(row.split(",") for row in ROWS.split()))))
TWO_WAY = {"layout": DATA, "formulae": "y ~ A*B"}
SPLIT = {
    "layout": ec.example("split-plot"),
    "formulae": "yield ~ variety*nitrogen + Error(Block/Plot)",
}
PBIBD = {"layout": ec.example("pbibd2"), "formulae": ["~ Block/Unit", "~ trt"]}

SAS = """
                                     Sum of
Source                   DF         Squares     Mean Square    F Value    Pr > F
Model                     5     1244.762000      248.952400      22.72    <.0001
Error                    14      153.407500       10.957679
Corrected Total          19     1398.169500

       R-Square     Coeff Var      Root MSE        y Mean
       0.890280      14.08312      3.310238      23.50500

Source                   DF       Type I SS     Mean Square    F Value    Pr > F

A                         2     1213.112833      606.556417      55.35    <.0001
A*B                       2       24.440595       12.220298       1.12    0.3553

Source                   DF     Type III SS     Mean Square    F Value    Pr > F

A                         2     1077.685357      538.842679      49.17    <.0001

                         Standard
A        y LSMEAN           Error
a      14.4250000        1.433375
"""
SPSS = """Tests of Between-Subjects Effects\t\t\t\t\t
Dependent Variable:   y\t\t\t\t\t
Source\tType III Sum of Squares\tdf\tMean Square\tF\tSig.
Corrected Model\t1244,762a\t5\t248,952\t22,719\t,000
Intercept\t10256,700\t1\t10256,700\t936,029\t<,001
A * B\t24,441\t2\t12,220\t1,115\t,355
Error\t153,408\t14\t10,958\t\t
Total\t12447,870\t20\t\t\t
Corrected Total\t1398,170\t19\t\t\t
a R Squared = ,890 (Adjusted R Squared = ,851)\t\t\t\t\t
"""
GENSTAT = """Variate: yield

Source of variation        d.f.       s.s.       m.s.    v.r.  F pr.

Block stratum                 2    39.4133    19.7067   31.87

Block.Plot stratum
variety                       2    68.2033    34.1017   55.15  0.001
Residual                      4     2.4733     0.6183    0.45

Block.Plot.*Units* stratum
variety.nitrogen              2     1.6344     0.8172    0.60  0.579

Total                        17   264.9850
"""
BOOK = r"""\begin{tabular}{lrrr}
 & & Sum of & Mean \\
Source & d.f. & squares & square \\ \hline
Blocks & 2 & 39.41 & 19.71 \\
Variety & 2 & 68.20 & 34.10$^{**}$ \\
Error (a) & 4 & 2.47 & 0.62 \\
Variety $\times$ nitrogen & 2 & 1.63 & 0.82 \\
Error (b) & 6 & 8.19 & 1.37 \\
\end{tabular}"""
DROP1 = """Single term deletions
       Df Sum of Sq    RSS F value    Pr(>F)
<none>              153.41
A       2    431.24 584.65 19.6776 8.564e-05 ***
"""
WRAPPED = """#>                   sum_sq    df  \\
#> C(A, Sum)    1086.676905   2.0
#> Residual      153.407500  14.0
#>
#>                    F
#> C(A, Sum)  49.585179
#> Residual         NaN
"""
DAE = """ Source.unit df1 Source.trt df2 aefficiency
 Mean          1 Mean         1      1.0000
 Block         5 trt          2      0.2500
                 Residual     3
 Unit[Block]  18 trt          5      0.8824
 order dforthog
     1        1
     1        0

     2        3
"""
TIERS = """ Source.unit df1
 Block         5

 Unit[Block]  18
 Source.trt df2 aefficiency
 trt          2      0.2500
 Residual     3
 trt          5      0.8824
"""
SIDEWAYS = """Terms:
                        A         B Residuals
Sum of Squares  1213.1128    7.2086  153.4075
Deg. of Freedom         2         1        14
"""
SLOPES = {"layout": DATA, "formulae": "y ~ A*x", "covariates": ["x"]}


def verified(text, arguments):
    return ec.verify(io.StringIO(text), **arguments)


@pytest.mark.parametrize(
    ("text", "arguments", "count"),
    [
        (SAS, TWO_WAY, 27),
        (SPSS, TWO_WAY, 22),
        (GENSTAT, SPLIT, 20),
        (BOOK, SPLIT, 15),
        (DROP1, TWO_WAY, 6),
        (WRAPPED, TWO_WAY, 5),
        (DAE, PBIBD, 16),
        ("Source1 df1 Source2 df2 aefficiency\nBlock 5 trt 2 0.2500\nResidual 3", PBIBD, 4),
        (TIERS, PBIBD, 7),
        (SIDEWAYS, TWO_WAY, 6),
        ("Df Sum Sq Pr(>F)\nA 2 1213.11 < 1e-06 *** (large)\nResiduals 14 153.41", TWO_WAY, 5),
        ("  term df  sumsq\n1    B  1   4.58\n2  A:B  2  24.44", TWO_WAY, 4),
        ("Source,DF,Seq SS,Adj SS,Adj MS\nB,1,7.21,4.58,4.58", TWO_WAY, 4),
        ("Type I\n  Df  Sum Sq\nB  1  133.64\nA  2 1086.68\nB:A 2 24.44", TWO_WAY, 6),
        ("Type II tests\n   Sum Sq Df\nA 1189.82  2\nx   23.14  1", SLOPES, 4),
        ("Df Sum Sq\npoly(x, 2) 2 44.63", {"layout": DATA, "formulae": "y ~ A + poly(x,2)"}, 2),
        ("B = q:\n A emmean   SE df\n a   13.1 1.66 14\n c   35.6 2.34 14", TWO_WAY, 6),
        ("  Source | Partial SS  df\n---------+------\n     A#B |  24.440595   2", TWO_WAY, 2),
        ("Using the Type III MS for A*B as an Error Term\nSource DF F\nA 2 44.09", TWO_WAY, 2),
        ("Change  d.f.   s.s.\n+ B        1   7.21", TWO_WAY, 2),
        ("A,Mean\na,13.97", TWO_WAY, 1),
        ("        Sum Sq NumDF DenDF F value\nvariety 150.62     2     4  55.151", SPLIT, 4),
    ],
    ids=itertools.count(),
)
def test_every_figure_is_found_and_agrees(text, arguments, count):
    result = verified(text, arguments)
    assert [row for row in result.rows if row.verdict != "agrees"] == []
    statuses = [claim.status for row in result.rows for claim in row.claims]
    assert len(statuses) == count and set(statuses) <= {"exact", "rounded"}


def test_each_table_has_its_own_type_and_other_figures_are_accounted_for():
    result = verified(SAS.replace("1077.685357", "1086.676905"), TWO_WAY)
    (row,) = (row for row in result.rows if row.verdict != "agrees")
    assert (row.id, row.claims[1].note) == ("A, type 3", "this is the figure of type 2")
    assert result.notes[-1] == "The figures on line 9 are in no table that we know."


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,2,431.24,,", "first level as baseline"),
        ("Intercept,1,499.28,,", "first level as baseline"),
        ("A,2,1077.96,,", "changed places"),
        ("A,2,1078,539.0,", "sum of squares over its df"),
        ("Error,14,153,11,\nA,2,1078,539,49.00", "ratio of the printed mean squares"),
        ("A,2,,,44.09", "against A:B"),
        ("Error,14,153.400,,", "padded with zeros"),
    ],
)
def test_causes(rows, cause):
    result = verified("Source,df,SS,MS,F\n" + rows, TWO_WAY | {"type": "III"})
    (wrong,) = (claim for claim in result.rows[-1].claims if claim.status == "wrong")
    assert cause in wrong.note


def test_a_total_of_rounded_parts():
    table = "Source,SS\nA,1213\nB,7\nA:B,24\nError,153\nTotal,1397"
    assert (
        verified(table, TWO_WAY).rows[-1].claims[0].note == "this is the sum of the rounded parts"
    )


def test_a_stated_type_is_not_traded_for_one_that_fits():
    assert verified("Source,SS\nA,1213.11", TWO_WAY).agrees
    assert not verified("Source,Type III SS\nA,1213.11", TWO_WAY).agrees
    assert not verified("Source,SS\nA,1213.11", TWO_WAY | {"type": 2}).agrees


def test_a_random_term_gives_its_own_test():
    balanced = {"layout": SPLIT["layout"], "formulae": "yield ~ Block*variety + nitrogen"}
    table = "Source,F\nvariety,55.15"
    assert not verified(table, balanced).agrees
    assert verified(table, balanced | {"random": ["Block", "Block:variety"]}).agrees


def test_a_least_squares_mean_is_not_the_arithmetic_mean():
    (claim,) = verified("A,LSMEAN\na,13.97", TWO_WAY).rows[0].claims
    assert (claim.status, claim.right) == ("wrong", "14.43") and "arithmetic" in claim.note


def test_a_printout_in_strata_is_not_held_against_one_error():
    with pytest.raises(ec.InputError, match="--strata"):
        verified("Error: Block\n  Df Sum Sq\nA  2   1.00\nB  1   2.00", TWO_WAY)
