"""Reads an uploaded list and finds its movies. This is the slow half of an upload, and it stores nothing."""

from dataclasses import dataclass

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.exports import Entry, Kind, read_export
from reelpick.catalogue.exports.sites import kind_in
from reelpick.store.histories import Logged


@dataclass(frozen=True)
class MatchedList:
    catalogue: Catalogue
    found: list[Logged]  # of two for one movie, the later gives the rating
    unmatched: list[Movie]


def match_list(catalogue: Catalogue, file_name: str, content: bytes, kind: Kind | None = None) -> MatchedList:
    """`file_name` is empty for a typed list."""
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
