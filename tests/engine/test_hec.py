import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import HEC, LazyHEC, OverlapTooDeepError, Problem, ReferenceHEC, endings, reference
from reelpick.engine.hypergraph import Hypergraph
from tests.engine.generated import (
    brute_force,
    fast_weight,
    floats,
    growing_evidence,
    random_problem,
    splitting_tests,
)

AUTHORS_VALUES = Path(__file__).parents[3] / "shared" / "data" / "hec-reference.jsonl"
KINDS = [{}, {"uncovered": True}, {"zeros": True}, {"costs": True}, {"skew": 12}, {"skew": 40, "regions": 5}]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_gains_equal_the_sum_over_all_hyperedges(kind):
    for seed in range(15):
        problem = random_problem(seed, **kind)
        brute, hec = brute_force(problem), HEC(problem)
        assert problem.k == brute.k
        for evidence in growing_evidence(problem, seed)[:3]:
            assert_allclose(hec.gains(evidence), floats(brute.gains(evidence)), rtol=1e-9, atol=0)


@pytest.mark.parametrize("kind", [*KINDS, {"skew": 30, "costs": True}], ids=str)
@pytest.mark.parametrize("policy", [HEC, LazyHEC])
def test_the_next_test_has_the_greatest_exact_gain_per_cost(policy, kind):
    for seed in range(10):
        problem = random_problem(seed, **kind)
        brute, hec = brute_force(problem), policy(problem)
        for evidence in growing_evidence(problem, seed)[:3]:
            if (test := hec.next_test(evidence)) is not None:
                scores = floats(brute.gains(evidence)) / problem.costs
                assert scores[test] >= scores.max() * (1 - 1e-9)


@pytest.mark.skipif(not AUTHORS_VALUES.exists(), reason="the benchmark data is absent")
@pytest.mark.parametrize("policy", [HEC, ReferenceHEC])
def test_values_match_the_authors_code(policy):
    cases = [json.loads(line) for line in AUTHORS_VALUES.read_text().splitlines()]
    assert cases
    for case in cases:
        count = 1 + max(region for regions in case["regions_of"] for region in regions)
        membership = [[region in regions for region in range(count)] for regions in case["regions_of"]]
        problem, graph = Problem(case["weights"], membership, case["outcomes"]), Hypergraph(membership)
        assert problem.k == case["k"]
        assert_allclose(
            fast_weight(graph, np.bincount(graph.subregion_of, problem.prior)), case["edge_weight"], rtol=1e-9
        )
        assert_allclose(policy(problem).gains([]), case["gains"], rtol=1e-9)


@pytest.mark.parametrize("labels", [2, 3, 9])
def test_large_scans_agree_with_algorithm_1(labels):
    problem = random_problem(
        labels, hypotheses=300, regions=4, tests=4000 // labels, labels=labels, zeros=True
    )
    hec, readable = HEC(problem), ReferenceHEC(problem)
    for evidence in growing_evidence(problem, 0)[:2]:
        expected = readable.gains(evidence)
        assert_allclose(hec.gains(evidence), expected, rtol=0, atol=1e-12 * expected.max())


@pytest.mark.parametrize("light", [1e-5, 1e-9, 1e-17, 1e-100])
def test_a_heavy_overlap_does_not_swamp_the_light_hypotheses_around_it(light):
    # The only hyperedges join both light hypotheses, so their weight is of the order of light^2.
    problem = Problem(
        [1, light, 2 * light], [[1, 1], [1, 0], [0, 1]], [[0, 0, 0], [0, 1, 0], [1, 0, 0]], [3, 1, 0.1]
    )
    assert_allclose(HEC(problem).gains(), floats(brute_force(problem).gains([])), rtol=1e-9, atol=0)
    assert HEC(problem).next_test() == 1


def test_a_test_that_barely_splits_keeps_its_digits():
    problem = Problem([1, 1, 1e-30], [[1, 0], [0, 1], [0, 1]], [[0, 0], [0, 1], [1, 0]])
    assert_allclose(HEC(problem).gains(), floats(brute_force(problem).gains([])), rtol=1e-9, atol=0)


@pytest.mark.parametrize("policy", [HEC, LazyHEC])
def test_tests_are_ranked_even_when_every_gain_underflows(policy):
    for seed in range(10):
        small = random_problem(seed)
        # A first test sets aside one hypothesis that has all but 1e-200 of the mass.
        outcomes = np.pad(small.outcomes, [(0, 1), (0, 1)])
        outcomes[-1, -1] = 1
        whole = Problem([*small.prior * 1e-200, 1], [*small.regions, small.regions[0]], outcomes)
        evidence = [(len(small.costs), 0)]
        assert not HEC(whole).gains(evidence).any()
        assert policy(whole).next_test(evidence) == HEC(small).next_test()


def test_a_gain_is_zero_exactly_when_the_test_splits_nothing_or_all_is_decided():
    for seed in range(30):
        problem = random_problem(seed, skew=10)
        hec = HEC(problem)
        for evidence in growing_evidence(problem, seed):
            decided = problem.decided_region(evidence) is not None
            useful = [] if decided else splitting_tests(problem, evidence)
            assert np.flatnonzero(hec.gains(evidence)).tolist() == useful


def test_hypotheses_in_no_region_at_all_give_k_1():
    problem = Problem([1, 1, 2], np.zeros((3, 2)), [[0, 0], [0, 1], [1, 1]])
    assert_allclose(HEC(problem).gains(), [0.5, 0.375])


@pytest.mark.parametrize("kind", [{}, {"costs": True}, {"uncovered": True, "zeros": True}], ids=str)
def test_lazy_greedy_picks_equally_good_tests_from_fewer_gains(kind):
    problem = random_problem(1, hypotheses=40, tests=60, labels=2, **kind)
    # Tests that few hypotheses answer differently are the ones that a bound can rule out.
    rare = np.random.default_rng(0).random(problem.outcomes.shape) < 0.04
    problem = Problem(problem.prior, problem.regions, rare, problem.costs)
    hec, lazy = HEC(problem), LazyHEC(problem)
    paths = [ending.evidence for ending in endings(lazy)]
    steps = {(path[:depth], path[depth][0]) for path in paths for depth in range(len(path))}
    for evidence, test in steps:
        scores = hec.gains(evidence) / problem.costs
        assert scores[test] >= scores.max() * (1 - 1e-9)
    assert lazy.evaluations < sum(len(splitting_tests(problem, evidence)) for evidence, _ in steps)


def test_lazy_greedy_trusts_only_the_bounds_that_hold():
    # The heaviest hypothesis differs widely between the sets asked about, and many are not nested.
    problem = random_problem(2, hypotheses=30, tests=40, labels=2, skew=20)
    hec, lazy = HEC(problem), LazyHEC(problem)
    for seed in range(25):
        for evidence in growing_evidence(problem, seed)[1 + seed % 2 : 4 + seed % 2 : 2]:
            if (test := lazy.next_test(evidence)) is not None:
                gains = hec.gains(evidence)
                assert gains[test] >= gains.max() * (1 - 1e-9)


def test_lazy_greedy_keeps_its_bounds_when_the_heaviest_hypothesis_is_ruled_out():
    for seed in range(5):
        even = random_problem(seed, hypotheses=30, tests=60, labels=2, skew=0)
        problem = Problem(np.r_[1e4, even.prior[1:]], even.regions, even.outcomes)
        lazy, evidence = LazyHEC(problem), [(0, 1 - problem.outcomes[0, 0])]
        lazy.next_test()
        assert lazy.next_test(evidence) == HEC(problem).next_test(evidence)


def test_a_gain_lost_in_rounding_still_wins_when_its_test_is_cheap_enough():
    problem = Problem([1, 1, 1e-30], [[1, 0], [0, 1], [0, 1]], [[0, 0], [1, 0], [1, 1]], [1, 1e-30])
    assert HEC(problem).next_test() == 1


def test_hypotheses_are_counted_when_only_those_without_weight_keep_the_run_open():
    outcomes = [[0, 0], [0, 0], [0, 1], [1, 1]]
    assert HEC(Problem([1, 0, 0, 0], np.eye(4), outcomes)).next_test() == 1


def test_algorithm_1_has_a_limit_too(monkeypatch):
    monkeypatch.setattr(reference, "MAX_SHARED_SETS", 50)
    with pytest.raises(OverlapTooDeepError, match="DiRECt"):
        ReferenceHEC(random_problem(0, hypotheses=40))


def test_a_policy_can_be_sent_to_another_process():
    hec = HEC(random_problem(0))
    gains = hec.gains()
    assert np.array_equal(pickle.loads(pickle.dumps(hec)).gains(), gains)
