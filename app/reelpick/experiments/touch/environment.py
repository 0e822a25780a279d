"""One random environment: poses, pushes and guarded moves, and the problem that simulating them gives."""

from dataclasses import dataclass

import numpy as np

from reelpick.engine import Problem
from reelpick.engine.arrays import Floats, Mask
from reelpick.experiments.touch.scene import BOX_CENTRE, BOX_HALF_SIZE, Move

POSE_DEVIATION = 0.04  # metres: the paper's 0.04, read as a standard deviation
MISS = -1
MOST_PUSHES_PER_POSE = 6  # as in the paper, which makes k = 7
_PUSH_REACH = 0.12  # before and beyond the button that it aims at
_MOVE_RADIUS = 0.6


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
