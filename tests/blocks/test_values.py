"""A block design as a value: it cannot be changed, and stored ones still open."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from tests.support import FANO

# Three designs pickled by the first release: bare, with variances, and with everything cached.
RELEASED = Path(__file__).with_name("released.pickle")


@pytest.mark.parametrize("number", range(9))
def test_a_released_pickle_opens_whole(number):
    old = pickle.loads(RELEASED.read_bytes())[number]
    new = ec.BlockDesign(old.blocks, old.treatments, id="kept")
    assert ("a_bounds" in vars(old)) == (number % 3 == 2)
    assert (old, hash(old), old.controls) == (new, hash(new), None)
    for format in ("json", "text"):
        assert old.report(format) == new.report(format)
    contrast = {old.treatments[0]: 1, old.treatments[1]: -1}
    assert old.variance(contrast) == new.variance(contrast) > 0
    assert old.pairwise_variances == new.pairwise_variances
    assert old.pairwise_variances.mean == new.pairwise_variances.mean
    assert (old.contrasts(), old.dual.a) == (new.contrasts(), new.dual.a)
    with pytest.raises(TypeError):
        old.pairwise_variances.distribution.clear()
    assert pickle.loads(pickle.dumps(old)).report("json") == new.report("json")


def test_figures_cannot_be_changed():
    design = ec.BlockDesign(FANO)
    for holder, name in ((design, "a"), (design, "v"), (design.pairwise_variances, "distinct")):
        with pytest.raises(AttributeError):
            setattr(holder, name, 0)
    with pytest.raises(TypeError):
        design.pairwise_variances.distribution[1] = 1
    design.source = "a label of the caller's own"
    assert design.report() == ec.BlockDesign(FANO).report()


@pytest.mark.parametrize("kind", [np.array, list, lambda x: np.array(x, bool), np.float64])
def test_an_incidence_matrix_given_as_blocks(kind):
    rows = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    with pytest.warns(ec.ExactcanonWarning, match="from_incidence"):
        ec.BlockDesign(kind(rows))
    with pytest.warns(ec.ExactcanonWarning, match="from_incidence"):
        ec.BlockDesign(ec.BlockDesign(FANO).incidence)
    assert ec.BlockDesign(kind(rows), treatments=[0, 1]).v == 2
    assert ec.BlockDesign([[0, 1], [1, 0], [0, 1]]).a == 1


def test_a_series_of_blocks_is_no_layout():
    assert ec.BlockDesign(pd.Series(FANO)) == ec.BlockDesign(FANO)
    with pytest.raises(ec.InputError, match="from_layout"):
        ec.BlockDesign(pd.DataFrame(FANO))
