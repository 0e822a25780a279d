"""What a run of typed words can stand for in a catalogue: a title, a person, a subject, a genre or a mood."""

import tomllib
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from reelpick.assets import WORDS
from reelpick.catalogue.lookup.spelling import (
    INSTALMENTS,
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
def listed_words() -> dict[str, Any]:
    return tomllib.loads(WORDS.read_text(encoding="utf-8-sig"))


class Phrases:
    """Where two things have one name, the better known has it."""

    def __init__(self, movies: Sequence[Movie]) -> None:
        self.negations = frozenset(listed_words()["negations"].split())
        self.filler = frozenset(listed_words()["filler"].split())
        self.plain = self.filler | self.negations
        prose = " ".join(movie.logline or "" for movie in movies).split()
        # Names stand with capitals in a logline, so these are everyday words.
        self.everyday = self.plain | set(words_of(" ".join(filter(str.islower, prose))))
        self._titles: defaultdict[str, list[int]] = defaultdict(list)
        by_fame = list(enumerate(movies))
        by_year = sorted(by_fame, key=lambda each: each[1].year or 9999)
        for names, ordered in ((_own_titles, by_fame), (_short_titles, by_year)):
            for position, movie in ordered:
                for key in set(map(title_key, names(movie))):
                    self._titles[key].append(position)
        self._title_keys = sorted(self._titles)
        self._meanings = dict(
            reversed([(plain_text(words), meaning) for words, meaning in _meanings(movies)])
        )
        by_stems = defaultdict(set)
        for phrase, meaning in self._meanings.items():
            by_stems[_stems(phrase.split())].add(meaning)
        self._by_stems = {stems: meanings.pop() for stems, meanings in by_stems.items() if len(meanings) == 1}
        self._people = dict(self._names(movies))
        titles = (movie.title for movie in movies)
        spellings = dict.fromkeys(words_of(" ".join((*self._meanings, *titles, *self._people))))
        self._by_initial: dict[str, list[str]] = {}
        for word in spellings:
            self._by_initial.setdefault(word[0], []).append(word)
        keywords = " ".join(keyword for movie in movies for keyword in movie.keywords)
        self._known_stems = {stem(word) for word in {*self.everyday, *spellings, *words_of(keywords)}}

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
    for scale, words in listed_words()["scales"].items():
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
    for name, phrases in listed_words()["genres"].items():
        if genre := genres.get(plain_text(name)) or genres.get(plain_text(f"{name}s")):
            yield from ((phrase, Meaning("genres", genre)) for phrase in (name, *phrases))


def _own_titles(movie: Movie) -> tuple[str, ...]:
    return movie.title, *movie.other_titles


def _short_titles(movie: Movie) -> list[str]:
    """ "Star Wars" and "The Empire Strikes Back". One word of a subtitle alone says too little."""
    subtitle = movie.title.replace(" - ", ": ").rpartition(": ")[2]
    return [series_of(movie.title), *([subtitle] if " " in subtitle.removeprefix("The ") else [])]


def _stems(words: Sequence[str]) -> str:
    return " ".join(map(stem, words))
