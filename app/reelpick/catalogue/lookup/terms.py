"""How well a word describes each movie: BM25 over the stems of its keywords, logline and title."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.lookup.spelling import stem, words_of
from reelpick.catalogue.movies import Movie


class TermIndex:
    def __init__(self, movies: Sequence[Movie]) -> None:
        from bm25s import BM25  # a start is spared this import

        self._movies = movies
        self._index = BM25(b=0.3)
        uses = Counter(keyword for movie in movies for keyword in movie.keywords)
        tokens = {keyword: _keyword_tokens(keyword) for keyword in uses}
        self._index.index([_document(movie, tokens) for movie in movies], show_progress=False)
        self._keywords: Counter[str] = Counter()
        for keyword, count in uses.items():
            self._keywords[_singular(keyword)] += count

    def scores(self, term: str) -> NDArray[np.float32]:
        """(movies,), 0 where it does not occur. A phrase that is no keyword needs each of its words."""
        stems = _stems(term)
        tokens = [" ".join(stems)] if self.is_keyword(term) else stems
        return np.asarray(np.min([self._scores([token]) for token in tokens or [""]], axis=0))

    def occurs(self, word: str) -> bool:
        return stem(word) in self._index.vocab_dict

    def is_keyword(self, term: str) -> bool:
        return self.keyword_count(term) > 0

    def keyword_count(self, term: str) -> int:
        """The movies that have it as a keyword. Not by stems, or "generally" would count for "general"."""
        return self._keywords[_singular(term)]

    def likeness(self, movie: int) -> NDArray[np.float32]:
        """(movies,), how much of that movie's keywords each has; 1 for the movie itself."""
        scores = self._scores([" ".join(_stems(keyword)) for keyword in self._movies[movie].keywords])
        return np.asarray(scores / max(scores[movie], 1e-6))

    def _scores(self, tokens: list[str]) -> NDArray[np.float32]:
        known = [token for token in tokens if token and token in self._index.vocab_dict]
        return np.asarray(self._index.get_scores(known) if known else np.zeros(len(self._movies)), np.float32)


def _document(movie: Movie, keyword_tokens: Mapping[str, list[str]]) -> list[str]:
    tokens = _stems(f"{movie.title} {movie.logline}") if movie.logline else [""]
    for keyword in movie.keywords:
        tokens += keyword_tokens[keyword]
    return tokens


def _keyword_tokens(keyword: str) -> list[str]:
    """A keyword counts twice as a whole and once by its words."""
    stems = _stems(keyword)
    return [" ".join(stems)] * 2 + stems


def _singular(text: str) -> str:
    return " ".join(word.removesuffix("s") for word in words_of(text))


def _stems(text: str) -> list[str]:
    return [stem(word) for word in words_of(text)]
