"""Lets one upload through at a time. A long list takes a second of CPU, which visitors must share."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.web.middleware.request_kinds import Kind, kind_of
from reelpick.web.problems import failure

MOST_QUEUED = 8  # each holds its body in memory
_SWITCH_SECONDS = 0.0001


class UploadQueue:
    """It stands between `SizeLimits`, which has read the body, and `Rescue`, whose clock has not started."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._turn = asyncio.Lock()
        self._queued = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or kind_of(scope) is not Kind.UPLOAD:
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        if self._queued >= MOST_QUEUED:
            detail = "Too many other uploads are waiting. Yours was not stored: send it again in a moment."
            return await failure(request, 503, detail, {"Retry-After": "5"})(scope, receive, send)
        unread, answer = [await receive()], list[Message]()

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        async def hold(message: Message) -> None:
            answer.append(message)

        self._queued += 1
        try:
            async with self._turn:
                if not await request.is_disconnected():
                    with _short_turns():
                        await self._app(scope, replay, hold)
        finally:
            self._queued -= 1
        for message in answer:  # only now, so that a slow download keeps nobody waiting
            await send(message)
        return None


@contextmanager
def _short_turns() -> Iterator[None]:
    """A pick gives up the interpreter lock hundreds of times, and by default waits 5 ms to get it back."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
