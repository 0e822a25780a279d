"""The load benchmark's parts, and their tables."""

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.experiments.load.client import Client
from reelpick.experiments.load.postgres import find_binaries
from reelpick.experiments.load.target import fill_with_copies, running_target
from reelpick.experiments.load.traffic import (
    BARE,
    FROM_WORDS,
    MODES,
    Costs,
    Crowd,
    cpu_costs,
    plain_visits,
    visits_from_words,
)
from reelpick.experiments.report import Report
from reelpick.progress import Progress
from reelpick.store import Database

_FLAT_OUT_CONNECTIONS = 16
_ROUNDS = 5
_SOAK_LIMIT_SECONDS = 3600
_SOAK_LEAVING = 0.3  # abandoned sessions are the ones that could pile up in memory
Row = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    seconds: float = 10
    visitors: int = 100
    workers: int = 2
    stored_answers: int = 1_000_000
    parts: tuple[str, ...] = ("cpu", "paced", "flat_out", "stored")


def run_load(catalogue: Catalogue, plan: Plan, report: Report, progress: Progress) -> None:
    parts = {
        "cpu": (_Parts.cpu, "The server's CPU time for one pick, or for one request of a visit from words"),
        "paced": (_Parts.paced, f"{plan.visitors} simulated visitors, a request a second each"),
        "flat_out": (_Parts.flat_out, f"Flat out, {_FLAT_OUT_CONNECTIONS} connections"),
        "stored": (_Parts.stored, "One visitor, on an empty and on a full database in turns"),
    }
    results: dict[str, list[Row]] = {part: [] for part in parts}
    postgres = find_binaries()
    for part in plan.parts:
        measure, _ = parts[part]
        for binaries in (None, postgres) if postgres else (None,):
            on = _Parts(catalogue, binaries, plan, progress)
            on.stage("Starting", 0)
            results[part] += [{"database": on.database, **row} for row in measure(on)]
    for part in plan.parts:
        report.table_of_rows(parts[part][1], results[part])
    if not postgres:
        report.console.print("PostgreSQL was not measured: its server programs (initdb) are not installed.")
    report.save({"plan": plan, **results})
    if rows := results["flat_out"][::-1]:
        with report.figure("rates") as figure:
            axes = figure.subplots()
            axes.barh([f"{r['database']}, {r['route']}" for r in rows], [r["requests/s"] for r in rows])
            axes.set_xlabel("requests a second, flat out")


@dataclass(frozen=True)
class _Parts:
    """The parts of the benchmark on one kind of database. Each starts its own servers and yields rows."""

    catalogue: Catalogue
    postgres: Path | None
    plan: Plan
    progress: Progress
    chance: random.Random = field(default_factory=lambda: random.Random(0))

    @property
    def database(self) -> str:
        return "PostgreSQL" if self.postgres else "SQLite"

    def stage(self, text: str, done: float) -> None:
        self.progress(f"{self.database}: {text}", done)

    def cpu(self) -> Iterator[Row]:
        seconds = self.plan.seconds
        with running_target(self.catalogue, 1, self.postgres) as target:
            measure = partial(cpu_costs, Client(target.port, self.chance))
            measure(plain_visits, seconds, partial(self.stage, "Warming up"))
            plain = measure(plain_visits, seconds * 2, partial(self.stage, "CPU time of a pick"))
            # Wishes come last, so that they push nothing out of the caches that plain visits use.
            # Their ratio is to the bare requests of their own turns.
            measure(visits_from_words, seconds / 4, partial(self.stage, "Warming up, from words"))
            worded = measure(visits_from_words, seconds / 2, partial(self.stage, "CPU time from words"))
        for route in plain:
            yield _cpu_row(plain, route, "request" if route == BARE else "pick")
        yield _cpu_row(worded, FROM_WORDS, "request, over the start and the picks")

    def paced(self) -> Iterator[Row]:
        with running_target(self.catalogue, self.plan.workers, self.postgres) as target:
            for mode in MODES:
                self.stage(f"Warming up, {mode}", 0)
                Crowd(target.port, mode, _FLAT_OUT_CONNECTIONS, self.chance).run(self.plan.seconds / 2)
            for mode in MODES:
                self.stage(f"{self.plan.visitors} visitors, {mode}", 0)
                crowd = Crowd(target.port, mode, self.plan.visitors, self.chance, pause=1)
                crowd.run(self.plan.seconds * 2)
                yield {"mode": mode, **_latency(crowd), **_faults(crowd)}

    def flat_out(self) -> Iterator[Row]:
        with running_target(self.catalogue, self.plan.workers, self.postgres) as target:
            crowds = [Crowd(target.port, each, _FLAT_OUT_CONNECTIONS, self.chance) for each in (BARE, *MODES)]
            self._in_turns(crowds, self.plan.seconds, "Flat out")
        for crowd in crowds:
            share = round(100 * crowd.rate / crowds[0].rate)
            yield {
                "route": crowd.route,
                "requests/s": round(crowd.rate),
                "% of bare": share,
                **_faults(crowd),
            }

    def stored(self) -> Iterator[Row]:
        with (
            running_target(self.catalogue, 1, self.postgres) as empty,
            running_target(self.catalogue, 1, self.postgres) as full,
        ):
            for target in (empty, full):
                Crowd(target.port, "exact", 1, self.chance).run(1)
            with closing(Database(full.database_url)) as database:
                answers = fill_with_copies(database, self.plan.stored_answers, self.stage)
            crowds = [Crowd(target.port, "exact", 1, self.chance) for target in (empty, full)]
            self._in_turns(crowds, self.plan.seconds / 2, "Empty against full")
        for label, crowd in zip(("empty", f"{answers:,} answers"), crowds, strict=True):
            yield {"holds": label, **_latency(crowd), **_faults(crowd)}

    def _in_turns(self, crowds: Sequence[Crowd], seconds: float, stage: str) -> None:
        """Short alternating runs, so that a drift in the machine's speed falls on all alike."""
        for turn in range(_ROUNDS):
            self.stage(stage, turn / _ROUNDS)
            for crowd in crowds:
                crowd.run(seconds / _ROUNDS)


def _cpu_row(costs: Costs, route: str, per: str) -> Row:
    cost = costs[route]
    return {
        "route": route,
        "picks": cost.picks,
        "CPU ms": round(cost.milliseconds, 2),
        "per": per,
        "times bare": round(cost.milliseconds / costs[BARE].milliseconds, 2),
    }


def _latency(crowd: Crowd) -> Row:
    median, p99 = 1000 * np.percentile(crowd.latencies or np.nan, [50, 99])
    return {"requests": len(crowd.latencies), "median ms": round(median, 1), "p99 ms": round(p99, 1)}


def _faults(crowd: Crowd) -> Row:
    return {"errors": crowd.errors, "% CPU stolen": round(100 * crowd.stolen_seconds / crowd.seconds)}


def run_soak(catalogue: Catalogue, sessions: int, report: Report, progress: Progress) -> None:
    """Memory of one worker on SQLite while it plays that many sessions, one in ten of them forgiving."""
    rows: list[Row] = []
    chance, deadline = random.Random(0), time.monotonic() + _SOAK_LIMIT_SECONDS
    with running_target(catalogue, workers=1) as target:
        exact, forgiving = (Crowd(target.port, mode, 4, chance, leaving=_SOAK_LEAVING) for mode in MODES)
        played = 0
        for tenth in range(11):
            while played < sessions * tenth / 10 and time.monotonic() < deadline:
                crowd = forgiving if forgiving.ended_sessions < played / 10 else exact
                crowd.run(min(5, sessions / 1000 + 0.2))
                played = exact.ended_sessions + forgiving.ended_sessions
                progress(f"Playing {sessions:,} sessions", min(1, played / sessions))
            megabytes = round(target.resident_megabytes(), 1)
            rows.append(
                {"sessions": played, "resident MB": megabytes, "errors": exact.errors + forgiving.errors}
            )
    report.table_of_rows("Memory of the server", rows)
    report.save({"memory": rows})
    with report.figure("memory") as figure:
        axes = figure.subplots()
        axes.plot([row["sessions"] for row in rows], [row["resident MB"] for row in rows], marker="o")
        axes.set(xlabel="sessions played", ylabel="resident MB", ylim=0)
