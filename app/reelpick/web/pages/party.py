"""A party's page, and the form that joins it."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from reelpick.sessions import (
    ConflictError,
    FilterError,
    InvalidRequestError,
    NotFoundError,
    WishError,
)
from reelpick.web.context import PartiesDep, SessionsDep
from reelpick.web.pages.chips import misread
from reelpick.web.pages.cookie import OwnHistory, remembering
from reelpick.web.pages.party_presenter import PartyPagesDep
from reelpick.web.pages.rendering import redirect

router = APIRouter()

Since = Annotated[str | None, Query(description="The version on show. While that holds, the answer is 204.")]


@router.get("/p/{party_id}")
def party_page(pages: PartyPagesDep, own: OwnHistory, party_id: str, since: Since = None) -> Response:
    return pages.party(party_id, since, offer_history=own is not None)


@router.get("/s/{session_id}/party")
def members_page(
    pages: PartyPagesDep, sessions: SessionsDep, session_id: str, since: Since = None
) -> Response:
    """The same, with a member's own controls. Whoever joins from here is the next to hold the phone."""
    session = sessions.get(session_id)
    if session.member is None:
        raise NotFoundError("This session is not part of a party.")
    return pages.party(session.member.party_id, since, me=session)


@router.get("/p/{party_id}/join")
def party_page_again(request: Request, parties: PartiesDep, party_id: str) -> Response:
    """Where the address bar stands after a name was refused."""
    return redirect(request, f"/p/{parties.get(party_id).id}")


@router.post("/p/{party_id}/join")
def join(
    request: Request,
    parties: PartiesDep,
    pages: PartyPagesDep,
    own: OwnHistory,
    party_id: str,
    name: Annotated[str, Form()] = "",
    with_history: Annotated[bool, Form()] = False,
    guest: Annotated[bool, Form()] = False,
    words: Annotated[str, Form()] = "",
) -> Response:
    history = own if with_history else None
    try:
        session = parties.join(party_id, name, history, words)
    except (ConflictError, InvalidRequestError, FilterError, WishError) as error:
        status = 409 if isinstance(error, ConflictError) else 422
        return pages.party(
            party_id,
            offer_history=own is not None and not guest,
            refusal=(status, str(error)),
            words=words,
        )
    onward = redirect(request, f"/s/{session.id}", misread=misread(session, words))
    return remembering(request, onward, history)
