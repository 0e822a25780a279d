"""Routes for a finished session."""

from fastapi import APIRouter, Response

from reelpick.web.api.presenter import PresenterDep
from reelpick.web.api.requests import KeepGoing, SeenMovie
from reelpick.web.api.responses import WRITE_REFUSALS, Session, Share, SharedResult, as_json, problems
from reelpick.web.letterboxd import csv_response

router = APIRouter(prefix="/api/v1", tags=["results"])
_WRITE_PROBLEMS = problems(404, 409, *WRITE_REFUSALS)


@router.post("/sessions/{session_id}/keep-going", response_model=Session, responses=_WRITE_PROBLEMS)
def keep_going(show: PresenterDep, session_id: str, body: KeepGoing) -> Response:
    """Carries the evidence into `forgiving` mode and asks on, from either mode. Safe to retry."""
    return as_json(show.session(show.sessions.keep_going(session_id, body.step)))


@router.post("/sessions/{session_id}/seen", response_model=Session, responses=_WRITE_PROBLEMS)
def mark_seen(show: PresenterDep, session_id: str, body: SeenMovie) -> Response:
    """Takes a movie off the recommendation and brings up the next one. Safe to retry."""
    return as_json(show.session(show.sessions.mark_seen(session_id, body.movie)))


@router.get(
    "/sessions/{session_id}/recommendation.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}, **problems(404, 409)},
)
def download_recommendation(show: PresenterDep, session_id: str) -> Response:
    """Both shelves, in the columns that Letterboxd's importer reads."""
    return csv_response(show.sessions.get(session_id))


@router.post(
    "/sessions/{session_id}/shares", status_code=201, response_model=Share, responses=_WRITE_PROBLEMS
)
def share_result(show: PresenterDep, session_id: str) -> Response:
    """Makes a read-only copy of the result as it stands. Its token does not reveal the session's id."""
    token, root = show.sessions.share(session_id), show.settings.root_path
    return as_json(Share(token=token, path=f"{root}/r/{token}"), 201, f"{root}{router.prefix}/shares/{token}")


@router.get("/shares/{token}", response_model=SharedResult, responses=problems(404))
def read_shared_result(show: PresenterDep, token: str) -> Response:
    return as_json(show.shared(show.sessions.shared(token)))
