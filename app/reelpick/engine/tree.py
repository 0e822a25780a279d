"""Playing a policy: one run, or its whole decision tree and with it the exact expected cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from reelpick.engine.arrays import Indices, checked_whole
from reelpick.engine.errors import MalformedProblemError
from reelpick.engine.noisy import NoisyHEC
from reelpick.engine.policy import TIE, Policy
from reelpick.engine.problem import Problem


@dataclass(frozen=True, eq=False)
class Ending:
    """Where a policy stops: the evidence that leads there, the hypotheses that give it, and what it cost."""

    evidence: tuple[tuple[int, int], ...]
    consistent: Indices
    cost: float


def run(policy: Policy, truth: int, budget: float = math.inf) -> Ending:
    """Answers as hypothesis `truth` does, until the policy stops or its next test would pass `budget`."""
    problem = _problem_of(policy)
    if checked_whole("truth", truth, 0) >= len(problem.prior):
        raise MalformedProblemError(
            f"truth is hypothesis {truth}, but there are {len(problem.prior)} hypotheses, numbered from 0"
        )
    if not isinstance(budget, Real) or not budget >= 0:
        raise MalformedProblemError(f"budget must be a number of at least 0, not {budget!r}")
    evidence: tuple[tuple[int, int], ...] = ()
    cost = 0.0
    while (test := policy.next_test(evidence)) is not None:
        if (cost + problem.costs.item(test)) * (1 - TIE) > budget:  # 0.1 and 0.2 fit a budget of 0.3
            break
        evidence += ((test, problem.outcomes.item(truth, test)),)
        cost += problem.costs.item(test)
    return Ending(evidence, problem.consistent(evidence), cost)


def endings(policy: Policy) -> Iterator[Ending]:
    """Every leaf of the policy's tree. Each hypothesis is in exactly one."""
    return _leaves(policy, _problem_of(policy))


def _leaves(policy: Policy, problem: Problem) -> Iterator[Ending]:
    waiting = [Ending((), problem.consistent(), 0.0)]
    while waiting:
        step = waiting.pop()
        test = policy.next_test(step.evidence)
        if test is None:
            yield step
            continue
        for outcome, part in branches(problem, step.consistent, test):
            waiting.append(
                Ending((*step.evidence, (test, outcome)), part, step.cost + problem.costs.item(test))
            )


def expected_cost(policy: Policy) -> float:
    """The paper's C(pi): the summed cost of the tests run, averaged over the prior."""
    prior = _problem_of(policy).prior
    return float(sum(ending.cost * prior[ending.consistent].sum() for ending in endings(policy)))


def branches(problem: Problem, consistent: Indices, test: int) -> list[tuple[int, Indices]]:
    """Each outcome that the test can still have, with the hypotheses that give it."""
    outcomes = problem.outcomes[consistent, test]
    return [(outcome, consistent[outcomes == outcome]) for outcome in sorted(set(outcomes.tolist()))]


def _problem_of(policy: Policy | NoisyHEC) -> Problem:
    if isinstance(policy, NoisyHEC):
        raise MalformedProblemError(
            "run, endings and expected_cost cannot play a NoisyHEC, because under noise a hypothesis does "
            "not fix the outcomes. Call its next_test in a loop and draw each outcome from "
            "problem.likelihoods[truth, test], or use HEC on a Problem"
        )
    return policy.problem
