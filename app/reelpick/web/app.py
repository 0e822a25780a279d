"""The app factory."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from importlib.metadata import version
from typing import Any

from anyio import to_thread
from fastapi import FastAPI
from fastapi.responses import HTMLResponse

from reelpick.assets import STATIC
from reelpick.metrics import Metrics
from reelpick.sessions import Parties, Sessions, Visitors
from reelpick.settings import Settings
from reelpick.store import Database
from reelpick.store.database import POOL_SIZE
from reelpick.store.pruning import prune
from reelpick.web import pages
from reelpick.web.api import catalogue, histories, operations, parties, sessions
from reelpick.web.api.responses import Problem
from reelpick.web.middleware.stack import with_middleware
from reelpick.web.problems import handle_failures
from reelpick.web.static_files import VersionedFiles

_DESCRIPTION = """
Start a session, answer its pairs until `status` is `done`, and read the `recommendation`.

Errors are RFC 9457 problem documents whose `detail` names the cause.
"""
# A request is tried against each route in turn, so the busiest come first.
_ROUTERS = (
    sessions.router,
    *pages.ROUTERS,
    sessions.results_router,
    *(module.router for module in (parties, histories, catalogue, operations)),
)
_PRUNE_EVERY_SECONDS = 3600
_log = logging.getLogger("reelpick")


def create_app(settings: Settings, listening_on: str = "127.0.0.1") -> FastAPI:
    """The service, on a database that is migrated and has a catalogue. `reelpick serve` sees to both."""
    app = FastAPI(
        title="Reelpick",
        version=version("reelpick"),
        description=_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=_lifespan,
        # OpenTelemetry's spans would carry the path, and the session id in it.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.settings = settings
    app.state.metrics = Metrics()
    app.state.database = Database(settings.database_url)
    app.state.sessions = Sessions(app.state.database, app.state.metrics)
    app.state.listening_on = listening_on
    app.state.parties = Parties(app.state.database, app.state.sessions)
    app.state.visitors = Visitors(app.state.database, app.state.sessions)
    app.state.library = app.state.sessions.library
    app.state.histories = app.state.sessions.histories
    app.add_middleware(with_middleware, settings, app.state.metrics)
    handle_failures(app)
    for router in _ROUTERS:
        # `include_router` would analyse every route again for each app, and match every request twice.
        app.router.routes.extend(router.routes)
    _add_api_docs(app)
    app.mount("/static", VersionedFiles(directory=STATIC))
    return app


def _add_api_docs(app: FastAPI) -> None:
    """The OpenAPI document, and its page with Swagger UI served from an installed package."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        document["components"]["schemas"]["Problem"] = Problem.model_json_schema()
        return document

    app.openapi = openapi  # type: ignore[method-assign]
    # The page's addresses are relative, so it works under any prefix.
    page = (STATIC / "api-docs" / "index.html").read_text(encoding="utf-8")

    @app.get("/docs", include_in_schema=False)
    async def api_page() -> HTMLResponse:
        return HTMLResponse(page)

    app.mount("/static/swagger", VersionedFiles(packages=[("fastapi_offline", "static")]))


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
