"""What a browser's visitor can do with all that they own: come back to it, or have it deleted."""

from dataclasses import dataclass

from reelpick.catalogue import Movie
from reelpick.sessions.service import Sessions
from reelpick.store import Database, pruning
from reelpick.store import sessions as stored
from reelpick.store.sessions import Membership, SessionRecord

_LOOKED_AT, _RESULTS = 12, 3


@dataclass(frozen=True)
class PastVisit:
    id: str
    step: int
    member: Membership | None
    top_pick: Movie | None


@dataclass(frozen=True)
class Lately:
    unfinished: PastVisit | None = None
    results: tuple[PastVisit, ...] = ()  # the latest first


class Visitors:
    def __init__(self, database: Database, sessions: Sessions) -> None:
        self._database, self._repository, self._library = database, sessions.repository, sessions.library

    def lately(self, visitor_id: str) -> Lately:
        """A visit that was left unfinished gives way after a few later results."""
        with self._database.reading() as connection:
            records = stored.latest_of(connection, visitor_id, _LOOKED_AT)
        unfinished, results = None, list[PastVisit]()
        for record in records:
            if record.offer.pair:
                unfinished = unfinished or self._past(record)
            elif (past := self._past(record)).top_pick or past.member:
                results.append(past)
            if len(results) == _RESULTS:
                break
        return Lately(unfinished, tuple(results))

    def forget(self, visitor_id: str) -> None:
        """Deletes their history, their visits with the shares of those, and their seats in parties."""
        pruning.forget(self._database, visitor_id)

    def _past(self, record: SessionRecord) -> PastVisit:
        top_pick = None
        if not (record.member or record.offer.pair):
            result = self._repository.with_history(record).offer.recommendation
            if result and result.movies:
                catalogue = self._library.catalogue(record.catalogue_id)
                top_pick = catalogue.movies[catalogue.index[result.movies[0].movie]]
        return PastVisit(record.id, len(record.visit.answers), record.member, top_pick)
