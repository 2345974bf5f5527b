import io
import re

import pytest

import exactcanon as ec
from tests.support import FANO


@pytest.fixture
def written(tmp_path):
    def call(*designs, **options):
        ec.write_extrep(designs, tmp_path / "d.xml", **options)
        return (tmp_path / "d.xml").read_text("utf-8")

    return call


def read(text):
    return list(ec.read_designs(io.StringIO(text)))


def claims(text):
    (row,) = ec.verify(io.StringIO(text)).rows
    return {claim.name: row.word(claim) for claim in row.claims}


@pytest.mark.parametrize(
    "labels", [[0, 1, 2], [7, -2, 30], ["1", "2", "03"], ["<a>", " b & c", "é\n"]]
)
def test_labels_come_back(written, labels):
    x, y, z = labels
    design = ec.BlockDesign([[x, y], [y, z]], labels)
    text = written(design)
    assert read(text) == [design] and ("point_labels" in text) == (labels != [0, 1, 2])
    assert set(claims(text).values()) == {"agrees"}


@pytest.mark.parametrize("labels", [[(1, 2), "(1, 2)"], ["a", "b\x01"], ["a", "b\r"]])
def test_labels_that_would_not_come_back_are_left_out_with_a_warning(written, labels):
    design = ec.BlockDesign([labels], labels)
    with pytest.warns(ec.ExactcanonWarning, match="without its labels"):
        assert read(written(design))[0].treatments == (0, 1)


def test_faulty_labels_do_not_lose_the_design(written):
    text = written(ec.BlockDesign([["a", "b"]])).replace(">b<", ">a<")
    with pytest.warns(ec.ExactcanonWarning, match="2 different labels"):
        assert read(text)[0].treatments == (0, 1)


def test_no_id_is_written_twice(written):
    ids = ["a b", "a_b", "a_b-2", None, "design-3", "a/b"]
    found = [d.id for d in read(written(*(ec.BlockDesign(FANO, id=x) for x in ids)))]
    assert found == ["a_b", "a_b-3", "a_b-2", "design-3", "design-3-2", "a_b-4"]


@pytest.mark.parametrize(
    ("right", "wrong", "name"),
    [
        ('<resolvable flag="true"', '<resolvable flag="false"', "resolvable"),
        ('mu="1"', 'mu="2"', "mu"),
        ('maximum_t="2"', 'maximum_t="3"', "maximum_t"),
        ('<cyclic flag="true"', '<cyclic flag="false"', "cyclic"),
    ],
)
def test_the_searched_indicators_are_written_and_checked(written, right, wrong, name):
    text = written(ec.square_lattice(2, 3))
    assert claims(text)[name] == "agrees"
    assert claims(text.replace(right, wrong))[name] == "disagrees"


def test_an_unknown_indicator_is_neither_written_nor_judged(written, monkeypatch):
    design = ec.cyclic_design(6, [[0, 1], [0, 2]])
    text = written(design)
    monkeypatch.setenv("EXACTCANON_MAX_SEARCH_STEPS", "1")
    assert claims(text)["resolvable"] == "unchecked" and "<resolvable" not in written(design)


def test_what_the_format_leaves_open_is_not_failed(written):
    text = written(ec.BlockDesign([[0, 1], [1, 2], [3, 4]]))
    infinite = r'<value multiplicity="1">\s*<not_applicable />\s*</value>'
    for other in (
        re.sub(r'(alias="[ADE]">\s*<value>\s*)<z>0</z>', r"\1<not_applicable />", text),
        re.sub(infinite, "", text).replace('no_distinct="4"', 'no_distinct="3"', 1),
        text.replace("<not_applicable />", "<infinite />"),
    ):
        assert other != text and ec.verify(io.StringIO(other)).agrees
    assert "disagrees" in claims(text.replace("<q>2/3</q>", "<q>3/4</q>")).values()
    pentagon = written(ec.cyclic_design(5, [[0, 1]]), digits=4)
    assert "<d>0.3455</d>" in pentagon
    assert ec.verify(io.StringIO(pentagon.replace("0.3455", "0.3454"))).agrees
    assert not ec.verify(io.StringIO(pentagon.replace("0.3455", "0.3456"))).agrees


def test_only_block_designs_are_written(tmp_path):
    plan = {"Row": [1, 1, 2, 2], "Column": [1, 2, 1, 2], "treatment": list("abba")}
    with pytest.raises(ec.InputError, match="only BlockDesigns, not a Design"):
        ec.write_extrep(ec.Design(plan, eliminate="~ Row + Column"), tmp_path / "d.xml")
