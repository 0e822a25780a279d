"""Turns templates into responses, with every address under the path prefix."""

from collections.abc import Iterable, Mapping, MutableMapping
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from reelpick.assets import STATIC, TEMPLATES
from reelpick.catalogue import Movie
from reelpick.catalogue.movies import mood_words
from reelpick.catalogue.subjects import printable_subjects
from reelpick.interview.sentences import MAX_LETTERS
from reelpick.library import Library
from reelpick.settings import Settings
from reelpick.web.links import outside_links, poster_url, trailer, where_to_watch
from reelpick.web.pages.artwork import artworks
from reelpick.web.static_files import fingerprint

_CACHED_FRAGMENTS = 1024
# Of the page being rendered. An imported macro cannot see its page's context.
_origin: ContextVar[str] = ContextVar("origin")


class ShownPoster(NamedTuple):
    """What TMDB adds to a card."""

    url: str | None
    synopsis: str | None


class _FlatEnvironment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own ChainMap is slow to copy and compare, which it does for every import of every page."""
        return {**self.globals, **(d or {})}


def render(request: Request, template: str, status: int = 200, **context: object) -> Response:
    return HTMLResponse(_page(origin(request), prefix(request), template, **context), status)


def render_fixed(request: Request, template: str) -> Response:
    """For a page that is the same for everyone."""
    return HTMLResponse(_fixed_page(origin(request), prefix(request), template))


def redirect(request: Request, path: str, **query: object) -> Response:
    return RedirectResponse(_url(prefix(request), path, **query), 303)


def origin(request: Request) -> str:
    return f"{request.url.scheme}://{request.url.netloc}"


def prefix(request: Request) -> str:
    return str(request.scope.get("root_path", ""))


def posters_of(library: Library, settings: Settings, movies: Iterable[Movie]) -> Mapping[str, ShownPoster]:
    """By movie id, for the movies that TMDB knows."""
    posters = library.posters(movies)
    return {
        movie: ShownPoster(poster_url(settings, poster), poster.synopsis) for movie, poster in posters.items()
    }


def _page(site: str, root: str, template: str, /, **context: object) -> str:
    _origin.set(site)
    return _templates(root).get_template(template).render(context)


_fixed_page = lru_cache(8)(_page)


@lru_cache(8)
def _templates(root: str) -> Environment:
    environment = _FlatEnvironment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        url=partial(_url, root),
        absolute=lambda address: _origin.get() + address,
        static=lambda name: _url(root, f"/static/{name}", v=fingerprint(STATIC / name)),
        movie_path=_movie_path,
        movie_url=lambda movie, catalogue: root + _movie_path(movie, catalogue),
        mood_words=mood_words,
        printable_subjects=printable_subjects,
        has_static=lambda name: (STATIC / name).is_file(),
        artworks=artworks,
        outside_links=outside_links,
        where_to_watch=where_to_watch,
        trailer=trailer,
        max_letters=MAX_LETTERS,
        posters={},
        cached=lru_cache(_CACHED_FRAGMENTS),  # for a macro that depends only on its arguments
    )
    environment.filters.update(number="{:,}".format, counted=_counted, type_size=_type_size)
    return environment


def _url(root: str, path: str, **query: object) -> str:
    encoded = urlencode({name: value for name, value in query.items() if value is not None}, doseq=True)
    return f"{root}{path}?{encoded}" if encoded else root + path


def _movie_path(movie: Movie, catalogue: str | None) -> str:
    return _url("", f"/movies/{quote(movie.id, safe='')}", catalogue=catalogue)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _type_size(title: str) -> str:
    """The largest type at which a title takes a few lines and no word has to break."""
    longest_word = max(map(len, title.split()), default=0)
    for size, letters, word in (("large", 18, 10), ("medium", 38, 13), ("small", 64, 17)):
        if len(title) <= letters and longest_word <= word:
            return size
    return "tiny"
