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
    words = f"{movie.title} {movie.year}" if movie.year else movie.title
    return (Link("IMDb", f"https://www.imdb.com/find/?{urlencode({'q': words, 's': 'tt'})}"),)


def poster_url(settings: Settings, poster: Poster | None) -> str | None:
    if poster is None or not poster.path:
        return None
    return f"{settings.tmdb_image_url.rstrip('/')}/{quote(poster.path.lstrip('/'), safe='')}"
