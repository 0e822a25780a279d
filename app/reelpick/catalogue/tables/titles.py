"""Turns "Matrix, The (1999)" into "The Matrix" and 1999."""

import re
from typing import NamedTuple

YEAR = r"(?:18[7-9]|19[0-9]|20[0-9])[0-9]"
_YEAR_AT_END = re.compile(
    rf"(?<=.)[(\[] ?({YEAR})(?: ?[-–—] ?(?:{YEAR})?|/[IVX]+)? ?[)\]]\)?(?: ?\((?:V|TV|VG|mini)\))?$"
)
_YEAR_IN_DATE = re.compile(rf"(?<![0-9]){YEAR}(?=([01][0-9][0-3][0-9])?(?![0-9]))")
_ARTICLES = (
    "The THE the A An"
    " Le La Les L' L’ Un Une"  # French
    " Der Die Das Ein Eine"  # German
    " El Los Las Una Els"  # Spanish, Catalan
    " Il Lo I Gli Uno Un'"  # Italian
    " O Os As Um Uma"  # Portuguese
    " De Het Een 't"  # Dutch
    " Den Det En Ett Et"  # Nordic
    " Az Egy"  # Hungarian
)
_ANY_ARTICLE = "|".join(_ARTICLES.split())
_ARTICLE_AT_END = re.compile(rf"(?P<name>.+), (?P<article>{_ANY_ARTICLE})(?P<subtitle>)")
_ARTICLE_BEFORE_SUBTITLE = re.compile(
    r"(?P<name>[^:]+), (?P<article>The|An?|Les?|La)(?P<subtitle>(?::| -) .+)"
)
# Also English words that end a list: "Me, Myself, I", "Die, Mommie, Die".
_ENGLISH_WORDS = ("I", "Die")
_ALSO_KNOWN_AS = re.compile(r"(?:a\.k\.a\.?:? ?|aka:? )", re.IGNORECASE)
# Brackets that go on with the title, or tell two movies apart, are not another title.
_GOES_ON = re.compile(
    r"(?:and|or|but|et|ou)\b|(?i:(?:part|vol\.?|volume|chapter|episode) (?:[0-9]|[ivx]+\b))"
)
_UNFINISHED = re.compile(r"(?:\b[Oo]r|[:,])$")


class Title(NamedTuple):
    text: str
    year: int | None
    others: tuple[str, ...]


def year_in(date: str) -> int | None:
    """Two digits are no year: 25 may be 1925 or 2025."""
    found = _YEAR_IN_DATE.search(date)
    return int(found[0]) if found else None


def parse_title(listed: str, year: int | None = None) -> Title:
    """`year` is what a column of its own says; a year in the title goes first."""
    name = listed
    if found := _YEAR_AT_END.search(listed):
        name, year = listed[: found.start()].rstrip(), int(found[1])
    main, others = _without_other_titles(name)
    text = _article_first(main)
    # Only MovieLens's habits (a year, a trailing article, "a.k.a.") mark brackets as other titles.
    if year is None and text == main and not any(map(_ALSO_KNOWN_AS.match, others)):
        return Title(name, None, ())
    names = (
        _article_first(_ALSO_KNOWN_AS.sub("", other, 1) if _ALSO_KNOWN_AS.match(other) else other)
        for other in others
    )
    return Title(text, year, tuple(dict.fromkeys(other for other in names if other and other != text)))


def _without_other_titles(name: str) -> tuple[str, list[str]]:
    others: list[str] = []
    while (start := _last_bracket(name)) > 1 and name[start - 1] == " ":
        before, inside = name[: start - 1], name[start + 1 : -1].strip()
        if _GOES_ON.match(inside) or _UNFINISHED.search(before):
            break
        name, others = before, [inside, *others]
    return name, others


def _last_bracket(name: str) -> int:
    """Where the bracket opens that the last character closes, or -1."""
    if not name.endswith(")"):
        return -1
    depth = 0
    for at in reversed(range(len(name))):
        depth += (name[at] == ")") - (name[at] == "(")
        if depth == 0:
            return at if name[at] == "(" else -1
    return -1


def _article_first(name: str) -> str:
    start = _last_bracket(name)
    if start > 1 and name[start - 1] == " ":
        return f"{_article_first(name[: start - 1])} {name[start:]}"
    found = _ARTICLE_AT_END.fullmatch(name) or _ARTICLE_BEFORE_SUBTITLE.fullmatch(name)
    if not found or (found["article"] in _ENGLISH_WORDS and "," in found["name"]):
        return name
    article = "The" if found["article"] == "the" else found["article"]
    space = "" if article.endswith(("'", "’")) else " "
    return f"{article}{space}{found['name']}{found['subtitle']}"
