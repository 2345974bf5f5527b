"""Seeded nonsense raises only our own errors."""

import contextlib
import io
import random
from collections import Counter

import pytest

import exactcanon as ec
from exactcanon.checking.claims import judge
from exactcanon.checking.spectra import judge_spectrum
from exactcanon.exact.rational import rational
from exactcanon.model.formula import parse

pytestmark = pytest.mark.filterwarnings("ignore::exactcanon.ExactcanonWarning")

ODD = ["\0", "²", "٣", "é", "\\", '"', "'", "\u2028", "9" * 5000, " ", "\n"]
NUMBER = [*"00123456789..,-+/eE%_<", "inf", "nan", "e99999999999"]
TABLE = [*"12a,,;\t\n\n\n|#.", "NA", "1,5", "block", "trt", "sep=", "--"]
BLOCKS = [
    *"123ab()[]{},;:.\n\n  -#|",
    "..",
    "Block",
    "B1",
    "I II",
    "rep",
    "mod",
    "Block 1",
    "V1",
    "NA",
    " / ",
    "\t",
    "[1,]",
    '{"blocks":',
    '"v":',
]
SPECTRUM = ec.cyclic_design(5, [[0, 1]]).efficiency_factors
PARSERS = {
    "formula": (parse, [*"AB+-*/:^()~`012. ", "%in%", "**", "A", "B"]),
    "number": (rational, NUMBER),
    "claim": (lambda text: judge("A", text, SPECTRUM.min()), NUMBER),
    "list of claims": (lambda text: judge_spectrum("f", text, SPECTRUM), [*NUMBER, *"^^ ;(x)"]),
    "blocks": (lambda text: list(ec.read_designs(io.StringIO(text))), BLOCKS),
    "columns": (lambda text: list(ec.read_designs(io.StringIO(text), blocks_in="columns")), BLOCKS),
    "table": (lambda text: ec.read_layout(io.StringIO(text)), TABLE),
    "plan": (lambda text: ec.read_layout(io.StringIO(text), grid=True), TABLE),
}


@pytest.mark.parametrize("name", PARSERS)
def test_parser(name):
    (read, pieces), rng, accepted = PARSERS[name], random.Random(name), Counter()
    for _ in range(1000):
        text = "".join(rng.choices(pieces * 4 + ODD, k=rng.randint(0, rng.choice([4, 10, 30]))))
        with contextlib.suppress(ec.InputError, ec.LimitError):
            read(text)
            accepted[text] += 1
    assert len(accepted) > 20
