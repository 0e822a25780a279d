"""One step of policy improvement over HEC."""

import numpy as np

from reelpick.engine.arrays import Indices, checked_whole
from reelpick.engine.hec import HEC
from reelpick.engine.policy import TIE
from reelpick.engine.problem import Problem
from reelpick.engine.tree import branches

_REMEMBERED_CHOICES = 100_000


class Lookahead(HEC):
    """Plays HEC to the end from each of its `width` best tests and takes the cheapest in expectation.

    HEC's own choice is always among them, so the expected cost is never above HEC's. `gains` is HEC's.
    """

    def __init__(self, problem: Problem, width: int = 24) -> None:
        super().__init__(problem)
        self._width = checked_whole("width", width, 1)
        self._choices: dict[bytes, int | None] = {}

    def _pick(self, consistent: Indices, tests: Indices) -> int:
        candidates = self._candidates(consistent, tests)
        heaviest = self.problem.prior[consistent].max()
        best, least = candidates[0], np.inf
        if heaviest and len(candidates) > 1:
            for test in candidates:
                cost = self._rollout(consistent, test, heaviest, least)
                if cost < least:
                    best, least = test, cost * (1 - TIE)
        return best

    def _candidates(self, consistent: Indices, tests: Indices) -> list[int]:
        """HEC's choice, then the next best tests that each split what is left in a way of their own."""
        scores = self._scores(consistent, tests)
        ranked = [self._best(tests, scores), *tests[np.argsort(-scores, kind="stable")].tolist()]
        by_split: dict[frozenset[bytes], int] = {}
        for test in ranked:
            split = frozenset(part.tobytes() for _, part in branches(self.problem, consistent, test))
            by_split.setdefault(split, test)
            if len(by_split) == self._width:
                break
        return list(by_split.values())

    def _rollout(self, consistent: Indices, first: int, unit: float, limit: float) -> float:
        """The cost of `first` and then HEC, weighted by prior / unit. Gives up on reaching `limit`."""
        problem = self.problem
        cost = problem.costs[first] * (problem.prior[consistent].sum() / unit)
        asked = [(consistent, first)]
        for hypotheses, test in asked:  # grows as it goes: breadth first, so the heavy steps count early
            for _, part in branches(problem, hypotheses, test):
                if cost >= limit:
                    return np.inf
                following = self._hec_choice(part)
                if following is not None:
                    cost += problem.costs[following] * (problem.prior[part].sum() / unit)
                    asked.append((part, following))
        return float(cost)

    def _hec_choice(self, consistent: Indices) -> int | None:
        key = consistent.tobytes()
        try:
            return self._choices[key]
        except KeyError:
            tests = self._open_tests(consistent)
            choice = super()._pick(consistent, tests) if len(tests) else None
        if len(self._choices) >= _REMEMBERED_CHOICES:
            self._choices.clear()
        self._choices[key] = choice
        return choice
