"""What the rows of a list say of a movie, gathered into one entry for each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from reelpick.catalogue.exports import faults
from reelpick.catalogue.movies import Movie

Kind = Literal["watched", "watchlist"]


@dataclass(frozen=True, slots=True)
class Entry:
    movie: Movie
    watched: bool
    rating: float | None  # in stars, from 0.5 to 5
    watchlist: bool
    # Nothing told the list's kind, so it was taken to be the site's usual one. The visitor should be told.
    assumed: bool = field(default=False, compare=False)
    # Not out yet, and so none of the older movies that have its title.
    announced: bool = field(default=False, compare=False)


class Mention(NamedTuple):
    """What one row says. A `Movie` costs far more to make, and most come up in several rows."""

    movie: tuple[str, str, int | None, tuple[()], tuple[str, ...], str | None, int | None]  # its first fields
    kind: Kind
    rating: float | None
    logged: str | None  # a diary's date, or "" if that is unclear; None for the current rating
    assumed: bool
    announced: bool


def gathered(mentions: Iterable[Mention]) -> list[Entry]:
    by_movie: dict[object, list[Mention]] = {}
    for mention in mentions:
        imdb_id, tmdb_id = mention.movie[5:]
        by_movie.setdefault(imdb_id or tmdb_id or mention.movie[:3], []).append(mention)
        if len(by_movie) > faults.MAX_MOVIES:
            raise faults.too_large(f"{faults.MAX_MOVIES:,} movies")
    return [_entry(same) for same in by_movie.values()]


def _entry(mentions: list[Mention]) -> Entry:
    movie, kind, rating, _, assumed, announced = mentions[0]
    watched, watchlist = kind == "watched" or rating is not None, kind == "watchlist"
    if len(mentions) > 1:
        current, latest, rating = set(), "", None
        for _, kind, stars, logged, _, _ in mentions:
            watched, watchlist = watched or kind == "watched" or bool(stars), watchlist or kind == "watchlist"
            if stars and logged is None:
                current.add(stars)
            elif stars and logged is not None and logged >= latest:
                latest, rating = logged, stars
        # Two current ratings are of two movies that share a title and a year; nothing tells which is which.
        rating = None if len(current) > 1 else current.pop() if current else rating
    return Entry(Movie(*movie), watched, rating, watchlist, assumed, announced and not watched)
