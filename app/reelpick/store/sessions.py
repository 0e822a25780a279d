"""Sessions and their evidence. A write names the revision it read, so that one of two racers wins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, bindparam, select

from reelpick.interview.visit import Answer, Offer, Visit
from reelpick.store import documents
from reelpick.store.tables import answers, sessions

# Built once: making a statement costs more than running it.
_WITH_ANSWERS = (
    select(
        *(column for column in sessions.c if column.name not in ("created_at", "updated_at")),
        answers.c.left_movie,
        answers.c.right_movie,
        answers.c.pick,
        answers.c.unseen,
    )
    .select_from(sessions.outerjoin(answers))
    .order_by(sessions.c.id, answers.c.step)
)
_ONE = _WITH_ANSWERS.where(sessions.c.id == bindparam("wanted"))
_INSERT = sessions.insert()
_INSERT_ANSWER = answers.insert()
_UPDATE = sessions.update().where(
    sessions.c.id == bindparam("wanted"), sessions.c.revision == bindparam("read")
)


class Membership(NamedTuple):
    party_id: str
    name: str


@dataclass(frozen=True)
class SessionRecord:
    id: str
    catalogue_id: str
    visit: Visit
    offer: Offer
    revision: int = 0
    history_id: str | None = None  # the history itself is not read with the session
    member: Membership | None = None
    visitor_id: str | None = None  # None if a program began it
    guest: bool = False
    join_key: str | None = None

    @property
    def owner(self) -> str | None:
        """What a program began with a history belongs to that history's visitor."""
        return self.visitor_id or self.history_id


def owned_by(visitor_id: str) -> ColumnElement[bool]:
    """A visitor has no row. Their id is that of their history, which may not exist yet."""
    return (sessions.c.visitor_id == visitor_id) | (sessions.c.history_id == visitor_id)


def insert(connection: Connection, record: SessionRecord) -> None:
    fixed = {
        "id": record.id,
        "catalogue_id": record.catalogue_id,
        "revision": record.revision,
        "seed": record.visit.seed,
        "like_movie": record.visit.like,
        "rewatch": record.visit.rewatch,
        "party_id": record.member and record.member.party_id,
        "member_name": record.member and record.member.name,
        "history_id": record.history_id,
        "visitor_id": record.visitor_id,
        "guest": record.guest,
        "join_key": record.join_key,
    }
    connection.execute(_INSERT, fixed | _visit_columns(record) | _offer_columns(record.offer))
    _insert_answers(connection, record, first_step=0)


def find(connection: Connection, session_id: str) -> SessionRecord | None:
    rows = connection.execute(_ONE, {"wanted": session_id}).all()
    return _record(rows) if rows else None


def of_party(connection: Connection, party_id: str) -> list[SessionRecord]:
    """In the order of joining."""
    query = _WITH_ANSWERS.where(sessions.c.party_id == party_id).order_by(None)
    rows = connection.execute(query.order_by(sessions.c.created_at, sessions.c.id, answers.c.step))
    return [_record(list(group)) for _, group in groupby(rows, lambda row: row.id)]


def latest_of(connection: Connection, visitor_id: str, count: int) -> list[SessionRecord]:
    """Those of the visitor's own that changed last, the latest first."""
    order = (sessions.c.updated_at.desc(), sessions.c.id)
    latest = (
        select(sessions.c.id).where(owned_by(visitor_id), ~sessions.c.guest).order_by(*order).limit(count)
    )
    query = _WITH_ANSWERS.where(sessions.c.id.in_(latest.correlate(None))).order_by(None)
    rows = connection.execute(query.order_by(*order, answers.c.step))
    return [_record(list(group)) for _, group in groupby(rows, lambda row: row.id)]


def update(connection: Connection, before: SessionRecord, after: SessionRecord) -> bool:
    """Stores `after`, whose answers extend or cut those of `before`. False if someone else wrote first."""
    guard = {"wanted": before.id, "read": before.revision, "revision": before.revision + 1}
    old = _visit_columns(before)
    changed = {name: value for name, value in _visit_columns(after).items() if value != old[name]}
    if not connection.execute(_UPDATE, guard | changed | _offer_columns(after.offer)).rowcount:
        return False
    had, has = len(before.visit.answers), len(after.visit.answers)
    if has < had:
        connection.execute(answers.delete().where(answers.c.session_id == before.id, answers.c.step >= has))
    _insert_answers(connection, after, first_step=had)
    return True


def delete(connection: Connection, session_id: str) -> None:
    connection.execute(sessions.delete().where(sessions.c.id == session_id))


def every(connection: Connection, batch: int = 500) -> Iterator[tuple[SessionRecord, Row[*tuple[Any, ...]]]]:
    """Each session with its `created_at` and `updated_at`, in bounded memory and without a long lock."""
    last = ""
    timed = _WITH_ANSWERS.add_columns(sessions.c.created_at, sessions.c.updated_at)
    while ids := connection.scalars(
        select(sessions.c.id).where(sessions.c.id > last).order_by(sessions.c.id).limit(batch)
    ).all():
        for _, group in groupby(connection.execute(timed.where(sessions.c.id.in_(ids))), lambda row: row.id):
            rows = list(group)
            yield _record(rows), rows[0]
        last = ids[-1]


def _visit_columns(record: SessionRecord) -> dict[str, object]:
    visit = record.visit
    return {
        "mode": visit.mode,
        "resumed_at": visit.resumed_at,
        "seen": visit.seen,
        "filters": documents.filters_document(visit.filters),
        "wish": documents.wish_document(visit.wish),
    }


def _offer_columns(offer: Offer) -> dict[str, object]:
    (left, right), recommendation = offer.pair or (None, None), offer.recommendation
    return {
        "offered_left": left,
        "offered_right": right,
        "recommendation": recommendation and documents.recommendation_document(recommendation),
    }


def _insert_answers(connection: Connection, record: SessionRecord, first_step: int) -> None:
    rows = [
        {
            "session_id": record.id,
            "step": step,
            "left_movie": answer.pair[0],
            "right_movie": answer.pair[1],
            "pick": answer.pick,
            "unseen": answer.unseen,
        }
        for step, answer in enumerate(record.visit.answers[first_step:], first_step)
    ]
    if rows:
        connection.execute(_INSERT_ANSWER, rows)


def _record(rows: Sequence[Row[*tuple[Any, ...]]]) -> SessionRecord:
    head = rows[0]
    visit = Visit(
        mode=head.mode,
        seed=head.seed,
        filters=documents.read_filters(head.filters),
        answers=tuple(
            Answer((row.left_movie, row.right_movie), row.pick, tuple(row.unseen))
            for row in rows
            if row.left_movie is not None
        ),
        resumed_at=head.resumed_at,
        seen=tuple(head.seen),
        like=head.like_movie,
        rewatch=head.rewatch,
        wish=documents.read_wish(head.wish),
    )
    offer = (
        Offer(recommendation=documents.read_recommendation(head.recommendation))
        if head.recommendation
        else Offer((head.offered_left, head.offered_right))
    )
    member = Membership(head.party_id, head.member_name) if head.party_id else None
    return SessionRecord(
        head.id,
        head.catalogue_id,
        visit,
        offer,
        head.revision,
        head.history_id,
        member,
        head.visitor_id,
        head.guest,
        head.join_key,
    )
