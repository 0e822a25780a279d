"""What routes ask for. The functions are async only to spare each a trip to the thread pool."""

from typing import Annotated, cast

from fastapi import Depends, Header, Request

from reelpick.library import Library
from reelpick.sessions import Histories, Parties, Sessions, Visitors
from reelpick.settings import Settings


async def _sessions(request: Request) -> Sessions:
    return cast(Sessions, request.app.state.sessions)


async def _parties(request: Request) -> Parties:
    return cast(Parties, request.app.state.parties)


async def _histories(request: Request) -> Histories:
    return cast(Histories, request.app.state.sessions.histories)


async def _visitors(request: Request) -> Visitors:
    return cast(Visitors, request.app.state.visitors)


async def _library(request: Request) -> Library:
    return cast(Library, request.app.state.library)


async def _settings(request: Request) -> Settings:
    return cast(Settings, request.app.state.settings)


SessionsDep = Annotated[Sessions, Depends(_sessions)]
PartiesDep = Annotated[Parties, Depends(_parties)]
HistoriesDep = Annotated[Histories, Depends(_histories)]
VisitorsDep = Annotated[Visitors, Depends(_visitors)]
LibraryDep = Annotated[Library, Depends(_library)]
SettingsDep = Annotated[Settings, Depends(_settings)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key", description="Random and secret. With it, a repeat gives the same member."
    ),
]
