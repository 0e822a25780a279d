"""The catalogue's panel of real raters, weighted by how much each would have answered like the visitor."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue import Catalogue
from reelpick.interview.evidence import Evidence, Pick
from reelpick.interview.space import Positions

Floats32 = NDArray[np.float32]

_UNRATED = 30  # ratings are in tenths of a star
_LIKED = 40
# Log weights for a rater who would have...
DISAGREED, TIED = -1.8, -1.0  # ...picked the other movie, or neither
CHOSEN = -0.7  # ...chosen where the visitor declined
SEEN = -1.2  # ...seen a movie that the visitor has not
_SMOOTHING = 0.02


class Audience:
    def __init__(self, catalogue: Catalogue) -> None:
        self._ratings = by_movie = catalogue.panel.T.tocsr()
        self._raters = by_movie.shape[1]
        self._rated = self._table(by_movie.data > 0)
        # Where hardly anyone gives four stars, the top quarter of the ratings count as liking.
        self._liked = self._table(by_movie.data >= min(_LIKED, np.quantile(by_movie.data, 0.75)))
        # The panel may miss a little-known movie altogether, and the full counts do not.
        counts = catalogue.rating_counts
        self._usually_rated = (counts * (by_movie.nnz / self._raters / counts.sum())).astype(np.float32)
        self._usually_liked = np.exp(catalogue.merit) * np.float32(
            np.diff(self._liked.indptr).max() / self._raters
        )
        self._preference = lru_cache(maxsize=512)(self._preference_between)

    def alike(self, evidence: Evidence) -> Floats32:
        """(raters,), sums to 1."""
        log_weights = np.zeros(self._raters, dtype=np.float32)
        for pick in evidence.picks:
            log_weights += self._preference(*pick)
        for first, second in evidence.declined:
            log_weights += CHOSEN * (self._stars(first) != self._stars(second))
        for movie in evidence.unseen:
            log_weights[self._ratings.indices[self._row(movie)]] += SEEN
        weights = np.exp(log_weights - log_weights.max())
        return np.asarray(weights / weights.sum())

    def familiarity(self, alike: Floats32) -> Floats32:
        """(movies,), the share of those raters who have seen each."""
        return np.asarray(self._rated @ alike + _SMOOTHING * self._usually_rated)

    def love(self, alike: Floats32) -> Floats32:
        """(movies,), the share of those raters who gave each four stars or more."""
        return np.asarray(self._liked @ alike + _SMOOTHING * self._usually_liked)

    def love_by_pick(self, picks: Sequence[Pick], movies: Positions) -> Floats32:
        """(picks, movies), how much each pick alone raises the share of raters who love each movie."""
        weights = np.exp(np.array([self._preference(*pick) for pick in picks]))
        shifts = weights / weights.sum(axis=1, keepdims=True) - 1 / self._raters
        liked = np.zeros((len(movies), self._raters), dtype=np.float32)
        for row, movie in zip(liked, movies.tolist(), strict=True):
            row[self._liked.indices[self._liked.indptr[movie] : self._liked.indptr[movie + 1]]] = 1
        return np.asarray(shifts @ liked.T)

    def _preference_between(self, winner: int, loser: int) -> Floats32:
        verdicts = np.sign(self._stars(winner) - self._stars(loser))
        return np.array([TIED, 0, DISAGREED], dtype=np.float32).take(verdicts)

    def _stars(self, movie: int) -> NDArray[np.int8]:
        stars = np.full(self._raters, _UNRATED, dtype=np.int8)
        row = self._row(movie)
        stars[self._ratings.indices[row]] = self._ratings.data[row]
        return stars

    def _row(self, movie: int) -> slice:
        return slice(self._ratings.indptr[movie], self._ratings.indptr[movie + 1])

    def _table(self, marks: NDArray[np.bool_]) -> "csr_array[np.float32]":
        ratings = self._ratings
        table = csr_array(
            (marks.astype(np.float32), ratings.indices, ratings.indptr), ratings.shape, copy=True
        )
        table.eliminate_zeros()
        return table.astype(np.float32)
