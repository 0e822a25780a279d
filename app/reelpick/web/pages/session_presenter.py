"""Draws a session, as its pair or its result."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request, Response

from reelpick.interview.shelves import SHELF_SIZE
from reelpick.library import Library
from reelpick.sessions import LAST_STEP_TO_KEEP_GOING, MAX_SEEN, Session, Sessions, SessionView
from reelpick.settings import Settings
from reelpick.web.lookup import unless_active
from reelpick.web.pages.artwork import artworks
from reelpick.web.pages.chips import Misread, chips_of, nudges_for
from reelpick.web.pages.progress import progress_of
from reelpick.web.pages.rendering import origin, posters_of, prefix, render
from reelpick.web.pages.taste_map import asking_map, result_map


@dataclass(frozen=True)
class SessionPages:
    request: Request
    _sessions: Sessions
    _library: Library
    _settings: Settings

    def own(
        self,
        session: Session,
        moved: bool = False,
        exhausted: bool = False,
        shared: str | None = None,
        misread: Misread | None = None,
    ) -> Response:
        request = self.request
        return self._page(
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

    def shared(self, view: SessionView, token: str) -> Response:
        return self._page(
            view,
            here=f"/r/{token}",
            own=False,
            member=None,
            moved=False,
            exhausted=False,
            misread=None,
            can_mark_seen=False,
        )

    def _page(self, view: SessionView, **context: object) -> Response:
        answers, pair = view.visit.answers, view.pair
        answered = answers and (answers[-1].pick is not None or not answers[-1].unseen)
        before = self._sessions.belief_after(view, view.step - 1) if answered else view.belief
        if pair:
            template, shown = "pick.html", [view.movie(movie) for movie in pair]
            patience = self._library.interviewer(view.catalogue.id).patience(view.visit)
            progress = progress_of(view.visit, view.belief.eligible, patience)
            context.update(map=asking_map(view, pair, before), progress=progress)
        else:
            shelves = (*view.finished().movies, *view.finished().also_loved)
            template, shown = "result.html", [view.movie(each.movie) for each in shelves]
            elsewhere = unless_active(self._library, view.catalogue)
            context.update(
                map=result_map(view, before),
                elsewhere=elsewhere,
                shelf_size=SHELF_SIZE,
                nudges=nudges_for(view),
            )
        arts = {movie.id: art for movie, art in zip(shown, artworks(shown), strict=True)}
        posters = posters_of(self._library, self._settings, shown)
        return render(
            self.request,
            template,
            200,
            view=view,
            chips=chips_of(view),
            arts=arts,
            posters=posters,
            **context,
        )


async def _session_pages(request: Request) -> SessionPages:
    state = request.app.state
    return SessionPages(request, state.sessions, state.library, state.settings)


SessionPagesDep = Annotated[SessionPages, Depends(_session_pages)]
