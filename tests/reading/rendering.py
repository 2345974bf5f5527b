"""Random designs and layouts, written out in every form and carrier."""

import itertools
import os
import random
import string
import textwrap
from dataclasses import dataclass

NAMES = ["Alpha", "Boreal", "Cresta", "Dorado", "Elan", "Fjord", "Gala", "Hector", "Iris", "Juno"]
NAMES += ["Kestrel", "Lark", "Marna", "Nova", "Onyx", "Pilot"]
ROMAN = ["I", "II", "III", "IV", "V"]
TITLES = [
    "Plan 11.3 of the book",
    "Table 4. An incomplete block design",
    "Design for the north field",
]


def seeds(default):
    """The seeds of a property test: EXACTCANON_SEEDS of them, or a range such as 500:900."""
    *start, stop = map(int, os.environ.get("EXACTCANON_SEEDS", str(default)).split(":"))
    return range(*start, stop)


@dataclass
class Design:
    """Replicates, each a list of blocks of labels."""

    replicates: list

    @property
    def blocks(self):
        return list(itertools.chain(*self.replicates))

    @property
    def treatments(self):
        return sorted(set(itertools.chain(*self.blocks)))


def random_labels(rng, count):
    schemes = [
        [str(n + 1) for n in range(count)],
        [str(n) for n in range(count)],
        [str(n + 101) for n in range(count)],
        list(string.ascii_uppercase[:count]),
        list(string.ascii_lowercase[:count]),
        [f"G{n + 1}" for n in range(count)],
        [f"KX-{3 * n + 10}" for n in range(count)],
        NAMES[:count],
    ]
    return rng.choice(schemes)


def random_design(rng):
    """Return a resolvable design. In one of four, the last block of each replicate is short."""
    size, count = rng.randint(2, 4), rng.randint(2, 4)
    labels = random_labels(rng, size * count - (size > 2 and rng.random() < 0.25))
    orders = [rng.sample(labels, len(labels)) for _ in range(rng.randint(2, 4))]
    design = Design([[x[i : i + size] for i in range(0, len(x), size)] for x in orders])
    # If the replicates are all alike, a block of two words cannot be told from one name.
    return design if len(set(map(frozenset, design.blocks))) > count else random_design(rng)


def aligned(rows, rng):
    widths = [max(map(len, cells)) for cells in itertools.zip_longest(*rows, fillvalue="")]
    pad, gap = rng.choice([str.ljust, str.rjust]), " " * rng.randint(2, 4)
    return [gap.join(pad(cell, width) for cell, width in zip(row, widths)).rstrip() for row in rows]


def markdown(rows, rng):
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return [lines[0], "|" + rng.choice(["---|", ":--:|"]) * len(rows[0]), *lines[1:]]


def latex(rows, rng):
    lines = [" & ".join(x.replace("_", r"\_") for x in row) + r" \\" for row in rows]
    rule = rng.choice([r"\hline", r"\midrule"])
    return [
        rf"\begin{{tabular}}{{{'l' * len(rows[0])}}}",
        lines[0],
        rule,
        *lines[1:],
        r"\end{tabular}",
    ]


def delimited(mark):
    return lambda rows, rng: [mark.join(row) for row in rows]


CARRIERS = [aligned, markdown, latex, delimited(","), delimited("\t"), delimited(";")]


def carried(rows, rng):
    width = max(map(len, rows))
    return rng.choice(CARRIERS)([row + [""] * (width - len(row)) for row in rows], rng)


def lines(design, rng):
    label = rng.choice(["", "", "Block {}: ", "Block {}  ", "{}. ", "({}) ", "{} | ", "{}:\t"])
    mark, end = (
        rng.choice([" ", ", ", "\t"] if "|" not in label else [" "]),
        rng.choice(["", "", ";", "."]),
    )
    result, number = [], itertools.count(1)
    headed = rng.random() < 0.3
    for name, blocks in zip(ROMAN, design.replicates):
        result += [f"Replicate {name}"] if headed else []
        result += [label.format(next(number)) + mark.join(block) + end for block in blocks]
    return result


def wrapped(design, rng):
    inner, between = rng.choice([(" ", "; "), (", ", "; "), (" ", ", "), (" ", " / ")])
    text = between.join(inner.join(block) for block in design.blocks) + rng.choice(["", "."])
    return textwrap.wrap(text, rng.randint(25, 70), break_on_hyphens=False)


def brackets(design, rng):
    left, right = rng.choice(["()", "{}", "[]"])
    text = ", ".join(left + ", ".join(block) + right for block in design.blocks)
    text = rng.choice(["{}", "{}.", "[{}]", "The blocks are {}."]).format(text)
    return textwrap.wrap(text, rng.randint(30, 70), break_on_hyphens=False)


def hyphens(design, rng):
    joiner = "+" if "-" in design.treatments[0] else "-"
    return [joiner.join(block) for block in design.blocks]


def side_by_side(design, rng):
    size, word = len(design.blocks[0]), rng.choice(["Rep", "Replicate", "Rep."])
    heads = [f"{word} {name}" for name in ROMAN[: len(design.replicates)]]
    bands = list(zip(*design.replicates))
    if rng.random() < 0.5:
        return aligned([heads, *([" ".join(block) for block in band] for band in bands)], rng)
    spare = rng.randint(0, 1)

    def row(parts):
        return [x for part in parts for x in part + [""] * (size + spare - len(part))]

    return carried_by_cells([row([head] for head in heads), *map(row, bands)], rng)


def carried_by_cells(rows, rng):
    return rng.choice(CARRIERS[1:])(rows, rng)


def columns(design, rng):
    word = rng.choice(["Block ", "Block", "Blk "])
    heads = [f"{word}{number}" for number, _ in enumerate(design.blocks, 1)]
    return carried([heads, *map(list, itertools.zip_longest(*design.blocks, fillvalue=""))], rng)


def wide(design, rng):
    stem = rng.choice(["plot{}", "Plot {}", "Treatment {}"])
    heads = ["Rep", "Block", *(stem.format(n + 1) for n in range(len(design.blocks[0])))]
    rows = [
        [str(r), str(b), *block]
        for r, blocks in enumerate(design.replicates, 1)
        for b, block in enumerate(blocks, 1)
    ]
    return carried([heads, *rows], rng)


def incidence(design, rng):
    heads = [f"Block {number}" for number, _ in enumerate(design.blocks, 1)]
    rows = [[x, *(str(block.count(x)) for block in design.blocks)] for x in design.treatments]
    rows = [["", *heads], *rows]
    return carried(list(map(list, zip(*rows))) if rng.random() < 0.5 else rows, rng)


def field_book(design, rng):
    heads = rng.choice(
        [["Rep", "Block", "Variety"], ["rep_number", "block_number", "accession_name"]]
    )
    above = rng.choice([None, None, "", '"'])
    rows = []
    for r, blocks in enumerate(design.replicates, 1):
        for b, block in enumerate(blocks, 1):
            for p, label in enumerate(block):
                rep = str(r) if above is None or (b, p) == (1, 0) else above
                rows.append([rep, str(b) if above is None or p == 0 else above, label])
    return carried([heads, *rows], rng)


LISTS = [lines, wrapped, brackets, hyphens]
FORMS = [*LISTS, side_by_side, columns, wide, incidence, field_book]


def tuples(design, rng):
    """Return the design on pairs, and its lines."""
    pairs = {x: f"({i // 2},{i % 2})" for i, x in enumerate(design.treatments)}
    design = Design([[[pairs[x] for x in block] for block in rep] for rep in design.replicates])
    return design, ["{" + ", ".join(block) + "}" for block in design.blocks]


def as_printed(text, rng, paged):
    """Add what a page adds, and end the lines in any of the three ways."""
    text = list(text)
    if paged and len(text) > 4 and rng.random() < 0.4:
        place = rng.randrange(1, len(text))
        text[place:place] = rng.choice(
            [["", "214", ""], ["- 87 -"], ["88 INCOMPLETE BLOCK DESIGNS"]]
        )
    if rng.random() < 0.4:
        text[:0] = [rng.choice(TITLES), *rng.choice([[], [""]])]
    if rng.random() < 0.2:
        text += ["", "Source: the records of the station"]
    return rng.choice(["\n", "\n", "\r\n", "\r"]).join([*text, ""])


def random_table(rng):
    """Return the header and rows of a trial. A few yields are missing."""
    varieties = random_labels(rng, rng.randint(2, 5))
    if rng.random() < 0.2:
        varieties = [f"{name} {rng.choice(['Gold', 'Star'])}" for name in NAMES[: len(varieties)]]
    rows = [
        [str(block), variety, f"{rng.uniform(1, 30):.1f}", str(rng.randint(40, 99))]
        for block in range(1, rng.randint(3, 5))
        for variety in varieties
    ]
    for row in rows[1:]:
        if rng.random() < 0.08:
            row[rng.choice([2, 3])] = ""
    return ["block", "variety", "yield", "height"], rows


def sas(rows, rng):
    head, *rest = rows
    data = [",".join(cell or "." for cell in row) for row in rest]
    return [
        "data trial;",
        "  infile cards dsd;",
        f"  input {' '.join(head)};",
        "  cards;",
        *data,
        ";",
    ]


def table_text(head, rows, rng):
    rows = [list(row) for row in rows]
    if rng.random() < 0.1:
        return "\n".join(sas([head, *rows], rng))
    if rng.random() < 0.2:
        rows = [[*row[:2], row[2].replace(".", "·"), row[3]] for row in rows]
    if rng.random() < 0.3:
        mark = rng.choice(["", '"'])
        rows = [
            rows[0],
            *([mark if a[0] == b[0] else b[0], *b[1:]] for a, b in itertools.pairwise(rows)),
        ]
    footnote = []
    if rng.random() < 0.3:
        mark = rng.choice(["*", "†", "**"])
        rows[0][2] += mark
        footnote = [*rng.choice([[], [""]]), f"{mark} Harvested a day late, by hand."]
    return as_printed(carried([head, *rows], rng) + footnote, rng, paged=False)


def random_plan(rng):
    labels = random_labels(rng, rng.randint(3, 6))
    return [rng.sample(labels, len(labels)) for _ in range(rng.randint(3, 6))]


def plan_text(plan, rng):
    cell = rng.choice(["{x}", "{x}", "{x} {y:.1f}", "{x} ({y:.1f})", "{n}: {x}"])
    rows = [
        [cell.format(x=x, y=rng.uniform(5, 50), n=100 * r + c) for c, x in enumerate(row, 1)]
        for r, row in enumerate(plan, 1)
    ]
    if rng.random() < 0.5:
        top, left = rng.choice([1, 21]), rng.choice([1, 31])
        heads = ["", *(str(top + c) for c in range(len(plan[0])))]
        rows = [heads, *([str(left + r), *row] for r, row in enumerate(rows))]
    return as_printed(carried(rows, rng), rng, paged=False)


def generator(name, seed):
    return random.Random(f"{name} {seed}")
