"""Where movies meet other sites: links to them, posters from TMDB, and a CSV file for Letterboxd."""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import quote, urlencode

from fastapi import Request, Response

from reelpick.catalogue import Movie
from reelpick.library import Library
from reelpick.sessions import SessionView

# What a spreadsheet would run as a formula, or turn into a date or a time.
_NOT_TEXT = re.compile(r"[=+\-@＝＋－＠]|\d+([:/.\-]\d+)+$")


class Link(NamedTuple):
    site: str
    url: str


class ShownPoster(NamedTuple):
    """What TMDB adds to a movie."""

    url: str | None
    synopsis: str | None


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
    """A search of YouTube, since only TMDB's API knows the video's id, and that needs a key."""
    query = urlencode({"search_query": f"{_dated(movie)} trailer"})
    return Link("YouTube", f"https://www.youtube.com/results?{query}")


def _dated(movie: Movie) -> str:
    return f"{movie.title} {movie.year}" if movie.year else movie.title


def posters_of(request: Request, movies: Iterable[Movie]) -> dict[str, ShownPoster]:
    """By movie id, for the movies that TMDB knows."""
    library: Library = request.app.state.library
    images = request.app.state.settings.tmdb_image_url.rstrip("/")
    shown = {}
    for movie_id, poster in library.posters(movies).items():
        url = f"{images}/{quote(poster.path.lstrip('/'), safe='')}" if poster.path else None
        shown[movie_id] = ShownPoster(url, poster.synopsis)
    return shown


def csv_response(view: SessionView) -> Response:
    """Both shelves, as a file that Letterboxd's importer and a spreadsheet can both read."""
    recommendation = view.finished()
    movies = (view.movie(each.movie) for each in (*recommendation.movies, *recommendation.also_loved))
    return Response(
        movies_csv(movies),
        media_type="text/csv",
        headers={"Content-Disposition": 'attachment; filename="reelpick.csv"'},
    )


def movies_csv(movies: Iterable[Movie]) -> str:
    text = io.StringIO()
    text.write("Title,Year,imdbID,tmdbID\r\n")
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        (_cell(movie.title), movie.year or "", _cell(movie.imdb_id or ""), movie.tmdb_id or "")
        for movie in movies
    )
    return text.getvalue()


def _cell(text: str) -> str:
    # Letterboxd escapes a quote with a backslash and spreadsheets double it, so a cell holds neither.
    text = " ".join(text.replace("\\", "＼").split())
    text = re.sub(r'(?<![^\s(])"', "“", text).replace('"', "”")
    return f"'{text}" if _NOT_TEXT.match(text) else text
