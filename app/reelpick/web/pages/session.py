"""The routes of a session's page, which shows its pair or its result, and of the buttons on it.

A button puts all its data in the address that it posts to, and pressing it twice does no harm. A pick goes
from templates/pick.html to `answer` below, on to `Sessions.answer`, and back through session_presenter.py.
"""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from reelpick.interview.sentences import Understood, read_words
from reelpick.interview.visit import Filters, Pair
from reelpick.sessions import ConflictError, InvalidRequestError, NotFoundError, NothingToAskError, Session
from reelpick.web.dependencies import SessionsDep
from reelpick.web.other_sites import csv_response
from reelpick.web.pages.chips import Misread, misread, wish_of, without
from reelpick.web.pages.cookies import Visitor
from reelpick.web.pages.rendering import prefix, redirect
from reelpick.web.pages.session_presenter import render_session, render_share

router = APIRouter(include_in_schema=False)


@router.post("/s/{session_id}/answer")
def answer(
    request: Request,
    sessions: SessionsDep,
    session_id: str,
    step: int,
    pick: str | None = None,
    unseen: Annotated[tuple[str, ...], Query()] = (),
    shown: Annotated[Pair | None, Query()] = None,
    just_right: bool = False,
) -> Response:
    """The buttons of templates/pick.html: a pick, "not seen", "more like this" and "neither"."""
    change = partial(sessions.answer, session_id, step, pick, unseen, shown, just_right=just_right)
    return _attempt(request, session_id, change, to_party_when_done=True)


@router.post("/s/{session_id}/undo")
def undo(request: Request, sessions: SessionsDep, session_id: str, step: int, at: int) -> Response:
    """`at` is the step that the page showed, so an old page cannot take back answers that it never saw."""
    try:
        return _attempt(request, session_id, lambda: sessions.undo(session_id, step, at))
    except NotFoundError:
        repeated = sessions.get(session_id).step == step
        return _back(request, session_id) if repeated else _back(request, session_id, moved=1)


@router.post("/s/{session_id}/finish")
def finish(request: Request, sessions: SessionsDep, session_id: str, step: int) -> Response:
    return _attempt(request, session_id, lambda: sessions.finish(session_id, step), to_party_when_done=True)


@router.post("/s/{session_id}/keep-going")
def keep_going(request: Request, sessions: SessionsDep, session_id: str, step: int) -> Response:
    return _attempt(request, session_id, lambda: sessions.keep_going(session_id, step))


@router.post("/s/{session_id}/wish")
def change_wish(
    request: Request,
    sessions: SessionsDep,
    session_id: str,
    add: str | None = None,
    drop: str | None = None,
    was: str | None = None,
) -> Response:
    added = Understood(wish_of(add), Filters())
    steer = partial(sessions.steer, session_id, partial(without, drop), added)
    return _attempt(request, session_id, steer, shelf_shown=was)


@router.post("/s/{session_id}/words")
def add_words(
    request: Request, sessions: SessionsDep, session_id: str, words: Annotated[str, Form()] = ""
) -> Response:
    understood = read_words(sessions.get(session_id).catalogue, words)
    session = sessions.steer(session_id, added=understood)
    return _back(request, session_id, misread=misread(session, words, understood))


@router.post("/s/{session_id}/seen")
def mark_seen(
    request: Request,
    sessions: SessionsDep,
    visitor: Visitor,
    session_id: str,
    movie: str,
    together: bool = False,
    was: str | None = None,
) -> Response:
    mark = partial(sessions.mark_seen, session_id, movie, by=visitor)
    return _attempt(request, session_id, mark, together, was)


@router.post("/s/{session_id}/unmark")
def unmark_seen(
    request: Request,
    sessions: SessionsDep,
    visitor: Visitor,
    session_id: str,
    movie: str,
    together: bool = False,
    was: str | None = None,
) -> Response:
    def unmark() -> Session:
        try:
            return sessions.unmark_seen(session_id, movie, by=visitor)
        except NotFoundError:  # the button was pressed twice; if the session is missing, `get` raises again
            return sessions.get(session_id)

    return _attempt(request, session_id, unmark, together, was)


@router.post("/s/{session_id}/share")
def share(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    try:
        return _back(request, session_id, shared=sessions.share(session_id))
    except ConflictError:
        return _back(request, session_id, moved=1)


@router.get("/s/{session_id}")
def session_page(
    request: Request,
    sessions: SessionsDep,
    session_id: str,
    moved: bool = False,
    exhausted: bool = False,
    shared: Annotated[str | None, Query(pattern=r"^[A-Za-z0-9_-]{1,64}$")] = None,
    misread: Misread | None = None,
) -> Response:
    return render_session(request, sessions.get(session_id), moved, exhausted, shared, misread)


@router.get("/r/{token}")
def shared_page(request: Request, sessions: SessionsDep, token: str) -> Response:
    return render_share(request, sessions.shared(token), token)


@router.get("/s/{session_id}/movies.csv")
def session_csv(sessions: SessionsDep, session_id: str) -> Response:
    return csv_response(sessions.get(session_id))


@router.get("/r/{token}/movies.csv")
def shared_csv(sessions: SessionsDep, token: str) -> Response:
    return csv_response(sessions.shared(token))


@router.get("/s/{session_id}/{action}")
def session_page_again(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    """After a button has failed, the address bar holds its address. Reloading it leads to the session."""
    return redirect(request, f"/s/{sessions.get(session_id).id}")


def _attempt(
    request: Request,
    session_id: str,
    action: Callable[[], Session],
    to_party_when_done: bool = False,
    shelf_shown: str | None = None,
) -> Response:
    """Carries out a button's action, and answers with the page to show next.

    A button on an outdated page changes nothing, and leads to the session as it is now. A party's member
    goes on to the party's page if the button came from there, which `shelf_shown` tells, or if they are
    done and `to_party_when_done` is set.
    """
    try:
        session = action()
    except NothingToAskError:
        return _back(request, session_id, exhausted=1)
    except (ConflictError, InvalidRequestError):
        return _back(request, session_id, moved=1)
    if session.member and (shelf_shown is not None or (to_party_when_done and session.recommendation)):
        return redirect(request, f"/s/{session_id}/party", was=shelf_shown or None)
    if request.headers.get("prefer") != "return=representation":
        return _back(request, session_id)
    # forms.js asks for the page at once, which spares the round trip of a redirect.
    page = render_session(request, session)
    page.headers["Content-Location"] = f"{prefix(request)}/s/{session_id}"
    return page


def _back(request: Request, session_id: str, **query: object) -> Response:
    return redirect(request, f"/s/{session_id}", **query)
