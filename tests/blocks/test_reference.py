"""Against GAP's DESIGN."""

import csv
from fractions import Fraction as F

import exactcanon as ec
from tests.support import REFERENCE, load, needs_reference, reference_cases

EXTREP = REFERENCE / "block-designs/extrep"


def check(design, case, low, high):
    assert (design.a, design.d_powered, design.mv) == tuple(
        F(case[k]) for k in ("A", "Dpowered", "MV")
    )
    assert F(low) <= design.e <= F(high)
    assert isinstance(design.e, F) == (low == high)


@reference_cases("block-designs/gap/*.json")
def test_gap(path):
    case, (design,) = load(path), ec.read_designs(path)
    assert design.efficiency_factors.polynomial == tuple(map(F, case["CEFpolynomial"]))
    check(design, case, *case["Einterval"])


@needs_reference
def test_the_catalogue():
    rows = list(csv.DictReader((EXTREP / "gap-v10-b10-k3.values.csv").read_text().splitlines()))
    assert len(rows) == 1165
    for design, row in zip(ec.read_designs(EXTREP / "gap-v10-b10-k3.xml.bz2"), rows, strict=True):
        assert design.id == row["id"]
        check(design, row, row["E_low"], row["E_high"])


@reference_cases("block-designs/extrep/[gv]*.xml*")
def test_stored_indicators_and_statistics(path):
    assert ec.verify(path).agrees


@needs_reference
def test_the_other_forms():
    (fano,), (json,) = (
        ec.read_designs(EXTREP / n) for n in ("fano-1.1.xml", "designdb-v8-excerpt.json")
    )
    assert (fano.a, json.a, json.id) == (F(7, 9), F(6, 7), "t2-v8-b14-r7-k4-L3-3")
