"""Answers for a request that crashed, or that waits too long on a database that hangs."""

import asyncio
import logging
import traceback

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.web.middleware.request_kinds import Kind, kind_of
from reelpick.web.problems import failure, unavailable

_UPLOAD_PATIENCE = 5  # times the timeout
_log = logging.getLogger("reelpick")


class Rescue:
    def __init__(self, app: ASGIApp, timeout: float) -> None:
        self._app = app
        self._timeout = timeout

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        is_upload = kind_of(scope) is Kind.UPLOAD
        deadline = asyncio.timeout(self._timeout * (_UPLOAD_PATIENCE if is_upload else 1))
        responding = False

        async def send_in_time(message: Message) -> None:
            nonlocal responding
            if not responding and not deadline.expired():
                responding = True
                deadline.reschedule(None)  # a slow download is the client's business
            await send(message)

        try:
            async with deadline:
                return await self._app(scope, receive, send_in_time)
        except Exception:
            if responding:
                raise
            if deadline.expired() and is_upload:
                _log.warning("an upload ran out of time")
                detail = "The upload took too long. Send it again in a moment, or in smaller parts."
                response = failure(Request(scope), 503, detail, {"Retry-After": "5"})
            elif deadline.expired():
                response = unavailable(Request(scope), f"a request took over {self._timeout:g} s")
            else:
                _log.error("a request failed", extra={"fields": {"traceback": _traceback_without_ids(scope)}})
                response = failure(Request(scope), 500, "Something went wrong on our side.")
        return await response(scope, receive, send)


def _traceback_without_ids(scope: Scope) -> str:
    """A database's message may quote a secret id."""
    text = traceback.format_exc()
    for name in ("session", "party", "history"):
        if secret := scope.get("path_params", {}).get(f"{name}_id"):
            text = text.replace(secret, f"[{name}]")
    return text
