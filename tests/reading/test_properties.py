"""Whatever the form and the carrier, a file is read as what was written, or is refused.

EXACTCANON_SEEDS sets how many files of each kind are tried.
"""

import io
import re
from collections import Counter

import pytest

import exactcanon as ec
from tests.reading import rendering
from tests.reading.rendering import generator, seeds

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")


def blocks_in(text):
    try:
        (design,) = ec.read_designs(io.StringIO(text))
    except ec.InputError:
        return None
    return Counter(tuple(sorted(map(str, block))) for block in design.blocks)


def columns_in(text, **options):
    try:
        return ec.read_layout(io.StringIO(text), **options).to_dict("list")
    except ec.InputError:
        return None


def counted(blocks):
    return Counter(tuple(sorted(block)) for block in blocks)


def written_design(form, rng):
    design = rendering.random_design(rng)
    if form is rendering.tuples:
        design, lines = form(design, rng)
    else:
        lines = form(design, rng)
    return rendering.as_printed(lines, rng, form in rendering.LISTS), counted(design.blocks)


def written_table(rng):
    head, rows = rendering.random_table(rng)
    columns = {name: [cell or None for cell in cells] for name, *cells in zip(head, *rows)}
    return rendering.table_text(head, rows, rng), columns


def check_all(name, write, read):
    """Nothing is misread, and refusing is no way to pass."""
    tried, refused = seeds(25), 0
    for seed in tried:
        text, expected = write(generator(name, seed))
        found = read(text)
        assert found in (None, expected), f"seed {seed}:\n{text}"
        refused += found is None
    assert 5 * refused <= len(tried)


FORMS = pytest.mark.parametrize("form", [*rendering.FORMS, rendering.tuples])


@FORMS
def test_a_design_is_never_read_as_another(form):
    check_all(form.__name__, lambda rng: written_design(form, rng), blocks_in)


def test_a_table_is_never_read_as_another():
    check_all("table", written_table, columns_in)


def test_a_plan_is_never_read_as_another():
    def write(rng):
        plan = rendering.random_plan(rng)
        plots = [(str(r), str(c), x) for r, row in enumerate(plan, 1) for c, x in enumerate(row, 1)]
        return rendering.plan_text(plan, rng), plots

    def read(text):
        found = columns_in(text, grid=True)
        return found and list(zip(found["Row"], found["Column"], found["treatment"]))

    check_all("plan", write, read)


@pytest.mark.parametrize("form", [x for x in rendering.FORMS if x is not rendering.incidence])
def test_a_spoilt_treatment_changes_only_its_own_plot(form):
    for seed in seeds(15):
        rng = generator(f"spoilt {form.__name__}", seed)
        design = rendering.random_design(rng)
        block = rng.choice(design.blocks)
        place, other = rng.randrange(len(block)), rng.choice(design.treatments)
        block[place] = rng.choice([other, block[place] + "x", block[place] + "9"])
        text = rendering.as_printed(form(design, rng), rng, paged=False)
        assert blocks_in(text) in (None, counted(design.blocks)), f"seed {seed}:\n{text}"


def test_a_spoilt_cell_or_delimiter_shifts_nothing():
    for seed in seeds(100):
        rng = generator("spoilt table", seed)
        head, rows = rendering.random_table(rng)
        mark = rng.choice(",;\t")
        index, place = rng.randrange(len(rows)), rng.randrange(4)
        lines = [mark.join(row) for row in rows]
        if rng.random() < 0.5:
            rows[index][place] = rng.choice(["", "x", "1O", "7", "two words"])
            lines[index] = mark.join(rows[index])
        else:
            gap = rng.choice(list(re.finditer(mark, lines[index])))
            typed = rng.choice([" ", 2 * mark])
            if not all(rows[index]):
                continue  # beside a blank cell the slip gives a sound row
            lines[index] = lines[index][: gap.start()] + typed + lines[index][gap.end() :]
        text = "\n".join([mark.join(head), *lines])
        expected = {name: [cell or None for cell in cells] for name, *cells in zip(head, *rows)}
        assert columns_in(text) in (None, expected), f"seed {seed}:\n{text}"
