"""The pictures of `reelpick bench paper`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import ConvexHull

from reelpick.engine.arrays import Floats
from reelpick.experiments.paper.measures import BOUND
from reelpick.experiments.paper.recipe import Setting, cluster
from reelpick.experiments.paper.tables import PUBLISHED_QUERIES, Trials, mean_and_spread
from reelpick.experiments.policies import COLOURS
from reelpick.experiments.report import Report

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REGION_COLOURS = [*(f"C{number}" for number in range(10)), "navy", "magenta"]
_STAR: dict[str, Any] = {"ms": 12, "mec": "black", "mew": 0.5, "zorder": 3}  # marks a figure of the paper


def queries(report: Report, trials: Trials, sweeps: Mapping[str, Mapping[int, Setting]]) -> None:
    with report.figure("queries", (10, 4.2)) as figure:
        panels = figure.subplots(1, len(sweeps), sharey=True, squeeze=False)[0]
        for axes, (label, sweep) in zip(panels, sweeps.items(), strict=True):
            _draw_sweep(axes, trials, sweep)
            axes.set(xlabel=label, xticks=list(sweep))
        panels[0].set(ylabel="Expected queries (mean and s.d. over seeds)", ylim=(0, None))
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)


def _draw_sweep(axes: "Axes", trials: Trials, sweep: Mapping[int, Setting]) -> None:
    for place, (name, colour) in enumerate((COLOURS | {BOUND: "black"}).items()):
        means, spreads = np.transpose([mean_and_spread(trials[setting], name) for setting in sweep.values()])
        nudged = np.array(list(sweep)) + (place - 4.5) * 0.005 * np.ptp(list(sweep))  # keeps the bars apart
        style = ":" if name == BOUND else "o-"
        axes.errorbar(nudged, means, spreads, fmt=style, color=colour, ms=3, elinewidth=0.6, label=name)
    for position, setting in sweep.items():
        for name, printed in PUBLISHED_QUERIES.get(setting, {}).items():
            label = "The paper's" if name == "HEC" else None
            axes.plot(position, printed, "*", color=COLOURS[name], label=label, **_STAR)
    axes.grid(axis="y", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def regions(report: Report, points: Floats, count: int) -> None:
    """An illustration like the paper's: the recipe run on the first two factors, so that regions are flat."""
    plane = points[:, :2] * np.sign((points[:, :2] ** 3).sum(axis=0))  # a factor's sign is arbitrary
    with report.figure("regions", (10, 4.2)) as figure:
        for overlap, axes in enumerate(figure.subplots(1, 2, sharex=True, sharey=True), 1):
            setting = Setting(count, overlap)
            centroids, membership = cluster(plane, setting, seed=0)
            for region, members in enumerate(membership.T):
                if members.sum() > 2:
                    outline = plane[members][ConvexHull(plane[members], qhull_options="QJ").vertices]
                    colour = _REGION_COLOURS[region % len(_REGION_COLOURS)]
                    axes.fill(*outline.T, facecolor=(colour, 0.25), edgecolor=colour)
            axes.plot(*plane.T, ".", color="0.25", ms=1.5)
            axes.plot(*centroids.T, "X", color="black", mec="white", ms=8)
            axes.set(title=str(setting), xlabel="First factor", ylabel="Second factor", xticks=[], yticks=[])
