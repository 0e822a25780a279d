"""What a visitor owns. A visitor has no row: their id is that of their history, which may not exist yet."""

from sqlalchemy import Connection, exists

from reelpick.store.sessions import owned_by
from reelpick.store.tables import histories, parties, sessions


def delete(connection: Connection, visitor_id: str) -> None:
    """A party that they started goes on without a host, if anyone is left in it."""
    connection.execute(histories.delete().where(histories.c.id == visitor_id))
    connection.execute(sessions.delete().where(owned_by(visitor_id)))
    hosted = parties.c.host_id == visitor_id
    connection.execute(parties.delete().where(hosted, ~exists().where(sessions.c.party_id == parties.c.id)))
    connection.execute(parties.update().where(hosted).values(host_id=None))
