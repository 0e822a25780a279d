"""The cookies. One names the browser's visitor, and one holds the filters of the start page.

Neither is set until a form is sent: looking at a page leaves nothing behind.
"""

from typing import Annotated

from fastapi import Depends, Request, Response

from reelpick.sessions.tokens import digest, is_token, new_token
from reelpick.web.pages.rendering import prefix

VISITOR = "reelpick_history"  # named as in earlier releases, where the id was only that of a history
FILTERS = "reelpick_filters"
_SECONDS = 400 * 86400  # the most that browsers allow
_ID_LENGTH = len(new_token())


async def _known_visitor(request: Request) -> str | None:
    value = request.cookies.get(VISITOR, "")
    return value if is_token(value) and len(value) == _ID_LENGTH else None


async def _form_key(request: Request) -> str | None:
    """A form gets a random key each time that it is rendered, which tells a repeat from a new request."""
    key = (await request.form()).get("key")
    return key if isinstance(key, str) and len(key) == _ID_LENGTH else None


KnownVisitor = Annotated[str | None, Depends(_known_visitor)]
FormKey = Annotated[str | None, Depends(_form_key)]


async def _visitor(known: KnownVisitor, key: FormKey) -> str:
    """A new visitor's id derives from the form's key, so a retry after a lost response gets the same id."""
    return known or (digest("visitor", key) if key else new_token())


Visitor = Annotated[str, Depends(_visitor)]


def with_cookie(request: Request, response: Response, value: str, name: str = VISITOR) -> Response:
    secure = request.url.scheme == "https"
    response.set_cookie(name, value, _SECONDS, path=prefix(request) or "/", secure=secure, httponly=True)
    return response


def without_cookies(request: Request, response: Response, *names: str) -> Response:
    for name in names:
        response.delete_cookie(name, path=prefix(request) or "/")
    return response
