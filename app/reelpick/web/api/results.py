"""Routes that finish a session, and that work on its result."""

from fastapi import Request, Response

from reelpick.web.api.presenter import session_json, share_json
from reelpick.web.api.requests import Finish, KeepGoing, SeenMovie
from reelpick.web.api.responses import (
    WRITE_REFUSALS,
    Session,
    Share,
    SharedResult,
    api_router,
    as_json,
    created,
    problems,
)
from reelpick.web.dependencies import SessionsDep
from reelpick.web.other_sites import csv_response

router = api_router("/api/v1", "results")
_WRITE_PROBLEMS = problems(404, 409, *WRITE_REFUSALS)


@router.post("/sessions/{session_id}/finish", response_model=Session, responses=_WRITE_PROBLEMS)
def finish_session(request: Request, sessions: SessionsDep, session_id: str, body: Finish) -> Response:
    """Recommends from the answers so far: a `best_guess`, unless a region fits. Safe to retry."""
    return session_json(request, sessions.finish(session_id, body.step))


@router.post("/sessions/{session_id}/keep-going", response_model=Session, responses=_WRITE_PROBLEMS)
def keep_going(request: Request, sessions: SessionsDep, session_id: str, body: KeepGoing) -> Response:
    """Carries the evidence into `forgiving` mode and asks on, from either mode. Safe to retry."""
    return session_json(request, sessions.keep_going(session_id, body.step))


@router.post("/sessions/{session_id}/seen", response_model=Session, responses=_WRITE_PROBLEMS)
def mark_seen(request: Request, sessions: SessionsDep, session_id: str, body: SeenMovie) -> Response:
    """Takes a movie off the recommendation and brings up the next one. Safe to retry."""
    return session_json(request, sessions.mark_seen(session_id, body.movie))


@router.delete(
    "/sessions/{session_id}/seen/{movie_id:text}",
    response_model=Session,
    responses=problems(404, *WRITE_REFUSALS),
)
def unmark_seen(request: Request, sessions: SessionsDep, session_id: str, movie_id: str) -> Response:
    """Puts a movie that was marked as seen back on its shelf."""
    return session_json(request, sessions.unmark_seen(session_id, movie_id))


@router.get(
    "/sessions/{session_id}/recommendation.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}, **problems(404, 409)},
)
def download_recommendation(sessions: SessionsDep, session_id: str) -> Response:
    """Both shelves, in the columns that Letterboxd's importer reads."""
    return csv_response(sessions.get(session_id))


@router.post(
    "/sessions/{session_id}/shares", status_code=201, response_model=Share, responses=_WRITE_PROBLEMS
)
def share_result(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    """Makes a read-only copy of the result as it stands. Its token does not reveal the session's id."""
    catalogue, root = sessions.get(session_id).catalogue, request.app.state.settings.root_path
    token = sessions.share(session_id)
    share = Share(token=token, path=f"{root}/r/{token}", catalogue=catalogue.id)
    return created(request, as_json(share), f"/shares/{token}")


@router.get("/shares/{token}", response_model=SharedResult, responses=problems(404))
def read_shared_result(request: Request, sessions: SessionsDep, token: str) -> Response:
    return share_json(request, sessions.shared(token))
