"""A party's page: the invitation, who is done, and the shelf for all of them."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response

from reelpick.library import Library
from reelpick.sessions import (
    MAX_MEMBERS,
    MAX_NAME,
    ConflictError,
    InvalidRequestError,
    NotFoundError,
    Parties,
    Session,
)
from reelpick.settings import Settings
from reelpick.web.context import PartiesDep, SessionsDep
from reelpick.web.lookup import unless_active
from reelpick.web.pages.artwork import artworks
from reelpick.web.pages.cookie import OwnHistory, remembering
from reelpick.web.pages.invitation import invitation_to
from reelpick.web.pages.rendering import posters_of, redirect, render
from reelpick.web.pages.taste_map import party_map

router = APIRouter()

Since = Annotated[str | None, Query(description="The version on show. While that holds, the answer is 204.")]


@dataclass(frozen=True)
class PartyPages:
    _request: Request
    _parties: Parties
    _library: Library
    _settings: Settings

    def party(
        self,
        party_id: str,
        since: str | None = None,
        *,
        me: Session | None = None,
        offer_history: bool = False,
        refusal: tuple[int, str | None] = (200, None),
    ) -> Response:
        # Read first, so that a change in between is fetched again rather than missed.
        version = self._parties.version(party_id)
        if since and since == version:
            return Response(status_code=204)
        party = self._parties.get(party_id)
        shelf = [party.movie(movie) for movie in party.result.movies] if party.result else []
        return render(
            self._request,
            "party.html",
            refusal[0],
            party=party,
            version=version,
            here=f"/s/{me.id}/party" if me else f"/p/{party.id}",
            me=me,
            invitation=invitation_to(self._request, party.id),
            offer_history=offer_history,
            refusal=refusal[1],
            max_members=MAX_MEMBERS,
            max_name=MAX_NAME,
            shelf=shelf,
            arts=artworks(shelf),
            posters=posters_of(self._library, self._settings, shelf),
            elsewhere=unless_active(self._library, party.catalogue),
            map=party.result and party_map(party.catalogue, party.result),
        )


async def _party_pages(request: Request) -> PartyPages:
    state = request.app.state
    return PartyPages(request, state.parties, state.library, state.settings)


PartyPagesDep = Annotated[PartyPages, Depends(_party_pages)]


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
) -> Response:
    history = own if with_history else None
    try:
        session = parties.join(party_id, name, history)
    except (ConflictError, InvalidRequestError) as error:
        status = 409 if isinstance(error, ConflictError) else 422
        return pages.party(
            party_id,
            offer_history=own is not None and not guest,
            refusal=(status, str(error)),
        )
    return remembering(request, redirect(request, f"/s/{session.id}"), history)
