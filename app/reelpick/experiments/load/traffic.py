"""Two ways to load a server: a crowd that measures latency, and a lone visitor who measures CPU time."""

import asyncio
import os
import random
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from reelpick.experiments.load.client import Client, RequestFailedError
from reelpick.experiments.load.target import BARE_ROUTE, CLOCK_ROUTE

BARE, FROM_WORDS = "bare", "from words"
MODES = ("exact", "forgiving")
_SESSIONS_PER_TURN = 4
_BARE_PER_TURN = 40
_WISHES = (
    "a clever 90s heist, nothing too violent",
    "something funny and light for a tired evening",
    "like Alien but less scary",
    "a space adventure the kids can watch, under two hours",
    "a slow, sad love story, no musicals",
    "a twisty thriller with Denzel Washington",
)


@dataclass
class Crowd:
    """Visitors who play whole sessions through the API. The figures of all its runs add up."""

    port: int
    route: str  # one of MODES, or BARE
    visitors: int
    chance: random.Random
    pause: float = 0  # the seconds between a visitor's requests; 0 is flat out
    leaving: float = 0  # the chance that a visitor abandons a session at each pair

    latencies: list[float] = field(default_factory=list)
    errors: int = 0
    ended_sessions: int = 0
    seconds: float = 0
    stolen_seconds: float = 0
    _open_sessions: dict[int, Any] = field(default_factory=dict)  # by visitor

    @property
    def rate(self) -> float:
        return len(self.latencies) / self.seconds

    def run(self, seconds: float) -> None:
        async def everyone() -> None:
            await asyncio.gather(*(self._visit(visitor, began + seconds) for visitor in range(self.visitors)))

        began, stolen = time.perf_counter(), _stolen_seconds()
        asyncio.run(everyone())
        self.seconds += time.perf_counter() - began
        self.stolen_seconds += _stolen_seconds() - stolen

    async def _visit(self, visitor: int, until: float) -> None:
        # The starts are spread out, because connections that all open in one instant land on one worker.
        due = time.perf_counter() + self.chance.random() * (self.pause or 0.1)
        with closing(Client(self.port, self.chance)) as client:
            while due < until:
                if (wait := due - time.perf_counter()) > 0:
                    await asyncio.sleep(wait)
                try:
                    await self._request(client, visitor)
                    # Timed from when it was due, so that a stall cannot hide the requests that it delayed.
                    self.latencies.append(time.perf_counter() - due)
                except RequestFailedError:
                    self.errors += 1
                due = due + self.pause if self.pause else time.perf_counter()

    async def _request(self, client: Client, visitor: int) -> None:
        """A visitor whose request fails loses their session, and starts another with the next."""
        if self.route == BARE:
            await client.post(BARE_ROUTE)
            return
        session = self._open_sessions.pop(visitor, None)
        session = await (client.pick(session) if session else client.start(mode=self.route))
        if session is None or self.chance.random() < self.leaving:
            self.ended_sessions += 1
        else:
            self._open_sessions[visitor] = session


def _stolen_seconds() -> float:
    """How long, per core, the host has kept this virtual machine waiting. Only Linux tells."""
    try:
        ticks = int(Path("/proc/stat").read_text().split()[8])
    except OSError:
        return 0
    return ticks / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1)


@dataclass
class Cost:
    picks: int = 0
    starts: int = 0
    seconds: float = 0

    @property
    def milliseconds(self) -> float:
        return 1000 * self.seconds / (self.picks + self.starts)


Costs = dict[str, Cost]  # by route
Turn = Callable[[Client, Costs], Awaitable[None]]


def cpu_costs(client: Client, turn: Turn, seconds: float, advance: Callable[[float], None]) -> Costs:
    """Repeats a short turn of the bare route and then `turn`, so that a drift falls on all routes alike.

    The server must have one worker, because each worker has its own clock.
    """

    async def take_turns() -> None:
        with closing(client):
            while (done := (time.monotonic() - began) / seconds) < 1 or not costs:
                advance(done)
                async with _charged_to(costs[BARE], client):
                    for _ in range(_BARE_PER_TURN):
                        await client.post(BARE_ROUTE)
                        costs[BARE].picks += 1
                await turn(client, costs)

    costs: Costs = defaultdict(Cost)
    began = time.monotonic()
    asyncio.run(take_turns())
    return costs


async def plain_visits(client: Client, costs: Costs) -> None:
    """Counts every pick, the one that brings the result too, but not the start of a session."""
    for mode in MODES:
        sessions = [await client.start(mode=mode) for _ in range(_SESSIONS_PER_TURN)]
        async with _charged_to(costs[mode], client):
            costs[mode].picks += await _play_out(sessions, client.pick)
    for route, scripts in (("page", True), ("page, no scripts", False)):
        sessions = [await client.start(mode="exact") for _ in range(_SESSIONS_PER_TURN)]
        pages = [await client.browse("GET", f"/s/{session['id']}") for session in sessions]
        async with _charged_to(costs[route], client):
            costs[route].picks += await _play_out(pages, partial(client.pick_on_page, scripts=scripts))


async def visits_from_words(client: Client, costs: Costs) -> None:
    """One visit for each wish. The starting request counts too, because it reads the words."""
    cost = costs[FROM_WORDS]
    async with _charged_to(cost, client):
        sessions = [await client.start(mode="exact", words=words) for words in _WISHES]
        cost.starts += len(sessions)
        cost.picks += await _play_out([each for each in sessions if each["status"] != "done"], client.pick)


@asynccontextmanager
async def _charged_to(cost: Cost, client: Client) -> AsyncIterator[None]:
    """Adds the CPU time that the server spends during the block to `cost`."""
    before = await client.post(CLOCK_ROUTE)
    yield
    cost.seconds += await client.post(CLOCK_ROUTE) - before


async def _play_out(visits: list[Any], pick: Callable[[Any], Awaitable[Any]]) -> int:
    """The visits pick in turn until all have ended. Returns the number of picks."""
    picks = 0
    while visits:
        picks += len(visits)
        visits = [going_on for visit in visits if (going_on := await pick(visit))]
    return picks
