"""Addresses of a movie on other sites. The service only links to them."""

from typing import NamedTuple
from urllib.parse import quote, urlencode

from reelpick.catalogue import Movie
from reelpick.settings import Settings
from reelpick.store.posters import Poster


class Link(NamedTuple):
    site: str
    url: str


def outside_links(movie: Movie) -> tuple[Link, ...]:
    """IMDb and TMDB by id where the catalogue has them, otherwise a search of IMDb."""
    links = []
    if movie.imdb_id:
        links.append(Link("IMDb", f"https://www.imdb.com/title/{quote(movie.imdb_id, safe='')}/"))
    if movie.tmdb_id:
        links.append(Link("TMDB", f"https://www.themoviedb.org/movie/{movie.tmdb_id}"))
    if links:
        return tuple(links)
    return (Link("IMDb", f"https://www.imdb.com/find/?{urlencode({'q': _dated(movie), 's': 'tt'})}"),)


def where_to_watch(movie: Movie) -> Link:
    """TMDB's list of services, otherwise a search of JustWatch, whose addresses must name a country."""
    if movie.tmdb_id:
        return Link("TMDB", f"https://www.themoviedb.org/movie/{movie.tmdb_id}/watch")
    return Link("JustWatch", f"https://www.justwatch.com/us/search?{urlencode({'q': movie.title})}")


def trailer(movie: Movie) -> Link:
    """A search, since only TMDB's API knows the video's id, and that needs a key."""
    query = urlencode({"search_query": f"{_dated(movie)} trailer"})
    return Link("YouTube", f"https://www.youtube.com/results?{query}")


def poster_url(settings: Settings, poster: Poster | None) -> str | None:
    if poster is None or not poster.path:
        return None
    return f"{settings.tmdb_image_url.rstrip('/')}/{quote(poster.path.lstrip('/'), safe='')}"


def _dated(movie: Movie) -> str:
    return f"{movie.title} {movie.year}" if movie.year else movie.title
