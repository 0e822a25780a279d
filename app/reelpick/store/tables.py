"""The tables. A change here needs a migration. Times are UTC, stored without a zone."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Connection,
    DateTime,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    false,
)
from sqlalchemy.dialects import postgresql, sqlite


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def upsert(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that takes an ON CONFLICT clause."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)

catalogues = Table(
    "catalogues",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("movies", Integer, nullable=False),
    Column("regions", Integer, nullable=False),
    Column("k", Integer, nullable=False),
    Column("created_at", DateTime, nullable=False, default=now),
    Column("content", LargeBinary, nullable=False),
)

# One row, so that no moment has two active catalogues or none.
active_catalogue = Table(
    "active_catalogue",
    metadata,
    Column("slot", Integer, primary_key=True, autoincrement=False),
    Column("catalogue_id", Text, ForeignKey("catalogues.id"), nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("id", Text, primary_key=True),
    Column("catalogue_id", Text, ForeignKey("catalogues.id"), nullable=False),
    Column("revision", Integer, nullable=False),
    Column("mode", Text, nullable=False),
    Column("seed", BigInteger, nullable=False),
    Column("filters", JSON, nullable=False),
    Column("like_movie", Text),
    Column("resumed_at", Integer),
    Column("seen", JSON, nullable=False),
    # What the visitor was shown is stored, so that a newer selection rule never changes it.
    Column("offered_left", Text),
    Column("offered_right", Text),
    Column("recommendation", JSON(none_as_null=True)),
    Column("created_at", DateTime, nullable=False, default=now),
    Column("updated_at", DateTime, nullable=False, default=now, onupdate=now),
    # No foreign keys: a missing history counts as none, and a party is pruned only once it is empty.
    Column("history_id", Text, index=True),
    Column("rewatch", Boolean, nullable=False, server_default=false()),
    Column("party_id", Text, index=True),
    Column("member_name", Text),
    Column("wish", JSON),
    Column("visitor_id", Text, index=True),  # whose browser began it; it never changes
    Column("guest", Boolean, nullable=False, server_default=false()),  # someone who was handed that browser
    Column("join_key", Text),  # a digest, by which a repeated join finds its member
)

parties = Table(
    "parties",
    metadata,
    Column("id", Text, primary_key=True),
    Column("catalogue_id", Text, ForeignKey("catalogues.id"), nullable=False),
    Column("mode", Text, nullable=False),
    Column("filters", JSON, nullable=False),
    Column("updated_at", DateTime, nullable=False, default=now),
    Column("host_id", Text, index=True),  # the visitor who started it
)

histories = Table(
    "histories",
    metadata,
    Column("id", Text, primary_key=True),
    Column("revision", Integer, nullable=False),
    Column("unmatched", Integer, nullable=False),
    Column("updated_at", DateTime, nullable=False, default=now, onupdate=now),
    Column("movies", JSON, nullable=False),
    Column("steered", Boolean, nullable=False, server_default=false()),
)

answers = Table(
    "answers",
    metadata,
    Column("session_id", Text, ForeignKey("sessions.id", ondelete="CASCADE"), primary_key=True),
    Column("step", Integer, primary_key=True),
    Column("left_movie", Text, nullable=False),
    Column("right_movie", Text, nullable=False),
    Column("pick", Text),
    Column("unseen", JSON, nullable=False),
    Column("answered_at", DateTime, nullable=False, default=now),
)

shares = Table(
    "shares",
    metadata,
    Column("token", Text, primary_key=True),
    Column("session_id", Text, ForeignKey("sessions.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("snapshot", JSON, nullable=False),
)

posters = Table(
    "posters",
    metadata,
    Column("tmdb_id", BigInteger, primary_key=True, autoincrement=False),
    Column("poster_path", Text),
    Column("synopsis", Text),
    Column("fetched_at", DateTime, nullable=False, default=now),
)
