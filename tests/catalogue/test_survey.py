import itertools
import json
import math
import random
from collections import Counter
from fractions import Fraction as F

import pytest

import exactcanon as ec
from tests.support import FANO, REFERENCE, ROOT, needs_reference, random_design, seeds


@seeds(4)
def test_results_load_back_exactly(rng, tmp_path):
    designs = [*(random_design(rng) for _ in range(20)), ec.cyclic_design(41, [[0, 1, 5]])]
    designs.append(ec.BlockDesign([[1, 2]], [1, 2, 3]))
    stored = ec.save_survey(designs, tmp_path / "r.jsonl", mv=True)
    for design, entry in zip(designs, ec.load_survey(stored.path), strict=True):
        for name in ("v", "b", "efficiency_factors", "a", "d", "d_powered", "e", "mv"):
            assert getattr(entry, name) == getattr(design, name)
    assert list(stored.to_frame()["A"]) == [design.a for design in designs]


def test_results_stored_in_format_1_still_load_and_resume(write):
    old = (ROOT / "tests/catalogue/format-1.jsonl").read_bytes()
    designs = [ec.cyclic_design(5, [[0, 1]]), [[1, 2], [3, 4]], [[]]]
    for size in range(0, len(old), 50):
        assert ec.save_survey(designs, write(old[:size]), mv=True).path.read_bytes() == old
    entries = list(ec.load_survey(ROOT / "tests/catalogue/format-1.jsonl"))
    assert [entry.error for entry in entries] == [None, None, "block 1 is empty"]
    assert (str(entries[0].e), entries[0].mv, entries[1].components) == (
        "(5 - sqrt(5))/8",
        F(5, 12),
        2,
    )


@seeds(4)
def test_the_summary_against_brute_force(rng):
    pool = list(itertools.combinations(range(6), 3))
    designs = [ec.BlockDesign(rng.sample(pool, 5), range(6), id=str(n)) for n in range(80)]
    result = ec.summarize(ec.survey(designs, mv=True))
    (group,) = result.groups
    scores = {d.id: (d.a, d.d, d.e, d.mv) for d in designs}
    for index, best in enumerate(group.best.values()):
        assert best.value == max(score[index] for score in scores.values())
        assert set(best.ids) == {name for name in scores if scores[name][index] == best.value}
    beaten = {
        n
        for n, x in scores.items()
        for y in scores.values()
        if x != y and all(a <= b for a, b in zip(x, y))
    }
    assert set(group.unbeaten) == scores.keys() - beaten
    spectra = Counter(d.efficiency_factors for d in designs)
    assert sorted(map(len, result.classes)) == sorted(spectra.values())
    assert result.patterns == Counter(
        tuple(sorted(d.efficiency_factors.values())[::-1]) for d in designs
    )
    assert set(result.rational) == {
        d.id for d in designs if all(isinstance(x, F) for x in d.efficiency_factors)
    }


def test_values_that_doubles_cannot_tell_apart_do_not_tie():
    (entry,) = ec.survey([FANO])
    better = entry._line | {
        "id": "better",
        "a": str(entry.a + F(1, 10**30)),
        "efficiency_factors": [{"polynomial": ["-1", "1"], "multiplicity": 6, "roots": [1.0]}],
    }
    best = ec.summarize([entry, type(entry).of(better)]).groups[0].best
    assert (best["A"].ids, best["D"].ids) == (("better",), ("1", "better"))


@pytest.mark.parametrize(
    ("v", "k", "count"), [(7, 3, 1), (12, 4, 1), (8, 3, 2), (6, 2, 3), (2, 2, 2)]
)
def test_a_cyclic_family_has_one_design_from_each_class(v, k, count):
    def orbits(blocks, unit=1):
        shifts = ([sorted((unit * x + s) % v for x in block) for s in range(v)] for block in blocks)
        return tuple(sorted(tuple(min(orbit)) for orbit in shifts))

    def canonical(blocks):
        return min(orbits(blocks, unit) for unit in range(1, v) if math.gcd(unit, v) == 1)

    everything = itertools.combinations_with_replacement(itertools.combinations(range(v), k), count)
    ours = [canonical(design.blocks[::v]) for design in ec.cyclic_designs(v, k, count)]
    assert sorted(ours) == sorted(set(map(canonical, everything)))


def test_folders_tables_and_bad_designs(cli, write, tmp_path):
    write("1 2\n2 3\n", "a.txt")
    write("(1 2", "b.txt")
    write("id,v,initial_blocks\nfano,7,0 1 3\nbad,7,0 9\n", "c.csv")
    for _ in range(2):  # the second run finds its own results in the folder
        status, out, error = cli("survey", tmp_path, "--out", "r.jsonl", "--format", "json")
        assert (status, json.loads(out)["designs"]) == (0, 2) and "2 could not be read" in error
    found = {entry.id: entry.error is None for entry in ec.load_survey("r.jsonl")}
    assert found == {"a.txt": True, "b.txt": False, "c.csv:fano": True, "c.csv:bad": False}
    assert cli("summary", "r.jsonl", "--format", "json").out == out


def test_input_is_streamed():
    taken = itertools.count()
    endless = (FANO for _ in taken)
    assert next(ec.survey(endless, jobs=1)).a == F(7, 9)
    assert next(taken) < 4000


def test_a_run_resumes_from_any_byte(tmp_path):
    designs, path = list(ec.cyclic_designs(11, 3, 2)), tmp_path / "r.jsonl"
    whole = ec.save_survey(designs, path).path.read_bytes()
    for size in [
        0,
        5,
        whole.index(b"\n") + 1,
        *random.Random(0).sample(range(len(whole)), 20),
        -1,
        None,
    ]:
        path.write_bytes(whole[:size])
        assert ec.save_survey(designs, path).path.read_bytes() == whole
    path.write_bytes(whole[:-60])
    with pytest.warns(ec.ExactcanonWarning, match="unfinished"):
        assert len(list(ec.load_survey(path))) == len(designs) - 1


@pytest.mark.parametrize(
    ("designs", "options"),
    [([FANO], {}), ([FANO] * 3, {}), ([FANO, FANO[1:]], {}), ([FANO] * 2, {"mv": True})],
)
def test_other_input_is_never_mixed_in(tmp_path, designs, options):
    before = ec.save_survey([FANO] * 2, tmp_path / "r.jsonl").path.read_bytes()
    with pytest.raises(ec.InputError, match="left as it is"):
        ec.save_survey(designs, tmp_path / "r.jsonl", **options)
    assert (tmp_path / "r.jsonl").read_bytes() == before


@pytest.mark.parametrize("content", ["my notes", "a,b\n1,2\n", '{"format": 2, "survey": {}}\n'])
def test_another_file_is_never_overwritten(write, content):
    with pytest.raises(ec.InputError):
        ec.save_survey([FANO], path := write(content))
    assert path.read_text() == content


@needs_reference
def test_the_catalogue():
    result = ec.summarize(ec.survey(REFERENCE / "block-designs/extrep/gap-v10-b10-k3.xml.bz2"))
    best = {
        name: {int(x.split("-")[-1]) for x in b.ids} for name, b in result.groups[0].best.items()
    }
    assert (result.designs, result.disconnected, len(result.classes)) == (1165, 25, 684)
    assert best == {"A": {1072, 1074}, "D": {1072, 1074}, "E": {1067, 1072, 1074, 1081, 1092, 1093}}
