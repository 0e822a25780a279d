"""Tells from a title which series a movie belongs to, so that a shelf is not filled with one."""

import re
from functools import lru_cache

_SUBTITLE = re.compile(r":| - | and the ")
_NUMBER = re.compile(r"(?<=\w),? (?:(?:part|vol\.?|episode|chapter) )?(?:[2-9]|ii|iii|iv|v|vi|vii|viii)$")


@lru_cache(maxsize=4096)
def series_of(title: str) -> str:
    """The title without its subtitle and its number: "toy story" for "Toy Story 2"."""
    stem = _SUBTITLE.split(title.casefold(), maxsplit=1)[0].removeprefix("the ")
    return _NUMBER.sub("", stem).strip() or title
