import json
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon import testing
from exactcanon.formats.documents.values import load_spectrum


def basis(*columns):
    u, s, _ = np.linalg.svd(np.hstack(columns), full_matrices=False)
    return u[:, s > 1e-11 * s[0]]


def within_blocks(layout, source, zero=1e-20):
    """A float program: the efficiency factors within blocks, and the confounded projector."""
    blocks = basis(pd.get_dummies(layout["Block"]).to_numpy(float))
    x = pd.get_dummies(layout[source]) if source == "trt" else layout[[source]]
    x = basis(x.to_numpy(float) - x.to_numpy(float).mean(axis=0))
    u, s, _ = np.linalg.svd(x - blocks @ (blocks.T @ x), full_matrices=False)
    return np.sort(s[s**2 > zero] ** 2), u[:, s**2 > zero] @ u[:, s**2 > zero].T


def group(values, tolerance):
    parts = np.split(values, np.flatnonzero(np.diff(values) > tolerance) + 1)
    return {part.mean(): len(part) for part in parts}


def exact(name, source="trt"):
    layout = ec.example(name).rename(columns={"Unit": "Plot"})
    result = ec.anatomy(
        ["~ Block/Plot", f"~ {source}"], layout, covariates=[source] * (source != "trt")
    )
    return layout, result["Plot[Block]", source]


@pytest.mark.parametrize(
    "case", [("pbibd2", "trt"), ("close-factors", "trt"), ("tiny-factor", "time")]
)
def test_a_sound_program_passes(case):
    layout, row = exact(*case)
    values, projector = within_blocks(layout, case[1])
    assert testing.compare_spectrum(values, row.efficiency_factors, digits=9)
    assert testing.compare_spectrum(group(values, 1e-12), row.efficiency_factors)
    assert testing.compare_projector(projector, row.projector, digits=9)
    found = {"aefficiency": 1 / np.mean(1 / values), "order": len(group(values, 1e-12))}
    assert testing.compare_criteria(found, row.criteria)


def test_a_loose_tolerance_merges_and_a_tight_one_splits():
    layout, row = exact("close-factors")
    values, _ = within_blocks(layout, "trt")
    merged = testing.compare_spectrum(group(values, 1.5e-8), row.efficiency_factors)
    assert list(merged.faults) == ["merged"] and "0.93131367" in repr(merged)
    values[-1] += 1e-15
    assert list(testing.compare_spectrum(group(values, 0), row.efficiency_factors).faults) == [
        "split"
    ]
    assert list(testing.compare_criteria({"order": 12}, row.criteria).faults) == ["merged"]


def test_a_lost_df():
    layout, row = exact("tiny-factor", "time")
    values, projector = within_blocks(layout, "time", zero=1.5e-8)
    assert list(testing.compare_spectrum(values, row.efficiency_factors).faults) == ["rank"]
    assert list(testing.compare_spectrum([0.0], row.efficiency_factors).faults) == ["rank"]
    assert list(testing.compare_projector(projector, row.projector).faults) == ["rank"]


@pytest.mark.parametrize(
    ("found", "fault"),
    [
        ([0.75, 1, 1, 1, 1], "multiplicity"),
        ({0.75: 3, 1.0: 2}, "multiplicity"),
        ([0.7501, 0.75, 1, 1, 1], "inaccurate"),
        ([np.nan, 0.75, 1, 1, 1], "inaccurate"),
    ],
)
def test_other_faults(found, fault):
    assert list(testing.compare_spectrum(found, ec.Spectrum({"3/4": 2, 1: 3})).faults) == [fault]


def test_ulps_and_digits():
    result = testing.compare_spectrum([0.75 + 2**-51], ec.Spectrum({"3/4": 1}))
    assert (result.ulps, result.digits) == (4, 15)
    design = ec.cyclic_design(5, [[0, 1]])
    assert testing.compare_criteria({"E": float(design.e), "A": 0.5}, design).ulps < 0.5


def test_sums_of_squares():
    data = {"A": list("aabb"), "y": [f"100000000.{n}" for n in (1, 2, 4, 7)]}
    result, y = ec.anova("y ~ A", data), np.array(data["y"], float).reshape(2, 2)
    sound, naive = 2 * y.mean(axis=1).var() * 2, (y.sum(axis=1) ** 2).sum() / 2 - y.sum() ** 2 / 4
    assert testing.compare_sums_of_squares({"A": (1, sound)}, result)
    assert list(testing.compare_sums_of_squares({"A": naive}, result).faults) == ["inaccurate"]
    assert list(testing.compare_sums_of_squares({"Residual": (3, 0.05)}, result).faults) == ["rank"]


def test_the_range_of_tolerances_is_what_works():
    layout, row = exact("close-factors")
    values, found = within_blocks(layout, "trt")[0], testing.separation(row.efficiency_factors)
    low, high = map(float, found.tolerances)
    assert F("5.4e-9") < found.gap[0] <= found.gap[1] < F("5.6e-9")
    assert found.least[0] < row.criteria.eefficiency < found.least[1]
    assert [len(group(values, t)) for t in (low * 1.01, high * 0.99, high * 1.01)] == [13, 13, 12]
    assert testing.separation(row.efficiency_factors, noise=1e-8).tolerances is None


def test_vectors(tmp_path):
    names = ec.write_vectors(tmp_path / "one", tolerance="1e-6")
    ec.write_vectors(tmp_path / "two", tolerance="1e-6")
    assert all(
        p.read_bytes() == (tmp_path / "two" / p.name).read_bytes()
        for p in (tmp_path / "one").iterdir()
    )
    for name in names:
        answer = json.loads((tmp_path / f"one/{name}.json").read_text())
        layout = ec.read_layout(tmp_path / f"one/{name}.csv")
        if answer["command"] == "anova":
            assert ec.anova(answer["formulae"][0], layout).residual.ss == F(
                answer["residual"]["ss"]
            )
            continue
        result = ec.anatomy(answer["formulae"], layout, covariates=answer["covariates"])
        spectra = [
            load_spectrum(r["efficiency_factors"]) for r in answer["rows"] if "criteria" in r
        ]
        assert spectra == [row.efficiency_factors for row in result if row.joint]
        if answer["family"] in ("tiny-factor", "nearly-disconnected"):
            assert min(s.min() for s in spectra) < F("1e-6")
        if answer["family"] == "close-factors":
            assert min(np.diff(list(map(float, s))).min() for s in spectra) < 1e-6


def test_vectors_replace_only_their_own_files(write, tmp_path):
    write("mine", "index.json")
    with pytest.raises(ec.InputError, match="not part of a suite"):
        ec.write_vectors(tmp_path, tolerance="1e-3")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["mine"]


def test_nothing_passes_vacuously():
    design = ec.cyclic_design(3, [[0, 1]])
    with pytest.raises(ec.InputError, match="no figures"):
        testing.compare_criteria({}, design)
    with pytest.raises(ec.InputError, match="not a real number"):
        testing.compare_spectrum(np.array([0.75, 0.75 + 0.5j]), design.efficiency_factors)


def test_terms_may_be_spelt_as_other_programs_do():
    exact = ec.anova("y ~ A*B", ec.example("empty-cells"))
    found = {"C(A, Sum)": 4.939824, "B:A": (2, 1.906806), "Residuals": (6, 7.415)}
    assert testing.compare_sums_of_squares(found, exact)
    assert not testing.compare_sums_of_squares({"C(B)": 4.939824}, exact)
    with pytest.raises(ec.InputError, match="'A' has 3 figures"):
        testing.compare_sums_of_squares({"A": (2, 4.9, 2.5)}, exact)


def test_separation_refuses_what_would_give_no_true_range():
    with pytest.raises(ec.InputError, match="not list"):
        testing.separation([1, 2])
    with pytest.raises(ec.InputError, match="negative"):
        testing.separation(ec.Spectrum({1: 1, 2: 1}), noise=-1)
