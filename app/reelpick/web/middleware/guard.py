"""Refuses cross-site writes and requests that are too large or too frequent, before any work is done."""

import ipaddress
import math
import time
from urllib.parse import urlsplit

from fastapi import Request, Response
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.settings import Settings
from reelpick.web.problems import failure, local_path

MAX_BODY_BYTES = 16_384
MAX_QUERY_BYTES = 2_048
_READS = ("GET", "HEAD", "OPTIONS")
_STARTS_A_SESSION = ("/api/v1/sessions", "/s")


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._limiter = FixedWindowRateLimiter(MemoryStorage())
        self._limits = {
            "new sessions": RateLimitItemPerMinute(settings.sessions_per_minute),
            "answers": RateLimitItemPerMinute(settings.answers_per_minute),
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        if refusal := self._refusal(request):
            return await refusal(scope, receive, send)
        try:
            body = await _limited_body(request)
        except ClientDisconnect:
            return None
        if body is None:
            too_large = failure(request, 413, f"The body is over the limit of {MAX_BODY_BYTES} bytes.")
            return await too_large(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send)

    def _refusal(self, request: Request) -> Response | None:
        if len(request.scope["query_string"]) > MAX_QUERY_BYTES:
            return failure(request, 422, f"The query is over the limit of {MAX_QUERY_BYTES} bytes.")
        if request.method in _READS:
            return None
        if self._is_cross_site(request):
            return failure(request, 403, "This request came from another site, so it was refused.")
        return self._over_rate(request) if self._settings.rate_limit else None

    def _is_cross_site(self, request: Request) -> bool:
        site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
        if origin and local_path(request.scope).startswith("/api/"):
            allowed = self._settings.cors_origins
            if origin in allowed or "*" in allowed:
                return False
        if site:
            return site not in ("same-origin", "none")
        # Browsers leave Sec-Fetch-Site out over plain HTTP. Programs send neither header.
        if origin is None:
            return False
        try:
            return urlsplit(origin).netloc.lower() != request.headers.get("host", "").lower()
        except ValueError:
            return True

    def _over_rate(self, request: Request) -> Response | None:
        kind = "new sessions" if local_path(request.scope) in _STARTS_A_SESSION else "answers"
        limit, client = self._limits[kind], _client_key(request)
        if self._limiter.hit(limit, kind, client):
            return None
        wait = max(1, math.ceil(self._limiter.get_window_stats(limit, kind, client).reset_time - time.time()))
        detail = f"Your address is over the limit of {limit.amount} {kind} a minute. Try again in {wait} s."
        return failure(request, 429, detail, {"Retry-After": str(wait)})


def _client_key(request: Request) -> str:
    """One IPv6 customer holds a whole /64, so that counts as one address."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or address.packed[:8].hex())


async def _limited_body(request: Request) -> bytes | None:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            return None
    return body
