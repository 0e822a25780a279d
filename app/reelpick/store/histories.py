"""Histories: the movies that a visitor has watched, rated or means to watch."""

import secrets
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection, select

from reelpick.catalogue import Movie
from reelpick.catalogue.exports import Kind
from reelpick.store.tables import histories, now, sessions, upsert

# Such a change to a session is not its visitor's doing, so it does not put off its pruning.
_QUIETLY = {"revision": sessions.c.revision + 1, "updated_at": sessions.c.updated_at}


class Logged(NamedTuple):
    """Stored as a list in this order. It names the movie fully enough to be found in another catalogue."""

    id: str
    title: str
    year: int | None
    imdb_id: str | None
    tmdb_id: int | None
    watched: bool = False
    rating: float | None = None
    watchlist: bool = False
    marked: bool = False  # by "Seen it", which can be taken back
    taken_as: Kind | None = None  # by the last list, whose kind the visitor may still correct

    @classmethod
    def of(cls, movie: Movie) -> "Logged":
        return cls(movie.id, movie.title, movie.year, movie.imdb_id, movie.tmdb_id)

    def naming(self, movie: Movie) -> "Logged":
        return self._replace(
            id=movie.id, title=movie.title, year=movie.year, imdb_id=movie.imdb_id, tmdb_id=movie.tmdb_id
        )

    def settled(self) -> "Logged":
        """With what it was taken as counted in."""
        if self.taken_as == "watched":
            return self._replace(taken_as=None, watched=True)
        return self._replace(taken_as=None, watchlist=True) if self.taken_as else self

    def movie(self) -> Movie:
        return Movie(self.id, self.title, self.year, imdb_id=self.imdb_id, tmdb_id=self.tmdb_id)


@dataclass(frozen=True)
class HistoryRecord:
    id: str
    movies: tuple[Logged, ...] = ()
    unmatched: int = 0  # in the last upload
    steered: bool = False  # it has been long enough to steer pairs, even if it is shorter now


def find_or_make(connection: Connection, history_id: str) -> HistoryRecord:
    """Locked until the transaction ends. A new one joins the visits that its visitor has begun before."""
    blank = HistoryRecord(history_id)
    # Not from 0, or a cache could take it for a deleted history of the same visitor.
    row = {**vars(blank), "revision": secrets.randbits(30)}
    made = upsert(connection, histories).values(row).on_conflict_do_nothing().returning(histories.c.id)
    if connection.scalar(made) is None:
        return find(connection, history_id, to_change=True) or blank
    earlier = sessions.update().where(sessions.c.visitor_id == history_id, ~sessions.c.guest)
    connection.execute(earlier.values({"history_id": history_id, **_QUIETLY}))
    return blank


def find(connection: Connection, history_id: str, *, to_change: bool = False) -> HistoryRecord | None:
    query = select(histories).where(histories.c.id == history_id)
    row = connection.execute(query.with_for_update() if to_change else query).first()
    if row is None:
        return None
    return HistoryRecord(row.id, tuple(Logged(*movie) for movie in row.movies), row.unmatched, row.steered)


def revision(connection: Connection, history_id: str) -> int | None:
    found: int | None = connection.scalar(select(histories.c.revision).where(histories.c.id == history_id))
    return found


def update(connection: Connection, history: HistoryRecord) -> None:
    values = {**vars(history), "revision": histories.c.revision + 1}
    del values["id"]
    connection.execute(histories.update().where(histories.c.id == history.id).values(values))


def touch(connection: Connection, history_id: str) -> None:
    """A history that is in use is not pruned."""
    connection.execute(histories.update().where(histories.c.id == history_id).values(updated_at=now()))


def delete(connection: Connection, history_id: str) -> bool:
    """Its sessions lose their marks. They keep its id, which tells that their pairs are private."""
    unmarked: dict[str, object] = {"seen": [], **_QUIETLY}
    connection.execute(sessions.update().where(sessions.c.history_id == history_id).values(unmarked))
    return bool(connection.execute(histories.delete().where(histories.c.id == history_id)).rowcount)
