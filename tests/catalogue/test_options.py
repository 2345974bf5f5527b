"""Variances, isomorphism, unexplained multiplicities and models."""

import itertools
import json
import math
import pickle
from fractions import Fraction as F

import pytest
from distributed import LocalCluster

import exactcanon as ec
from exactcanon.symmetry.reasons import unexplained
from tests.support import FANO, seeds

# The two designs have every concurrence 2, and only the first repeats its blocks.
TWICE, MIRRORED = FANO * 2, FANO + [[8 - x for x in block] for block in FANO]
# Complete bipartite graphs on four points all have the factors 1/2, 1/2 and 1.
STAR, SQUARE = [[1, 2], [1, 3], [1, 4]], [[1, 2], [2, 3], [3, 4], [4, 1]]
PLANS = {"good.txt": "A B C D\nB C D A\nC D A B\n", "poor.txt": "A A B D\nB A D B\nC D C C\n"}


def graphs(rng, count, v=6, b=7):
    pool = list(itertools.combinations(range(v), 2))
    return [ec.BlockDesign(rng.choices(pool, k=b), range(v), id=str(n)) for n in range(count)]


@seeds(3)
def test_variances_against_brute_force(rng):
    designs = graphs(rng, 60)
    entries = list(ec.survey(designs, variances=True))
    assert [x.canonical_variances for x in entries] == [x.canonical_variances for x in designs]
    (group,) = ec.summarize(entries).groups
    found = {x.id: x.canonical_variances for x in designs if len(x.components) == 1}
    scores = {n: (z.finite.product(), z.phi_1, z.finite.max()) for n, z in found.items()}
    for index, name in enumerate(["phi_0", "phi_1", "e_1"]):
        least = min(score[index] for score in scores.values())
        assert set(group.best[name].ids) == {n for n in scores if scores[n][index] == least}
        right = float(least) if index else math.log(least)
        assert float(group.best[name].value) == pytest.approx(right)
    scores = {x.id: (*scores[x.id], -x.a, -x.d_powered, -x.e) for x in designs if x.id in found}
    beaten = {
        name
        for name, mine in scores.items()
        for other in scores.values()
        if mine != other and all(a <= b for a, b in zip(other, mine))
    }
    assert set(group.unbeaten) == scores.keys() - beaten


def test_a_disconnected_design_never_wins(cli, write):
    designs = [[[1, 2], [3, 4]], [[1, 3], [2, 4]]]
    (group,) = ec.summarize(ec.survey(designs, variances=True)).groups
    assert (group.designs, group.unbeaten) == (2, ())
    assert {(x.value, x.ids) for x in group.best.values()} == {(0, ()), (math.inf, ())}
    assert "none is connected" in cli("survey", write("1 2\n3 4\n"), "--out", "r.jsonl").out


@seeds(3)
def test_distinct_keeps_the_first_of_each_class(rng):
    def canonical(design):
        return min(
            sorted(sorted(order[x] for x in block) for block in design.blocks)
            for order in itertools.permutations(range(4))
        )

    designs, first = graphs(rng, 40, 4, 4), {}
    for design in designs:
        first.setdefault(str(canonical(design)), design.id)
    assert [entry.id for entry in ec.survey(designs, distinct=True)] == list(first.values())


@pytest.mark.parametrize(
    ("designs", "relation", "classes", "matrices"),
    [
        ([FANO, [[8 - x for x in block] for block in FANO]], "isomorphic", 1, 1),
        ([TWICE, MIRRORED], "same concurrences", 2, 1),
        ([STAR, SQUARE], "neither", 2, 2),
        ([STAR, SQUARE, SQUARE[::-1]], "mixed", 2, 2),
    ],
)
def test_how_alike_designs_with_one_spectrum_are(designs, relation, classes, matrices):
    summary = ec.summarize(ec.survey(designs, isomorphism=True))
    (shared,) = summary.cospectral
    assert (shared.relation, len(shared.isomorphic), len(shared.concurrent)) == (
        relation,
        classes,
        matrices,
    )
    assert ec.summarize(ec.survey(designs)).cospectral is None


def test_unexplained_multiplicities_are_listed():
    pairs = list(itertools.combinations(range(6), 2))
    chosen = itertools.islice(itertools.combinations(pairs, 8), 0, None, 37)
    designs = [ec.BlockDesign(blocks, id=str(n)) for n, blocks in enumerate(chosen)]
    right = {design.id: n for design in designs if (n := unexplained(design))}
    assert right and dict(ec.summarize(ec.survey(designs, unexplained=True)).unexplained) == right


@pytest.mark.parametrize(
    "options",
    [
        {"variances": True, "mv": True},
        {"distinct": True, "unexplained": True},
        {"ratios": {"Block": "1/2"}, "variances": True},
        {"controls": [0]},
    ],
    ids=str,
)
@seeds(1)
def test_a_run_resumes_only_under_its_own_options(rng, tmp_path, options):
    designs, path = graphs(rng, 20, 4, 5), tmp_path / "r.jsonl"
    whole = ec.save_survey(designs, path, **options).path.read_bytes()
    for size in [whole.index(b"\n") - 2, *rng.sample(range(len(whole)), 4)]:
        path.write_bytes(whole[:size])
        assert ec.save_survey(designs, path, **options).path.read_bytes() == whole
    path.write_bytes(whole[:-99])
    for other in [{}, {"mv": True}, {"isomorphism": True}, {"ratios": {"Block": "1/3"}}]:
        with pytest.raises(ec.InputError, match=r"made with the options.*left as it is"):
            ec.save_survey(designs, path, **other)
    assert path.read_bytes() == whole[:-99]
    # The first release resumes only a file whose header is exactly one of these.
    assert json.loads(whole.splitlines()[0])["survey"] not in ({"mv": True}, {"mv": False})


@pytest.mark.parametrize(
    "model",
    [
        [],
        ["--eliminate", "~ Column"],
        ["--ratio", "Row=2", "--control", "A"],
        ["--carryover", "Column", "Row"],
    ],
    ids=str,
)
def test_a_model_gives_the_figures_of_design(cli, write, model):
    files = [write(plan, name).name for name, plan in PLANS.items()]
    done = cli("survey", *files, "--grid", *model, "--out", "r.jsonl", "--format", "json")
    assert json.loads(done.out)["groups"][0]["best"]["A"]["ids"] == ["good.txt"]
    for file, entry in zip(files, ec.load_survey("r.jsonl"), strict=True):
        alone = cli("design", file, "--grid", *model, "--only", "efficiency", "--format", "json")
        assert json.loads(alone.out)["designs"][0].items() <= entry._line.items()
        assert entry._line["model"]


def test_controls_are_ranked():
    best = ec.summarize(ec.survey([STAR, SQUARE[:3]], controls=[1])).groups[0].best
    assert (best["control_mean_variance"].value, best["control_max_variance"].ids) == (2, ("1",))


def test_designs_with_other_criteria_do_not_compete():
    groups = ec.summarize(ec.survey([STAR, ec.BlockDesign(STAR, controls=[1])])).groups
    assert [(group.designs, len(group.best)) for group in groups] == [(1, 3), (1, 5)]


def test_designs_from_python_keep_their_models():
    layout = {"Row": [1, 1, 1, 2, 2, 2], "Column": [1, 2, 3] * 2, "treatment": list("ABCBCA")}
    designs = [ec.Design(layout, eliminate=x) for x in ("~ Row + Column", "~ Row")]
    assert [entry.a for entry in ec.survey(designs)] == [F(3, 4), 1]
    assert "one fixed blocking factor" in next(ec.survey(designs, distinct=True)).error
    with pytest.raises(ec.InputError, match="ranks by numbers"):
        ec.survey([FANO], ratios={"Block": "g"})
    with pytest.raises(ec.InputError, match="no controls"):
        ec.survey([FANO], distinct=True, controls=[1])


def test_a_summary_is_frozen():
    summary = ec.summarize(ec.survey([STAR, SQUARE], variances=True, isomorphism=True))
    assert pickle.loads(pickle.dumps(summary)) == summary
    group = summary.groups[0]
    for mapping in (summary.patterns, summary.degrees, group.best, group.points):
        with pytest.raises(TypeError):
            mapping.clear()


@seeds(1)
def test_the_file_is_the_same_however_it_is_run(rng, tmp_path):
    designs = [design.blocks for design in graphs(rng, 450)]
    designs[::7] = [[["A", "a"], ["a", n]] for n in range(len(designs[::7]))]  # these warn

    def run(name, **how):
        stored = ec.save_survey(designs, tmp_path / name, variances=True, distinct=True, **how)
        return stored.path.read_bytes()

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(
        n_workers=1, threads_per_worker=4, processes=False, local_directory=str(tmp_path), **options
    ) as cluster:
        threaded = run("threads", scheduler=cluster.scheduler_address)
    assert b'"warnings"' in threaded and threaded == run("one", jobs=1) == run("two", jobs=2)
