"""The catalogues in use, each loaded once per process, and the posters of their movies."""

import threading
import time
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

from sqlalchemy import Connection

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.building import bundled
from reelpick.catalogue.building.bundled import bundled_catalogue as bundled_catalogue
from reelpick.interview import Interviewer
from reelpick.progress import Progress, silent
from reelpick.store import Database, DatabaseUnavailableError, catalogues, posters
from reelpick.store.posters import Poster

_CATALOGUES_IN_MEMORY = 4
_EMPTY_SECONDS = 1  # most installs have no posters, and asking for them costs a tenth of a pick


class Library:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._loaded = lru_cache(_CATALOGUES_IN_MEMORY)(self._load)
        self._load_once = lru_cache(_CATALOGUES_IN_MEMORY)(self._read)
        self._loading = threading.Lock()
        self._no_posters_until = 0.0

    def active(self) -> Catalogue:
        """The catalogue of new sessions. The database is asked each time, so a switch needs no restart."""
        with self._database.reading() as connection:
            catalogue_id = catalogues.active_id(connection)
        if catalogue_id is None:
            raise DatabaseUnavailableError("the database has no catalogue yet: run `reelpick build`")
        return self.catalogue(catalogue_id)

    def catalogue(self, catalogue_id: str) -> Catalogue:
        return self._loaded(catalogue_id)[0]

    def stored(self, catalogue_id: str) -> Catalogue:
        """For an id that no session vouches for: it may have been pruned since it was loaded."""
        with self._database.reading() as connection:
            catalogues.require(connection, catalogue_id)
        return self.catalogue(catalogue_id)

    def interviewer(self, catalogue_id: str) -> Interviewer:
        return self._loaded(catalogue_id)[1]

    def posters(self, movies: Iterable[Movie]) -> dict[str, Poster]:
        """By movie id, for the movies that have one."""
        linked = {movie.id: movie.tmdb_id for movie in movies if movie.tmdb_id is not None}
        if not linked or time.monotonic() < self._no_posters_until:
            return {}
        with self._database.reading() as connection:
            found = posters.find(connection, set(linked.values()))
            if not found and posters.is_empty(connection):
                self._no_posters_until = time.monotonic() + _EMPTY_SECONDS
        return {movie_id: found[tmdb_id] for movie_id, tmdb_id in linked.items() if tmdb_id in found}

    def _load(self, catalogue_id: str) -> tuple[Catalogue, Interviewer]:
        # Threads that miss together queue here for one read; those that hit never wait.
        with self._loading:
            return self._load_once(catalogue_id)

    def _read(self, catalogue_id: str) -> tuple[Catalogue, Interviewer]:
        with self._database.reading() as connection:
            catalogue = catalogues.load(connection, catalogue_id)
        return catalogue, Interviewer(catalogue)


def ensure_catalogue(database: Database, progress: Progress = silent, *, ratings_only: bool = False) -> None:
    """Builds the bundled catalogue if there is none or an older one. Of replicas that start, one does.

    The catalogue from the bundled ratings alone is active only after a start that asks for it.
    Raises if the active catalogue cannot be read, so that a start stops there.
    """
    with database.exclusive() as connection:
        if ratings_only:
            catalogue = bundled.ratings_only_catalogue(progress)
        else:
            _switch_back_from_ratings_only(connection)
            if not _needs_bundled_catalogue(connection):
                return
            catalogue = bundled_catalogue(progress)
        catalogues.save(connection, catalogue)
        catalogues.activate(connection, catalogue.id)


def _ordinary_catalogues(connection: Connection) -> list[catalogues.CatalogueEntry]:
    return [entry for entry in catalogues.listing(connection) if entry.name != bundled.RATINGS_ONLY_NAME]


def _switch_back_from_ratings_only(connection: Connection) -> None:
    others = _ordinary_catalogues(connection)
    if others and not any(entry.active for entry in others):
        catalogues.activate(connection, others[0].id)


def _needs_bundled_catalogue(connection: Connection) -> bool:
    if not _ordinary_catalogues(connection):
        return True
    if not bundled.is_outdated(catalogues.load(connection, catalogues.active_id(connection) or "")):
        return False
    # If today's was stored after the active one, the operator has switched back from it.
    newer = takewhile(lambda entry: not entry.active, catalogues.listing(connection))
    return not any(
        catalogues.load(connection, entry.id).bundled_edition == bundled.current_fingerprint()
        for entry in newer
        if entry.name == bundled.NAME
    )
