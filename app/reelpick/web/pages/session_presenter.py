"""Renders a session: its pair with templates/pick.html, or its result with templates/result.html."""

import math
from typing import NamedTuple

from fastapi import Request, Response

from reelpick.interview import Visit
from reelpick.interview.interviewer import MAX_REPLIES
from reelpick.interview.shelves import SHELF_SIZE
from reelpick.sessions import LAST_STEP_TO_KEEP_GOING, MAX_SEEN, Session, Sessions, SessionView
from reelpick.web.dependencies import unless_active
from reelpick.web.other_sites import posters_of
from reelpick.web.pages.artwork import artworks
from reelpick.web.pages.chips import Misread, chips_of, nudges_for
from reelpick.web.pages.rendering import origin, prefix, render
from reelpick.web.pages.taste_map import asking_map, result_map

# How many pairs to expect. Played visits took 8 pairs for 5,500 movies, 6 for 550 and 4 for 64.
_PAIRS_PER_HALVING = 0.65
_MORE_WHEN_FORGIVING = 2
_USUAL_AFTER_RESUMING = 4


def render_session(
    request: Request,
    session: Session,
    moved: bool = False,
    exhausted: bool = False,
    shared: str | None = None,
    misread: Misread | None = None,
) -> Response:
    """The arguments after the session each add a notice about the button that was just pressed."""
    return _render(
        request,
        session,
        here=f"/s/{session.id}",
        own=True,
        member=session.member,
        moved=moved,
        exhausted=exhausted,
        misread=misread,
        share_link=shared and f"{origin(request)}{prefix(request)}/r/{shared}",
        can_go_on=not exhausted and session.step <= LAST_STEP_TO_KEEP_GOING,
        can_mark_seen=len(session.visit.seen) < MAX_SEEN,
    )


def render_share(request: Request, view: SessionView, token: str) -> Response:
    """A result without any button that would change it."""
    return _render(request, view, here=f"/r/{token}", own=False, member=None, moved=False, exhausted=False)


def _render(request: Request, view: SessionView, **context: object) -> Response:
    sessions: Sessions = request.app.state.sessions
    answers, pair = view.visit.answers, view.pair
    # The map fades out the movies that the last answer ruled out. "Not seen" rules out none.
    ruled_out = answers and (answers[-1].pick is not None or not answers[-1].unseen)
    before = sessions.belief_after(view, view.step - 1) if ruled_out else view.belief
    if pair:
        template, shown = "pick.html", [view.movie(movie) for movie in pair]
        patience = sessions.library.interviewer(view.catalogue.id).patience(view.visit)
        context["progress"] = _progress(view.visit, view.belief.eligible, patience)
        context["map"] = asking_map(view, pair, before)
    else:
        shelves = (*view.finished().movies, *view.finished().also_loved)
        template, shown = "result.html", [view.movie(each.movie) for each in shelves]
        context["elsewhere"] = unless_active(sessions.library, view.catalogue)
        context.update(map=result_map(view, before), shelf_size=SHELF_SIZE, nudges=nudges_for(view))
    arts = {movie.id: art for movie, art in zip(shown, artworks(shown), strict=True)}
    posters = posters_of(request, shown)
    return render(
        request, template, 200, view=view, chips=chips_of(view), arts=arts, posters=posters, **context
    )


class _Progress(NamedTuple):
    words: str  # such as "3 of about 8"
    share: float  # how full the bar is: never 1, since a pair is still to be answered


def _progress(visit: Visit, eligible: int, patience: int) -> _Progress:
    """`eligible` movies were in the running at first, and the visit ends after `patience` answers."""
    done = visit.reply_count
    limit = max(patience, done + 1)  # an earlier release may have asked more
    # The estimate grows with a long visit, so that no pair is wrongly called the last.
    expected = min(max(_usual_pairs(visit, eligible), done + 2), limit)
    total = f"at most {limit}" if patience < MAX_REPLIES or expected == limit else f"about {expected}"
    return _Progress(f"{done + 1} of {total}", done / expected)


def _usual_pairs(visit: Visit, eligible: int) -> int:
    if visit.resumed_at is not None:
        return _USUAL_AFTER_RESUMING
    pairs = round(_PAIRS_PER_HALVING * math.log2(max(eligible, 1)))
    return pairs + _MORE_WHEN_FORGIVING if visit.mode == "forgiving" else pairs
