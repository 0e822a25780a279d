"""Fetches posters and synopses from TMDB for the active catalogue."""

from dataclasses import dataclass

from reelpick.catalogue.remote import tmdb
from reelpick.progress import Progress, silent
from reelpick.store import Database, catalogues, posters


@dataclass(frozen=True)
class Fetched:
    """Counts of movies."""

    asked: int
    with_poster: int
    stored_already: int
    left: int


def fetch_posters(
    database: Database, token: str, api_url: str, limit: int | None = None, progress: Progress = silent
) -> Fetched:
    """Asks about movies with no recent entry. Each answer is committed at once, so a rerun goes on."""
    with database.writing() as connection:
        posters.delete_expired(connection)
        recent = posters.known_ids(connection, tmdb.REFRESH_AFTER)
    linked = _linked_ids(database)
    missing = [tmdb_id for tmdb_id in linked if tmdb_id not in recent]
    wanted, with_poster = missing[:limit], 0
    for done, details in enumerate(tmdb.movie_details(wanted, token, api_url), 1):
        with database.writing() as connection:
            posters.save(connection, details.tmdb_id, details.poster_path, details.synopsis)
        with_poster += details.poster_path is not None
        progress("Asking TMDB", done / len(wanted))
    return Fetched(len(wanted), with_poster, len(linked) - len(missing), len(missing) - len(wanted))


def _linked_ids(database: Database) -> list[int]:
    """The active catalogue's TMDB ids, best known movie first."""
    with database.reading() as connection:
        active = catalogues.active_id(connection)
        movies = catalogues.load(connection, active).movies if active else ()
    linked = list(dict.fromkeys(movie.tmdb_id for movie in movies if movie.tmdb_id))
    if not linked:
        raise tmdb.TmdbError(
            "no active catalogue has TMDB ids; build one from a source with links.csv,"
            " as with `reelpick fetch ml-latest-small`"
        )
    return linked
