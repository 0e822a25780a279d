"""Deletes what nobody has used for a while."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, exists, func, select

from reelpick.store.database import Database
from reelpick.store.tables import active_catalogue, catalogues, now, sessions

# Small transactions, so that visitors never queue behind a long one.
_BATCH = 500


@dataclass(frozen=True)
class Pruned:
    sessions: int
    catalogues: int


def prunable(database: Database, age: timedelta) -> Pruned:
    """What `prune` would delete."""
    cutoff = now() - age
    with database.reading() as connection:
        idle = connection.scalar(select(func.count()).where(sessions.c.updated_at < cutoff))
        kept = sessions.c.updated_at >= cutoff
        unused = connection.scalar(select(func.count()).select_from(catalogues).where(*_unused(cutoff, kept)))
    return Pruned(idle or 0, unused or 0)


def prune(database: Database, age: timedelta) -> Pruned:
    """Deletes sessions unchanged for `age`, then catalogues that old which are neither active nor in use."""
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
        return Pruned(deleted, connection.execute(catalogues.delete().where(*_unused(cutoff))).rowcount)


def _unused(cutoff: datetime, *session_is: ColumnElement[bool]) -> tuple[ColumnElement[bool], ...]:
    return (
        catalogues.c.created_at < cutoff,
        catalogues.c.id.not_in(select(active_catalogue.c.catalogue_id)),
        ~exists().where(sessions.c.catalogue_id == catalogues.c.id, *session_is),
    )
