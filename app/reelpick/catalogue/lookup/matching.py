"""Tells which movie of one list a movie of another list is. It never guesses between two."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from reelpick.catalogue.lookup.spelling import ARTICLES, title_key, words_of
from reelpick.catalogue.movies import Movie

Mismatch = tuple[bool, float, bool]
"""Lower is surer: whether the ids differ, the years between the two, whether another title was needed."""

_Key = TypeVar("_Key")
_SUBTITLE = re.compile(r": | [-–—] |,? or:? \(| \(")
_MAKER = re.compile(r"(?:[A-Z][\w.]* ){1,2}[A-Z]\w+['’]s (?=[A-Z0-9])")  # "Tim Burton's "
_YEAR_AT_END = re.compile(r"(.+)[ ,–—-]((?:18|19|20)[0-9]{2})")
_RARE_TITLE_WORDS = 4


class TitleIndex:
    """Finds movies by title and year."""

    def __init__(self, movies: Sequence[Movie]) -> None:
        self._movies = movies
        self._by_title = _index(map(title_keys, movies))

    def candidates(self, wanted: Movie) -> dict[int, Mismatch]:
        """The movies that share a title with `wanted` and are at most a year off."""
        return self._mismatches(wanted, _under(self._by_title, title_keys(wanted)))

    def _mismatches(
        self, wanted: Movie, namesakes: set[int], *, needs_year: bool = True
    ) -> dict[int, Mismatch]:
        """For each of the namesakes that is at most a year off.

        An equal id only breaks ties, since lists number their movies as they like. It is needed
        where a year is missing, because a remake has the title of its original.
        """
        mismatches: dict[int, Mismatch] = {}
        for at in namesakes:
            movie = self._movies[at]
            same_id = movie.id == wanted.id
            if movie.year and wanted.year:
                years = _years_apart(movie, wanted)
            elif same_id or not needs_year:
                years = 1
            else:
                continue
            if years <= 1:
                renamed = movie.title != wanted.title and title_key(movie.title) != title_key(wanted.title)
                mismatches[at] = (not same_id, years, renamed)
        return mismatches


class MovieFinder(TitleIndex):
    """Finds the movies of a visitor's export: by IMDb or TMDB id, or else by title and year."""

    def __init__(self, movies: Sequence[Movie]) -> None:
        super().__init__(movies)
        self._by_id = _index(map(_outside_ids, movies))  # IMDb's are text, TMDB's numbers
        self._by_short_title = _index(_telling_keys(*_parts(movie.title)) for movie in movies)

    def find_all(self, wanted: Sequence[Movie]) -> list[int | None]:
        """As `find`, but in a list that has Saw of 2004, Saw of 2003 is another movie and not a slip."""
        found = list(map(self.find, wanted))
        gaps = [
            math.inf if at is None else _years_apart(self._movies[at], movie)
            for at, movie in zip(found, wanted, strict=True)
        ]
        exact = {at for at, gap in zip(found, gaps, strict=True) if gap < 1}
        return [
            None if gap == 1 and at in exact and not _outside_ids(movie) else at
            for at, gap, movie in zip(found, gaps, wanted, strict=True)
        ]

    def find(self, wanted: Movie) -> int | None:
        """The movie's position, or None if it is not listed or could be either of two."""
        for id_ in wanted.imdb_id, wanted.tmdb_id:
            if id_ and (owners := self._by_id.get(id_)):
                # Lists have slips in their TMDB ids, so where IMDb's disagree the title must agree.
                if len(owners) == 1 and not _differ(self._movies[owners[0]].imdb_id, wanted.imdb_id):
                    return owners[0]
                return self._surest(wanted, _under(self._by_title, title_keys(wanted)).intersection(owners))
        keys = title_keys(wanted)
        if namesakes := _under(self._by_title, keys):
            return self._surest(
                wanted, self._possible(wanted, namesakes) or self._renumbered(wanted, namesakes)
            )
        if not wanted.year:
            # Only now is the end of "Alien 1979" a year: "Wonder Woman 1984" was found above.
            end = _YEAR_AT_END.fullmatch(wanted.title)
            return self.find(replace(wanted, title=end[1], year=int(end[2]))) if end else None
        # Part of a title is weaker evidence, so the year must be the same. The wanted title never loses
        # its subtitle, since spin-offs and documentaries are named "The Movie: Something More".
        alike = _under(self._by_short_title, keys)
        if ending := _parts(wanted.title)[1]:
            alike |= _under(self._by_title, _telling_keys(ending))
        if not alike:
            return None
        dated = [at for at in self._possible(wanted, alike) if _years_apart(self._movies[at], wanted) < 1]
        return dated[0] if len(dated) == 1 else None

    def _possible(self, wanted: Movie, positions: set[int]) -> set[int]:
        """Those that no outside id rules out."""
        return {
            at
            for at in positions
            if not _differ(self._movies[at].imdb_id, wanted.imdb_id)
            and not _differ(self._movies[at].tmdb_id, wanted.tmdb_id)
        }

    def _renumbered(self, wanted: Movie, namesakes: set[int]) -> set[int]:
        """IMDb changes an id now and then. Two movies of one year hardly share a long title."""
        if len(words_of(wanted.title)) < _RARE_TITLE_WORDS:
            return set()
        return {at for at in namesakes if _years_apart(self._movies[at], wanted) < 1}

    def _spelled_alike(self, wanted: Movie, namesakes: set[int]) -> set[int]:
        """Only the article tells Heat from The Heat. People leave one out, but do not add one."""
        article, key = _article(wanted.title), title_key(wanted.title)
        alike = {
            at
            for at in namesakes
            for title in (self._movies[at].title, *self._movies[at].other_titles)
            if _article(title) == article and title_key(title) == key
        }
        return alike if alike or article else namesakes

    def _surest(self, wanted: Movie, namesakes: set[int]) -> int | None:
        """Without a year a title must be the only one of its kind, since a remake has its original's.

        IMDb and Trakt, which give outside ids and no `id`, omit a year only for what is not released yet.
        """
        if not (wanted.year or wanted.id):
            namesakes = self._spelled_alike(wanted, namesakes)
        alone = len(namesakes) == 1 and bool(wanted.year or wanted.id or not _outside_ids(wanted))
        return surest(self._mismatches(wanted, namesakes, needs_year=not alone))


def surest(candidates: dict[int, Mismatch]) -> int | None:
    """None if there is no candidate, or if the two best are equally likely."""
    if len(candidates) < 2:
        return next(iter(candidates), None)
    best, second, *_ = sorted(candidates, key=candidates.__getitem__)
    return None if candidates[best] == candidates[second] else best


def paired(ours: Sequence[Movie], theirs: Sequence[Movie]) -> dict[int, int]:
    """Positions in `theirs` by position in `ours`, for the movies that are each other's surest match."""
    index = TitleIndex(theirs)
    suitors: defaultdict[int, dict[int, Mismatch]] = defaultdict(dict)
    for position, movie in enumerate(ours):
        candidates = index.candidates(movie)
        if (match := surest(candidates)) is not None:
            suitors[match][position] = candidates[match]
    return {
        chosen: match for match, mismatches in suitors.items() if (chosen := surest(mismatches)) is not None
    }


def _years_apart(one: Movie, other: Movie) -> float:
    """A movie's other year counts as half a year off, so that a namesake of that very year comes first."""
    if not (one.year and other.year):
        return math.inf
    alike = one.other_year == other.year or other.other_year == one.year
    return min(abs(one.year - other.year), 0.5 if alike else math.inf)


def title_keys(movie: Movie) -> set[str]:
    return {title_key(movie.title), *map(title_key, movie.other_titles)}


def _article(title: str) -> str:
    return next(filter(title.lower().startswith, ARTICLES), "")


def _parts(title: str) -> tuple[str, str]:
    """What stands before and after a colon, or a maker's name."""
    if mark := _SUBTITLE.search(title):
        return title[: mark.start()], title[mark.end() :]
    return "", title[maker.end() :] if (maker := _MAKER.match(title)) else ""


def _telling_keys(*parts: str) -> set[str]:
    """One word alone says too little."""
    return {title_key(part) for part in parts if " " in part.removeprefix("The ")}


def _index(keys_by_movie: Iterable[Iterable[_Key]]) -> dict[_Key, list[int]]:
    """The positions of the movies under each key. Sets would take more than twice the memory."""
    index: dict[_Key, list[int]] = {}
    for position, keys in enumerate(keys_by_movie):
        for key in keys:
            index.setdefault(key, []).append(position)
    return index


def _under(index: Mapping[str, list[int]], keys: set[str]) -> set[int]:
    found: set[int] = set()
    for key in keys:  # a comprehension costs twice as much, and most keys of a long list find nothing
        if key in index:
            found.update(index[key])
    return found


def _outside_ids(movie: Movie) -> list[str | int]:
    return [id_ for id_ in (movie.imdb_id, movie.tmdb_id) if id_]


def _differ(one: object, other: object) -> bool:
    return bool(one and other and one != other)
