"""Gives each request an id, a log line and a place in the metrics."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.logs import request_id
from reelpick.metrics import Metrics
from reelpick.web.problems import local_path

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_PROBES = ("/healthz", "/readyz", "/metrics", "/static")
_REQUEST_ID = re.compile(r"[0-9a-fA-F-]{16,64}")
_log = logging.getLogger("reelpick.request")


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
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
            return await self._app(scope, receive, send_observed)
        finally:
            # The route's pattern and never the path, which holds the session id.
            route = "/static" if is_static else getattr(scope.get("route"), "path", "other")
            self._record(scope["method"], route, status, time.perf_counter() - began)
            request_id.reset(token)

    def _record(self, method: str, route: str, status: int, seconds: float) -> None:
        method = method if method in _METHODS else "other"
        self._metrics.request_seconds.labels(method, route, status).observe(seconds)
        fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
        level = logging.DEBUG if route in _PROBES and status < 400 else logging.INFO
        _log.log(level, "request", extra={"fields": fields})
