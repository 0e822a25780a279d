"""What the names of columns and files mean, and the little in which the known sites differ."""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from reelpick.catalogue.tables.column_names import MOVIES, Schema

Kind = Literal["watched", "watchlist"]

COLUMNS = Schema(
    "list",
    (),
    {
        "title": [*MOVIES.names["title"], "titlename", "movies", "films"],
        "year": MOVIES.names["year"],
        "imdb": ["const", "imdbid", "tconst"],
        "tmdb": ["tmdbid", "tmdb"],
        "link": ["imdb", "imdblink", "imdburl", "url", "link"],  # a column "IMDb" may also hold scores
        "rating": ["yourrating", "yourated", "myrating", "userrating", "myscore", "rating", "score", "stars"],
        "status": ["status", "watchlist"],
        "seen": ["watched", "seen"],
        "logged": ["watcheddate", "datewatched", "watchedat", "watchedon", "dateseen"],
        "type": ["titletype", "type", "mediatype"],
        "original": ["originaltitle"],
        "id": ["movieid"],
        "duration": ["duration"],
        "extra": ["supplementalvideotype"],
    },
)
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
_TO_WATCH = re.compile(
    r"(?:watch|wish) ?list|\b(?:plan|want)?to ?(?:watch|see|be (?:watched|seen))\b"
    r"|\b(?:un|not|never|yet|haven ?t) ?(?:watched|seen)"
)
_WATCHED = re.compile(r"watched|\bseen|\bcheck ?ins?\b|(?:watch|viewing) ?history")


class Site(NamedTuple):
    name: str = ""  # empty for a list of the visitor's own
    marks: tuple[str, ...] = ()  # the columns that identify its header; every row must reach the first
    best: int | None = None  # the top of its scale
    kind: Kind | None = None  # of every row
    usual: Kind | None = None  # where neither the visitor nor the file's name tells
    keeps_rated: bool = False  # whether a rated movie stays on the watchlist


TRAKT = Site("Trakt", best=10, keeps_rated=True)
_NETFLIX_HISTORY = Site("Netflix", ("title",), usual="watched")
_EARLY_IMDB = Site("IMDb", ("const", "position", "yourated"), 10, usual="watchlist")
_SITES = (
    Site("Letterboxd", ("letterboxduri", "rating"), 5, "watched"),
    Site("Letterboxd", ("letterboxduri",)),
    Site("Letterboxd", ("year", "position", "name", "url", "description")),
    _EARLY_IMDB,  # until 2017 the ratings had the columns of a list too
    Site("IMDb", ("const", "position"), 10, usual="watchlist", keeps_rated=True),
    Site("IMDb", ("const", "title"), 10, "watched"),
    Site("MovieLens", ("rating", "movieid", "imdbid", "tmdbid"), 5, "watched"),
    Site("MovieLens", ("averagerating", "movieid", "imdbid", "tmdbid"), kind="watchlist"),
    Site("Netflix", ("supplementalvideotype", "duration"), kind="watched"),
    Site("Simkl", ("simklid",), 10),
    Site("Criticker", ("score", "filmname", "daterated"), 100, "watched"),
)


def site_of(keys: Collection[str], file_name: str) -> Site:
    """`keys` are the header's cells, each as a `name_key`."""
    if set(keys) - {""} == {"title", "date"}:
        return _NETFLIX_HISTORY
    site = next((site for site in _SITES if all(mark in keys for mark in site.marks)), Site())
    return site._replace(keeps_rated=kind_in(file_name) == "watchlist") if site is _EARLY_IMDB else site


def kind_in(words: str) -> Kind | None:
    """The kind that a file's name or a row's status tells. None if it says neither, or both."""
    rest, to_watch = _TO_WATCH.subn(" ", _WORD_BREAK.sub(" ", words).lower())
    if bool(to_watch) == bool(_WATCHED.search(rest)):
        return None
    return "watchlist" if to_watch else "watched"
