"""The picture of one run: the box and the touches, then the poses that are left after each."""

from itertools import combinations, product
from typing import TYPE_CHECKING, Any

import numpy as np

from reelpick.engine.arrays import Floats
from reelpick.experiments.report import Report
from reelpick.experiments.touch.environment import Environment, Touches, best_push
from reelpick.experiments.touch.scene import BOX_CENTRE, BOX_HALF_SIZE, BUTTON_RADIUS, Move

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CM = 100
_ANGLES = np.linspace(0, 2 * np.pi, 60)
_BUTTON_OUTLINE = BUTTON_RADIUS * np.column_stack([np.cos(_ANGLES), np.zeros(60), np.sin(_ANGLES)])


def draw_run(report: Report, environment: Environment, truth: int, touches: Touches) -> None:
    panels = len(touches) + 2
    with report.figure("run", (2.5 * panels, 3.2)) as figure:
        _draw_scene(figure.add_subplot(1, panels, 1, projection="3d"), environment, truth, touches)
        for done in range(len(touches) + 1):
            axes = figure.add_subplot(1, panels, done + 2)
            _draw_poses(axes, environment, truth, touches[:done])
        push = best_push(environment, touches)
        if push is not None:
            outline = _CM * (environment.pushes[push].start + _BUTTON_OUTLINE)
            axes.plot(outline[:, 0], outline[:, 2], color="C2", lw=2, label="the push that serves them")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)


def _draw_scene(axes: Any, environment: Environment, truth: int, touches: Touches) -> None:
    pose = environment.poses[truth]
    corners = np.array(list(product((-1, 1), repeat=3)))
    for a, b in combinations(corners, 2):
        if (a != b).sum() == 1:
            axes.plot(*(pose + BOX_CENTRE + np.array([a, b]) * BOX_HALF_SIZE).T, color="0.5", lw=1)
    axes.plot(*(pose + _BUTTON_OUTLINE).T, color="C3")
    for number, (move, _) in enumerate(touches, 1):
        _draw_move(axes, environment.moves[move], pose, str(number), "C0")
    push = best_push(environment, touches)
    if push is not None:
        _draw_move(axes, environment.pushes[push], pose, "push", "C2")
    axes.set_aspect("equal")
    axes.set_box_aspect(axes.get_box_aspect(), zoom=1.15)
    axes.set_axis_off()
    axes.set_title("The box and the touches", fontsize=10)


def _draw_move(axes: Any, move: Move, pose: Floats, label: str, colour: str) -> None:
    path = move.position(np.array([0, min(move.travel(pose[None])[0], move.length)]))
    axes.plot(*path.T, "o-", color=colour, markevery=[1], ms=4)
    axes.text(*(path[0] - 0.04 * move.direction), label, color=colour, fontsize=9, ha="center", va="top")


def _draw_poses(axes: "Axes", environment: Environment, truth: int, touches: Touches) -> None:
    across, _, up = _CM * environment.poses.T
    left = environment.problem.consistent(touches)
    outlines = np.array([_CM * (push.start + _BUTTON_OUTLINE) for push in environment.pushes])
    axes.plot(outlines[:, :, 0].T, outlines[:, :, 2].T, color="0.8", lw=0.6)[0].set_label("a push's region")
    axes.plot(across[left], up[left], ".", color="C0", ms=2.5, label="button positions left")
    axes.plot(across[truth], up[truth], "*", color="C3", ms=8, label="the true one")
    moment = f"After touch {len(touches)}" if touches else "At first"
    axes.set_title(f"{moment}: {len(left):,} left", fontsize=10)
    axes.set(
        xlim=(-13, 13),
        ylim=(-13, 13),
        aspect="equal",
        xlabel="across, cm",
        ylabel="" if touches else "up, cm",
    )
