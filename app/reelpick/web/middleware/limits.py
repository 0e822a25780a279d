"""Decides whether a request may reach the routes: by its origin, its rate and its size. Uploads queue."""

import asyncio
import ipaddress
import math
import re
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from enum import StrEnum
from urllib.parse import urlsplit

from fastapi import HTTPException, Request
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.settings import Settings
from reelpick.web import MAX_UPLOAD_BYTES
from reelpick.web.problems import failure, local_path

MAX_QUERY_BYTES = 2_048
MAX_BODY_BYTES = 32_768  # a wish of 2,000 characters can take 12 bytes for each
MOST_QUEUED = 8  # each waiting upload holds its body in memory
_SWITCH_SECONDS = 0.0001
# deploy/nginx.conf names these paths too.
_UPLOADS = ("/api/v1/histories", "/history")
_STARTS = re.compile(r"/api/v1/(sessions|parties|parties/[^/]+/members)|/s|/p|/p/[^/]+/join")


class Kind(StrEnum):
    """The kinds of request that have limits of their own. A refusal names its kind by the value."""

    READ = "reads"
    UPLOAD = "uploads"
    START = "new sessions"
    CHANGE = "answers"


def kind_of(scope: Scope) -> Kind:
    if scope["method"] in ("GET", "HEAD", "OPTIONS"):
        return Kind.READ
    if scope["method"] == "POST":
        path = local_path(scope)
        if path in _UPLOADS:
            return Kind.UPLOAD
        if _STARTS.fullmatch(path):
            return Kind.START
    return Kind.CHANGE


class Admission:
    """Refuses a change that another site sends, a client that changes too much, and a request too large."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._limiter = FixedWindowRateLimiter(MemoryStorage())
        self._rates = {
            Kind.UPLOAD: RateLimitItemPerMinute(settings.uploads_per_minute),
            Kind.START: RateLimitItemPerMinute(settings.sessions_per_minute),
            Kind.CHANGE: RateLimitItemPerMinute(settings.answers_per_minute),
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, kind = Request(scope, receive), kind_of(scope)
        try:
            # In this order, another site cannot use up a visitor's rate, and a refused body is never read.
            if kind is not Kind.READ and _is_cross_site(request, self._settings.cors_origins):
                raise HTTPException(403, "This request came from another site, so it was refused.")
            if kind is not Kind.READ and self._settings.rate_limit:
                self._check_rate(kind, _client_key(request))
            if len(scope["query_string"]) > MAX_QUERY_BYTES:
                raise HTTPException(422, f"The query is over the limit of {MAX_QUERY_BYTES} bytes.")
            body = await _read_body(request, MAX_UPLOAD_BYTES if kind is Kind.UPLOAD else MAX_BODY_BYTES)
        except ClientDisconnect:
            return None
        except HTTPException as refusal:
            response = failure(request, refusal.status_code, refusal.detail, refusal.headers)
            return await response(scope, receive, send)
        return await self._app(scope, _replay({"type": "http.request", "body": body}, receive), send)

    def _check_rate(self, kind: Kind, client: str) -> None:
        rate = self._rates[kind]
        if self._limiter.hit(rate, kind, client):
            return
        wait = max(1, math.ceil(self._limiter.get_window_stats(rate, kind, client).reset_time - time.time()))
        detail = f"Your address is over the limit of {rate.amount} {kind} a minute. Try again in {wait} s."
        raise HTTPException(429, detail, {"Retry-After": str(wait)})


def _is_cross_site(request: Request, api_origins: Collection[str]) -> bool:
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    allowed = api_origins if local_path(request.scope).startswith("/api/") else ()
    if origin and (origin in allowed or "*" in allowed):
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


def _client_key(request: Request) -> str:
    """The client's address. One IPv6 customer holds a whole /64, so that counts as one address."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or address.packed[:8].hex())


async def _read_body(request: Request, limit: int) -> bytes:
    """Refuses a body over the limit, without reading any of it if its stated length is over the limit.

    Starlette's own limit answers in plain text without naming the limit. It also leaves the reading to the
    route, where a slow upload would count against the request's timeout.
    """
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and float(stated) > limit:
        raise _too_large(limit)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise _too_large(limit)
    return bytes(body)


def _too_large(limit: int) -> HTTPException:
    size = f"{limit / 2**20:g} MB" if limit >= 2**20 else f"{limit} bytes"
    return HTTPException(413, f"The body is over the limit of {size}.")


def _replay(message: Message, receive: Receive) -> Receive:
    """Gives the app a message that was already received, and after it whatever comes next."""
    unread = [message]

    async def receive_again() -> Message:
        return unread.pop() if unread else await receive()

    return receive_again


class UploadQueue:
    """Lets one upload through at a time, because a long list takes a second of CPU from all visitors.

    It stands between `Admission`, which has read the body, and `Rescue`, whose clock has not started.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._turn = asyncio.Lock()
        self._queued = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if kind_of(scope) is not Kind.UPLOAD:
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        if self._queued >= MOST_QUEUED:
            detail = "Too many other uploads are waiting. Yours was not stored: send it again in a moment."
            return await failure(request, 503, detail, {"Retry-After": "5"})(scope, receive, send)
        receive_again, answer = _replay(await receive(), receive), list[Message]()

        async def hold(message: Message) -> None:
            answer.append(message)

        self._queued += 1
        try:
            async with self._turn:
                if not await request.is_disconnected():
                    with _quick_thread_switches():
                        await self._app(scope, receive_again, hold)
        finally:
            self._queued -= 1
        for message in answer:  # sent after the turn has ended, so that a slow download keeps nobody waiting
            await send(message)
        return None


@contextmanager
def _quick_thread_switches() -> Iterator[None]:
    """A pick gives up the interpreter lock hundreds of times, and by default waits 5 ms to get it back."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
