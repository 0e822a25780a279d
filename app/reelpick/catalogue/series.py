"""Tells from a title which series a movie belongs to, so that a shelf is not filled with one."""

import re
from collections.abc import Sequence
from functools import lru_cache

from reelpick.catalogue.dataset import Movie

_SUBTITLE = re.compile(r":| - | and the ")
_NUMBER = re.compile(r"(?<=\w),? (?:(?:part|vol\.?|episode|chapter) )?(?:[2-9]|ii|iii|iv|v|vi|vii|viii)$")


@lru_cache(maxsize=8192)
def series_of(title: str) -> str:
    """The title without its subtitle and its number: "toy story" for "Toy Story 2"."""
    stem = _SUBTITLE.split(title.casefold(), maxsplit=1)[0].removeprefix("the ")
    return _NUMBER.sub("", stem).strip() or title


def sequels(movies: Sequence[Movie]) -> list[bool]:
    """Whether each follows an earlier movie of its series. A remake under the same title does not."""
    first: dict[str, Movie] = {}
    for movie in sorted(movies, key=lambda movie: movie.year or 9999):
        first.setdefault(series_of(movie.title), movie)
    return [first[series_of(movie.title)].title != movie.title for movie in movies]
