"""A session's page, which shows its pair or its result, and the read-only page of a shared result."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from reelpick.web.context import SessionsDep
from reelpick.web.letterboxd import csv_response
from reelpick.web.pages.chips import Misread
from reelpick.web.pages.rendering import redirect
from reelpick.web.pages.session_presenter import SessionPagesDep

router = APIRouter()


@router.get("/s/{session_id}")
def session_page(
    sessions: SessionsDep,
    pages: SessionPagesDep,
    session_id: str,
    moved: bool = False,
    exhausted: bool = False,
    shared: Annotated[str | None, Query(pattern=r"^[A-Za-z0-9_-]{1,64}$")] = None,
    misread: Misread | None = None,
) -> Response:
    return pages.own(sessions.get(session_id), moved, exhausted, shared, misread)


@router.get("/r/{token}")
def shared_page(sessions: SessionsDep, pages: SessionPagesDep, token: str) -> Response:
    return pages.shared(sessions.shared(token), token)


@router.get("/s/{session_id}/movies.csv")
def session_csv(sessions: SessionsDep, session_id: str) -> Response:
    return csv_response(sessions.get(session_id))


@router.get("/r/{token}/movies.csv")
def shared_csv(sessions: SessionsDep, token: str) -> Response:
    return csv_response(sessions.shared(token))


@router.get("/s/{session_id}/{action}")
def session_page_again(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    """Where the address bar stands after an action failed."""
    return redirect(request, f"/s/{sessions.get(session_id).id}")
