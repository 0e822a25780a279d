import numpy as np
import pytest

from reelpick.engine import HEC
from reelpick.experiments.policies import POLICIES
from reelpick.experiments.touch.environment import MISS, best_push, make_environment, play
from reelpick.experiments.touch.scene import (
    BOX_CENTRE,
    BOX_HALF_SIZE,
    BUTTON_HEIGHT,
    BUTTON_RADIUS,
    FINGER_RADIUS,
    Move,
)

AT_ORIGIN = np.zeros((1, 3))
RIGHT_SIDE = BOX_CENTRE[0] + BOX_HALF_SIZE[0]


def forward_from(x, length=0.5):
    return Move(np.array([x, -0.2, 0]), np.array([0.0, 1, 0]), length)


@pytest.mark.parametrize(
    ("move", "travel", "pressed"),
    [
        (forward_from(0), 0.2 - FINGER_RADIUS, True),
        (forward_from(0.99 * BUTTON_RADIUS), 0.2 - FINGER_RADIUS, True),
        (forward_from(BUTTON_RADIUS + 0.6 * FINGER_RADIUS), 0.2 - 0.8 * FINGER_RADIUS, False),
        (forward_from(0.05), 0.2 + BUTTON_HEIGHT - FINGER_RADIUS, False),
        (forward_from(RIGHT_SIDE + 0.6 * FINGER_RADIUS), 0.2 + BUTTON_HEIGHT - 0.8 * FINGER_RADIUS, False),
        (forward_from(RIGHT_SIDE + 1.01 * FINGER_RADIUS), np.inf, False),
        (forward_from(0, length=0.1), np.inf, False),
        (
            Move(np.array([0.5, 0.1, 0]), np.array([-0.96, 0.28, 0]), 1),
            (0.5 - RIGHT_SIDE - FINGER_RADIUS) / 0.96,
            False,
        ),
        (Move(np.array([0, 0.6, 0]), np.array([0.0, -1, 0]), 1), 0.24 - FINGER_RADIUS, False),
    ],
    ids=[
        "centre",
        "edge of the face",
        "rim",
        "front",
        "edge of the box",
        "past",
        "short",
        "slanted",
        "from behind",
    ],
)
def test_the_finger_stops_where_geometry_says(move, travel, pressed):
    assert move.travel(AT_ORIGIN)[0] == pytest.approx(travel, abs=1e-6)
    assert move.presses_button(AT_ORIGIN)[0] == pressed


def test_the_box_moves_with_its_pose():
    poses = np.array([[0, 0.05, 0], [0.03, 0, 0], [0, 0, 1]])
    assert forward_from(0).travel(poses) + FINGER_RADIUS == pytest.approx([0.25, 0.2 + BUTTON_HEIGHT, np.inf])


def test_an_environment_has_the_papers_overlap_and_a_decided_push_works():
    environment = make_environment(0, poses=500, pushes=50, moves=30, contact_bin=0.015)
    problem = environment.problem
    depths = problem.regions[:, :-1].sum(axis=1)
    assert (len(environment.pushes), depths.min(), depths.max(), problem.k) == (50, 0, 6, 7)
    assert np.array_equal(problem.regions[:, -1], depths == 0)
    assert (problem.outcomes == MISS).any()
    for truth, touches in enumerate(play(HEC(problem), np.arange(20))):
        assert problem.decided_region(touches) is not None
        push = best_push(environment, touches)
        assert (
            depths[truth] == 0
            if push is None
            else environment.pushes[push].presses_button(environment.poses)[truth]
        )


def test_a_tiny_run_prints_tables_and_writes_json_and_a_picture(touch_run):
    assert "Touching and pushing" in touch_run.stderr
    assert all(name in touch_run.stdout for name in (*POLICIES, "Pressed"))

    scores = touch_run.saved["scores"]["0.04"]
    assert [list(environment) for environment in scores] == [list(POLICIES)] * 2
    assert all(1 <= run["HEC"]["queries"] <= run["GBS"]["queries"] + 1 for run in scores)
    assert all(0 < run["HEC"]["pressed"] <= 1 - run["HEC"]["gave_up"] + 1e-12 for run in scores)
    assert touch_run.drew("run")
