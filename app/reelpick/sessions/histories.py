"""A visitor's history: adding lists to it, remembering "Seen it", and taking movies out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from sqlalchemy import Connection

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.exports import Entry, Kind, read_export
from reelpick.catalogue.exports.sites import kind_in
from reelpick.interview.visit import FEWEST_TO_STEER, History
from reelpick.library import Library
from reelpick.sessions.errors import NO_HISTORY, NotFoundError
from reelpick.sessions.tokens import digest, is_token, new_token
from reelpick.store import Database, histories
from reelpick.store.histories import HistoryRecord, Logged


@dataclass(frozen=True)
class HistoryCounts:
    id: str
    watched: int
    rated: int
    watchlist: int
    unmatched: int


@dataclass(frozen=True)
class MatchedList:
    catalogue: Catalogue
    found: list[Logged]  # of two for one movie, the later gives the rating
    unmatched: list[Movie]


@dataclass(frozen=True)
class Upload:
    history: HistoryCounts
    matched: int
    unmatched: list[Movie]  # shown once, and never stored


@dataclass(frozen=True)
class Contents:
    counts: HistoryCounts
    movies: list[Logged]  # the latest first
    taken_as: Kind | None  # the kind of the last list, if its rows did not tell


class Histories:
    def __init__(self, database: Database, library: Library) -> None:
        self._database, self._library = database, library
        self._in_catalogue = lru_cache(64)(self._read)

    def upload(
        self, file_name: str, content: bytes, into: str | None = None, kind: Kind | None = None
    ) -> Upload:
        """Adds to the history `into` if that exists, since an export may come as several files."""
        matched = match_list(self._library.active(), file_name, content, kind)
        return self.add(matched, into if into and self.exists(into) else new_token())

    def add(self, matched: MatchedList, history_id: str) -> Upload:
        """Makes the history if there is none. A repeat changes nothing."""
        with self._database.writing() as connection:
            before = histories.find_or_make(connection, history_id)
            movies = _joined(_restated(before.movies, matched.catalogue), matched.found)
            record = _save(connection, replace(before, unmatched=len(matched.unmatched)), movies)
        return Upload(_counts(record), len(matched.found), matched.unmatched)

    def start(self) -> str:
        """An empty one."""
        with self._database.writing() as connection:
            return histories.find_or_make(connection, new_token()).id

    def mark(self, history_id: str, catalogue: Catalogue, movie_id: str, *, seen: bool) -> None:
        """Sets or takes back "Seen it" outside any visit."""
        with self._database.writing() as connection:
            if record := histories.find(connection, history_id, to_change=True):
                record_marks(connection, record, catalogue, {movie_id: seen})

    def remove(self, history_id: str, key: str) -> None:
        """Takes out the movie with that `key_of`, its rating included."""
        self._edit(history_id, lambda movies: (each for each in movies if key_of(each) != key))

    def take_as(self, history_id: str, kind: Kind) -> None:
        """Corrects the kind of the last list. What other lists said of its movies stays."""
        self._edit(
            history_id, lambda movies: (e._replace(taken_as=kind) if e.taken_as else e for e in movies)
        )

    def get(self, history_id: str) -> HistoryCounts:
        if contents := self.contents(history_id):
            return contents.counts
        raise NotFoundError(NO_HISTORY)

    def contents(self, history_id: str) -> Contents | None:
        with self._database.reading() as connection:
            record = histories.find(connection, history_id) if is_token(history_id) else None
        if record is None:
            return None
        taken_as = next((each.taken_as for each in record.movies if each.taken_as), None)
        return Contents(_counts(record), [each.settled() for each in reversed(record.movies)], taken_as)

    def exists(self, history_id: str) -> bool:
        return self._revision(history_id) is not None

    def delete(self, history_id: str) -> None:
        with self._database.writing() as connection:
            if not (is_token(history_id) and histories.delete(connection, history_id)):
                raise NotFoundError(NO_HISTORY)

    def in_catalogue(self, history_id: str, catalogue_id: str) -> History | None:
        """With that catalogue's ids. None if it has been deleted."""
        revision = self._revision(history_id)
        return None if revision is None else self._in_catalogue(history_id, revision, catalogue_id)

    def _edit(self, history_id: str, edit: Callable[[Iterable[Logged]], Iterable[Logged]]) -> None:
        with self._database.writing() as connection:
            if record := histories.find(connection, history_id, to_change=True):
                _save(connection, record, edit(record.movies))

    def _revision(self, history_id: str) -> int | None:
        with self._database.reading() as connection:
            return histories.revision(connection, history_id) if is_token(history_id) else None

    def _read(self, history_id: str, _revision: int, catalogue_id: str) -> History:
        with self._database.reading() as connection:
            record = histories.find(connection, history_id) or HistoryRecord(history_id)
        catalogue = self._library.catalogue(catalogue_id)
        known = [e.settled() for e in _restated(record.movies, catalogue) if _is_from(e, catalogue)]
        # Many of these stay cached. So they share the catalogue's id strings and the few different ratings,
        # and their sets are keys of dictionaries, which take a fifth of a frozenset's memory.
        by_id = {catalogue.movies[catalogue.index[each.id]].id: each for each in known}
        stars = {each.rating: each.rating for each in known if each.rating is not None}
        return History(
            watched={id_: None for id_, each in by_id.items() if each.watched}.keys(),
            marked={id_: None for id_, each in by_id.items() if each.marked}.keys(),
            watchlist={id_: None for id_, each in by_id.items() if each.watchlist}.keys(),
            ratings={id_: stars[each.rating] for id_, each in by_id.items() if each.rating is not None},
        )


def match_list(catalogue: Catalogue, file_name: str, content: bytes, kind: Kind | None = None) -> MatchedList:
    """The slow half of an upload, which stores nothing. `file_name` is empty for a typed list."""
    entries = read_export(file_name, content, kind)
    positions = catalogue.finder.find_all([entry.movie for entry in entries])
    found, unmatched = [], []
    for at, entry in zip(positions, entries, strict=True):
        if at is None or entry.announced:
            unmatched.append(entry.movie)
        else:
            found.append((catalogue.movies[at], entry))
    found.sort(key=lambda match: match[0].year == match[1].movie.year)
    told = kind or kind_in(file_name)
    return MatchedList(catalogue, [_logged(movie, entry, told) for movie, entry in found], unmatched)


def _logged(movie: Movie, entry: Entry, told: Kind | None) -> Logged:
    """A file's name can mislead as well as an assumption, so the visitor may correct either."""
    kind: Kind = "watchlist" if entry.watchlist else "watched"
    logged = Logged.of(movie)._replace(rating=entry.rating)
    if entry.assumed or (kind == told and (entry.watchlist or entry.rating is None)):
        watched = entry.rating is not None or (entry.watched and entry.watchlist)
        return logged._replace(watched=watched, taken_as=kind)
    return logged._replace(watched=entry.watched, watchlist=entry.watchlist)


def key_of(logged: Logged) -> str:
    """An id alone would not do: a history may hold movies of several catalogues."""
    return digest(logged.id, logged.title, str(logged.year))[:12]


def record_marks(
    connection: Connection, record: HistoryRecord, catalogue: Catalogue, marks: dict[str, bool]
) -> None:
    """Sets or takes back "Seen it" for those movies, within the caller's transaction."""
    logged = {each.movie(): each for each in _restated(record.movies, catalogue)}
    for movie_id, marked in marks.items():
        blank = Logged.of(catalogue.movies[catalogue.index[movie_id]])
        logged[blank.movie()] = logged.get(blank.movie(), blank)._replace(marked=marked)
    _save(
        connection, record, (e for e in logged.values() if e.watched or e.watchlist or e.marked or e.taken_as)
    )


def _save(connection: Connection, before: HistoryRecord, movies: Iterable[Logged]) -> HistoryRecord:
    steered = before.steered or sum(each.settled().watched for each in before.movies) >= FEWEST_TO_STEER
    histories.update(connection, after := replace(before, movies=tuple(movies), steered=steered))
    return after


def _is_from(logged: Logged, catalogue: Catalogue) -> bool:
    at = catalogue.index.get(logged.id)
    return at is not None and logged.naming(catalogue.movies[at]) == logged


def _restated(movies: Iterable[Logged], catalogue: Catalogue) -> list[Logged]:
    """Each movie as that catalogue names it. One that it lacks stays as it is, for a later catalogue."""

    def restated(logged: Logged) -> Logged:
        at = None if _is_from(logged, catalogue) else catalogue.finder.find(logged.movie())
        return logged if at is None else logged.naming(catalogue.movies[at])

    return list(map(restated, movies))


def _joined(earlier: list[Logged], found: list[Logged]) -> Iterable[Logged]:
    """The list before this one can no longer be corrected, unless this is the same list again."""
    before, now = ({(e.id, e.taken_as) for e in movies if e.taken_as} for movies in (earlier, found))
    logged = {each.movie(): each if before == now else each.settled() for each in earlier}
    for new in found:
        old = logged.get(new.movie(), new)
        logged[new.movie()] = old._replace(
            watched=old.watched or new.watched,
            rating=old.rating if new.rating is None else new.rating,
            watchlist=old.watchlist or new.watchlist,
            taken_as=new.taken_as or old.taken_as,
        )
    return logged.values()


def _counts(record: HistoryRecord) -> HistoryCounts:
    movies = [each.settled() for each in record.movies]
    return HistoryCounts(
        record.id,
        watched=sum(each.watched or each.marked for each in movies),
        rated=sum(each.rating is not None for each in movies),
        watchlist=sum(each.watchlist for each in movies),
        unmatched=record.unmatched,
    )
