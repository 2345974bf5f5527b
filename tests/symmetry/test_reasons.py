import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pytest

import exactcanon as ec
from exactcanon.exact.constituents import constituents
from exactcanon.symmetry import coherent, graphs
from exactcanon.symmetry.reasons import unexplained
from exactcanon.symmetry.side import Side
from tests.support import FANO, seeds
from tests.symmetry.designs import (
    developed,
    needs_igraph,
    relabelled,
    torus,
    translates,
    with_symmetry,
)


def reasons(design):
    """Map the least root of each factor to its reasons."""
    return {
        entry.roots[0]: {x.kind: x.dimensions or x.proves for x in entry.reasons}
        for entry in ec.explain(design).reasons
    }


def refined_by_definition(colours):
    points = range(len(colours))
    while True:
        names = {}
        finer = [
            [
                names.setdefault(
                    (colours[x][y], *sorted((colours[x][z], colours[z][y]) for z in points)),
                    len(names),
                )
                for y in points
            ]
            for x in points
        ]
        if len(names) == len(set(itertools.chain(*colours))):
            return np.array(finer)
        colours = finer


@seeds(25)
def test_the_closure_is_that_of_the_definition_and_only_it_passes_as_coherent(rng):
    pairs = Side(with_symmetry(rng)._plots).concurrence_pairs
    expected = refined_by_definition(pairs.colours.tolist())
    assert coherent.constant_on(expected, pairs.closure)
    assert coherent.constant_on(pairs.closure, expected)
    for classes in (pairs.colours, pairs.closure):
        whole = coherent.count(classes) == coherent.count(expected)
        assert coherent.same_triangles(classes, range(pairs.v)) == whole
        assert coherent.count(classes) > 30 or coherent.closed_under_products(classes) == whole


@needs_igraph
def test_orbits_shorten_the_proof_of_coherence_and_change_nothing(monkeypatch):
    plain = Side(torus(6)._plots).concurrence_pairs.closure
    monkeypatch.setattr(coherent, "_GROUP_FROM", 0)
    assert (Side(torus(6)._plots).concurrence_pairs.closure == plain).all()


@seeds(25)
def test_the_dimensions_are_the_multiplicities_of_a_generic_member(rng):
    side = Side(with_symmetry(rng)._plots)
    classes, matrix = side.concurrence_pairs.closure, side.concurrence
    spectrum = ec.Spectrum.of(matrix)
    found = Counter()
    for factor, sizes in zip(
        spectrum.factors, constituents(classes, matrix, [1] * len(matrix), spectrum)
    ):
        assert sum(sizes) == factor.multiplicity
        found.update(sizes * len(factor.roots))
    generic = np.array([rng.randrange(10**6) for _ in range(classes.size)])[classes]
    assert found == Counter(ec.Spectrum.of(generic + generic.T).values())


@needs_igraph
@seeds(25)
def test_relabelling_changes_no_answer_and_no_reason_exceeds_the_multiplicity(rng):
    def answers(found):
        scheme = found.scheme and (found.scheme.associates, found.scheme.names, found.scheme.strata)
        groups = [
            group and (group.order, sorted(map(len, group.orbits)))
            for group in (found.group, found.concurrence_group)
        ]
        kinds = found.resolvable, found.affine_resolvable, found.mu, found.maximum_t, found.cyclic
        return scheme, groups, kinds, found.reasons

    design = with_symmetry(rng)
    found = ec.explain(design)
    assert answers(found) == answers(ec.explain(relabelled(design, rng)))
    assert found == pickle.loads(pickle.dumps(found)) == ec.explain(design)
    assert found.unexplained == unexplained(design)
    assert {x: e.multiplicity for e in found.reasons for x in e.roots} == design.efficiency_factors
    for entry in found.reasons:
        assert 1 <= entry.explained <= entry.multiplicity
        assert all(sum(x.dimensions) in (0, entry.multiplicity) for x in entry.reasons)


def test_components_twins_and_rank():
    design = ec.BlockDesign(map(list, ["abcd", "abef", "cdef", "xy", "xyz"]), list("abcdefxyzw"))
    found = reasons(design)
    assert found[0] == {"components": 2}
    assert found[1] == {"twins": 4} and design.incidence.rank() == 5
    assert reasons(ec.square_lattice(4))[1] == {"rank": 16 - 7}


def test_interchangeable_treatments_add_up_though_no_symmetry_links_their_sets():
    leaves = [["x", leaf] for leaf in "abc"] + [["y", leaf] for leaf in "de"]
    design = ec.BlockDesign([*leaves, ["x", "y"]])
    assert reasons(design)[F(1, 2)]["interchangeable"] == design.efficiency_factors[F(1, 2)] == 3


@needs_igraph
def test_a_cyclic_design_has_conjugate_pairs_though_it_has_no_reflection():
    found = ec.explain(ec.cyclic_design(19, [[0, 1, 5]]))
    (entry,) = found.reasons
    assert (found.automorphisms, found.concurrence_group.order) == (19, 38)
    assert [(x.kind, x.dimensions) for x in entry.reasons] == [("scheme", (2,)), ("symmetry", (2,))]
    assert (len(entry.roots), entry.multiplicity, found.unexplained) == (9, 2, 0)


def test_a_torus_is_explained_but_for_the_cosines_that_cancel():
    assert ec.explain(torus(7)).unexplained == 0
    found = ec.explain(torus(8))
    # cos a + cos b = 0 at (0, 4), at (2, 2), and at (1, 3), in eighths of a turn.
    assert [(e.roots, e.reasons[0].dimensions) for e in found.reasons if e.unexplained] == [
        ((F(1, 2),), (8, 4, 2))
    ]


def test_the_dual_explains_what_the_design_cannot(monkeypatch):
    # Five Fano planes at random keep no symmetry, but together are still balanced.
    rng = random.Random(3)
    orders = [rng.sample(range(7), 7) for _ in range(5)]
    dual = ec.BlockDesign([order[x - 1] for x in block] for order in orders for block in FANO).dual
    assert reasons(dual)[F(7, 9)]["dual scheme"] == (6,) and ec.explain(dual).unexplained == 0
    monkeypatch.setenv("EXACTCANON_MAX_DUAL_BLOCKS", "100")
    assert "EXACTCANON_MAX_DUAL_BLOCKS" in ec.explain(torus(8)).notes[-1]


@needs_igraph
@pytest.mark.parametrize(
    ("generators", "dimensions"),
    [
        # Of order 21: complex characters of degrees 1 and 3. Then quaternions times a cycle of 2.
        ([(1, 2, 3, 4, 5, 6, 0), (0, 2, 4, 6, 1, 3, 5)], {2: 1, 6: 3}),
        ([(1, 2, 3, 0, 5, 6, 7, 4), (4, 7, 6, 5, 2, 1, 0, 3)], {1: 3, 4: 1}),
    ],
)
def test_complex_and_quaternionic_constituents(generators, dimensions):
    design = developed(generators, [[0]])
    elements = design.treatments
    # A pair's class is the quotient of its two elements.
    quotients = [[elements.index(tuple(map(g.index, h))) for h in elements] for g in elements]
    (sizes,) = constituents(
        np.array(quotients), np.eye(design.v, dtype=int), [1] * design.v, ec.Spectrum({1: design.v})
    )
    assert Counter(sizes) == Counter(dimensions) + Counter([1])


def test_unequal_blocks_are_explained_by_the_information_matrix():
    # Every pair concurs once, but in blocks of different sizes.
    design = ec.BlockDesign([[0, 1, 2], [3, 4, 5], *itertools.product([0, 1, 2], [3, 4, 5])])
    found = ec.explain(design)
    assert found.scheme.names == ("balanced",) and found.scheme.associates[0].variance is None
    assert [(e.multiplicity, e.explained) for e in found.reasons] == [(4, 4), (1, 1)]


def test_without_igraph_the_same_is_explained_and_the_extra_is_named(monkeypatch):
    design = relabelled(translates((3, 5), [[(0, 0), (1, 1), (0, 2)]]), random.Random(0))
    explained = [entry.explained for entry in ec.explain(design).reasons]
    monkeypatch.setattr(graphs, "available", lambda: False)
    found = ec.explain(design)
    assert [entry.explained for entry in found.reasons] == explained
    assert (found.automorphisms, found.cyclic, found.scheme.undecided) == (None, None, ("cyclic",))
    assert "the extra called symmetry" in found.report()
    assert ec.explain(ec.BlockDesign([[1, 2], [2, 3], [2, 3]])).automorphisms == 1
