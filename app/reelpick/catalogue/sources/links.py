"""The movies' ids at IMDb and TMDB, from links.csv. They also show whether the links use other movie ids."""

import re
from collections.abc import Mapping

from reelpick.catalogue.movies import Movie
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.tables.cells import bare_number, imdb_id, tmdb_id
from reelpick.catalogue.tables.column_names import LINKS
from reelpick.catalogue.tables.text import TextFile

OutsideIds = tuple[str | None, int | None]
SITES = {"imdb": "IMDb", "tmdb": "TMDB"}


def outside_ids(row: Mapping[str, str]) -> OutsideIds:
    imdb, tmdb = row.get("imdb"), row.get("tmdb")
    return imdb_id(imdb) if imdb else None, tmdb_id(tmdb) if tmdb else None


def site_number(ids: OutsideIds | Movie, site: str) -> str | None:
    """The id at one of `SITES`, as a bare number."""
    imdb, tmdb = (ids.imdb_id, ids.tmdb_id) if isinstance(ids, Movie) else ids
    id_ = imdb if site == "imdb" else tmdb
    return str(id_).lstrip("t0") if id_ else None


def open_links(text: TextFile) -> Table:
    def in_order(rows: list[list[str]]) -> dict[str, int]:
        return dict(zip(("id", "imdb", "tmdb"), range(len(rows[0])), strict=False))

    return open_table(text, LINKS, None, in_order, lambda row, _: bool(re.search("[0-9]", row["id"])))


def with_links(movies: Mapping[str, Movie], table: Table) -> tuple[list[Movie], dict[str, str]]:
    """The movies with their outside ids. If the links number them differently, also the translation."""
    links: dict[str, OutsideIds] = {}
    for link, ids in table.records(outside_ids):
        links.setdefault(link, ids)
    if translation := _translation(movies, links):
        found = {id_: links.get(link) for link, id_ in translation.items() if id_}
    else:
        found = {id_: links.get(bare_number(id_)) for id_ in movies}
    return [_completed(movie, found.get(id_)) for id_, movie in movies.items()], translation


def _completed(movie: Movie, ids: OutsideIds | None) -> Movie:
    if not ids:
        return movie
    imdb, tmdb = ids[0] or movie.imdb_id, ids[1] or movie.tmdb_id
    return Movie(movie.id, movie.title, movie.year, movie.genres, movie.other_titles, imdb, tmdb)


def _translation(movies: Mapping[str, Movie], links: Mapping[str, OutsideIds]) -> dict[str, str]:
    """The movie's id, or "", for each id of the links. Empty unless the two numberings mostly disagree."""
    listed = {bare_number(id_): id_ for id_ in movies}
    owners = {site: found for site in SITES if links and (found := _owners(site, movies, listed, links))}
    translation, balance = {}, 0
    for link, ids in links.items() if owners else ():
        numbers = {site: number for site in owners if (number := site_number(ids, site))}
        id_ = next((owners[site][number] for site, number in numbers.items() if number in owners[site]), "")
        translation[link] = id_
        namesake = movies.get(listed.get(link, ""))
        if id_ or (namesake and any(site_number(namesake, site) for site in numbers)):
            balance += 1 if id_ == listed.get(link) else -1
    return translation if balance < 0 else {}


def _owners(
    site: str, movies: Mapping[str, Movie], listed: Mapping[str, str], links: Mapping[str, OutsideIds]
) -> Mapping[str, str]:
    """The movies' ids by their numbers at a site, as far as the table of movies shows those."""
    if stated := {number: id_ for id_, movie in movies.items() if (number := site_number(movie, site))}:
        return stated
    as_links = len(listed.keys() & links.keys())
    if as_links == len(listed):
        return {}
    # A column called just "id" can be the site's, as TMDB's is in Kaggle's The Movies Dataset.
    as_site = len(listed.keys() & (site_number(ids, site) for ids in links.values()))
    return listed if as_site > max(as_links, min(len(movies), len(links)) / 2) else {}
