"""A researcher's own policy, and playing any policy against a truth."""

import numpy as np
import pytest

from reelpick.engine import (
    HEC,
    Guess,
    InvalidChoiceError,
    MalformedProblemError,
    Policy,
    Problem,
    expected_cost,
    run,
)

# Test t says whether the truth is hypothesis t. The last test splits nothing.
PROBLEM = Problem([4, 3, 2, 1], np.eye(4), np.diag([1, 1, 1, 0]), costs=[0.1, 0.2, 0.4, 0.1])


def asked(policy, truth):
    return [test for test, _ in run(policy, truth).evidence]


@pytest.mark.parametrize("base", [Policy, HEC])
@pytest.mark.parametrize("hook", ["choose", "_pick"])
def test_one_method_makes_a_policy(base, hook):
    last = type("Last", (base,), {hook: lambda self, consistent, tests: tests[-1]})(PROBLEM)
    assert type(last.next_test()) is int
    assert asked(last, 0) == [2, 1, 0]
    assert expected_cost(last) == pytest.approx(0.4 + 0.8 * 0.2 + 0.5 * 0.1)


@pytest.mark.parametrize("hook", ["choose", "_pick"])
def test_a_hook_can_hand_over_to_its_base(hook):
    def last_then_hec(self, consistent, tests):
        return tests[-1] if len(consistent) == 4 else getattr(HEC, hook)(self, consistent, tests)

    assert asked(type("Mixed", (HEC,), {hook: last_then_hec})(PROBLEM), 3) == [2, 0, 1]


@pytest.mark.parametrize("hook", ["finished", "_finished"])
def test_a_policy_can_have_its_own_goal(hook):
    hasty = type("Hasty", (HEC,), {hook: lambda self, consistent: len(consistent) <= 2})
    assert asked(hasty(PROBLEM), 3) == [0, 1]


@pytest.mark.parametrize(
    "goal", [lambda self, left: len(left) <= 2, staticmethod(lambda left: len(left) <= 2)]
)
def test_a_goal_can_come_from_a_mixin_and_name_its_parameter_freely(goal):
    hasty = type("Hasty", (type("Goal", (), {"finished": goal}), HEC), {})
    assert asked(hasty(PROBLEM), 3) == [0, 1]


def test_a_goal_under_its_name_counts_beside_the_older_hook():
    hooks = {
        "_pick": lambda self, _, tests: tests[0],
        "finished": lambda self, consistent: len(consistent) <= 2,
    }
    assert asked(type("Hasty", (Policy,), hooks)(PROBLEM), 3) == [0, 1]


def test_a_policy_without_a_hook_cannot_be_built():
    with pytest.raises(TypeError, match="choose"):
        type("Empty", (Policy,), {})(PROBLEM)


@pytest.mark.parametrize("choice", [3, 9, -1, None, 1.0, True, [0]])
def test_a_choice_that_was_not_offered_is_refused(choice):
    stuck = type("Stuck", (Policy,), {"choose": lambda self, consistent, tests: choice})
    with pytest.raises(InvalidChoiceError, match=r"Stuck chose .* \[0 1 2\]"):
        stuck(PROBLEM).next_test()


@pytest.mark.parametrize(
    ("budget", "tests", "guess"),
    [(0, [], (0, 0.4)), (0.29, [0], (1, 0.5)), (0.3, [0, 1], (2, 2 / 3)), (np.inf, [0, 1, 2], (3, 1))],
)
def test_a_run_stops_at_its_budget_with_a_best_guess(budget, tests, guess):
    ending = run(HEC(PROBLEM), 3, budget)
    assert ending.evidence == tuple((test, 0) for test in tests)
    assert ending.consistent.tolist() == list(range(len(tests), 4))
    assert ending.cost == pytest.approx(PROBLEM.costs[tests].sum())
    assert PROBLEM.best_guess(ending.evidence) == pytest.approx(Guess(*guess))


@pytest.mark.parametrize(
    "change",
    [{"truth": 4}, {"truth": -1}, {"truth": 0.5}, {"budget": -1}, {"budget": np.nan}, {"budget": "1"}],
)
def test_a_bad_truth_or_budget_is_named(change):
    with pytest.raises(MalformedProblemError, match=next(iter(change))):
        run(HEC(PROBLEM), **{"truth": 0} | change)
