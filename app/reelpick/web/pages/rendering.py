"""Turns templates into responses, with every address under the path prefix."""

import re
from collections.abc import MutableMapping
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any
from urllib.parse import quote, quote_plus

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from reelpick.assets import STATIC, TEMPLATES
from reelpick.catalogue import Movie
from reelpick.catalogue.movies import mood_words
from reelpick.catalogue.subjects import printable_subjects
from reelpick.interview.sentences import MAX_LETTERS
from reelpick.web.other_sites import outside_links, trailer, where_to_watch
from reelpick.web.pages.artwork import artworks
from reelpick.web.static_files import fingerprint

_ERROR_HEADINGS = {
    403: "That didn’t come from here",
    404: "This reel is missing",
    429: "Not so fast",
    500: "The projector jammed",
    503: "A short intermission",
}
_TEMPORARY = (429, 500, 503)
_SESSION_PATH = re.compile(r"(/s/[\w-]+)(/[a-z-]+)?", re.ASCII)
_PLAIN_PATH = re.compile(r"/|(/[\w-][\w.-]*)+", re.ASCII)
# The origin of the page being rendered. An imported macro cannot read it from the page's variables.
_origin: ContextVar[str] = ContextVar("origin")


class _FlatEnvironment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own ChainMap is slow to copy and compare, which it does for every import of every page."""
        return {**self.globals, **(d or {})}


def render(request: Request, template: str, status: int = 200, **context: object) -> Response:
    _origin.set(origin(request))
    return HTMLResponse(_templates(prefix(request)).get_template(template).render(context), status)


@lru_cache(8)
def fixed_page(root: str, template: str) -> str:
    """A page that is the same for everyone under this path prefix, and slow to render."""
    return _templates(root).get_template(template).render()


def error_page(request: Request, status: int, message: str) -> Response:
    """The page for a request that failed. It reads neither the database nor the request's body.

    A session's buttons put all their data in the address, so this page can offer to send one again.
    """
    path = request.scope["path"].removeprefix(prefix(request))
    session = _SESSION_PATH.fullmatch(path)
    repeatable = session or request.method in ("GET", "HEAD")
    retry = None
    if status in _TEMPORARY and repeatable and _PLAIN_PATH.fullmatch(path):
        query = request.scope["query_string"].decode("latin-1")
        retry = f"{path}?{query}" if query else path
    return render(
        request,
        "error.html",
        status,
        code=status,
        heading=_ERROR_HEADINGS.get(status, "That didn’t work"),
        message=message,
        retry=retry,
        posted=request.method == "POST",
        place=session[1] if session and session[2] and status != 404 else None,
    )


def redirect(request: Request, path: str, **query: object) -> Response:
    return RedirectResponse(_url(prefix(request), path, **query), 303)


def origin(request: Request) -> str:
    return f"{request.url.scheme}://{request.url.netloc}"


def prefix(request: Request) -> str:
    return str(request.scope.get("root_path", ""))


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
        # For a macro whose output depends only on its arguments.
        cached=lambda macro, size=1024: lru_cache(size)(macro),
    )
    environment.filters.update(number="{:,}".format, counted=_counted, type_size=_type_size)
    return environment


def _url(root: str, path: str, **query: object) -> str:
    """Leaves out a parameter that is None, and repeats one that is a tuple or a list.

    A pair's page has some thirty addresses, on which `urlencode` would spend a fifth of the rendering.
    """
    fields = []
    for name, value in query.items():
        if value is not None:
            for text in map(str, value if isinstance(value, (tuple, list)) else (value,)):
                fields.append(f"{name}={text if text.isascii() and text.isalnum() else quote_plus(text)}")
    return f"{root}{path}?{'&'.join(fields)}" if fields else root + path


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
