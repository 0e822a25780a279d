"""`reelpick bench scale`: what a build costs as the ratings grow, and how fast its catalogue answers."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np
from threadpoolctl import threadpool_limits

from reelpick.errors import ReelpickError
from reelpick.experiments.report import Report
from reelpick.experiments.scale_data import Shape, write_edition
from reelpick.interview.visit import Mode
from reelpick.progress import Progress
from reelpick.sessions import Sessions
from reelpick.store import open_database

_BYTES_PER_MAXRSS = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Build:
    movies: int
    seconds: float
    cpu_seconds: float
    peak_gb: float


@dataclass(frozen=True)
class Picks:
    count: int
    median_ms: float
    p95_ms: float


@dataclass(frozen=True)
class Run:
    data: Shape
    build: Build
    picks: dict[Mode, Picks]


def measure(share: float, sessions: int, progress: Progress) -> Run:
    if not hasattr(os, "wait4"):
        raise ReelpickError("this benchmark measures memory in a way that needs Linux or macOS")
    size = f"{share:g} x ml-32m"
    with tempfile.TemporaryDirectory(prefix="reelpick-scale-") as temporary:
        folder = Path(temporary)
        data = write_edition(folder, share, progress, f"{size}: generating")
        url = f"sqlite:///{folder / 'scale.sqlite3'}"
        build = _timed_build(folder, url, lambda stage, done: progress(f"{size}: {stage}", done))
        # One thread, as in a worker of the server.
        with open_database(url) as database, threadpool_limits(1):
            service = Sessions(database)
            picks = {
                mode: _timed_picks(service, mode, sessions, progress, f"{size}: playing {mode} sessions")
                for mode in get_args(Mode)
            }
    return Run(data, build, picks)


def _timed_build(folder: Path, database_url: str, progress: Progress) -> Build:
    """The real command in a process of its own, from its start to the stored catalogue."""
    command = [sys.executable, "-m", "reelpick", "build", str(folder), "--json"]
    environment = os.environ | {"REELPICK_DATABASE_URL": database_url}
    began, line = time.perf_counter(), ""
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        for line in child.stdout or ():
            if line.endswith(" ...\n"):
                progress(line.removesuffix(" ...\n").lower(), 0)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - began
    if child.returncode:
        raise ReelpickError(f"the build ended with status {child.returncode}: {line.strip()}")
    peak = usage.ru_maxrss * _BYTES_PER_MAXRSS / 1e9
    return Build(json.loads(line)["movies"], seconds, usage.ru_utime + usage.ru_stime, peak)


def _timed_picks(service: Sessions, mode: Mode, sessions: int, progress: Progress, stage: str) -> Picks:
    """Each simulated visitor has a movie in mind and picks the nearer of a pair. The commit is timed too."""
    rng = np.random.default_rng(0)
    milliseconds = []
    for seed in range(sessions):
        session = service.start(mode, seed)
        points, index = session.catalogue.points.astype(np.float64), session.catalogue.index
        target = points[rng.choice(len(points), p=session.belief.weights)]
        while session.pair:
            distances = [np.linalg.norm(points[index[movie]] - target) for movie in session.pair]
            began = time.perf_counter()
            session = service.answer(session.id, session.step, session.pair[int(np.argmin(distances))])
            milliseconds.append(1000 * (time.perf_counter() - began))
        progress(stage, (seed + 1) / sessions)
    return Picks(len(milliseconds), float(np.median(milliseconds)), float(np.percentile(milliseconds, 95)))


def publish(runs: Sequence[Run], report: Report) -> None:
    report.table_of_columns("Scale", {f"{run.data.ratings:,} ratings": _figures(run) for run in runs})
    report.save({"runs": runs})
    millions = [run.data.ratings / 1e6 for run in runs]
    curves = {
        "Build time (s)": [run.build.seconds for run in runs],
        "Peak memory (GB)": [run.build.peak_gb for run in runs],
    }
    with report.figure("growth", (8, 3.2)) as figure:
        for axes, (label, values) in zip(figure.subplots(1, 2), curves.items(), strict=True):
            axes.plot(millions, values, "o-")
            axes.set(xlabel="Ratings (millions)", ylabel=label, xlim=0, ylim=0)


def _figures(run: Run) -> dict[str, str]:
    data, build = run.data, run.build
    return {
        "Raters": f"{data.raters:,}",
        "Movies listed / kept": f"{data.movies:,} / {build.movies:,}",
        "Size of ratings.csv": f"{data.megabytes:,.0f} MB",
        "Ratings of the top 1% of movies": f"{data.top_percent_share:.0%}",
        "Median ratings per movie / rater": f"{data.median_per_movie:g} / {data.median_per_rater:g}",
        "Build time (CPU time)": f"{build.seconds:.1f} s ({build.cpu_seconds:.1f} s)",
        "Build time per million ratings": f"{build.seconds / data.ratings * 1e6:.2f} s",
        "Peak memory": f"{build.peak_gb:.2f} GB",
        **{
            f"Pick in {mode} mode, median / p95": f"{picks.median_ms:.1f} / {picks.p95_ms:.1f} ms"
            for mode, picks in run.picks.items()
        },
    }
