import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import (
    HEC,
    DiRECt,
    LazyHEC,
    Lookahead,
    OverlapTooDeepError,
    Problem,
    endings,
)
from reelpick.engine.hypergraph import Hypergraph
from tests.engine.generated import (
    BruteForce,
    fast_gains,
    fast_weight,
    floats,
    random_problem,
)


def test_subregions_group_the_hypotheses_of_equal_membership():
    regions = random_problem(0, hypotheses=200, regions=11).regions
    graph = Hypergraph(regions)
    assert np.array_equal(graph.subregion_regions[graph.subregion_of], regions)
    assert len(graph.subregion_regions) == len({row.tobytes() for row in regions})


def test_hyperedges_are_multisets_counted_once():
    # Figure 1 of the paper: two regions that overlap. The hyperedges are {a, a, c}, {a, b, c} and {a, c, c}.
    graph = Hypergraph([[1, 0], [1, 1], [0, 1]])
    a, b, c = 2, 3, 5
    assert_allclose(
        fast_weight(graph, np.bincount(graph.subregion_of, [a, b, c])), a * a * c + a * b * c + a * c * c
    )


@pytest.mark.parametrize("seed", range(8))
def test_weight_takes_any_trailing_shape(seed):
    problem = random_problem(seed, uncovered=seed % 2)
    graph, brute = Hypergraph(problem.regions), BruteForce(problem)
    left = np.random.default_rng(seed).random((len(problem.prior), 2, 3)) < 0.7
    masses = np.zeros((len(graph.subregion_regions), 2, 3))
    np.add.at(masses, graph.subregion_of, left * problem.prior[:, None, None])
    given = masses.copy()
    expected = floats(brute.weight(np.flatnonzero(column)) for column in left.reshape(len(left), -1).T)
    assert_allclose(fast_weight(graph, masses), expected.reshape(2, 3), rtol=0, atol=1e-14)
    assert np.array_equal(masses, given)
    assert fast_weight(graph, masses[:, :0]).shape == (0, 3)
    assert fast_weight(graph, masses * 0).tolist() == [[0] * 3] * 2


def test_many_columns_give_what_each_gives_alone():
    rng = np.random.default_rng(0)
    graph = Hypergraph(rng.random((200, 10)).argsort(axis=1) < 4)
    masses = rng.random((len(graph.subregion_regions), 2500))
    assert_allclose(
        fast_weight(graph, masses)[::97],
        [fast_weight(graph, column) for column in masses.T[::97]],
        rtol=1e-12,
    )


def test_gains_from_masses_are_those_of_hec():
    problem = random_problem(3, labels=3, zeros=True)
    graph = Hypergraph(problem.regions)
    masses = np.zeros((len(graph.subregion_regions), 3, len(problem.costs)))
    gives = problem.outcomes[:, None, :] == np.arange(3)[:, None]
    np.add.at(masses, graph.subregion_of, gives * problem.prior[:, None, None])
    assert_allclose(fast_gains(graph, masses), floats(BruteForce(problem).gains([])), rtol=1e-9)


def test_equal_regions_do_not_count_towards_the_limit():
    problem = Problem([1, 1], [[1] * 20 + [0], [0] * 20 + [1]], [[0], [1]])
    assert (problem.k, HEC(problem).next_test(), HEC(problem).gains().tolist()) == (2, 0, [0.25])
    assert problem.decided_regions([(0, 0)]) == list(range(20))


def test_many_copies_of_regions_with_many_subregions_act_as_one_copy():
    once = random_problem(0, hypotheses=150, regions=7)
    copied = Problem(once.prior, once.regions.repeat(30, axis=1), once.outcomes)
    graph = Hypergraph(copied.regions)
    assert graph.subregion_regions.sum(axis=0).max() > 20
    assert np.array_equal(graph.subregion_regions[graph.subregion_of], copied.regions)
    assert copied.k == graph.k == once.k
    assert_allclose(HEC(copied).gains(), HEC(once).gains(), rtol=1e-9)


@pytest.mark.parametrize("regions", [30, 3000])
def test_overlap_past_the_limit_is_refused_and_left_to_direct(regions):
    rng = np.random.default_rng(0)
    problem = Problem(np.ones(40), rng.random((40, regions)) < 0.6, rng.integers(2, size=(40, 25)))
    assert problem.k > 20
    for policy in (HEC, LazyHEC, Lookahead):
        with pytest.raises(OverlapTooDeepError, match=r"1,000,000.*DiRECt"):
            policy(problem)
    assert all(problem.decided_region(ending.evidence) is not None for ending in endings(DiRECt(problem)))
