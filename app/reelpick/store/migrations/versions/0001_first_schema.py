"""Catalogues, sessions, answers, shared results and posters."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "catalogues",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("movies", sa.Integer, nullable=False),
        sa.Column("regions", sa.Integer, nullable=False),
        sa.Column("k", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_catalogues"),
    )
    op.create_table(
        "active_catalogue",
        sa.Column("slot", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("catalogue_id", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("slot", name="pk_active_catalogue"),
        sa.ForeignKeyConstraint(["catalogue_id"], ["catalogues.id"], name="fk_active_catalogue_catalogue_id"),
    )
    op.create_table(
        "sessions",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("catalogue_id", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("mode", sa.Text, nullable=False),
        sa.Column("seed", sa.BigInteger, nullable=False),
        sa.Column("filters", sa.JSON, nullable=False),
        sa.Column("resumed_at", sa.Integer),
        sa.Column("seen", sa.JSON, nullable=False),
        sa.Column("offered_left", sa.Text),
        sa.Column("offered_right", sa.Text),
        sa.Column("recommendation", sa.JSON),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("updated_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_sessions"),
        sa.ForeignKeyConstraint(["catalogue_id"], ["catalogues.id"], name="fk_sessions_catalogue_id"),
    )
    op.create_table(
        "answers",
        sa.Column("session_id", sa.Text, nullable=False),
        sa.Column("step", sa.Integer, nullable=False),
        sa.Column("left_movie", sa.Text, nullable=False),
        sa.Column("right_movie", sa.Text, nullable=False),
        sa.Column("pick", sa.Text),
        sa.Column("unseen", sa.JSON, nullable=False),
        sa.Column("answered_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("session_id", "step", name="pk_answers"),
        sa.ForeignKeyConstraint(
            ["session_id"], ["sessions.id"], name="fk_answers_session_id", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "shares",
        sa.Column("token", sa.Text, nullable=False),
        sa.Column("session_id", sa.Text, nullable=False),
        sa.Column("snapshot", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("token", name="pk_shares"),
        sa.ForeignKeyConstraint(
            ["session_id"], ["sessions.id"], name="fk_shares_session_id", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_shares_session_id", "shares", ["session_id"])
    op.create_table(
        "posters",
        sa.Column("tmdb_id", sa.BigInteger, nullable=False, autoincrement=False),
        sa.Column("poster_path", sa.Text),
        sa.Column("synopsis", sa.Text),
        sa.Column("fetched_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("tmdb_id", name="pk_posters"),
    )
