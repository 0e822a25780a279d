"""The suite that every policy passes."""

import numpy as np
import pytest

from reelpick.engine import (
    EC2,
    GBS,
    ImpossibleEvidenceError,
    MalformedEvidenceError,
    MalformedProblemError,
    Problem,
    endings,
    expected_cost,
)
from tests.engine.generated import POLICIES, growing_evidence, random_problem, splitting_tests

KINDS = [{}, {"costs": True}, {"uncovered": True}, {"zeros": True}, {"skew": 300}, {"tests": 2, "labels": 2}]

pytestmark = pytest.mark.parametrize("make", POLICIES)


def goal_is_met(policy, evidence):
    left = policy.problem.consistent(evidence)
    if isinstance(policy, GBS):
        return len(left) == 1
    if isinstance(policy, EC2):
        return len(set(policy.classes[left])) == 1
    return policy.problem.decided_region(evidence) is not None


def tree(policy):
    return [(ending.consistent.tolist(), [test for test, _ in ending.evidence]) for ending in endings(policy)]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_it_asks_only_what_splits_and_stops_exactly_when_it_should(make, kind):
    for seed in range(6):
        problem = random_problem(seed, **kind)
        policy = make(problem)
        # The runs of all the hypotheses, with each step that several of them share taken once.
        waiting = [[]]
        while waiting:
            evidence = waiting.pop()
            test = policy.next_test(evidence)
            if test is None:
                assert goal_is_met(policy, evidence) or not splitting_tests(problem, evidence)
                continue
            assert type(test) is int
            assert test in splitting_tests(problem, evidence)
            assert not goal_is_met(policy, evidence)
            outcomes = set(problem.outcomes[problem.consistent(evidence), test])
            waiting += [[*evidence, (test, outcome)] for outcome in outcomes]


def test_a_choice_depends_only_on_the_hypotheses_left(make):
    problem = random_problem(0, hypotheses=14, tests=8, labels=2)
    used = make(problem)
    for seed in range(4):
        for evidence in growing_evidence(problem, seed)[:4]:
            assert used.next_test(evidence) == make(problem).next_test(evidence[::-1])


def test_labels_are_only_names(make):
    problem = random_problem(1, labels=3)
    renamed = np.array([-(2**63), -1, 2**63 - 1])[problem.outcomes]
    assert tree(make(Problem(problem.prior, problem.regions, renamed))) == tree(make(problem))


def test_of_two_equal_tests_it_takes_the_far_cheaper(make):
    for seed in range(5):
        problem = random_problem(seed)
        doubled = Problem(problem.prior, problem.regions, np.tile(problem.outcomes, 2), [1e9] * 6 + [1] * 6)
        assert all(test >= 6 for _, tests in tree(make(doubled)) for test in tests)


def test_it_takes_two_cheap_tests_over_one_dear_one_that_settles_all(make):
    problem = Problem(np.ones(4), np.eye(4), [[0, 0, 0], [1, 0, 1], [2, 1, 0], [3, 1, 1]], [1e9, 1, 2])
    assert expected_cost(make(problem)) == 3


def test_the_unit_of_cost_does_not_matter(make):
    problem = random_problem(2, costs=True)
    expected = tree(make(problem))
    for unit in (2.0**-900, 2.0**900):
        scaled = Problem(problem.prior, problem.regions, problem.outcomes, problem.costs * unit)
        assert tree(make(scaled)) == expected


@pytest.mark.parametrize(
    "problem",
    [
        Problem([1], [[1]], [[0, 1]]),
        Problem([1], [[0]], [[0, 1]]),
        Problem([1, 1], np.eye(2), np.zeros((2, 0))),
        Problem([1, 1], np.eye(2), [[4, 5], [4, 5]]),
    ],
    ids=["one hypothesis", "in no region", "no tests", "inseparable"],
)
def test_with_nothing_to_ask_it_says_so(make, problem):
    policy = make(problem)
    assert policy.next_test([]) is None
    assert expected_cost(policy) == 0
    if hasattr(policy, "gains"):
        assert policy.gains([]).tolist() == [0] * len(problem.costs)


def test_it_goes_on_when_only_hypotheses_without_weight_are_left(make):
    policy = make(Problem([1, 0, 0], np.eye(3), [[0, 0], [1, 0], [1, 1]]))
    assert policy.next_test([(0, 1)]) == 1
    if hasattr(policy, "gains"):
        assert policy.gains([(0, 1)]).tolist() == [0, 0]


def test_bad_input_is_named(make):
    with pytest.raises(MalformedProblemError, match="takes a Problem"):
        make(np.eye(2))
    policy = make(random_problem(0))
    with pytest.raises(ImpossibleEvidenceError):
        policy.next_test([(0, 99)])
    with pytest.raises(MalformedEvidenceError):
        policy.next_test([(99, 0)])
