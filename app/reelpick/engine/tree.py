"""A policy's whole decision tree, and with it the exact expected cost."""

from collections.abc import Iterator
from dataclasses import dataclass

from reelpick.engine.arrays import Indices
from reelpick.engine.policy import Policy
from reelpick.engine.problem import Problem


@dataclass(frozen=True, eq=False)
class Ending:
    """Where a policy stops: the evidence that leads there, the hypotheses that give it, and what it cost."""

    evidence: tuple[tuple[int, int], ...]
    consistent: Indices
    cost: float


def endings(policy: Policy) -> Iterator[Ending]:
    """Every leaf of the policy's tree. Each hypothesis is in exactly one."""
    problem = policy.problem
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
    prior = policy.problem.prior
    return float(sum(ending.cost * prior[ending.consistent].sum() for ending in endings(policy)))


def branches(problem: Problem, consistent: Indices, test: int) -> list[tuple[int, Indices]]:
    """Each outcome that the test can still have, with the hypotheses that give it."""
    outcomes = problem.outcomes[consistent, test]
    return [(outcome, consistent[outcomes == outcome]) for outcome in sorted(set(outcomes.tolist()))]
