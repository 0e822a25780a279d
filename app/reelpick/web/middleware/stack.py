"""The order of all middleware, and those that adapt a request's path and method or add headers."""

from dataclasses import dataclass
from functools import partial
from urllib.parse import urlsplit

from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from reelpick.metrics import Metrics
from reelpick.settings import Settings
from reelpick.web.middleware.limits import Admission, UploadQueue
from reelpick.web.middleware.observer import Observer, Rescue


def with_middleware(routes: ASGIApp, settings: Settings, metrics: Metrics) -> ASGIApp:
    """Each line wraps the lines above it, so a request passes through them from the last to the first."""
    app: ASGIApp = partial(_head_as_get, routes)
    app = Rescue(app, settings.request_timeout)
    app = UploadQueue(app)
    app = Admission(app, settings)
    # Level 1 takes a third less time than level 3, for pages that are 4% larger.
    app = GZipMiddleware(app, minimum_size=4096, compresslevel=1)
    if settings.cors_origins:
        app = CORSMiddleware(
            app,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"),
            allow_headers=("Idempotency-Key",),
            expose_headers=("Location", "Retry-After", "X-Request-ID"),
        )
    app = SecurityHeaders(app, settings.tmdb_image_url)
    app = Observer(app, metrics)
    if settings.root_path:
        app = PathPrefix(app, settings.root_path)
    if settings.trusted_proxies:
        app = ProxyHeadersMiddleware(app, list(settings.trusted_proxies))  # type: ignore[arg-type, assignment]

    async def dispatch(scope: Scope, receive: Receive, send: Send) -> None:
        """The events of start-up and shutdown are no requests, and pass the middleware by."""
        await (app if scope["type"] == "http" else routes)(scope, receive, send)

    return dispatch


@dataclass
class PathPrefix:
    """Serves the app under a path prefix, whether or not the proxy strips it.

    A proxy must not strip a prefix that also begins a route, such as /api, because the stripped path would
    look as if it still had the prefix.
    """

    app: ASGIApp
    prefix: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["root_path"] = self.prefix
        if scope["path"] == self.prefix:
            scope["path"] += "/"
        elif not scope["path"].startswith(f"{self.prefix}/"):
            scope["path"] = self.prefix + scope["path"]
        await self.app(scope, receive, send)


class SecurityHeaders:
    def __init__(self, app: ASGIApp, image_url: str) -> None:
        self._app = app
        images = urlsplit(image_url)
        policy = (
            "default-src 'none'; script-src 'self'; style-src 'self'; "
            f"img-src 'self' data: {images.scheme}://{images.netloc}; font-src 'self'; connect-src 'self'; "
            "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
        )
        self._headers = [
            (b"content-security-policy", policy.encode()),
            # A page's path holds the session id. `no-referrer` would also blank the Origin of our own forms.
            (b"referrer-policy", b"strict-origin"),
            (b"x-content-type-options", b"nosniff"),
            (b"x-frame-options", b"DENY"),
            (b"cross-origin-opener-policy", b"same-origin"),
            (b"cross-origin-resource-policy", b"same-origin"),
            (b"permissions-policy", b"camera=(), microphone=(), geolocation=()"),
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_secured(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = [*message.get("headers", ()), *self._headers]
                if all(name != b"cache-control" for name, _ in headers):
                    headers.append((b"cache-control", b"no-store"))
                if scope["scheme"] == "https":
                    headers.append((b"strict-transport-security", b"max-age=31536000"))
                message["headers"] = headers
            await send(message)

        await self._app(scope, receive, send_secured)


async def _head_as_get(app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
    """Answers HEAD wherever a route takes GET, which FastAPI does not do by itself."""
    if scope["method"] != "HEAD":
        return await app(scope, receive, send)
    # The routes get a copy, because the server drops the body only while its own scope says HEAD.
    as_get = {**scope, "method": "GET"}
    try:
        return await app(as_get, receive, send)
    finally:
        scope.update(as_get, method="HEAD")  # the log needs the route that matched
