"""What the API's routes share: how their failures are documented, and how they send JSON."""

from collections.abc import Callable
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic_core import to_json

from reelpick.web.problems import MEDIA_TYPE

_MEANING = {
    403: "A browser sent the request from another site.",
    404: "There is no such thing.",
    409: "The session or party is not in the state that the request assumes.",
    413: "The body is too large.",
    422: "The request is malformed, or names something that is not on offer.",
    429: "Too many requests. See Retry-After.",
    503: "The database is away, or too many uploads are waiting. See Retry-After.",
}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """OpenAPI's description of those failures."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANING[status], "content": content} for status in statuses}


class ApiRoute(APIRoute):
    """Documents the failures that any route can give, and takes its function's name as its `operationId`."""

    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        common = problems(413, 422, 503) if "GET" in options["methods"] else problems(403, 413, 422, 429, 503)
        options["responses"] = dict(sorted({**common, **options["responses"]}.items()))
        options["generate_unique_id_function"] = lambda route: route.name
        super().__init__(path, endpoint, **options)


def as_json(model: object) -> Response:
    """Serialises in the route's thread. Given the model, FastAPI would validate it again in another."""
    return Response(to_json(model), media_type="application/json")


def created(request: Request, response: Response, path: str) -> Response:
    """Makes it a 201, whose Location is `path` under /api/v1."""
    response.status_code = 201
    response.headers["Location"] = f"{request.scope.get('root_path', '')}/api/v1{path}"
    return response
