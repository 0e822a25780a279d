"""A party's page, and the forms that join it, leave it and remove someone from it."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from reelpick.sessions import (
    ConflictError,
    FilterError,
    InvalidRequestError,
    NotFoundError,
    Session,
    WishError,
)
from reelpick.web.dependencies import HistoriesDep, IdempotencyKey, PartiesDep, SessionsDep
from reelpick.web.pages.chips import misread
from reelpick.web.pages.cookies import FormKey, KnownVisitor, Visitor, with_cookie
from reelpick.web.pages.party_presenter import render_party
from reelpick.web.pages.rendering import redirect

router = APIRouter(include_in_schema=False)

Since = Annotated[str | None, Query(description="The version on show. While that holds, the answer is 204.")]
Was = Annotated[str | None, Query(description="The shelf on show, so that the page can say what changed.")]


@router.get("/p/{party_id}")
def party_page(
    request: Request,
    visitor: KnownVisitor,
    party_id: str,
    since: Since = None,
    was: Was = None,
    added: Annotated[int | None, Query(ge=0)] = None,
    gone: bool = False,
) -> Response:
    """The invitation. A member who comes back to it finds their own controls."""
    return render_party(request, party_id, visitor, since=since, was=was, added=added, gone=gone)


@router.get("/s/{session_id}/party")
def members_page(
    request: Request,
    sessions: SessionsDep,
    visitor: KnownVisitor,
    session_id: str,
    since: Since = None,
    was: Was = None,
) -> Response:
    """The party's page with the controls of this member, who may be a guest on the visitor's phone."""
    session = sessions.get(session_id)
    return render_party(request, _party_of(session), visitor, since=since, was=was, me=session)


@router.get("/p/{party_id}/join")
def party_page_again(request: Request, parties: PartiesDep, party_id: str) -> Response:
    """After a name was refused, the address bar holds this address. Reloading it leads to the party."""
    return redirect(request, f"/p/{parties.get(party_id).id}")


@router.post("/p/{party_id}/join")
def join(
    request: Request,
    parties: PartiesDep,
    histories: HistoriesDep,
    known: KnownVisitor,
    visitor: Visitor,
    form_key: FormKey,
    party_id: str,
    header_key: IdempotencyKey = None,
    name: Annotated[str, Form()] = "",
    with_history: Annotated[bool, Form()] = False,
    guest: Annotated[bool, Form()] = False,
    words: Annotated[str, Form()] = "",
) -> Response:
    history = visitor if with_history and histories.exists(visitor) else None
    # Joins with the same key and name count as one. A visitor's key is their id, which all their tabs
    # share. A guest's key is the form's, so that two guests on one phone may have the same name.
    key = (form_key or header_key) if guest else visitor if known or form_key else (header_key or visitor)
    try:
        session = parties.join(party_id, name, history, words, key=key, visitor=visitor, guest=guest)
    except (ConflictError, InvalidRequestError, FilterError, WishError) as error:
        status = 409 if isinstance(error, ConflictError) else 422
        return render_party(
            request, party_id, known, status=status, refusal=str(error), words=words, for_guest=guest
        )
    onward = redirect(request, f"/s/{session.id}", misread=misread(session, words))
    return with_cookie(request, onward, visitor)


@router.post("/p/{party_id}/remove")
def remove_member(
    request: Request, parties: PartiesDep, visitor: KnownVisitor, party_id: str, seat: str, was: Was = None
) -> Response:
    parties.remove(party_id, seat, by=visitor)
    return redirect(request, f"/p/{party_id}", was=was)


@router.post("/s/{session_id}/leave")
def leave(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    try:
        session = sessions.get(session_id)
    except NotFoundError:  # the member has left already
        return redirect(request, "/")
    party_id = _party_of(session)
    sessions.delete(session.id)
    return redirect(request, f"/p/{party_id}", gone=1)


def _party_of(session: Session) -> str:
    if session.member is None:
        raise NotFoundError("This session is not part of a party.")
    return session.member.party_id
