"""What every policy shares: when to stop, which tests are worth asking, and how a greedy one chooses."""

import inspect
import operator
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import numpy as np

from reelpick.engine.arrays import Floats, Indices, relative_weights
from reelpick.engine.errors import InvalidChoiceError, MalformedProblemError
from reelpick.engine.problem import Evidence, Problem

TIE = 1e-12
"""Scores this close count as equal, so that rounding does not choose between equally good tests."""


class Policy(ABC):
    """Chooses tests. A choice depends only on which hypotheses are left, so the same run replays.

    Stopping is set logic, and a chosen test always splits the hypotheses that are left. No run can loop.
    To add a policy, fill in `choose`. For another goal, override `finished`.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        """Makes `choose` and `finished` answer to `_pick` and `_finished`, which is what the engine calls.

        The first release had only those two hooks, so a subclass may still fill them in, and may use the
        public names for something of its own.
        """
        super().__init_subclass__(**options)
        fills_in_pick = "_pick" in vars(cls)
        _adopt_hook(cls, "choose", "_pick", ["consistent", "tests"], by_name=fills_in_pick)
        _adopt_hook(cls, "finished", "_finished", ["consistent"], by_name=fills_in_pick)
        if cls.choose is Policy.choose and cls._pick is not Policy._pick:
            cls.choose = cls._pick  # type: ignore[method-assign]

    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise MalformedProblemError(f"a policy takes a Problem, not a {type(problem).__name__}")
        self.problem = problem

    def next_test(self, evidence: Evidence = ()) -> int | None:
        """The test to run, or None when the policy's goal is met or no test splits what is left."""
        consistent = self.problem.consistent(evidence)
        tests = self._open_tests(consistent)
        if not len(tests):
            return None
        test = self._pick(consistent, tests)
        with suppress(TypeError):  # from anything but an integer
            if not isinstance(test, bool) and operator.index(test) in tests:
                return int(test)
        raise InvalidChoiceError(
            f"{type(self).__name__} chose {test!r}, but must choose a test that splits what is left: "
            f"one of {np.array2string(tests, threshold=10)}"
        )

    @abstractmethod
    def choose(self, consistent: Indices, tests: Indices) -> int:
        """One of `tests`, each of which splits the hypotheses `consistent`. Both ascend, neither is empty."""

    def finished(self, consistent: Indices) -> bool:
        """Whether the goal is met. By default HEC's stopping rule: one region holds all that is left."""
        return bool(self.problem.regions[consistent].all(axis=0).any())

    _finished = finished

    def _pick(self, consistent: Indices, tests: Indices) -> int:
        return self.choose(consistent, tests)

    def _open_tests(self, consistent: Indices) -> Indices:
        if self._finished(consistent):
            return np.empty(0, dtype=np.intp)
        outcomes = self.problem.outcomes[consistent]
        return np.flatnonzero((outcomes != outcomes[0]).any(axis=0))

    def _weights(self, consistent: Indices) -> Floats:
        return relative_weights(self.problem.prior[consistent])

    def _worth(self, tests: Indices) -> Floats:
        """Proportional to 1 / cost, and at most 1."""
        costs = self.problem.costs[tests]
        worth: Floats = costs.min() / costs
        return worth


def _adopt_hook(cls: type, public: str, private: str, arguments: list[str], by_name: bool) -> None:
    """Gives the class's `public` method the `private` name too, if it is meant as that hook.

    It is not if it cannot take the hook's `arguments`, or if it takes `evidence`, which no hook is given.
    With `by_name`, its parameters must also have the names of those arguments.
    """
    owner = next(base for base in cls.__mro__ if public in vars(base) or private in vars(base))
    already_judged = owner is not cls and issubclass(owner, Policy)
    if already_judged or private in vars(owner) or not callable(getattr(owner, public)):
        return
    method = vars(owner)[public]
    try:
        bound = method.__get__(object())  # to any instance, so that `self` is not counted
        names = list(inspect.signature(bound).bind(*arguments).arguments)
    except (AttributeError, TypeError, ValueError):
        return
    if names == arguments or not (by_name or "evidence" in names):
        setattr(cls, private, method)


class Greedy(Policy):
    """Takes the test with the most expected gain per cost; of equals the cheapest, then the first."""

    _degree: int
    """Scaling all weights by c scales a gain by c to this power."""

    def gains(self, evidence: Evidence = ()) -> Floats:
        """The expected gain of every test, (tests,), not divided by its cost."""
        consistent = self.problem.consistent(evidence)
        tests = np.arange(len(self.problem.costs))
        if not self.problem.prior[consistent].any():
            return np.zeros(len(tests))
        gains: Floats = self._gains(consistent, self._weights(consistent), tests) * self._unit(consistent)
        return gains

    def _unit(self, consistent: Indices) -> float:
        """The factor that turns a gain under `_weights` into one under the prior."""
        return float(self.problem.prior[consistent].max() ** self._degree)

    def choose(self, consistent: Indices, tests: Indices) -> int:
        return self._best(tests, self._scores(consistent, tests))

    def _scores(self, consistent: Indices, tests: Indices) -> Floats:
        weights = self._weights(consistent)
        scores = self._gains_per_cost(consistent, weights, tests)
        if not scores.any() and weights.min() < 1:
            # Only hypotheses without weight may be keeping the search open: count heads instead.
            return self._gains_per_cost(consistent, np.ones(len(weights)), tests)
        return scores

    def _gains_per_cost(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        return self._gains(consistent, weights, tests) * self._worth(tests)

    def _best(self, tests: Indices, scores: Floats) -> int:
        return self._cheapest(self._tied(tests, scores))

    def _tied(self, tests: Indices, scores: Floats) -> Indices:
        tied: Indices = tests[scores >= scores.max() * (1 - TIE)]
        return tied

    def _cheapest(self, tests: Indices) -> int:
        return int(tests[self.problem.costs[tests].argmin()])

    @abstractmethod
    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        """The gains of `tests`, which ascend, with `weights` in place of the prior of `consistent`."""
