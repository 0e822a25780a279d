"""The sessions that this process wrote last, which spares most answers a read."""

import threading
from dataclasses import replace

from reelpick.store.sessions import SessionRecord

_CAPACITY = 2000


class RecentSessions:
    """A record from here may be stale. Trust it only as far as a write that checks its revision."""

    def __init__(self) -> None:
        self._records: dict[str, SessionRecord] = {}
        self._lock = threading.Lock()

    def take(self, session_id: str) -> SessionRecord | None:
        with self._lock:
            return self._records.pop(session_id, None)

    def keep(self, record: SessionRecord) -> None:
        if record.offer.recommendation:  # most finished sessions are never written again
            return
        if record.visit.history:  # it can take a megabyte, and is looked up afresh for each change anyway
            record = replace(record, visit=replace(record.visit, history=None))
        with self._lock:
            self._records[record.id] = record
            if len(self._records) > _CAPACITY:
                del self._records[next(iter(self._records))]
