"""A round fingertip and a box with a button, in metres. x is across, y away from the robot, z up.

A pose is where the centre of the button's face is. The box does not turn.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reelpick.engine.arrays import Floats, Mask

FINGER_RADIUS = 0.008
BUTTON_RADIUS = 0.02
BUTTON_HEIGHT = 0.01
BOX_HALF_SIZE = np.array([0.25, 0.175, 0.15])  # a microwave oven
BOX_CENTRE = np.array([-0.17, BUTTON_HEIGHT + 0.175, 0.06])  # from the button, which is low on the right
_CONTACT = 1e-8


@dataclass(frozen=True, eq=False)
class Move:
    """A straight motion of the fingertip's centre that ends at the first contact."""

    start: Floats
    direction: Floats
    length: float

    def position(self, travel: Floats) -> Floats:
        return self.start + travel[:, None] * self.direction

    def travel(self, poses: Floats) -> Floats:
        """How far the finger gets with the box at each of (poses, 3); infinite where it touches nothing."""
        return np.minimum(
            self._travel_to(_distance_to_box, poses), self._travel_to(_distance_to_button, poses)
        )

    def presses_button(self, poses: Floats) -> Mask:
        """Whether the first thing that the finger meets is the button's face, not its rim or the box."""
        travel = self.travel(poses)
        touched = np.isfinite(travel) & (travel > 0)
        tips = self.position(np.where(touched, travel, 0)) - poses
        pressed: Mask = touched & (tips[:, 1] < 0) & (np.hypot(tips[:, 0], tips[:, 2]) <= BUTTON_RADIUS)
        return pressed

    def _travel_to(self, distance: Callable[[Floats], Floats], poses: Floats) -> Floats:
        """Along a line, the clearance from a convex part is convex: secant steps never pass the contact."""
        travel = np.full(len(poses), np.inf)
        moving = np.arange(len(poses))
        reached, step = np.zeros(len(poses)), np.full(len(poses), FINGER_RADIUS)
        earlier = distance(self.position(-step) - poses) - FINGER_RADIUS
        while len(moving):
            clearance = distance(self.position(reached) - poses[moving]) - FINGER_RADIUS
            touching = clearance <= _CONTACT
            travel[moving[touching]] = reached[touching]
            nearing = ~touching & (clearance < earlier) & (reached < self.length)
            step = step[nearing] * clearance[nearing] / (earlier - clearance)[nearing]
            moving, reached, earlier = moving[nearing], reached[nearing] + step, clearance[nearing]
        return np.where(travel <= self.length, travel, np.inf)


def _distance_to_box(points: Floats) -> Floats:
    beyond = np.maximum(np.abs(points - BOX_CENTRE) - BOX_HALF_SIZE, 0)
    distances: Floats = np.sqrt(np.einsum("pa,pa->p", beyond, beyond))
    return distances


def _distance_to_button(points: Floats) -> Floats:
    beside = np.maximum(np.sqrt(points[:, 0] ** 2 + points[:, 2] ** 2) - BUTTON_RADIUS, 0)
    before = np.maximum(np.abs(points[:, 1] - BUTTON_HEIGHT / 2) - BUTTON_HEIGHT / 2, 0)
    distances: Floats = np.sqrt(beside**2 + before**2)
    return distances
