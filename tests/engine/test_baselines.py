"""Each policy beside HEC against its own definition."""

from fractions import Fraction
from math import prod

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import (
    EC2,
    EC2HEC,
    GBS,
    GBSHEC,
    HEC,
    DiRECt,
    MalformedProblemError,
    Problem,
    Random,
    VoI,
    endings,
)
from tests.engine.generated import edge_weight, expected_drops, floats, growing_evidence, random_problem

kinds = pytest.mark.parametrize("kind", [{}, {"uncovered": True, "zeros": True}, {"skew": 30}], ids=str)


def situations(kind):
    for seed in range(8):
        problem = random_problem(seed, **kind)
        for evidence in growing_evidence(problem, seed)[:3]:
            yield problem, evidence


@kinds
def test_gbs_is_hec_with_a_region_per_hypothesis(kind):
    for problem, evidence in situations(kind):
        apart = Problem(problem.prior, np.eye(len(problem.prior)), problem.outcomes)
        assert_allclose(GBS(problem).gains(evidence), HEC(apart).gains(evidence), rtol=1e-9, atol=0)


@kinds
def test_ec2_cuts_the_edges_between_its_classes(kind):
    for problem, evidence in situations(kind):
        policy = EC2(problem)
        expected = expected_drops(problem, evidence, edge_weight(problem, policy.classes))
        assert_allclose(policy.gains(evidence), floats(expected), rtol=1e-12, atol=0)


def test_ec2_draws_each_class_from_the_regions_of_the_hypothesis():
    problem = Problem(np.ones(900), np.tile([1, 0, 1, 1], (900, 1)), np.zeros((900, 1)))
    assert_allclose(np.bincount(EC2(problem).classes), [300, 0, 300, 300], rtol=0.2)
    assert not np.array_equal(EC2(problem, seed=1).classes, EC2(problem).classes)


def test_ec2_gives_each_hypothesis_in_no_region_a_class_of_its_own():
    assert EC2(Problem(np.ones(3), [[0], [1], [0]], np.eye(3))).classes.tolist() == [1, 0, 3]


@pytest.mark.parametrize(("own_rule", "hec_rule"), [(GBS, GBSHEC), (EC2, EC2HEC)])
def test_hecs_stopping_rule_asks_the_same_tests_but_stops_sooner(own_rule, hec_rule):
    problem = random_problem(0, hypotheses=40, tests=20, labels=2)
    longer = {h: ending.evidence for ending in endings(own_rule(problem)) for h in ending.consistent}
    shorter = {h: ending.evidence for ending in endings(hec_rule(problem)) for h in ending.consistent}
    assert all(longer[h][: len(evidence)] == evidence for h, evidence in shorter.items())
    assert longer != shorter


@kinds
def test_voi_is_the_rise_in_the_chance_of_the_best_decision(kind):
    for problem, evidence in situations(kind):

        def risk(left, problem=problem):
            mass = sum(Fraction(problem.prior[h]) for h in left)
            missed = min(
                sum(Fraction(problem.prior[h]) for h in left if not region[h]) for region in problem.regions.T
            )
            return missed / mass if mass else 0

        rounding = 2e-12 * float(risk(problem.consistent(evidence)))
        expected = floats(expected_drops(problem, evidence, risk))
        assert_allclose(VoI(problem).gains(evidence), expected, rtol=1e-9, atol=rounding)


def test_voi_takes_the_cheapest_test_when_none_changes_the_decision():
    rng = np.random.default_rng(0)
    # Each hypothesis of the second region has a twin in the first, so the two tie but for rounding.
    weights, outcomes = rng.random(20), rng.integers(3, size=(20, 30))
    regions, costs = np.eye(2).repeat(20, axis=0), np.arange(30, 0, -1)
    policy = VoI(Problem(np.r_[weights, weights[::-1]], regions, np.r_[outcomes, outcomes[::-1]], costs))
    assert not policy.gains().any()
    assert policy.next_test() == 29


def direct_lack(problem):
    everyone = range(len(problem.prior))
    instances = [
        edge_weight(problem, [-1 if region[h] else h for h in everyone]) for region in problem.regions.T
    ]
    at_first = prod(weight(everyone) or 1 for weight in instances)
    return lambda left: prod(weight(left) for weight in instances) / at_first


@kinds
def test_direct_is_the_noisy_or_of_one_ec2_instance_per_region(kind):
    for problem, evidence in situations(kind):
        lack = direct_lack(problem)
        rounding = 2e-12 * float(lack(problem.consistent(evidence).tolist()))
        expected = floats(expected_drops(problem, evidence, lack))
        assert_allclose(DiRECt(problem).gains(evidence), expected, rtol=1e-9, atol=rounding)


def test_direct_tells_tests_apart_whose_gains_all_round_to_one():
    rng = np.random.default_rng(0)
    problem = Problem(np.ones(16), rng.random((16, 70)) < 0.3, rng.integers(2, size=(16, 6)))
    exact = expected_drops(problem, [], direct_lack(problem))
    assert floats(exact).argmax() != exact.index(max(exact))
    assert exact[DiRECt(problem).next_test()] == max(exact)


def test_random_draws_in_inverse_proportion_to_cost():
    problem = Problem([1, 1], np.eye(2), [[0, 0, 0], [1, 0, 1]], [1, 1, 3])
    draws = [Random(problem, seed).next_test() for seed in range(600)]
    assert_allclose(np.bincount(draws), [450, 0, 150], rtol=0.2)


def test_random_draws_afresh_for_other_hypotheses():
    pairs = np.arange(40)
    policy = Random(Problem(np.ones(40), np.eye(40), np.column_stack([pairs // 2, pairs % 2, pairs % 2])))
    assert {policy.next_test([(0, pair)]) for pair in range(20)} == {1, 2}


@pytest.mark.parametrize("policy", [Random, EC2])
@pytest.mark.parametrize("seed", [-1, 0.5, None, "1"])
def test_a_bad_seed_is_named(policy, seed):
    with pytest.raises(MalformedProblemError, match="seed"):
        policy(random_problem(0), seed)
