"""Routes that play a session."""

from typing import Annotated

import numpy as np
from fastapi import Path, Request, Response

from reelpick.web.api.presenter import movies_json, session_json
from reelpick.web.api.requests import Limit, ModeChange, NewAnswer, NewSession, Offset, Wish
from reelpick.web.api.responses import (
    WRITE_REFUSALS,
    MapPoint,
    Movie,
    Page,
    Session,
    api_router,
    as_json,
    created,
    problems,
)
from reelpick.web.dependencies import SessionsDep

router = api_router("/api/v1/sessions", "sessions")


@router.post("", status_code=201, response_model=Session, responses=problems(*WRITE_REFUSALS))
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


@router.post("/{session_id}/answers", response_model=Session, responses=problems(404, 409, *WRITE_REFUSALS))
def answer_pair(request: Request, sessions: SessionsDep, session_id: str, body: NewAnswer) -> Response:
    """Answers the pair on offer. Safe to retry: the same answer for the same step changes nothing."""
    shown = (body.pair[0], body.pair[1]) if body.pair else None
    return session_json(request, sessions.answer(session_id, body.step, body.pick, body.unseen, shown))


@router.get("/{session_id}", response_model=Session, responses=problems(404))
def read_session(request: Request, sessions: SessionsDep, session_id: str) -> Response:
    return session_json(request, sessions.get(session_id))


@router.patch("/{session_id}", response_model=Session, responses=problems(404, 409, *WRITE_REFUSALS))
def change_mode(request: Request, sessions: SessionsDep, session_id: str, body: ModeChange) -> Response:
    """Keeps the evidence. A finished session that turns `forgiving` asks on."""
    return session_json(request, sessions.set_mode(session_id, body.mode))


@router.put("/{session_id}/wish", response_model=Session, responses=problems(404, *WRITE_REFUSALS))
def set_wish(request: Request, sessions: SessionsDep, session_id: str, body: Wish) -> Response:
    """Replaces the wish. A finished session gets new shelves, and one that is asking keeps its answers."""
    return session_json(request, sessions.set_wish(session_id, body.for_visit()))


@router.delete("/{session_id}", status_code=204, responses=problems(404, *WRITE_REFUSALS))
def delete_session(sessions: SessionsDep, session_id: str) -> None:
    """Deletes the session, its answers and its share links."""
    sessions.delete(session_id)


@router.delete(
    "/{session_id}/answers/{step}", response_model=Session, responses=problems(404, *WRITE_REFUSALS)
)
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
