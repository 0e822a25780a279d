"""A visitor's history: uploading an export, remembering "Seen it", and forgetting it all."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from sqlalchemy import Connection

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.exports import Entry, read_export
from reelpick.interview.visit import History
from reelpick.library import Library
from reelpick.sessions.errors import NotFoundError
from reelpick.sessions.tokens import is_token, new_token
from reelpick.store import Database, histories
from reelpick.store.histories import HistoryRecord, Logged

_NO_HISTORY = "There is no such history. It may have been deleted."


@dataclass(frozen=True)
class HistoryCounts:
    id: str
    watched: int
    rated: int
    watchlist: int
    unmatched: int


@dataclass(frozen=True)
class Upload:
    history: HistoryCounts
    matched: int
    unmatched: list[Movie]  # shown once, and never stored


class Histories:
    def __init__(self, database: Database, library: Library) -> None:
        self._database, self._library = database, library
        self._in_catalogue = lru_cache(32)(self._read)

    def upload(self, file_name: str, content: bytes, into: str | None = None) -> Upload:
        """Adds to the history `into` if that exists, since an export may come as several files."""
        catalogue = self._library.active()
        entries = read_export(file_name, content)
        positions = [_position_of(entry, catalogue) for entry in entries]
        found = [
            (catalogue.movies[at], e) for at, e in zip(positions, entries, strict=True) if at is not None
        ]
        unmatched = [entry.movie for at, entry in zip(positions, entries, strict=True) if at is None]
        with self._database.writing() as connection:
            before = histories.find(connection, into, to_change=True) if into and is_token(into) else None
            earlier = _restated(before.movies, catalogue) if before else ()
            record = HistoryRecord(
                before.id if before else new_token(), _joined(earlier, found), len(unmatched)
            )
            if before:
                histories.update(connection, record.id, record.movies, record.unmatched)
            else:
                histories.insert(connection, record)
        return Upload(_counts(record), len(found), unmatched)

    def start(self) -> str:
        """An empty one, for a visitor's first "Seen it"."""
        with self._database.writing() as connection:
            histories.insert(connection, record := HistoryRecord(new_token()))
        return record.id

    def mark(self, history_id: str, catalogue: Catalogue, movie_id: str, *, seen: bool) -> None:
        """Records a mark that was made in a session not tied to this history."""
        with self._database.writing() as connection:
            record_marks(connection, history_id, catalogue, {movie_id: seen})

    def get(self, history_id: str) -> HistoryCounts:
        with self._database.reading() as connection:
            record = histories.find(connection, history_id) if is_token(history_id) else None
        if record is None:
            raise NotFoundError(_NO_HISTORY)
        return _counts(record)

    def exists(self, history_id: str) -> bool:
        return self._revision(history_id) is not None

    def delete(self, history_id: str) -> None:
        with self._database.writing() as connection:
            if not (is_token(history_id) and histories.delete(connection, history_id)):
                raise NotFoundError(_NO_HISTORY)

    def in_catalogue(self, history_id: str, catalogue_id: str) -> History | None:
        """With that catalogue's ids. None if it has been deleted."""
        revision = self._revision(history_id)
        return None if revision is None else self._in_catalogue(history_id, revision, catalogue_id)

    def _revision(self, history_id: str) -> int | None:
        with self._database.reading() as connection:
            return histories.revision(connection, history_id) if is_token(history_id) else None

    def _read(self, history_id: str, _revision: int, catalogue_id: str) -> History:
        with self._database.reading() as connection:
            record = histories.find(connection, history_id) or HistoryRecord(history_id)
        catalogue = self._library.catalogue(catalogue_id)
        movies = [each for each in _restated(record.movies, catalogue) if _is_from(each, catalogue)]
        return History(
            watched=frozenset(each.id for each in movies if each.watched),
            marked=frozenset(each.id for each in movies if each.marked),
            watchlist=frozenset(each.id for each in movies if each.watchlist),
            ratings={each.id: each.rating for each in movies if each.rating is not None},
        )


def record_marks(
    connection: Connection, history_id: str, catalogue: Catalogue, marks: dict[str, bool]
) -> None:
    """Sets or takes back "Seen it" for those movies, within the caller's transaction."""
    if record := histories.find(connection, history_id, to_change=True):
        logged = {each.movie(): each for each in _restated(record.movies, catalogue)}
        for movie_id, marked in marks.items():
            blank = Logged.of(catalogue.movies[catalogue.index[movie_id]])
            logged[blank.movie()] = logged.get(blank.movie(), blank)._replace(marked=marked)
        kept = (each for each in logged.values() if each.watched or each.watchlist or each.marked)
        histories.update(connection, history_id, kept, record.unmatched)


def _position_of(entry: Entry, catalogue: Catalogue) -> int | None:
    # A movie without a year that someone means to watch is most likely a remake that is not out yet.
    announced = not (entry.watched or entry.movie.year or entry.movie.imdb_id or entry.movie.tmdb_id)
    return None if announced else catalogue.finder.find(entry.movie)


def _is_from(logged: Logged, catalogue: Catalogue) -> bool:
    at = catalogue.index.get(logged.id)
    return at is not None and logged.naming(catalogue.movies[at]) == logged


def _restated(movies: Iterable[Logged], catalogue: Catalogue) -> list[Logged]:
    """Each movie as that catalogue names it. One that it lacks stays as it is, for a later catalogue."""

    def restated(logged: Logged) -> Logged:
        at = None if _is_from(logged, catalogue) else catalogue.finder.find(logged.movie())
        return logged if at is None else logged.naming(catalogue.movies[at])

    return list(map(restated, movies))


def _joined(earlier: Iterable[Logged], found: Iterable[tuple[Movie, Entry]]) -> tuple[Logged, ...]:
    logged = {each.movie(): each for each in earlier}
    # Of two entries for one movie, that of its own year comes last, and so gives the rating.
    for movie, entry in sorted(found, key=lambda match: match[0].year == match[1].movie.year):
        old = logged.get(Logged.of(movie).movie(), Logged.of(movie))
        logged[old.movie()] = old._replace(
            watched=old.watched or entry.watched,
            rating=old.rating if entry.rating is None else entry.rating,
            watchlist=old.watchlist or entry.watchlist,
        )
    return tuple(logged.values())


def _counts(record: HistoryRecord) -> HistoryCounts:
    return HistoryCounts(
        record.id,
        watched=sum(each.watched or each.marked for each in record.movies),
        rated=sum(each.rating is not None for each in record.movies),
        watchlist=sum(each.watchlist for each in record.movies),
        unmatched=record.unmatched,
    )
