"""Prometheus metrics. No label comes from a request's text, so no session id can end up in one."""

import os

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        self.request_seconds = Histogram(
            "reelpick_request_seconds",
            "Time to answer a request.",
            ["method", "route", "status"],
            buckets=_SECONDS,
            registry=registry,
        )
        self.selection_seconds = Histogram(
            "reelpick_selection_seconds",
            "Time to select the next pair or the recommendation.",
            ["mode"],
            buckets=_SECONDS,
            registry=registry,
        )
        self.started = Counter("reelpick_sessions_started", "Sessions started.", ["mode"], registry=registry)
        self.finished = Counter(
            "reelpick_sessions_finished",
            "Times that a session reached a recommendation.",
            ["mode", "reason"],
            registry=registry,
        )
        self.picks = Histogram(
            "reelpick_session_picks",
            "Picks made before a recommendation.",
            ["mode"],
            buckets=(*range(1, 13), 15, 20, 25),
            registry=registry,
        )

    def exposition(self) -> bytes:
        """The sum over all workers, when `reelpick serve` has given them a folder to count in."""
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self._registry)
        combined = CollectorRegistry()
        MultiProcessCollector(combined)  # type: ignore[no-untyped-call]
        return generate_latest(combined)
