"""Reads and writes sessions so that, of two requests that race, one wins and the other decides again."""

from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from reelpick.interview.visit import Offer
from reelpick.library import Library
from reelpick.metrics import Metrics
from reelpick.sessions.errors import NO_PARTY, NO_SESSION, ConflictError, InvalidRequestError, NotFoundError
from reelpick.sessions.histories import Histories, record_marks
from reelpick.sessions.members import MAX_MEMBERS, told_apart
from reelpick.sessions.tokens import is_token
from reelpick.store import Database, histories, parties, sessions
from reelpick.store.sessions import SessionRecord

_REMEMBERED = 2000


def speaks_for_owner(record: SessionRecord, by: str | None) -> bool:
    """Whether a mark goes into the history too. A program speaks only for a visit that a program began."""
    return not record.guest and by in (record.visitor_id, record.owner)


class SessionRepository:
    def __init__(self, database: Database, library: Library, histories: Histories, metrics: Metrics) -> None:
        self._database, self._library, self._histories, self._metrics = database, library, histories, metrics
        # The open sessions that this process wrote last. Reading one again would add a seventh to a pick.
        self._remembered = OrderedDict[str, SessionRecord]()

    def add(self, record: SessionRecord) -> SessionRecord:
        """Returns what is stored, which for a repeated join is the member that the first one made."""
        repeated = None
        with self._database.writing() as connection:
            if record.history_id:
                histories.touch(connection, record.history_id)
            if record.member:
                if not parties.lock_for_joining(connection, record.member.party_id):
                    raise NotFoundError(NO_PARTY)
                others = sessions.of_party(connection, record.member.party_id)
                repeated = next((e for e in others if e.join_key and e.join_key == record.join_key), None)
                if not repeated and len(others) >= MAX_MEMBERS:
                    raise ConflictError(f"This party is full: it takes at most {MAX_MEMBERS} people.")
                name = told_apart(each.member.name for each in (*others, record) if each.member)[-1]
                record = replace(record, member=record.member._replace(name=name))
            if not repeated:
                sessions.insert(connection, record)
        if repeated:
            return self.with_history(repeated)
        self._remember(record)
        self._metrics.started.labels(record.visit.mode).inc()
        self._count_finish(record)
        return record

    def find(self, session_id: str) -> SessionRecord:
        with self._database.reading() as connection:
            record = sessions.find(connection, session_id) if is_token(session_id) else None
        if record is None:
            raise NotFoundError(NO_SESSION)
        return self.with_history(record)

    def with_history(self, record: SessionRecord) -> SessionRecord:
        if record.history_id is None:
            return record
        history = self._histories.in_catalogue(record.history_id, record.catalogue_id)
        visit, result = replace(record.visit, history=history), record.offer.recommendation
        if result and history:  # it may have grown since the shelves were filled
            result = self._library.interviewer(record.catalogue_id).replace_seen(visit, result)
        return replace(record, visit=visit, offer=Offer(record.offer.pair, result))

    def update(
        self, session_id: str, change: Callable[[SessionRecord], SessionRecord], by: str | None = None
    ) -> SessionRecord:
        """`change` runs without a database lock, and returns its argument if there is nothing to do.

        `by` is the visitor who asks, or None for a program.
        """
        if remembered := self._remembered.pop(session_id, None):
            # It may be stale. A write checks its revision; a refusal or a no-op is decided again below.
            with suppress(NotFoundError, ConflictError, InvalidRequestError):
                after = change(before := self.with_history(remembered))
                if after is not before and self._store(before, after, by):
                    return after
        while True:
            after = change(before := self.find(session_id))
            if after is before or self._store(before, after, by):
                return after

    def delete(self, session_id: str) -> None:
        self.find(session_id)
        with self._database.writing() as connection:
            sessions.delete(connection, session_id)

    def _store(self, before: SessionRecord, after: SessionRecord, by: str | None) -> bool:
        marks = {movie: movie in after.visit.seen for movie in {*before.visit.seen} ^ {*after.visit.seen}}
        catalogue = self._library.catalogue(after.catalogue_id)
        with self._database.writing() as connection:
            # The history is locked before the session, as everywhere, so that two writers cannot deadlock.
            history = None
            if marks and after.owner and speaks_for_owner(after, by):
                if by and any(marks.values()):
                    history = histories.find_or_make(connection, by)
                else:
                    history = histories.find(connection, after.owner, to_change=True)
            written = sessions.update(connection, before, after)
            if written and history:
                record_marks(connection, history, catalogue, marks)
        if not written:
            return False
        self._remember(replace(after, revision=before.revision + 1))
        if before.offer.pair:
            self._count_finish(after)
        return True

    def _remember(self, record: SessionRecord) -> None:
        if record.visit.history:  # it can be large, and is looked up afresh for each change anyway
            record = replace(record, visit=replace(record.visit, history=None))
        if record.offer.pair:
            self._remembered[record.id] = record
        if len(self._remembered) > _REMEMBERED:
            self._remembered.popitem(last=False)

    def _count_finish(self, record: SessionRecord) -> None:
        if result := record.offer.recommendation:
            visit = record.visit
            self._metrics.finished.labels(visit.mode, result.reason).inc()
            self._metrics.picks.labels(visit.mode).observe(sum(a.pick is not None for a in visit.answers))
