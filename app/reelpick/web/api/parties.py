"""Routes for choosing together."""

from fastapi import APIRouter, Request, Response

from reelpick.web.api.presenter import party_json, session_json
from reelpick.web.api.requests import NewMember, NewParty
from reelpick.web.api.responses import Party, Session
from reelpick.web.api.routing import ApiRoute, created, problems
from reelpick.web.dependencies import IdempotencyKey, PartiesDep

router = APIRouter(prefix="/api/v1/parties", tags=["parties"], route_class=ApiRoute)


@router.post("", status_code=201, response_model=Party)
def start_party(request: Request, parties: PartiesDep, body: NewParty | None = None) -> Response:
    """Starts a party with no members. Its mode and filters hold for all who join."""
    body = body or NewParty()
    party = parties.start(body.mode, body.filters.for_visit() if body.filters else None)
    return created(request, party_json(request, party), f"/parties/{party.id}")


@router.post("/{party_id}/members", status_code=201, response_model=Session, responses=problems(404, 409))
def join_party(
    request: Request,
    parties: PartiesDep,
    party_id: str,
    body: NewMember,
    key: IdempotencyKey = None,
) -> Response:
    """Gives the member a session to play. A ninth member gets 409; deleting a session frees its place."""
    session = parties.join(party_id, body.name, body.history, body.words or "", key=key)
    return created(request, session_json(request, session), f"/sessions/{session.id}")


@router.get("/{party_id}", response_model=Party, responses=problems(404))
def read_party(request: Request, parties: PartiesDep, party_id: str) -> Response:
    return party_json(request, parties.get(party_id))
