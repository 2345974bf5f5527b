"""True figures in random styles are never wrong; one that is off by a unit in its last place is.

The figures are rounded here with the decimal module, apart from the code that judges them.
"""

import csv
import io
from decimal import ROUND_HALF_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from fractions import Fraction as F

import exactcanon as ec
from tests.support import seeds

SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
STYLES = {
    "plain": lambda x: f"{x:f}",
    "no zero": lambda x: f"{x:f}".removeprefix("0") if x.as_tuple().exponent < 0 else f"{x:f}",
    "comma": lambda x: f"{x:f}".replace(".", ","),
    "raised": lambda x: f"{x:f}".replace(".", "·"),
    "starred": lambda x: f"{x:f}*",
    "exponent": lambda x: f"{x:E}",
}
OF_EFFICIENCIES = {
    "percent": lambda x: f"{x.scaleb(2):f}%",
    "power": lambda x: f"{x:e}".split("e")[0] + "×10" + str(x.adjusted()).translate(SUPERSCRIPT),
}
LISTS = ["{0}^{1}", "{0} (x{1})", "{1} x {0}", "{0} × {1}", "{1}({0})"]


def rounded(rng, value, places, off=False):
    """Round at random where a half may go either way; or give a neighbour that is no rounding."""
    true, unit = Decimal(ec.to_text(value, 25)), Decimal(1).scaleb(-places)
    figure = true.quantize(unit, rng.choice([ROUND_HALF_UP, ROUND_HALF_EVEN, ROUND_HALF_DOWN]))
    wrong = [x for x in (figure - unit, figure + unit) if abs(x - true) > unit / 2 and x > 0]
    return rng.choice(wrong) if off else figure


def delimited(delimiter):
    def write(rows):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        return text.getvalue()

    return write


def markdown(rows):
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def latex(rows):
    body = "".join(" & ".join(row).replace("%", r"\%") + " \\\\\n" for row in rows)
    return f"\\begin{{tabular}}{{{'r' * len(rows[0])}}}\n{body}\\end{{tabular}}"


def aligned(rows):
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = [[row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows]
    return "\n".join(map("  ".join, lines))


CARRIERS = [*map(delimited, ",;\t"), markdown, latex, aligned]


def failures(rng, rows, **arguments):
    result = ec.verify(io.StringIO(rng.choice(CARRIERS)(rows)), **arguments)
    claims = [(n, row, x) for n, row in enumerate(result.rows, 1) for x in row.claims]
    assert len(claims) >= sum(bool(cell) for row in rows[1:] for cell in row[2:])
    return [(n, x.name) for n, row, x in claims if row.word(x) != "agrees"]


@seeds(25)
def test_tables_of_designs(rng):
    designs = [
        ec.cyclic_design(v, [[0, 1, rng.randrange(2, v)]]) for v in rng.sample(range(5, 12), 3)
    ]
    names = ["A", "D", "E", "MV", "efficiency_factors"]
    styles = {name: rng.choice([*STYLES.values(), *OF_EFFICIENCIES.values()]) for name in names}
    pattern, separator = rng.choice(LISTS), rng.choice([", ", "; "])

    def cell(design, name, off=False):
        places = rng.randint(3, 8)
        if name != "efficiency_factors":
            value = getattr(design, name.lower())
            if isinstance(value, F) and not off and rng.random() < 0.2:
                return str(value)
            return styles[name](rounded(rng, value, places, off))
        items = enumerate(design.efficiency_factors.items())
        figures = [(rounded(rng, x, places, off and n == 0), count) for n, (x, count) in items]
        return separator.join(pattern.format(*item) for item in rng.sample(figures, len(figures)))

    rows = [["id", "blocks", *names]]
    for n, design in enumerate(designs):
        blocks = " ".join(f"({' '.join(map(str, block))})" for block in design.blocks)
        rows.append([f"D{n}", blocks, *(cell(design, name) for name in names)])
    assert failures(rng, rows) == []
    row, name = rng.randint(1, 3), rng.choice(names)
    rows[row][2 + names.index(name)] = cell(designs[row - 1], name, off=True)
    assert failures(rng, rows) == [(row, name)]


@seeds(25)
def test_tables_of_sums_of_squares(rng):
    cells = [(a, b) for a in "uvw" for b in "st" for _ in range(rng.randint(2, 3))]
    data = dict(zip("AB", zip(*cells))) | {"y": [rng.randrange(300) / 10 for _ in cells]}
    type = rng.randint(1, 3)
    result = ec.anova("y ~ A*B", data, type=type)
    lines = [*result.tables[type], result.residual]
    heads = {
        "ss": ["SS", "Sum Sq", "sum_sq", "s.s.", "Sum of Squares"],
        "ms": ["MS", "Mean Sq", "m.s.", "Mean Square"],
        "f": ["F", "F value", "v.r."],
        "p": ["p", "Pr(>F)", "Pr > F", "Sig.", "F pr."],
    }
    style = rng.choice(list(STYLES.values()))

    def cell(line, name, off=False):
        value = getattr(line, name)
        return "" if value is None else style(rounded(rng, value, rng.choice([2, 4, 5]), off))

    rows = [["Source", "df", *map(rng.choice, heads.values())]]
    for line in lines:
        source = line.source.replace(":", rng.choice([":", "*", " x ", "."]))
        rows.append([source, str(line.df), *(cell(line, name) for name in heads)])
    arguments = {"layout": data, "formulae": "y ~ A*B", "type": rng.choice([type, None])}
    assert failures(rng, rows, **arguments) == []
    row, name = rng.randint(1, 3), rng.choice(list(heads))
    rows[row][2 + list(heads).index(name)] = cell(lines[row - 1], name, off=True)
    assert failures(rng, rows, **arguments) == [(row, name)]
