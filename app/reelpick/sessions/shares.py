"""Read-only copies of a result, which can be passed on without the session's id."""

from dataclasses import replace

from reelpick.interview.visit import Suggestion
from reelpick.library import Library
from reelpick.sessions.errors import NO_SESSION, NotFoundError
from reelpick.sessions.tokens import is_token
from reelpick.sessions.views import Session, SessionView
from reelpick.store import Database, histories, shares


def save_share(database: Database, session: Session) -> str:
    """Pairs that a history has steered would show what the visitor has watched, so those stay private.

    So do those of a history that has been deleted or shortened, since it may have steered them.
    """
    result, history = session.finished(), session.visit.history
    private = False
    if session.history_id:
        with database.reading() as connection:
            stored = histories.find(connection, session.history_id)
        private = stored is None or stored.steered or history is None or history.steers_pairs
    if private:
        movies, also_loved = (
            tuple(Suggestion(s.movie) for s in shelf) for shelf in (result.movies, result.also_loved)
        )
        result = replace(result, movies=movies, also_loved=also_loved)
    with database.writing() as connection:
        token = shares.save(connection, session.id, replace(session.visit, seen=()), result, private=private)
    if token is None:
        raise NotFoundError(NO_SESSION)
    return token


def open_share(database: Database, library: Library, token: str) -> SessionView:
    with database.reading() as connection:
        share = shares.find(connection, token) if is_token(token) else None
    if share is None:
        raise NotFoundError("There is no such shared result. Its session may have been deleted.")
    interviewer = library.interviewer(share.catalogue_id)
    belief = interviewer.belief(share.visit)
    visit = replace(share.visit, answers=()) if share.private else share.visit
    return SessionView(
        interviewer.catalogue, visit, None, share.recommendation, belief, interviewer=interviewer
    )
