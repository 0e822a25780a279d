"""A movie's ids at IMDb and TMDB, from links.csv or from columns of the movies."""

import re
from collections.abc import Mapping

from reelpick.catalogue.movies import Movie
from reelpick.catalogue.sources.cells import CellError, bare_number, identifier, is_missing
from reelpick.catalogue.sources.column_names import LINKS
from reelpick.catalogue.sources.faults import quoted
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.sources.text import TextFile

OutsideIds = tuple[str | None, int | None]
SITES = ("imdb", "tmdb")
_ID_OR_ADDRESS = re.compile(r"(?:.*/(?:title|movie)/)??(?:tt)?([0-9]{1,9})(?:[-/].*)?")


def open_links(text: TextFile) -> Table:
    def in_order(rows: list[list[str]]) -> dict[str, int]:
        return dict(zip(("id", "imdb", "tmdb"), range(len(rows[0])), strict=False))

    return open_table(text, LINKS, None, in_order, lambda row, _: bool(re.search("[0-9]", row["id"])))


def read_links(table: Table) -> dict[str, OutsideIds]:
    """By bare id."""
    links: dict[str, OutsideIds] = {}
    for line, cells, _ in table.rows():
        row = {role: cells[at] for role, at in table.columns.items()}
        try:
            links.setdefault(bare_number(identifier(row["id"])), outside_ids(row))
        except CellError as error:
            raise table.fault(error, line) from None
    return links


def linked(
    movies: Mapping[str, Movie], links: Mapping[str, OutsideIds]
) -> tuple[list[Movie], dict[str, str] | None]:
    """The movies with the links' outside ids.

    If the links turn out to number the movies differently, also the movie's id for each id of the links.
    """
    translation = _translation(movies, links)
    if translation is None:
        found = {id_: links.get(bare_number(id_)) for id_ in movies}
    else:
        found = {id_: links[link] for link, id_ in translation.items() if id_}
    return [_completed(movie, found.get(id_)) for id_, movie in movies.items()], translation


def _completed(movie: Movie, ids: OutsideIds | None) -> Movie:
    if not ids:
        return movie
    imdb, tmdb = ids[0] or movie.imdb_id, ids[1] or movie.tmdb_id
    return Movie(movie.id, movie.title, movie.year, movie.genres, movie.other_titles, imdb, tmdb)


def _translation(movies: Mapping[str, Movie], links: Mapping[str, OutsideIds]) -> dict[str, str] | None:
    """None unless the outside ids mostly contradict the movies' ids. A link that reaches no movie gets ""."""
    listed = {bare_number(id_): id_ for id_ in movies}
    owners = {site: found for site in SITES if links and (found := _owners(site, movies, listed, links))}
    translation, balance = {}, 0
    for link, ids in links.items() if owners else ():
        numbers = {site: number for site in owners if (number := site_number(ids, site))}
        id_ = next((owners[site][number] for site, number in numbers.items() if number in owners[site]), "")
        translation[link] = id_
        namesake = movies.get(listed.get(link, ""))
        if id_ or (namesake and any(site_number(_ids_of(namesake), site) for site in numbers)):
            balance += 1 if id_ == listed.get(link) else -1
    return translation if balance < 0 else None


def _owners(
    site: str, movies: Mapping[str, Movie], listed: Mapping[str, str], links: Mapping[str, OutsideIds]
) -> Mapping[str, str]:
    """The movies' ids by their numbers at a site, as far as the table of movies shows those."""
    known = ((id_, movie) for id_, movie in movies.items() if movie.imdb_id or movie.tmdb_id)
    if stated := {number: id_ for id_, movie in known if (number := site_number(_ids_of(movie), site))}:
        return stated
    as_links = len(listed.keys() & links.keys())
    if as_links == len(listed):
        return {}
    # A column called just "id" can be the site's, as TMDB's is in Kaggle's The Movies Dataset.
    as_site = len(listed.keys() & (site_number(ids, site) for ids in links.values()))
    return listed if as_site > max(as_links, min(len(movies), len(links)) / 2) else {}


def _ids_of(movie: Movie) -> OutsideIds:
    return movie.imdb_id, movie.tmdb_id


def site_number(ids: OutsideIds, site: str) -> str | None:
    """The id at one of `SITES`, as a bare number."""
    id_ = ids[SITES.index(site)]
    return str(id_).lstrip("t0") if id_ else None


def outside_ids(row: Mapping[str, str]) -> OutsideIds:
    if "imdb" not in row and "tmdb" not in row:
        return None, None
    imdb, tmdb = _number(row.get("imdb", ""), "IMDb"), _number(row.get("tmdb", ""), "TMDB")
    return f"tt{imdb:07}" if imdb else None, tmdb or None


def _number(cell: str, site: str) -> int | None:
    digits = cell.removeprefix("tt")
    if digits.isascii() and digits.isdigit() and len(digits) < 10:
        return int(digits)
    if is_missing(cell):
        return None
    found = _ID_OR_ADDRESS.fullmatch(identifier(cell))
    if not found:
        raise CellError(f"{quoted(cell)} is not an id of {site}")
    return int(found[1])
