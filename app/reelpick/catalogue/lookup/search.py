"""Finds movies by title, person or subject. The text is only ever compared, never read as a pattern."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from reelpick.catalogue.lookup.spelling import ARTICLES, meant_by, plain_text, words_of
from reelpick.catalogue.movies import Movie
from reelpick.catalogue.subjects import Subject, vocabulary

_WHOLE_TITLE, _PERSON_OR_SUBJECT, _TITLE_BEGINS, _WORD_BEGINS, _WITHIN_TITLE, _ELSEWHERE = range(6)
_MOST_WORDS_MENDED = 8


class MovieSearch:
    def __init__(self, movies: Sequence[Movie]) -> None:
        self._movies = movies
        self._titles = [_plain((movie.title, *movie.other_titles)) for movie in movies]
        # Titles also stand with their spaces closed up, so that "spiderman" finds "Spider-Man".
        self._texts = [
            " ".join((*titles, str(movie.year or ""), *(title.replace(" ", "") for title in titles)))
            for movie, titles in zip(movies, self._titles, strict=True)
        ]
        self._subjects = {id_: _plain((each.name, *each.words)) for id_, each in vocabulary().items()}
        self._people = [f" {' | '.join(_plain(movie.people))} " for movie in movies]
        self._keywords = [f"|{'|'.join(_plain(movie.keywords))}|" for movie in movies]

    def find(self, text: str) -> list[int]:
        """Positions of the matches; equally good ones keep their order. Typos are mended if none matches."""
        words = words_of(text)
        if not words:
            return [position for position, movie in enumerate(self._movies) if text.strip() in movie.title]
        # "Matrix, The" is how MovieLens and libraries write it.
        if len(words) > 1 and f"{words[-1]} " in ARTICLES and "," in text:
            words.pop()
        return self._matches(words) or self._matches(self._mended(words))

    def subjects(self, text: str) -> list[Subject]:
        """Those that the whole text names."""
        words = words_of(text)
        named = self._named(words) or (set() if self._matches(words) else self._named(self._mended(words)))
        return [subject for id_, subject in vocabulary().items() if id_ in named]

    def _matches(self, words: Sequence[str]) -> list[int]:
        phrase, named = " ".join(words), self._named(words)
        found = set(range(len(self._movies)))
        for word in sorted(set(words), key=len, reverse=True):
            # A part of a word may find a title, and only a whole word a person or a subject.
            whole, subjects = f" {word} ", self._named([word])
            found = {at for at in found if word in self._texts[at] or self._has(at, whole, subjects)}
        found.update(
            at
            for at, movie in enumerate(self._movies)
            if not named.isdisjoint(movie.subjects) or f"|{phrase}|" in self._keywords[at]
        )

        def closeness(at: int) -> tuple[int, int]:
            outright = _PERSON_OR_SUBJECT if self._has(at, f" {phrase} ", named) else _ELSEWHERE
            return min(outright, *(_closeness(phrase, title) for title in self._titles[at])), at

        return sorted(found, key=closeness)

    def _has(self, movie: int, name: str, subjects: set[str]) -> bool:
        return name in self._people[movie] or not subjects.isdisjoint(self._movies[movie].subjects)

    def _named(self, words: Sequence[str]) -> set[str]:
        phrase = " ".join(words)
        forms = {phrase, phrase.removesuffix("s"), f"{phrase}s"}
        return {id_ for id_, names in self._subjects.items() if not forms.isdisjoint(names)}

    def _mended(self, words: Sequence[str]) -> list[str]:
        mendable = words if len(words) <= _MOST_WORDS_MENDED else ()
        mended = {word: meant[0] for word in mendable if (meant := meant_by(word, self._known_words))}
        return [mended.get(word, word) for word in words]

    @cached_property
    def _known_words(self) -> list[str]:
        """Subjects, then the words of the best-known movies, so that a tie goes to the likelier."""
        texts = [" ".join(names) for names in self._subjects.values()]
        texts += [f"{text} {people}" for text, people in zip(self._texts, self._people, strict=True)]
        return list(dict.fromkeys(word for text in texts for word in text.split()))


def _plain(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(plain_text, names))


def _closeness(phrase: str, title: str) -> int:
    bare = title.partition(" ")[2] if title.startswith(ARTICLES) else title
    if phrase in (title, bare):
        return _WHOLE_TITLE
    if title.startswith(phrase) or bare.startswith(phrase):
        return _TITLE_BEGINS
    return _WORD_BEGINS if f" {phrase}" in title else _WITHIN_TITLE if phrase in title else _ELSEWHERE
