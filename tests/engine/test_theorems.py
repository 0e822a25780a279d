"""The paper's theorems, on seeded problems."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import EC2, HEC, Optimal, Problem, endings, expected_cost
from reelpick.engine.hypergraph import Hypergraph
from tests.engine.generated import (
    brute_force,
    disjoint_problem,
    fast_weight,
    growing_evidence,
    random_problem,
)

kinds = pytest.mark.parametrize("kind", [{}, {"regions": 6}, {"uncovered": True}], ids=str)


@kinds
def test_theorem_1_all_hyperedges_are_cut_exactly_when_a_region_holds_the_rest(kind):
    seen = set()
    for seed in range(40):
        problem = random_problem(seed, labels=2, **kind)
        brute, graph = brute_force(problem), Hypergraph(problem.regions)
        for evidence in growing_evidence(problem, seed):
            left, decided = problem.consistent(evidence), problem.decided_region(evidence) is not None
            masses = np.bincount(graph.subregion_of[left], problem.prior[left], len(graph.subregion_regions))
            assert (not brute.hyperedges(left)) == decided
            assert (fast_weight(graph, masses) == 0) == decided
            seen.add(decided)
    assert seen == {True, False}


@kinds
@pytest.mark.parametrize("skew", [0, 2, 20])
def test_theorem_2_gains_are_not_negative_and_never_grow(kind, skew):
    for seed in range(30):
        problem = random_problem(seed, hypotheses=14, skew=skew, **kind)
        hec = HEC(problem)
        gains = np.array([hec.gains(evidence) for evidence in growing_evidence(problem, seed)])
        assert (gains >= 0).all()
        assert (gains[1:] <= gains[:-1] * (1 + 1e-9)).all()


@pytest.mark.parametrize("kind", [{"skew": 0}, {"skew": 3}, {"costs": True}], ids=str)
def test_on_disjoint_regions_hec_picks_as_ec2_does(kind):
    for seed in range(20):
        problem = disjoint_problem(seed, hypotheses=16, tests=8, **kind)
        hec, ec2 = HEC(problem), EC2(problem)
        assert problem.k == 2
        assert_allclose(hec.gains(), ec2.gains(), rtol=1e-9)
        assert [ending.evidence for ending in endings(hec)] == [ending.evidence for ending in endings(ec2)]


class Worst(HEC):
    """Shows that a problem can break Theorem 3's bound: on most small ones, no policy does."""

    def choose(self, consistent, tests):
        return tests[self._scores(consistent, tests).argmin()]


def theorem_3_factor(problem):
    return problem.k * math.log(1 / problem.prior.min()) + 1


@pytest.mark.parametrize("seed", range(10))
def test_theorem_3_bounds_hec_but_not_the_worst_choice_when_costs_differ(seed):
    base = random_problem(seed, hypotheses=12, tests=12, labels=3)
    costs = np.random.default_rng(seed).permutation(np.r_[np.linspace(1, 3, 9), 300, 600, 900])
    problem = Problem(base.prior, base.regions, base.outcomes, costs)
    optimum = expected_cost(Optimal(problem))
    assert optimum - 1e-12 <= expected_cost(HEC(problem)) <= theorem_3_factor(problem) * optimum
    assert expected_cost(Worst(problem)) > theorem_3_factor(problem) * optimum


def test_theorem_3_bounds_hec_but_not_the_worst_choice_at_equal_costs():
    # Two yes-or-no tests tell four equal classes apart, and no fewer can. The rest each name a hypothesis.
    classes = np.arange(80) % 4
    outcomes = np.column_stack([np.eye(80), classes % 2, classes // 2])
    problem, optimum = Problem(np.ones(80), np.eye(4)[classes], outcomes), 2
    assert expected_cost(HEC(problem)) <= theorem_3_factor(problem) * optimum < expected_cost(Worst(problem))
