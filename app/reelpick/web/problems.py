"""Every failure becomes an RFC 9457 problem document for programs, or a page for people."""

import json
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.routing import Match
from starlette.types import Scope

from reelpick.catalogue.exports import ExportError, ExportTooLargeError
from reelpick.interview import FilterError
from reelpick.sessions import ConflictError, ForbiddenError, InvalidRequestError, NotFoundError, WishError
from reelpick.store import DatabaseUnavailableError
from reelpick.store.catalogues import UnknownCatalogueError
from reelpick.web.pages import error_page

MEDIA_TYPE = "application/problem+json"
_FOR_PROGRAMS = ("/api/", "/healthz", "/readyz", "/metrics", "/openapi.json")
_STATUS_OF = {
    ForbiddenError: 403,
    NotFoundError: 404,
    UnknownCatalogueError: 404,
    ConflictError: 409,
    InvalidRequestError: 422,
    FilterError: 422,
    WishError: 422,
    ExportTooLargeError: 413,
    ExportError: 422,
}
_log = logging.getLogger("reelpick")


def local_path(scope: Scope) -> str:
    """The request's path without the proxy's prefix."""
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))


def failure(request: Request, status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    if local_path(request.scope).startswith(_FOR_PROGRAMS):
        problem = {
            "type": "about:blank",
            "title": HTTPStatus(status).phrase,
            "status": status,
            "detail": detail,
        }
        response = Response(json.dumps(problem), status, media_type=MEDIA_TYPE)
    else:
        response = error_page(request, status, detail)
    response.headers.update(headers or {})
    return response


def unavailable(request: Request, cause: str) -> Response:
    """A 503. Its cause names hosts and files, so that goes to the log and not to the visitor."""
    _log.warning(cause)
    detail = "The database is not answering in time. Nothing is lost: try again in a moment."
    return failure(request, 503, detail, {"Retry-After": "2"})


def handle_failures(app: FastAPI) -> None:
    async def refused(request: Request, error: Exception) -> Response:
        status = next(status for kind, status in _STATUS_OF.items() if isinstance(error, kind))
        return failure(request, status, str(error))

    for kind in _STATUS_OF:
        app.add_exception_handler(kind, refused)

    @app.exception_handler(DatabaseUnavailableError)
    async def database_away(request: Request, error: DatabaseUnavailableError) -> Response:
        return unavailable(request, str(error))

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        return failure(request, 422, " ".join(_describe(fault) for fault in error.errors()[:5]))

    @app.exception_handler(HTTPException)
    async def not_routed(request: Request, error: HTTPException) -> Response:
        if error.status_code == 400:  # FastAPI's answer to a body that it cannot decode
            return failure(request, 422, "body: It cannot be decoded. Send JSON or a form, in UTF-8.")
        if error.status_code == 405:
            allowed = ", ".join(_allowed_methods(app, request.scope))
            return failure(request, 405, f"This address takes only {allowed}.", {"Allow": allowed})
        unknown = error.status_code == 404 and error.detail == "Not Found"
        detail = "There is nothing at this address." if unknown else error.detail
        return failure(request, error.status_code, detail, error.headers)


def _allowed_methods(app: FastAPI, scope: Scope) -> list[str]:
    """Starlette's own Allow header names only the methods of the first route that has this path."""
    fresh = {"type": "http", "path": scope["path"], "root_path": scope.get("root_path", ""), "headers": []}
    return [
        method
        for method in ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")
        if any(
            route.matches({**fresh, "method": method.replace("HEAD", "GET")})[0] == Match.FULL
            for route in app.routes
        )
    ] or ["GET", "HEAD"]  # no route has the path, so it is that of a static file


def _describe(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "json_invalid":
        return f"body: It is not valid JSON ({fault['ctx']['error']})."
    if isinstance(fault.get("input"), bytes):
        return "body: Send JSON, with the header Content-Type: application/json."
    place = ".".join(str(part)[:40] for part in fault["loc"][1:]) or fault["loc"][0]
    return f"{place}: {fault['msg']}."
