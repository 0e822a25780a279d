"""Fills a database with copies of the sessions it has, far faster than playing them."""

import secrets
from itertools import cycle

from sqlalchemy import func, select

from reelpick.progress import Progress
from reelpick.store import Database
from reelpick.store.tables import answers, sessions

_SESSIONS_PER_BATCH = 2000


def fill_with_copies(database: Database, wanted_answers: int, progress: Progress) -> int:
    """Returns how many answers are stored in the end."""
    with database.reading() as connection:
        stored = connection.scalar(select(func.count()).select_from(answers)) or 0
        played = select(sessions).where(sessions.c.id.in_(select(answers.c.session_id))).limit(200)
        originals = [
            (row._asdict(), connection.execute(select(answers).where(answers.c.session_id == row.id)).all())
            for row in connection.execute(played).all()
        ]
    source = cycle(originals)
    while originals and stored < wanted_answers:
        session_rows: list[dict[str, object]] = []
        answer_rows: list[dict[str, object]] = []
        while len(session_rows) < _SESSIONS_PER_BATCH and stored + len(answer_rows) < wanted_answers:
            session, evidence = next(source)
            copy_id = secrets.token_urlsafe(18)
            session_rows.append(session | {"id": copy_id})
            answer_rows += [answer._asdict() | {"session_id": copy_id} for answer in evidence]
        with database.writing() as connection:
            connection.execute(sessions.insert(), session_rows)
            connection.execute(answers.insert(), answer_rows)
        stored += len(answer_rows)
        progress(f"Storing {wanted_answers:,} answers", min(1, stored / wanted_answers))
    return stored
