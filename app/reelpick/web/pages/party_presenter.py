"""Draws a party: the invitation, who is done, and the shelf for all of them."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request, Response

from reelpick.library import Library
from reelpick.sessions import MAX_MEMBERS, MAX_NAME, Parties, Session, Sessions
from reelpick.sessions.parties import seat_of
from reelpick.sessions.tokens import new_token
from reelpick.settings import Settings
from reelpick.web.lookup import unless_active
from reelpick.web.pages.artwork import artworks
from reelpick.web.pages.chips import filter_chips
from reelpick.web.pages.invitation import invitation_to
from reelpick.web.pages.party_news import news, summary
from reelpick.web.pages.rendering import posters_of, prefix, render
from reelpick.web.pages.taste_map import party_map


@dataclass(frozen=True)
class PartyPages:
    _request: Request
    _parties: Parties
    _sessions: Sessions
    _library: Library
    _settings: Settings

    def party(
        self,
        party_id: str,
        visitor: str | None,
        *,
        since: str | None = None,
        was: str | None = None,
        added: int | None = None,
        gone: bool = False,
        me: Session | None = None,
        refusal: tuple[int, str | None] = (200, None),
        words: str = "",
        for_guest: bool = False,
    ) -> Response:
        """`me` is the member whose controls it shows, if that is not simply the visitor."""
        # Read first, so that a change in between is fetched again rather than missed.
        version = self._parties.version(party_id)
        if since and since == version:
            return Response(status_code=204)
        party, standing = self._parties.get(party_id), self._parties.standing(party_id, visitor)
        here = f"/s/{me.id}/party" if me else f"/p/{party.id}"
        if me is None and standing.own:
            me = self._sessions.get(standing.own)
        shelf = [party.movie(movie) for movie in party.result.movies] if party.result else []
        page = render(
            self._request,
            "party.html",
            refusal[0],
            party=party,
            version=version,
            summary=summary(party),
            news=news(party, was),
            added=added,
            gone=gone,
            here=here,
            me=me,
            my_seat=me and seat_of(me.id),
            standing=standing,
            for_guest=for_guest or me is not None,
            chips=filter_chips(party.filters),
            invitation=invitation_to(self._request, party.id),
            has_history=visitor is not None and self._sessions.histories.exists(visitor),
            refusal=refusal[1],
            words=words,
            key=new_token(),
            max_members=MAX_MEMBERS,
            max_name=MAX_NAME,
            shelf=shelf,
            arts=artworks(shelf),
            posters=posters_of(self._library, self._settings, shelf),
            elsewhere=unless_active(self._library, party.catalogue),
            map=shelf and party.result and party_map(party.catalogue, party.result),
        )
        # The page may answer a form, whose address would lead nowhere.
        page.headers["Content-Location"] = prefix(self._request) + here
        return page


async def _party_pages(request: Request) -> PartyPages:
    state = request.app.state
    return PartyPages(request, state.parties, state.sessions, state.library, state.settings)


PartyPagesDep = Annotated[PartyPages, Depends(_party_pages)]
