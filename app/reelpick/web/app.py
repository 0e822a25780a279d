"""The app factory."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from importlib.metadata import version

from anyio import to_thread
from fastapi import FastAPI
from fastapi.middleware import Middleware
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from reelpick.assets import STATIC
from reelpick.metrics import Metrics
from reelpick.sessions import Parties, Sessions, Visitors
from reelpick.settings import Settings
from reelpick.store import Database
from reelpick.store.database import POOL_SIZE
from reelpick.store.pruning import prune
from reelpick.web import operations, pages
from reelpick.web.api import catalogue, histories, parties, results, sessions
from reelpick.web.api_docs import DESCRIPTION, add_api_docs
from reelpick.web.middleware.head import HeadAsGet
from reelpick.web.middleware.headers import SecurityHeaders
from reelpick.web.middleware.observer import Observer
from reelpick.web.middleware.origin import OriginCheck
from reelpick.web.middleware.prefix import PathPrefix
from reelpick.web.middleware.rates import RateLimits
from reelpick.web.middleware.rescue import Rescue
from reelpick.web.middleware.sizes import SizeLimits
from reelpick.web.middleware.upload_queue import UploadQueue
from reelpick.web.problems import handle_failures
from reelpick.web.static_files import VersionedFiles

_PRUNE_EVERY_SECONDS = 3600
_log = logging.getLogger("reelpick")


def create_app(settings: Settings, listening_on: str = "127.0.0.1") -> FastAPI:
    """The service, on a database that is migrated and has a catalogue. `reelpick serve` sees to both."""
    app = FastAPI(
        title="Reelpick",
        version=version("reelpick"),
        description=DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        lifespan=_lifespan,
        middleware=_middleware(settings, metrics := Metrics()),
        # OpenTelemetry's spans would carry the path, and the session id in it.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.settings = settings
    app.state.metrics = metrics
    app.state.database = Database(settings.database_url)
    app.state.sessions = Sessions(app.state.database, metrics)
    app.state.listening_on = listening_on
    app.state.parties = Parties(app.state.database, app.state.sessions)
    app.state.visitors = Visitors(app.state.database, app.state.sessions)
    app.state.library = app.state.sessions.library
    handle_failures(app)
    # The busiest first and none nested: a request is tried against each route in turn, once for each level.
    app.include_router(sessions.router)
    for router in pages.ROUTERS:
        app.include_router(router, include_in_schema=False)
    for module in (results, parties, histories, catalogue, operations):
        app.include_router(module.router)
    add_api_docs(app)
    app.mount("/static", VersionedFiles(directory=STATIC))
    return app


def _middleware(settings: Settings, metrics: Metrics) -> list[Middleware]:
    """Outermost first."""
    stack = []
    if settings.trusted_proxies:
        stack.append(Middleware(ProxyHeadersMiddleware, list(settings.trusted_proxies)))
    if settings.root_path:
        stack.append(Middleware(PathPrefix, settings.root_path))
    stack += [Middleware(Observer, metrics), Middleware(SecurityHeaders, settings.tmdb_image_url)]
    if settings.cors_origins:
        cors = Middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"),
            allow_headers=("Idempotency-Key",),
            expose_headers=("Location", "Retry-After", "X-Request-ID"),
        )
        stack.append(cors)
    stack.append(Middleware(GZipMiddleware, minimum_size=4096, compresslevel=3))
    # In this order, another site cannot use up a visitor's rate, and a refused body is never read.
    stack.append(Middleware(OriginCheck, settings.cors_origins))
    if settings.rate_limit:
        stack.append(Middleware(RateLimits, settings))
    stack += [Middleware(SizeLimits), Middleware(UploadQueue)]
    stack += [Middleware(Rescue, settings.request_timeout), Middleware(HeadAsGet)]
    return stack


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    # More threads than connections would only queue for the pool and fight over the interpreter lock.
    to_thread.current_default_thread_limiter().total_tokens = POOL_SIZE
    age = app.state.settings.retention
    pruning = None if age is None else asyncio.create_task(_prune_hourly(app.state.database, age))
    yield
    if pruning:
        pruning.cancel()
    app.state.database.close()


async def _prune_hourly(database: Database, age: timedelta) -> None:
    while True:
        try:
            _log.info("pruned", extra={"fields": vars(await to_thread.run_sync(prune, database, age))})
        except Exception:
            _log.exception("pruning failed; the next try is in an hour")
        await asyncio.sleep(_PRUNE_EVERY_SECONDS)
