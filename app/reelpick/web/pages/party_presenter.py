"""Renders a party: the invitation, who is done, the shelf for all of them, and why its top pick changed."""

import ipaddress
from functools import lru_cache
from typing import NamedTuple

import ifaddr
import segno
from fastapi import Request, Response
from markupsafe import Markup

from reelpick.sessions import MAX_MEMBERS, MAX_NAME, Parties, Party, Session, Sessions
from reelpick.sessions.parties import seat_of
from reelpick.sessions.tokens import new_token
from reelpick.web.dependencies import unless_active
from reelpick.web.other_sites import posters_of
from reelpick.web.pages.artwork import artworks
from reelpick.web.pages.chips import filter_chips
from reelpick.web.pages.rendering import prefix, render
from reelpick.web.pages.taste_map import party_map

# The network adapters of containers and virtual machines, which a phone cannot reach.
_INTERNAL_ADAPTERS = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet")


def render_party(
    request: Request,
    party_id: str,
    visitor: str | None,
    *,
    since: str | None = None,
    was: str | None = None,
    added: int | None = None,
    gone: bool = False,
    me: Session | None = None,
    status: int = 200,
    refusal: str | None = None,
    words: str = "",
    for_guest: bool = False,
) -> Response:
    """`me` is the member whose controls it shows, if that is not simply the visitor."""
    parties: Parties = request.app.state.parties
    sessions: Sessions = request.app.state.sessions
    # The version is read first, so that a change in between is fetched again rather than missed.
    version = parties.version(party_id)
    if since and since == version:
        return Response(status_code=204)
    party, standing = parties.get(party_id), parties.standing(party_id, visitor)
    here = f"/s/{me.id}/party" if me else f"/p/{party.id}"
    if me is None and standing.own:
        me = sessions.get(standing.own)
    shelf = [party.movie(movie) for movie in party.result.movies] if party.result else []
    page = render(
        request,
        "party.html",
        status,
        party=party,
        version=version,
        summary=_summary(party),
        news=_news(party, was),
        added=added,
        gone=gone,
        here=here,
        me=me,
        my_seat=me and seat_of(me.id),
        standing=standing,
        for_guest=for_guest or me is not None,
        chips=filter_chips(party.filters),
        invitation=_invitation(request, party.id),
        has_history=visitor is not None and sessions.histories.exists(visitor),
        refusal=refusal,
        words=words,
        key=new_token(),
        max_members=MAX_MEMBERS,
        max_name=MAX_NAME,
        shelf=shelf,
        arts=artworks(shelf),
        posters=posters_of(request, shelf),
        elsewhere=unless_active(sessions.library, party.catalogue),
        map=shelf and party.result and party_map(party.catalogue, party.result),
    )
    # When the page answers a form, forms.js puts this in the address bar in place of the form's address.
    page.headers["Content-Location"] = prefix(request) + here
    return page


def _summary(party: Party) -> str | None:
    """What the page sends back as `was`, or None while there is no shelf.

    A party's shelf is not stored, so only this summary can tell what has changed since the page was drawn.
    """
    if not (party.result and party.result.movies):
        return None
    finished, asking = (",".join(m.seat for m in party.members if m.done is done) for done in (True, False))
    return f"{party.histories[:8]}.{finished}.{asking}.{party.result.movies[0]}"


def _news(party: Party, was: str | None) -> str | None:
    """Why the top pick has changed, if it has. It never tells whether a movie is in someone's history."""
    if not (was and was.count(".") >= 3 and party.result and party.result.movies):
        return None
    histories, finished, asking, top = was.split(".", 3)
    if top == party.result.movies[0] or top not in party.catalogue.index:
        return None
    done, now = set(finished.split(",")), {member.seat for member in party.members}
    present = done | set(filter(None, asking.split(",")))
    reasons = [
        *(f"{member.name} vetoed it" for member in party.members if top in member.vetoed),
        *(f"{member.name} has seen it" for member in party.members if top in member.seen),
        *(f"{member.name}’s picks count now too" for member in party.finished if member.seat not in done),
        *(f"{m.name} is picking again" for m in party.members if m.seat in done and not m.done),
    ]
    if present - now:
        reasons.append("someone has left or was removed")
    if now - present:
        reasons.append("someone has joined")
    if histories != party.histories[:8]:
        reasons.append("someone’s history has changed")
    reason = next(iter(reasons), "someone changed their mind")
    return f"{party.movie(top).title} is no longer the top pick: {reason}."


class _Invitation(NamedTuple):
    link: str
    code: Markup | None  # None if the link works on this computer only
    loopback_only: bool  # no other device can reach the server until it is restarted with another --host


def _invitation(request: Request, party_id: str) -> _Invitation:
    """The address at which a second device can join, and its QR code."""
    url, listening_on = request.url, request.app.state.listening_on
    if _is_local(url.hostname or ""):
        # Behind a proxy or in a container, this machine's addresses say nothing about the way in.
        direct = (
            _is_local(str((request.scope.get("server") or ("",))[0]))
            and "x-forwarded-for" not in request.headers
        )
        if direct and listening_on in ("0.0.0.0", "::") and (address := _network_address()):
            url = url.replace(hostname=address)
    link = f"{url.scheme}://{url.netloc}{prefix(request)}/p/{party_id}"
    if _is_local(url.hostname or ""):
        return _Invitation(link, None, listening_on not in ("0.0.0.0", "::"))
    return _Invitation(link, _qr_code(link), False)


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def _network_address() -> str | None:
    """This machine's IPv4 address, by preference one of a home network."""
    addresses = [
        ipaddress.IPv4Address(each.ip)
        for adapter in ifaddr.get_adapters()
        if not adapter.name.startswith(_INTERNAL_ADAPTERS)
        for each in adapter.ips
        if each.is_IPv4
    ]
    usable = [str(address) for address in addresses if not (address.is_loopback or address.is_link_local)]
    return min(usable, key=lambda address: not address.startswith("192.168."), default=None)


@lru_cache(64)
def _qr_code(link: str) -> Markup | None:
    try:
        code = segno.make_qr(link, error="m")
    except segno.DataOverflowError:  # the Host header can make the link too long for a code
        return None
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None))
