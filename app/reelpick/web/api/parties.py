"""Routes for choosing together."""

from fastapi import APIRouter, Response

from reelpick.web.api.presenter import PresenterDep
from reelpick.web.api.requests import NewMember, NewParty
from reelpick.web.api.responses import WRITE_REFUSALS, Party, Session, as_json, problems
from reelpick.web.context import IdempotencyKey, PartiesDep, SettingsDep

router = APIRouter(prefix="/api/v1/parties", tags=["parties"])


@router.post("", status_code=201, response_model=Party, responses=problems(*WRITE_REFUSALS))
def start_party(
    parties: PartiesDep, present: PresenterDep, settings: SettingsDep, body: NewParty | None = None
) -> Response:
    """Starts a party with no members. Its mode and filters hold for all who join."""
    body = body or NewParty()
    party = parties.start(body.mode, body.filters.for_visit() if body.filters else None)
    return as_json(present.party(party), 201, f"{settings.root_path}{router.prefix}/{party.id}")


@router.post(
    "/{party_id}/members",
    status_code=201,
    response_model=Session,
    responses=problems(404, 409, *WRITE_REFUSALS),
)
def join_party(
    parties: PartiesDep,
    present: PresenterDep,
    settings: SettingsDep,
    party_id: str,
    body: NewMember,
    key: IdempotencyKey = None,
) -> Response:
    """Gives the member a session to play. A ninth member gets 409; deleting a session frees its place."""
    session = parties.join(party_id, body.name, body.history, body.words or "", key=key)
    return as_json(present.session(session), 201, f"{settings.root_path}/api/v1/sessions/{session.id}")


@router.get("/{party_id}", response_model=Party, responses=problems(404))
def read_party(parties: PartiesDep, present: PresenterDep, party_id: str) -> Response:
    return as_json(present.party(parties.get(party_id)))
