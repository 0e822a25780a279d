"""Parties. A member is a session that names the party."""

from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from reelpick.interview.visit import Filters, Mode
from reelpick.store import documents
from reelpick.store.tables import histories, now, parties, sessions


@dataclass(frozen=True)
class PartyRecord:
    id: str
    catalogue_id: str
    mode: Mode
    filters: Filters
    host_id: str | None = None


def insert(connection: Connection, party: PartyRecord) -> None:
    connection.execute(
        parties.insert(), {**vars(party), "filters": documents.filters_document(party.filters)}
    )


def find(connection: Connection, party_id: str) -> PartyRecord | None:
    row = connection.execute(select(parties).where(parties.c.id == party_id)).first()
    if row is None:
        return None
    return PartyRecord(row.id, row.catalogue_id, row.mode, documents.read_filters(row.filters), row.host_id)


def lock_for_joining(connection: Connection, party_id: str) -> bool:
    """Nobody else joins until the transaction ends. False if the party is gone."""
    touch = parties.update().where(parties.c.id == party_id).values(updated_at=now())
    return bool(connection.execute(touch).rowcount)


def version(connection: Connection, party_id: str) -> str:
    """Changes whenever a member joins, leaves or does anything, and when a member's history changes."""
    last_join = connection.scalar(select(parties.c.updated_at).where(parties.c.id == party_id))
    members = select(func.count(), func.sum(sessions.c.revision), func.sum(histories.c.revision))
    members = members.select_from(sessions.outerjoin(histories, histories.c.id == sessions.c.history_id))
    count, changes, edits = connection.execute(members.where(sessions.c.party_id == party_id)).one()
    return f"{last_join:%d%H%M%S%f}-{count}-{changes or 0}-{edits or 0}" if last_join else ""
