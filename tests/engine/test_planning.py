"""The policies that look further than one test, and the expected cost that they lower."""

from functools import cache

import numpy as np
import pytest

from reelpick.engine import (
    HEC,
    Lookahead,
    MalformedProblemError,
    Optimal,
    Problem,
    ProblemTooLargeError,
    endings,
    expected_cost,
    lookahead,
)
from tests.engine.generated import random_problem, splitting_tests


@cache
def least_cost(problem, evidence=frozenset()):
    """Tries every tree. The order of the evidence does not matter, so each set of it is tried once."""
    tests = splitting_tests(problem, evidence)
    if problem.decided_region(evidence) is not None or not tests:
        return 0
    left = problem.consistent(evidence)
    return min(
        problem.costs[test] * problem.prior[left].sum()
        + sum(least_cost(problem, evidence | {(test, label)}) for label in set(problem.outcomes[left, test]))
        for test in tests
    )


def test_expected_cost_weighs_each_run_by_the_prior():
    problem = Problem([2, 1, 1], np.eye(3), [[0, 0], [1, 0], [1, 1]], [1, 5])
    found = {ending.evidence: (ending.consistent.tolist(), ending.cost) for ending in endings(HEC(problem))}
    assert found == {((0, 0),): ([0], 1), ((0, 1), (1, 0)): ([1], 6), ((0, 1), (1, 1)): ([2], 6)}
    assert expected_cost(HEC(problem)) == 3.5


@pytest.mark.parametrize("kind", [{}, {"costs": True}, {"uncovered": True, "zeros": True}], ids=str)
def test_the_optimum_is_the_cheapest_of_all_trees(kind):
    for seed in range(10):
        problem = random_problem(seed, tests=5, **kind)
        assert expected_cost(Optimal(problem)) == pytest.approx(least_cost(problem), rel=1e-12)


def test_the_optimum_refuses_what_it_cannot_finish():
    with pytest.raises(ProblemTooLargeError, match="256 hypotheses"):
        Optimal(random_problem(0, hypotheses=257))
    problem = random_problem(0, hypotheses=60, tests=30, labels=2)
    policy = Optimal(problem, max_steps=1000)
    with pytest.raises(ProblemTooLargeError, match="1,000 steps"):
        policy.next_test()
    # The limit is for one choice, so a smaller one still succeeds.
    evidence = [(test, problem.outcomes[0, test]) for test in range(26, 30)]
    assert policy.next_test(evidence) in splitting_tests(problem, evidence)


@pytest.mark.parametrize("kind", [{}, {"costs": True}, {"uncovered": True, "zeros": True}], ids=str)
def test_lookahead_lies_between_the_optimum_and_hec(kind):
    savings = []
    for seed in range(12):
        problem = random_problem(seed, hypotheses=16, tests=8, labels=2, **kind)
        best, ahead, greedy = (expected_cost(policy(problem)) for policy in (Optimal, Lookahead, HEC))
        assert best - 1e-12 <= ahead <= greedy + 1e-12
        savings.append(greedy - ahead)
    assert max(savings) > 0.05


class Opening(HEC):
    def __init__(self, problem, first):
        super().__init__(problem)
        self.first = first

    def next_test(self, evidence=()):
        return super().next_test(evidence) if evidence else self.first


@pytest.mark.parametrize("hypotheses", [5, 12])
def test_lookahead_takes_the_cheapest_opening_among_its_best_distinct_tests(hypotheses):
    for seed in range(25):
        problem = random_problem(seed, hypotheses=hypotheses, labels=3)
        twice = Problem(problem.prior, problem.regions, np.tile(problem.outcomes, 2))
        if (test := Lookahead(twice, width=2).next_test()) is not None:
            best_two = np.argsort(-HEC(problem).gains(), kind="stable")[:2].tolist()
            least = min(expected_cost(Opening(problem, first)) for first in best_two)
            assert expected_cost(Opening(twice, test)) <= least + 1e-12


def test_lookahead_of_width_one_is_hec():
    problem = random_problem(0, hypotheses=30, tests=12, labels=2)
    assert expected_cost(Lookahead(problem, width=1)) == expected_cost(HEC(problem))
    with pytest.raises(MalformedProblemError, match="width"):
        Lookahead(problem, width=0)


def test_lookahead_chooses_the_same_when_its_memory_is_full(monkeypatch):
    problem = random_problem(0, hypotheses=16, tests=8, labels=2)
    remembering = expected_cost(Lookahead(problem))
    monkeypatch.setattr(lookahead, "_REMEMBERED_CHOICES", 3)
    assert expected_cost(Lookahead(problem)) == remembering
