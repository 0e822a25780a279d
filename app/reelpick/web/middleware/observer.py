"""Watches each request: logs and counts it, and answers for it if it crashes or hangs."""

import asyncio
import logging
import re
import secrets
import time
import traceback
from dataclasses import dataclass

from fastapi import Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.logs import request_id
from reelpick.metrics import Metrics
from reelpick.web.middleware.limits import Kind, kind_of
from reelpick.web.problems import failure, local_path, unavailable

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_PROBES = ("/healthz", "/readyz", "/metrics", "/static")
_REQUEST_ID = re.compile(r"[0-9a-fA-F-]{16,64}")
_UPLOAD_PATIENCE = 5  # an upload may take this many times the timeout
_log = logging.getLogger("reelpick")
_request_log = logging.getLogger("reelpick.request")


@dataclass
class Observer:
    """Gives each request an id, a log line and a place in the metrics."""

    app: ASGIApp
    metrics: Metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        given = Headers(scope=scope).get("x-request-id", "")
        identifier = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)
        is_static = local_path(scope).startswith("/static/")
        status = 499  # what nginx logs for a client that left

        async def send_observed(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", identifier.encode())]
            await send(message)

        began = time.perf_counter()
        token = request_id.set(identifier)
        try:
            return await self.app(scope, receive, send_observed)
        finally:
            # The route's pattern is recorded, because the path itself holds the session id.
            route = "/static" if is_static else getattr(scope.get("route"), "path", "other")
            self._record(scope["method"], route, status, time.perf_counter() - began)
            request_id.reset(token)

    def _record(self, method: str, route: str, status: int, seconds: float) -> None:
        method = method if method in _METHODS else "other"
        self.metrics.request_seconds.labels(method, route, status).observe(seconds)
        fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
        level = logging.DEBUG if route in _PROBES and status < 400 else logging.INFO
        _request_log.log(level, "request", extra={"fields": fields})


@dataclass
class Rescue:
    """Answers for a request that crashed, or that waits too long on a database that hangs."""

    app: ASGIApp
    timeout: float

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_upload = kind_of(scope) is Kind.UPLOAD
        deadline = asyncio.timeout(self.timeout * (_UPLOAD_PATIENCE if is_upload else 1))
        responding = False

        async def send_in_time(message: Message) -> None:
            nonlocal responding
            if not responding and not deadline.expired():
                responding = True
                deadline.reschedule(None)  # the timeout does not cover a slow download
            await send(message)

        try:
            async with deadline:
                return await self.app(scope, receive, send_in_time)
        except Exception:
            if responding:
                raise
            if deadline.expired() and is_upload:
                _log.warning("an upload ran out of time")
                detail = "The upload took too long. Send it again in a moment, or in smaller parts."
                response = failure(Request(scope), 503, detail, {"Retry-After": "5"})
            elif deadline.expired():
                response = unavailable(Request(scope), f"a request took over {self.timeout:g} s")
            else:
                _log.error("a request failed", extra={"fields": {"traceback": _traceback_without_ids(scope)}})
                response = failure(Request(scope), 500, "Something went wrong on our side.")
        return await response(scope, receive, send)


def _traceback_without_ids(scope: Scope) -> str:
    """Hides the ids of the request's path, which are secret and which a database's message may quote."""
    text = traceback.format_exc()
    for name in ("session", "party", "history"):
        if secret := scope.get("path_params", {}).get(f"{name}_id"):
            text = text.replace(secret, f"[{name}]")
    return text
