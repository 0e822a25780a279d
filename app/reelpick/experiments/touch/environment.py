"""One random environment of poses, pushes and guarded moves, in which a policy touches and then pushes."""

from dataclasses import dataclass

import numpy as np

from reelpick.engine import Policy, Problem
from reelpick.engine.arrays import Floats, Indices, Mask
from reelpick.experiments.touch.scene import BOX_CENTRE, BOX_HALF_SIZE, Move

POSE_DEVIATION = 0.04  # metres: the paper's 0.04, read as a standard deviation
MISS = -1
MOST_PUSHES_PER_POSE = 6  # as in the paper, which makes k = 7
_PUSH_REACH = 0.12  # before and beyond the button that it aims at
_MOVE_RADIUS = 0.6
HURRIED_TOUCHES = 2

Touches = tuple[tuple[int, int], ...]  # each a guarded move and its outcome


@dataclass(frozen=True, eq=False)
class Environment:
    poses: Floats
    pushes: list[Move]
    moves: list[Move]
    problem: Problem
    """Has a region per push and a last one, to give up, that holds the poses which no push serves."""


def make_environment(seed: int, poses: int, pushes: int, moves: int, contact_bin: float) -> Environment:
    """`contact_bin` is how finely a guarded move senses its distance to contact, in metres."""
    generator = np.random.default_rng(seed)
    positions = generator.normal(0, POSE_DEVIATION, (poses, 3))
    drawn, served = _draw_pushes(generator, positions, pushes)
    guarded = [_draw_guarded_move(generator) for _ in range(moves)]
    travel = np.column_stack([move.travel(positions) for move in guarded])
    outcomes = np.where(np.isfinite(travel), np.floor(travel / contact_bin), MISS)
    regions = np.column_stack([served, ~served.any(axis=1)])
    return Environment(positions, drawn, guarded, Problem(np.ones(poses), regions, outcomes))


def _draw_pushes(generator: np.random.Generator, poses: Floats, count: int) -> tuple[list[Move], Mask]:
    """Each goes straight at the button of a random pose. One that would crowd a pose is drawn again."""
    pushes: list[Move] = []
    served = np.zeros((len(poses), count), dtype=np.bool_)
    forward = np.array([0.0, 1.0, 0.0])
    for aim in generator.permutation(poses):
        push = Move(aim - _PUSH_REACH * forward, forward, 2 * _PUSH_REACH)
        pressed = push.presses_button(poses)
        if served[pressed].sum(axis=1).max(initial=0) < MOST_PUSHES_PER_POSE:
            served[:, len(pushes)] = pressed
            pushes.append(push)
            if len(pushes) == count:
                break
    return pushes, served[:, : len(pushes)]


def _draw_guarded_move(generator: np.random.Generator) -> Move:
    """From a random point on a sphere around where the box is expected, toward a random point inside it."""
    outward = generator.normal(size=3)
    start = BOX_CENTRE + _MOVE_RADIUS * outward / np.linalg.norm(outward)
    heading = BOX_CENTRE + generator.uniform(-1, 1, 3) * BOX_HALF_SIZE - start
    return Move(start, heading / np.linalg.norm(heading), 2 * _MOVE_RADIUS)


@dataclass(frozen=True)
class Score:
    """Means over the true poses."""

    queries: float
    pressed: float
    gave_up: float
    pressed_in_a_hurry: float
    """When the robot has to push after at most HURRIED_TOUCHES touches."""


def play(policy: Policy, truths: Indices) -> list[Touches]:
    """The touches for each true pose. Runs that begin alike share their choices, which are slow to make."""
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
