"""Reads the filters in what a visitor types: years, length, and young children."""

import re
from collections.abc import Sequence
from dataclasses import replace

from reelpick.interview.visit import Filters

_SHORT, _NOT_LONG = 100, 120  # minutes
_DECADES = "twenties thirties forties fifties sixties seventies eighties nineties".split()  # noqa: SIM905
_AMOUNTS = {"an": 1, "a": 1, "one": 1, "two": 2, "three": 3, "ninety": 90}
_YEAR = r"(19[0-9]{2}|20[0-9]{2})"
_DECADE = rf"(?:(early|mid|late) )?((?:19|20)?[0-9]0 ?s|{'|'.join(_DECADES)}|noughties)"
_AT_MOST = (
    r"(?:under|below|within|max|maximum|at most|up to|(?:no |not )?(?:less|shorter|more|longer) than|over)"
)
_LENGTH = re.compile(
    rf"(?:({_AT_MOST}) )?([0-9]{{1,3}}(?:\.[0-9])?|{'|'.join(_AMOUNTS)})( and a half)? ?"
    r"(hours?|hrs?|h|minutes?|mins?)( and a half| ?[0-5][0-9](?: ?m(?:in(?:ute)?s?)?)?)?\b"
)
_BREVITY = re.compile(
    r"(?:(not|nothing|isnt) (?:too |very |super |that )?long|short(?:er)?(?! (?:of|story)))\b"
)
_FOR_KIDS = re.compile(
    r"(?:(?:for|with) (?:the |my |our )?(?:young |little |small )?(?:kids?|children|toddlers?|little ones)"
    r"|(?:kid|child) friendly|kids (?:movie|film)s?"
    r"|(?:[2-7]|three|four|five|six|seven) (?:years? olds?|yo))\b"
)
_BETWEEN = re.compile(rf"(?:between |from )?{_YEAR} (?:to |and |until )?{_YEAR}\b")
_PERIOD = re.compile(
    rf"((?:after|since|post|newer than|before|pre|older than|until|from|made in) )?(?:the )?"
    rf"(?:{_DECADE}|{_YEAR})( or (?:later|newer)| onwards?| or (?:earlier|older))?\b"
)


def limit_at(words: Sequence[str], filters: Filters, avoiding: bool, *, loosely: bool) -> tuple[int, Filters]:
    """How many of the first words state a limit, if any do, and the filters with it.

    Only `loosely` do "short", "an hour" and a bare year count, which in a paragraph seldom mean a limit.
    """
    text = " ".join(words)
    if found := _LENGTH.match(text):
        at_least = found[1] in ("over", "more than", "longer than") and not avoiding
        minutes = _minutes(found)
        limited = (
            filters
            if at_least or minutes < (45 if loosely or found[1] else 80)
            else replace(filters, max_minutes=minutes)
        )
    elif (found := _BREVITY.match(text)) and (loosely or found[1]):
        limited = filters if avoiding else replace(filters, max_minutes=_NOT_LONG if found[1] else _SHORT)
    elif found := _FOR_KIDS.match(text):
        limited = filters if avoiding else replace(filters, for_kids=True)
    elif found := _BETWEEN.match(text):
        first, last = sorted((int(found[1]), int(found[2])))
        limited = filters if avoiding else replace(filters, year_from=first, year_to=last)
    elif (found := _PERIOD.match(text)) and (loosely or found[1] or found[3] or found[5]):
        limited = _with_period(filters, found, avoiding)
    else:
        return 0, filters
    return found[0].count(" ") + 1, limited


def setting_at(words: Sequence[str]) -> tuple[int, str] | None:
    """How many of the first words name a time, and its decade as keywords have it: "1970s"."""
    found = _PERIOD.match(" ".join(words))
    if found is None:
        return None
    year = int(found[4]) if found[4] else _years_of(found[3], "")[0]
    return found[0].count(" ") + 1, f"{year // 10 * 10}s"


def _minutes(found: re.Match[str]) -> int:
    _, amount, half, unit, rest = found.groups("")
    number = _AMOUNTS.get(amount) or float(amount)
    if not unit.startswith("h"):
        return round(number)
    return round(60 * number) + (30 if "half" in half + rest else int(re.sub("[^0-9]", "", rest) or 0))


def _with_period(filters: Filters, found: re.Match[str], avoiding: bool) -> Filters:
    before, part, decade, year, after = (group.strip() for group in found.groups(""))
    first, last = (int(year), int(year)) if year else _years_of(decade, part)
    onward = before in ("after", "since", "post", "newer than") or after.endswith(("later", "newer"))
    onward = onward or after.startswith("onward")
    if onward or before in ("before", "pre", "older than", "until") or after:
        if onward != avoiding:
            return replace(filters, year_from=first)
        return replace(filters, year_to=last if after or avoiding or before == "until" else first - 1)
    if avoiding:
        return filters
    # "80s or 90s" takes in both.
    return replace(
        filters, year_from=min(first, filters.year_from or first), year_to=max(last, filters.year_to or last)
    )


def _years_of(decade: str, part: str) -> tuple[int, int]:
    if decade in _DECADES:
        first = 1920 + 10 * _DECADES.index(decade)
    else:
        first = int(re.sub("[^0-9]", "", decade) or 0)
        first += 0 if first > 100 else 2000 if first < 30 else 1900
    begins, ends = {"early": (0, 4), "mid": (3, 7), "late": (5, 9)}.get(part, (0, 9))
    return first + begins, first + ends
