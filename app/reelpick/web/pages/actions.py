"""What the buttons of a session do. Each says all in its address, is safe to repeat, and leads back."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from reelpick.interview.sentences import Understood, read_words
from reelpick.interview.visit import Filters, Pair
from reelpick.sessions import ConflictError, InvalidRequestError, NotFoundError, NothingToAskError, Session
from reelpick.web.context import SessionsDep
from reelpick.web.pages.chips import misread, wish_of, without
from reelpick.web.pages.cookie import Visitor
from reelpick.web.pages.rendering import prefix, redirect
from reelpick.web.pages.session_presenter import SessionPages, SessionPagesDep

router = APIRouter(prefix="/s/{session_id}")


@router.post("/answer")
def answer(
    pages: SessionPagesDep,
    sessions: SessionsDep,
    session_id: str,
    step: int,
    pick: str | None = None,
    unseen: Annotated[list[str] | None, Query()] = None,
    shown: Annotated[Pair | None, Query()] = None,
    just_right: bool = False,
) -> Response:
    return _attempt(
        pages,
        session_id,
        lambda: sessions.answer(session_id, step, pick, unseen or (), shown, just_right=just_right),
        together=True,
    )


@router.post("/undo")
def undo(pages: SessionPagesDep, sessions: SessionsDep, session_id: str, step: int, at: int) -> Response:
    """`at` is the step that the page showed, so an old page cannot take back answers that it never saw."""
    try:
        return _attempt(pages, session_id, lambda: sessions.undo(session_id, step, at))
    except NotFoundError:
        repeated = sessions.get(session_id).step == step
        return _back(pages.request, session_id) if repeated else _back(pages.request, session_id, moved=1)


@router.post("/finish")
def finish(pages: SessionPagesDep, sessions: SessionsDep, session_id: str, step: int) -> Response:
    return _attempt(pages, session_id, lambda: sessions.finish(session_id, step), together=True)


@router.post("/keep-going")
def keep_going(pages: SessionPagesDep, sessions: SessionsDep, session_id: str, step: int) -> Response:
    return _attempt(pages, session_id, lambda: sessions.keep_going(session_id, step))


@router.post("/wish")
def change_wish(
    pages: SessionPagesDep,
    sessions: SessionsDep,
    session_id: str,
    add: str | None = None,
    drop: str | None = None,
    was: str | None = None,
) -> Response:
    added = Understood(wish_of(add), Filters())
    steer = partial(sessions.steer, session_id, partial(without, drop), added)
    return _attempt(pages, session_id, steer, was=was)


@router.post("/words")
def add_words(
    request: Request, sessions: SessionsDep, session_id: str, words: Annotated[str, Form()] = ""
) -> Response:
    session = sessions.steer(session_id, added=read_words(sessions.get(session_id).catalogue, words))
    return _back(request, session_id, misread=misread(session, words))


@router.post("/seen")
def mark_seen(
    pages: SessionPagesDep,
    sessions: SessionsDep,
    visitor: Visitor,
    session_id: str,
    movie: str,
    together: bool = False,
    was: str | None = None,
) -> Response:
    mark = partial(sessions.mark_seen, session_id, movie, by=visitor)
    return _attempt(pages, session_id, mark, together, was)


@router.post("/unmark")
def unmark_seen(
    pages: SessionPagesDep,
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
        except NotFoundError:  # a repeat, unless the session is what is missing
            return sessions.get(session_id)

    return _attempt(pages, session_id, unmark, together, was)


@router.post("/share")
def share(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    try:
        return _back(request, session_id, shared=sessions.share(session_id))
    except ConflictError:
        return _back(request, session_id, moved=1)


def _attempt(
    pages: SessionPages,
    session_id: str,
    action: Callable[[], Session],
    together: bool = False,
    was: str | None = None,
) -> Response:
    """The button of an old page, or of another tab, changes nothing and brings up the page as it is now.

    With `together`, a party's member who is done goes on to the party. So does any member whose button
    was on the party's page, which `was` then summarises.
    """
    request = pages.request
    try:
        session = action()
    except NothingToAskError:
        return _back(request, session_id, exhausted=1)
    except (ConflictError, InvalidRequestError):
        return _back(request, session_id, moved=1)
    if session.member and (was is not None or (together and session.recommendation)):
        return redirect(request, f"/s/{session_id}/party", was=was or None)
    if request.headers.get("prefer") != "return=representation":
        return _back(request, session_id)
    # forms.js asks for the page at once, which spares the round trip of a redirect.
    page = pages.own(session)
    page.headers["Content-Location"] = f"{prefix(request)}/s/{session_id}"
    return page


def _back(request: Request, session_id: str, **query: object) -> Response:
    return redirect(request, f"/s/{session_id}", **query)
