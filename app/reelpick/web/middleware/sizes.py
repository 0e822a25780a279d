"""Refuses a query or a body that is too large.

Starlette's own body limit answers in plain text without naming the limit. It also leaves the reading to the
route, where a slow upload would count against the request's timeout.
"""

from fastapi import Request
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reelpick.web.middleware.request_kinds import Kind, kind_of
from reelpick.web.problems import failure
from reelpick.web.uploads import MAX_UPLOAD_BYTES

MAX_QUERY_BYTES = 2_048
MAX_BODY_BYTES = 32_768  # a wish of 2,000 characters can take 12 bytes for each


class SizeLimits:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        if len(scope["query_string"]) > MAX_QUERY_BYTES:
            refusal = failure(request, 422, f"The query is over the limit of {MAX_QUERY_BYTES} bytes.")
            return await refusal(scope, receive, send)
        limit = MAX_UPLOAD_BYTES if kind_of(scope) is Kind.UPLOAD else MAX_BODY_BYTES
        try:
            body = await _body_within(limit, request)
        except ClientDisconnect:
            return None
        if body is None:
            refusal = failure(request, 413, f"The body is over the limit of {_in_words(limit)}.")
            return await refusal(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send)


async def _body_within(limit: int, request: Request) -> bytes | None:
    """None for a larger body. If its stated length says so, none of it is read."""
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and float(stated) > limit:
        return None
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            return None
    return bytes(body)


def _in_words(size: int) -> str:
    return f"{size / 2**20:g} MB" if size >= 2**20 else f"{size} bytes"
