"""Routes that play a session, and routes that work on its result."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, Path, Request, Response

from reelpick.web.api.presenter import movies_json, session_json, share_json
from reelpick.web.api.requests import (
    Finish,
    KeepGoing,
    Limit,
    ModeChange,
    NewAnswer,
    NewSession,
    Offset,
    SeenMovie,
    Wish,
)
from reelpick.web.api.responses import MapPoint, Movie, Page, Session, Share, SharedResult
from reelpick.web.api.routing import ApiRoute, as_json, created, problems
from reelpick.web.dependencies import SessionsDep
from reelpick.web.other_sites import csv_response

router = APIRouter(prefix="/api/v1/sessions", tags=["sessions"], route_class=ApiRoute)
results_router = APIRouter(prefix="/api/v1", tags=["results"], route_class=ApiRoute)


@router.post("", status_code=201, response_model=Session)
def start_session(request: Request, sessions: SessionsDep, body: NewSession | None = None) -> Response:
    """Starts a session and offers its first pair. Filters that leave no movie get 422."""
    body = body or NewSession()
    filters = body.filters.for_visit() if body.filters else None
    session = sessions.start(
        body.mode,
        body.seed,
        filters,
        like=body.like,
        history=body.history,
        rewatch=body.rewatch,
        wish=body.wish.for_visit() if body.wish else None,
        words=body.words or "",
    )
    return created(request, session_json(request, session), f"/sessions/{session.id}")


@router.post("/{session_id}/answers", response_model=Session, responses=problems(404, 409))
def answer_pair(request: Request, sessions: SessionsDep, session_id: str, body: NewAnswer) -> Response:
    """Answers the pair on offer. Safe to retry: the same answer for the same step changes nothing."""
    shown = (body.pair[0], body.pair[1]) if body.pair else None
    return session_json(request, sessions.answer(session_id, body.step, body.pick, body.unseen, shown))


@router.get("/{session_id}", response_model=Session, responses=problems(404))
def read_session(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    return session_json(request, sessions.get(session_id))


@router.patch("/{session_id}", response_model=Session, responses=problems(404, 409))
def change_mode(request: Request, sessions: SessionsDep, session_id: str, body: ModeChange) -> Response:
    """Keeps the evidence. A finished session that turns `forgiving` asks on."""
    return session_json(request, sessions.set_mode(session_id, body.mode))


@router.put("/{session_id}/wish", response_model=Session, responses=problems(404))
def set_wish(request: Request, sessions: SessionsDep, session_id: str, body: Wish) -> Response:
    """Replaces the wish. A finished session gets new shelves, and one that is asking keeps its answers."""
    return session_json(request, sessions.set_wish(session_id, body.for_visit()))


@router.delete("/{session_id}", status_code=204, responses=problems(404))
def delete_session(sessions: SessionsDep, session_id: str) -> None:
    """Deletes the session, its answers and its share links."""
    sessions.delete(session_id)


@router.delete("/{session_id}/answers/{step}", response_model=Session, responses=problems(404))
def undo_answer(
    request: Request, sessions: SessionsDep, session_id: str, step: Annotated[int, Path(ge=0)]
) -> Response:
    """Takes back that answer and all later ones, and offers its pair again."""
    return session_json(request, sessions.undo(session_id, step))


@router.get("/{session_id}/candidates", response_model=Page[Movie], responses=problems(404))
def list_candidates(
    request: Request, sessions: SessionsDep, session_id: str, limit: Limit = 50, offset: Offset = 0
) -> Response:
    """The movies still consistent with the answers, most probable first."""
    session = sessions.get(session_id)
    candidates = np.flatnonzero(session.belief.candidates)
    ranked = candidates[np.argsort(-session.belief.weights[candidates], kind="stable")]
    return movies_json(request, session.catalogue, ranked.tolist(), limit, offset)


@router.get("/{session_id}/map", response_model=Page[MapPoint], responses=problems(404))
def read_taste_map(
    sessions: SessionsDep, session_id: str, limit: Limit = 1000, offset: Offset = 0
) -> Response:
    """The movies' places on the taste map, best known first."""
    session = sessions.get(session_id)
    catalogue = session.catalogue
    points = [
        MapPoint(
            movie=catalogue.movies[position].id,
            x=round(float(catalogue.map_xy[position, 0]), 4),
            y=round(float(catalogue.map_xy[position, 1]), 4),
            region=int(catalogue.home_region[position]),
            candidate=bool(session.belief.candidates[position]),
        )
        for position in catalogue.search("")[offset : offset + limit]
    ]
    return as_json(Page[MapPoint](items=points, total=len(catalogue.movies)))


@results_router.post("/sessions/{session_id}/finish", response_model=Session, responses=problems(404, 409))
def finish_session(request: Request, sessions: SessionsDep, session_id: str, body: Finish) -> Response:
    """Recommends from the answers so far: a `best_guess`, unless a region fits. Safe to retry."""
    return session_json(request, sessions.finish(session_id, body.step))


@results_router.post(
    "/sessions/{session_id}/keep-going", response_model=Session, responses=problems(404, 409)
)
def keep_going(request: Request, sessions: SessionsDep, session_id: str, body: KeepGoing) -> Response:
    """Carries the evidence into `forgiving` mode and asks on, from either mode. Safe to retry."""
    return session_json(request, sessions.keep_going(session_id, body.step))


@results_router.post("/sessions/{session_id}/seen", response_model=Session, responses=problems(404, 409))
def mark_seen(request: Request, sessions: SessionsDep, session_id: str, body: SeenMovie) -> Response:
    """Takes a movie off the recommendation and brings up the next one. Safe to retry."""
    return session_json(request, sessions.mark_seen(session_id, body.movie))


@results_router.delete(
    "/sessions/{session_id}/seen/{movie_id:text}", response_model=Session, responses=problems(404)
)
def unmark_seen(request: Request, sessions: SessionsDep, session_id: str, movie_id: str) -> Response:
    """Puts a movie that was marked as seen back on its shelf."""
    return session_json(request, sessions.unmark_seen(session_id, movie_id))


@results_router.get(
    "/sessions/{session_id}/recommendation.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}, **problems(404, 409)},
)
def download_recommendation(sessions: SessionsDep, session_id: str) -> Response:
    """Both shelves, in the columns that Letterboxd's importer reads."""
    return csv_response(sessions.get(session_id))


@results_router.post(
    "/sessions/{session_id}/shares", status_code=201, response_model=Share, responses=problems(404, 409)
)
def share_result(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    """Makes a read-only copy of the result as it stands. Its token does not reveal the session's id."""
    catalogue, root = sessions.get(session_id).catalogue, request.app.state.settings.root_path
    token = sessions.share(session_id)
    share = Share(token=token, path=f"{root}/r/{token}", catalogue=catalogue.id)
    return created(request, as_json(share), f"/shares/{token}")


@results_router.get("/shares/{token}", response_model=SharedResult, responses=problems(404))
def read_shared_result(request: Request, sessions: SessionsDep, token: str) -> Response:
    return share_json(request, sessions.shared(token))
