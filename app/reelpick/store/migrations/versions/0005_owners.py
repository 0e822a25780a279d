"""Visits and parties name the visitor who began them. An older visit belongs to its history's visitor."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("sessions", sa.Column("visitor_id", sa.Text))
    op.add_column("sessions", sa.Column("guest", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("sessions", sa.Column("join_key", sa.Text))
    op.add_column("parties", sa.Column("host_id", sa.Text))
    op.add_column("histories", sa.Column("steered", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_index("ix_sessions_visitor_id", "sessions", ["visitor_id"])
    op.create_index("ix_parties_host_id", "parties", ["host_id"])
