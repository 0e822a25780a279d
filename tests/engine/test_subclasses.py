"""Subclasses written for the first release, in which `choose` and `finished` were free names."""

from types import SimpleNamespace

import numpy as np
import pytest

from reelpick.engine import EC2, GBS, HEC, DiRECt, LazyHEC, Lookahead, Policy, Problem, endings, expected_cost

PROBLEM = Problem([4, 3, 2, 1], [[1, 0], [0, 1], [1, 0], [1, 0]], np.eye(4), costs=[1, 5, 2, 3])
OWN_ATTRIBUTES = {
    "false": False,
    "true": True,
    "none": None,
    "list": [],
    "function": print,
    "method": lambda self: True,
    "method of three": lambda self, one, two, three: True,
    "method of evidence": lambda self, evidence=(): self.next_test(evidence) is None,
    "property": property(lambda self: self.next_test() is None),
}


class Last(Policy):
    def _pick(self, consistent, tests):
        return tests[-1]


def tree(policy):
    return [ending.evidence for ending in endings(policy)]


@pytest.mark.parametrize("name", ["finished", "choose"])
@pytest.mark.parametrize("base", [Last, HEC, LazyHEC, Lookahead, DiRECt, GBS, EC2])
def test_an_attribute_of_its_own_changes_nothing(base, name):
    expected = tree(base(PROBLEM))
    for kind, value in OWN_ATTRIBUTES.items():
        assert tree(type("Own", (base,), {name: value})(PROBLEM)) == expected, kind
        policy = base(PROBLEM)
        setattr(policy, name, value)
        assert tree(policy) == expected, kind


def test_beside_the_older_hook_a_method_of_one_argument_is_its_own():
    class Recording(Policy):
        def _pick(self, consistent, tests):
            return self.choose(tests)

        def choose(self, tests):
            return tests[-1]

        def finished(self, answers):
            return True

    for kind in Recording, type("Child", (Recording,), {}):
        assert expected_cost(kind(PROBLEM)) == pytest.approx(8.3)


def test_the_older_hook_can_hand_over_to_a_policy_that_it_is_mixed_with():
    class Passing(Policy):
        def _pick(self, consistent, tests):
            return super()._pick(consistent, tests)

    assert tree(type("Mixed", (Passing, HEC), {})(PROBLEM)) == tree(HEC(PROBLEM))


def test_a_choice_may_be_an_array_without_dimensions():
    boxed = type("Boxed", (Policy,), {"_pick": lambda self, consistent, tests: tests[-1:].squeeze()})
    assert expected_cost(boxed(PROBLEM)) == pytest.approx(8.3)


def test_anything_with_a_problem_and_next_test_can_be_played():
    borrowed = SimpleNamespace(problem=PROBLEM, next_test=Last(PROBLEM).next_test)
    assert expected_cost(borrowed) == pytest.approx(8.3)
