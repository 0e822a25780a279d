"""Deletes what nobody has used for a while, and all that a visitor owns when they ask for it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Table, exists, func, select

from reelpick.store.database import Database
from reelpick.store.sessions import owned_by
from reelpick.store.tables import active_catalogue, catalogues, histories, now, parties, sessions

# Small transactions, so that visitors never queue behind a long one.
_BATCH = 500


@dataclass(frozen=True)
class Pruned:
    sessions: int
    catalogues: int
    parties: int = 0
    histories: int = 0


def prunable(database: Database, age: timedelta) -> Pruned:
    """What `prune` would delete."""
    cutoff = now() - age
    kept = sessions.c.updated_at >= cutoff
    with database.reading() as connection:
        counts = {
            table.name: connection.scalar(select(func.count()).select_from(table).where(*conditions)) or 0
            for table, conditions in {sessions: (~kept,), **_unused(cutoff, kept)}.items()
        }
    return Pruned(**counts)


def prune(database: Database, age: timedelta) -> Pruned:
    """Deletes sessions unchanged for `age`, then parties, histories and catalogues as long unused."""
    cutoff = now() - age
    idle = sessions.c.updated_at < cutoff
    deleted, last = 0, ""
    while True:
        with database.reading() as connection:
            batch = select(sessions.c.id).where(idle, sessions.c.id > last).order_by(sessions.c.id)
            ids = connection.scalars(batch.limit(_BATCH)).all()
        if not ids:
            break
        with database.writing() as connection:
            deleted += connection.execute(sessions.delete().where(idle, sessions.c.id.in_(ids))).rowcount
        last = ids[-1]
    with database.writing() as connection:
        counts = {
            table.name: connection.execute(table.delete().where(*conditions)).rowcount
            for table, conditions in _unused(cutoff).items()
        }
    return Pruned(deleted, **counts)


def forget(database: Database, visitor_id: str) -> None:
    """A party that they started goes on without a host, if anyone is left in it."""
    hosted, is_empty = parties.c.host_id == visitor_id, ~exists().where(sessions.c.party_id == parties.c.id)
    with database.writing() as connection:
        connection.execute(histories.delete().where(histories.c.id == visitor_id))
        connection.execute(sessions.delete().where(owned_by(visitor_id)))
        connection.execute(parties.delete().where(hosted, is_empty))
        connection.execute(parties.update().where(hosted).values(host_id=None))


def _unused(
    cutoff: datetime, *session_is: ColumnElement[bool]
) -> dict[Table, tuple[ColumnElement[bool], ...]]:
    """In the order of deleting."""
    return {
        parties: (
            parties.c.updated_at < cutoff,
            ~exists().where(sessions.c.party_id == parties.c.id, *session_is),
        ),
        histories: (
            histories.c.updated_at < cutoff,
            ~exists().where(sessions.c.history_id == histories.c.id, *session_is),
        ),
        catalogues: (
            catalogues.c.created_at < cutoff,
            catalogues.c.id.not_in(select(active_catalogue.c.catalogue_id)),
            ~exists().where(sessions.c.catalogue_id == catalogues.c.id, *session_is),
            # An older party that stays has a session, which keeps the catalogue already.
            ~exists().where(parties.c.catalogue_id == catalogues.c.id, parties.c.updated_at >= cutoff),
        ),
    }
