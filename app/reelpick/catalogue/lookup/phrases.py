"""What a run of typed words can stand for in a catalogue: a title, a person, a subject, a genre or a mood."""

import tomllib
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from reelpick.assets import WORDS
from reelpick.catalogue.lookup.matching import title_keys
from reelpick.catalogue.lookup.spelling import (
    INSTALMENTS,
    distinct_words,
    key_of_words,
    meant_by,
    plain_text,
    stem,
    title_key,
    words_of,
)
from reelpick.catalogue.movies import Movie, series_of
from reelpick.catalogue.subjects import vocabulary

_FEWEST_FOR_SURNAME = 3  # movies, before "Nolan" alone names someone
_SHORTEST_MENDED, _SHORTEST_MENDED_TWICE = 5, 10  # letters; shorter words have too many neighbours


class Meaning(NamedTuple):
    kind: Literal["subjects", "genres", "people", "like", "more", "less", "terms"]  # a field of a wish
    value: str


@cache
def _listed_words() -> dict[str, Any]:
    return tomllib.loads(WORDS.read_text(encoding="utf-8-sig"))


class Phrases:
    """The phrases of one catalogue. Where two things share a name, it stands for the better known."""

    def __init__(self, movies: Sequence[Movie]) -> None:
        self.negations = frozenset(_listed_words()["negations"].split())
        self.filler = frozenset(_listed_words()["filler"].split())
        self.plain = self.filler | self.negations
        # Names stand with capitals in a logline, so its other words are everyday ones.
        prose = {word for movie in movies for word in (movie.logline or "").split()}
        self.everyday = self.plain.union(distinct_words(filter(str.islower, prose)))

        self._titles = _movies_by_title(movies)
        self._title_keys = sorted(self._titles)
        self._people = dict(self._names(movies))
        self._meanings = dict(
            reversed([(plain_text(words), meaning) for words, meaning in _meanings(movies)])
        )
        self._by_stems: dict[str, Meaning | None] = {}  # None where phrases of two meanings share their stems
        for phrase, meaning in self._meanings.items():
            stems = _stems(phrase.split())
            self._by_stems[stems] = meaning if self._by_stems.get(stems, meaning) == meaning else None

        # A typo is mended to one of these spellings, unless it has the stem of a word that is known.
        spellings = distinct_words([*self._meanings, *(movie.title for movie in movies), *self._people])
        self._by_initial: dict[str, list[str]] = {}
        for word in spellings:
            self._by_initial.setdefault(word[0], []).append(word)
        keywords = distinct_words({keyword for movie in movies for keyword in movie.keywords})
        self._known_stems = set(map(stem, (*self.everyday, *spellings, *keywords)))

    def titled(self, words: Sequence[str]) -> Sequence[int]:
        """The movies of that title, then those of that series from its first on."""
        return self._titles.get(key_of_words(words), ())

    def longest_title(self, words: Sequence[str]) -> int:
        """How many of the first words could be a title. Most runs of words begin none, and stop early."""
        for length in range(2, len(words) + 1):
            # The last word may be "part", which a key drops only before a number.
            key = key_of_words(words[: length - 1] if words[length - 1] in INSTALMENTS else words[:length])
            at = bisect_left(self._title_keys, key)
            if not (at < len(self._title_keys) and self._title_keys[at].startswith(key)):
                return length - 1
        return len(words)

    def meaning(self, words: Sequence[str]) -> Meaning | None:
        phrase = " ".join(words)
        forms = (phrase, phrase.removesuffix("s"), *([f"{phrase}s"] if words[1:] else []))
        if found := next(filter(None, map(self._meanings.get, forms)), None):
            return found
        if person := self._people.get(phrase) or self._people.get(phrase.removesuffix("s")):
            return Meaning("people", person)
        # Only inflections, since "universe" and "university" have one stem too.
        inflected = words[-1] not in self.filler and any(w.endswith(("ing", "ed", "es")) for w in words)
        return self._by_stems.get(_stems(words)) if inflected else None

    def mendings(self, word: str) -> list[str]:
        """What an unknown word may be a typo of. People get the first letter right."""
        if len(word) < _SHORTEST_MENDED or not word.isalpha() or stem(word) in self._known_stems:
            return []
        typos = 1 if len(word) < _SHORTEST_MENDED_TWICE else 2
        return meant_by(word, self._by_initial.get(word[0], []), typos)

    def _names(self, movies: Sequence[Movie]) -> Iterator[tuple[str, str]]:
        credits = Counter(person for movie in movies for person in movie.people)
        for person, count in reversed(credits.most_common()):
            name = words_of(person)
            if len(name) > 1 or not self.everyday.issuperset(name):
                yield " ".join(name), person
            if count >= _FEWEST_FOR_SURNAME and len(name[-1]) > 3 and name[-1] not in self.everyday:
                yield name[-1], person
                yield f"{name[-1]} brothers", person


def _meanings(movies: Sequence[Movie]) -> Iterator[tuple[str, Meaning]]:
    """Only those that this catalogue can serve. Of two for one phrase, the first holds."""
    genres = {plain_text(genre): genre for movie in movies for genre in movie.true_genres}
    subjects = {subject for movie in movies for subject in movie.subjects}
    has_moods = any(movie.moods for movie in movies)
    for scale, words in _listed_words()["scales"].items():
        if has_moods or scale in ("recent", "known"):
            yield from ((phrase, Meaning("more", scale)) for phrase in words["more"])
            yield from ((phrase, Meaning("less", scale)) for phrase in words.get("less", ()))
        elif genre := genres.get(plain_text(words.get("genre", ""))):
            yield from ((phrase, Meaning("genres", genre)) for phrase in words["more"])
    for subject in vocabulary().values():
        if subject.id in subjects:
            yield from (
                (phrase, Meaning("subjects", subject.id)) for phrase in (subject.name, *subject.words)
            )
    yield from ((name, Meaning("genres", genre)) for name, genre in genres.items())
    for name, phrases in _listed_words()["genres"].items():
        if genre := genres.get(plain_text(name)) or genres.get(plain_text(f"{name}s")):
            yield from ((phrase, Meaning("genres", genre)) for phrase in (name, *phrases))


def _movies_by_title(movies: Sequence[Movie]) -> dict[str, list[int]]:
    """Under a title's key: the movies of that title by fame, then those of that series by year."""
    titled: dict[str, list[int]] = {}
    for position, movie in enumerate(movies):
        for key in title_keys(movie):
            titled.setdefault(key, []).append(position)
    for position, movie in sorted(enumerate(movies), key=lambda each: each[1].year or 9999):
        for key in set(map(title_key, _short_titles(movie))):
            titled.setdefault(key, []).append(position)
    return titled


def _short_titles(movie: Movie) -> list[str]:
    """Its series and its subtitle, such as Star Wars and The Empire Strikes Back. One word is no subtitle."""
    subtitle = movie.title.replace(" - ", ": ").rpartition(": ")[2]
    return [series_of(movie.title), *([subtitle] if " " in subtitle.removeprefix("The ") else [])]


def _stems(words: Sequence[str]) -> str:
    return " ".join(map(stem, words))
