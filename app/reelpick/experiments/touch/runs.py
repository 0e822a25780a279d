"""A policy touches the box until it is sure, and then the robot pushes."""

from dataclasses import dataclass

import numpy as np

from reelpick.engine import Policy
from reelpick.engine.arrays import Indices
from reelpick.experiments.touch.environment import Environment

Touches = tuple[tuple[int, int], ...]
HURRIED_TOUCHES = 2


@dataclass(frozen=True)
class Score:
    """Means over the true poses."""

    queries: float
    pressed: float
    gave_up: float
    pressed_in_a_hurry: float
    """When the robot has to push after at most HURRIED_TOUCHES touches."""


def play(policy: Policy, truths: Indices) -> list[Touches]:
    chosen: dict[Touches, int | None] = {}
    runs = []
    for outcomes in policy.problem.outcomes[truths].tolist():
        touches: Touches = ()
        while True:
            if touches not in chosen:
                chosen[touches] = policy.next_test(touches)
            if (move := chosen[touches]) is None:
                break
            touches += ((move, outcomes[move]),)
        runs.append(touches)
    return runs


def best_push(environment: Environment, touches: Touches) -> int | None:
    """The push that serves the most poses left, which is all of them once a region is decided."""
    problem = environment.problem
    served = problem.regions[problem.consistent(touches), :-1].sum(axis=0)
    return int(served.argmax()) if served.any() else None


def score(environment: Environment, truths: Indices, runs: list[Touches]) -> Score:
    def presses(truth: int, touches: Touches) -> bool:
        push = best_push(environment, touches)
        return push is not None and bool(
            environment.pushes[push].presses_button(environment.poses[[truth]])[0]
        )

    played = list(zip(truths.tolist(), runs, strict=True))
    return Score(
        queries=float(np.mean([len(touches) for touches in runs])),
        pressed=float(np.mean([presses(truth, touches) for truth, touches in played])),
        gave_up=float(np.mean([best_push(environment, touches) is None for touches in runs])),
        pressed_in_a_hurry=float(
            np.mean([presses(truth, touches[:HURRIED_TOUCHES]) for truth, touches in played])
        ),
    )
