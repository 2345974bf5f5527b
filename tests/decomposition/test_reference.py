"""Against R's dae."""

import numpy as np
import pytest

import exactcanon as ec
from tests.support import REFERENCE, load, needs_reference, reference_cases

# On mostafa-1 dae ran with its tolerance at 1e-4, under which it drops efficiency factors and
# overlooks these pairs. Overlooking two also shifts its figure for one later pair.
LOOSE = 1e-4
OVERLOOKED = {
    ("IrrCarry[First]", "Irrigation", None),
    ("IrrCarry[First]", "Media", None),
    ("Irrigation", "Species", "Rows"),
    ("Irrigation", "Species", "Cols"),
    ("Species#Irrigation", "Irrigation", "Rows"),
    *((s, "Irrigation", "Rows#Cols") for s in ("Media", "Species#Media", "Irrigation#Media")),
    *(("IrrCarry[First]", a, "Rows#Cols") for a in ("Irrigation", "Media", "Irrigation#Media")),
}
SHIFTED = ("IrrCarry[First]", "Species#Media", None)
MARKS = {"remaining": "## Information remaining", "aliased": "## Aliased"}


def check_aliasing(lines, expected, loose, method):
    if method == "eigenmethods":  # dae then names no alias and shows no remainder
        lines = [x for x in lines if x.kind == "shared"]
    ours = {
        (x.source, "unknown" if method == "eigenmethods" else x.alias or MARKS[x.kind], x.within): x
        for x in lines
    }
    theirs = {(x["source"], x["alias"], x.get("within")): x for x in expected}
    assert ours.keys() - (OVERLOOKED if loose else set()) == theirs.keys()
    for key, line in theirs.items():
        if key[1] == MARKS["aliased"]:
            continue
        values = ours[key].efficiency_factors.to_numpy()
        found = (
            ours[key].df,
            float(ours[key].criteria.aefficiency),
            float(ours[key].criteria.eefficiency),
        )
        if loose:
            values = values[values > LOOSE]
            assert len(values) <= line["df"] <= ours[key].df
            found = line["df"], len(values) / (1 / values).sum(), values.min()
        else:
            assert ours[key].criteria.order == line["order"]
        wanted = line["df"], line["aefficiency"], line["eefficiency"]
        assert found == pytest.approx(wanted, abs=LOOSE if loose and key == SHIFTED else 1e-8)


@pytest.mark.filterwarnings("ignore:the first tier leaves")
@reference_cases("anatomy/*.json")
def test_anatomy(path):
    case = load(path)
    options = case["options"] | {"by_degree": not case["options"]["keep_order"]}
    del options["keep_order"]
    layout = ec.read_layout(path.with_suffix(".csv"))
    result = ec.anatomy(case["formulae"], layout, covariates=case["covariates"], **options)
    loose = path.stem == "mostafa-1"
    for ours, theirs in zip(result.structures, case["structures"], strict=True):
        assert [list(x) for x in (ours.terms, ours.sources, ours.df)] == [
            theirs[k] for k in ("terms", "sources", "df")
        ]
        assert (ours.marginality and list(map(list, ours.marginality))) == theirs["marginality"]
        check_aliasing(ours.aliasing, theirs["aliasing"], loose, options["orthogonalize"])
    check_aliasing(result.aliasing, case["aliasing"], loose, None)
    for row, theirs in zip(result.rows, case["rows"], strict=True):
        assert (list(row.sources), row.df) == (theirs["sources"], theirs["df"])
        for key in ("efficiency_factors", "pairwise"):
            values = getattr(row, key)
            np.testing.assert_allclose(
                values.to_numpy() if values else [], theirs.get(key, []), rtol=0, atol=1e-8
            )


@needs_reference
@pytest.mark.parametrize("name", ["close-factors", "tiny-factor"])
def test_the_traps_are_our_examples(name):
    assert ec.read_layout(REFERENCE / f"traps/{name}.csv").equals(ec.example(name))
