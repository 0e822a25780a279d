"""Joins ratings to movies: which column of each table is the key, and which movie each rated id means."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.sources.links import SITES, site_number
from reelpick.catalogue.sources.movies import Listing, open_movies
from reelpick.catalogue.sources.table import Table
from reelpick.catalogue.tables.cells import bare_number, identifier
from reelpick.catalogue.tables.column_names import MOVIES, RATINGS, Schema, name_key
from reelpick.catalogue.tables.faults import MAX_ID_LENGTH, quoted
from reelpick.catalogue.tables.text import TextFile

_NO_KEY = re.compile(r"^$|date|time|year|genre|unnamed|index")


def ratings_schema(header: Sequence[str], movies_header: Sequence[str]) -> Schema:
    """Without a usual name, the key is the column that both headers share, or else the column of titles."""
    known = RATINGS.match(header)
    if "movie" in known:
        return RATINGS
    free = [name for at, name in enumerate(header) if at not in known.values()]
    listed = {key for key in map(name_key, movies_header) if not _NO_KEY.search(key)}
    shared = [name for name in free if name_key(name) in listed]
    ids = [name for name in shared if _is_id(name) and name_key(name) != "id"]
    titles = [name for name in free if name_key(name) in MOVIES.names["title"]]
    found = next((names for names in (ids, titles, shared) if len(names) == 1), None)
    return RATINGS.pinning("movie", found[0]) if found else RATINGS


def movies_schema(text: TextFile, header: Sequence[str], ratings: Table | None) -> Schema:
    """Takes for the movies' id the column that the ratings refer to."""
    known = MOVIES.match(header)
    if not ratings or "title" not in known:
        return MOVIES
    rated_name = name_key(ratings.name_of("movie"))
    usual = [header[known["id"]]] if "id" in known else []
    if usual and (_site(ratings) or name_key(usual[0]) == rated_name):
        return MOVIES
    named = [name for name in header if name_key(name) == rated_name != ""][:1] + usual
    others = [name for at, name in enumerate(header) if _is_id(name) or at == known["title"]]
    others = [name for name in others if name not in named]
    movies = open_movies(text, MOVIES.pinning("id", [*named, *others][0]), None)
    key = _best_key(movies, named, others, {row[ratings.columns["movie"]] for row in ratings.top_rows()})
    return MOVIES.pinning("id", key) if key else MOVIES


def _best_key(movies: Table, named: list[str], others: list[str], rated: Collection[str]) -> str | None:
    """The first `named` column that holds a `rated` id, or else the one of the `others` that holds most."""
    wanted = set(map(_spelling, rated))
    found: dict[str, set[str]] = {name: set() for name in (*named, *others)}
    places = {name: movies.header.index(name) for name in found}
    for row in movies.rows():
        for name, at in places.items():
            if (id_ := _spelling(row.cells[at])) in wanted:
                found[name].add(id_)
        if named and found[named[0]]:
            break
    if matching := [name for name in named if found[name]]:
        return matching[0]
    most = max((len(found[name]) for name in others), default=0)
    best = [name for name in others if len(found[name]) == most > (len(wanted) / 2 if named else 0)]
    if len(best) > 1:
        cause = f"both {quoted(best[0])} and {quoted(best[1])} fit the ratings' ids"
        raise movies.fault(f"{cause}; {MOVIES.remedy(movies.header, 'id')}", movies.first_line - 1)
    return next(iter(best or named), None)


def _is_id(name: str) -> bool:
    return name_key(name).endswith("id") or name_key(name).startswith("id")


def _spelling(cell: str) -> str:
    try:
        return bare_number(identifier(cell))
    except ValueError:  # reading the chosen column reports it, with its line
        return cell[:MAX_ID_LENGTH]


def _site(ratings: Table) -> str | None:
    """The site whose ids the ratings use for their movies, if any."""
    return next((site for site in SITES if site in MOVIES.match([ratings.name_of("movie")])), None)


def movie_columns(ratings: Table, rated: Sequence[str], listing: Listing) -> NDArray[np.int32]:
    """For each `rated` id the position of its movie in the listing, or -1."""
    direct, remark = columns_of(rated, listing.column_of), ratings.remarks.append
    if site := _site(ratings):
        if not (by_site := _by_site(listing, site)):
            remark(f"it rates {SITES[site]} ids, and the movies' own ids were taken for those")
            return direct
        remark(f"joined to the movies by their {SITES[site]} ids")
        numbers = [id_.removeprefix("tt") for id_ in rated]
        if shared := [id_ for id_ in map(bare_number, numbers) if by_site.get(id_) == -1]:
            count = f"{len(shared):,} {SITES[site]} id(s), such as {shared[0]},"
            remark(f"left out the ratings of {count} that several titles share")
        return columns_of(numbers, by_site)
    if not listing.linked_column_of:
        return direct
    # The links and the movies number differently. The ratings go with whichever knows more of their ids.
    in_links = len(set(map(bare_number, rated)) & set(listing.linked_column_of))
    in_movies = int((direct >= 0).sum())
    if in_links > in_movies:
        remark("joined to the movies through the links, since the two tables use different ids")
        return columns_of(rated, listing.linked_column_of)
    if in_links < in_movies or not in_links:
        remark("joined to the movies' own ids, which are not those of the links")
        return direct
    raise ratings.fault(
        "the links and the movies give the same ids to different movies, and the ratings fit both;"
        " remove the links if the ratings use the movies' ids, or else give the movies the links' ids"
    )


def _by_site(listing: Listing, site: str) -> Mapping[str, int]:
    """The positions by id at a site. An id that two titles share gets -1, since either may be wrong."""
    columns: dict[str, int] = {}
    titles: dict[str, str] = {}
    for at, movie in enumerate(listing.movies):
        if number := site_number(movie, site):
            title = titles.setdefault(number, movie.title.casefold())
            columns[number] = at if title == movie.title.casefold() else -1
    return columns


def columns_of(ids: Sequence[str], column_of: Mapping[str, int]) -> NDArray[np.int32]:
    """An unknown id gets -1. "7" finds the movie "007", unless "07" is listed as well."""
    spellings = Counter(map(bare_number, column_of))
    by_number = {bare: at for id_, at in column_of.items() if spellings[bare := bare_number(id_)] == 1}
    return np.array([column_of.get(id_, by_number.get(bare_number(id_), -1)) for id_ in ids], np.int32)
