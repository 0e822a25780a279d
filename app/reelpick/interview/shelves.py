"""Fills the two shelves of a recommendation from a ranking, by the rules of what may stand on them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.catalogue.series import series_of
from reelpick.interview.posterior import Posterior
from reelpick.interview.ranking import Ranking
from reelpick.interview.space import Floats32, Positions
from reelpick.interview.visit import Recommendation, Suggestion

SHELF_SIZE = 10
_PER_SERIES = 1
_REASONS = 2


class Shelves:
    def __init__(
        self,
        catalogue: Catalogue,
        ranking: Ranking,
        posterior: Posterior,
        eligible: NDArray[np.bool_],
        shown: list[int],
        seen: Sequence[str],
    ) -> None:
        self.posterior = posterior
        self._catalogue = catalogue
        self._ranking = ranking
        self._eligible = eligible
        self._seen = set(seen)
        self._unshown = eligible.copy()
        self._unshown[shown] = False

    def leading_region(self) -> int:
        """Of several that fit: one that can fill the shelf, and then the one nearest to the candidates."""
        if len(self.posterior.fitting) <= 1:
            return int((self.posterior.fitting or [self.posterior.belief.region_shares.argmax()])[0])

        catalogue = self._catalogue
        at_home = np.bincount(catalogue.home_region, self.posterior.belief.weights, len(catalogue.regions))

        def strength(region: int) -> tuple[int, float]:
            stock = int(np.count_nonzero(self._unshown & catalogue.membership[:, region]))
            return min(stock, SHELF_SIZE), float(at_home[region])

        return max(self.posterior.fitting, key=strength)

    def filled(self, recommendation: Recommendation) -> Recommendation:
        """Drops the movies that were seen, keeps the order of the rest, and appends the next best."""
        index, members = self._catalogue.index, self._catalogue.membership[:, recommendation.region]
        movies = tuple(kept for kept in recommendation.movies if kept.movie not in self._seen)
        also_loved = tuple(kept for kept in recommendation.also_loved if kept.movie not in self._seen)
        taken = [
            index[movie] for movie in (*self._seen, *(s.movie for s in movies + also_loved)) if movie in index
        ]
        # So few movies that the pairs used them all up: one that was shown is better than none.
        stock = members & (self._unshown if (members & self._unshown).any() else self._eligible)
        stock[taken] = False
        choices = stock.nonzero()[0]
        added = self._next_best(choices, self._ranking.fit(choices), movies)
        movies += self._explained(added, self._ranking.fit_by_pick(added))

        stock = self._unshown.copy()
        stock[taken + added.tolist()] = False
        choices = stock.nonzero()[0]
        added = self._next_best(choices, self._ranking.love(choices), also_loved)
        also_loved += self._explained(added, self._ranking.love_by_pick(added))
        return replace(recommendation, movies=movies, also_loved=also_loved)

    def _next_best(self, choices: Positions, scores: Floats32, shelf: Sequence[Suggestion]) -> Positions:
        """Enough to fill the shelf. More movies of a series already on it come only if others run out."""
        known = self._catalogue.movies
        series = Counter(series_of(known[self._catalogue.index[kept.movie]].title) for kept in shelf)
        varied: list[int] = []
        repeats: list[int] = []
        for movie in choices[_best(scores, 3 * SHELF_SIZE)].tolist():
            name = series_of(known[movie].title)
            series[name] += 1
            (varied if series[name] <= _PER_SERIES else repeats).append(movie)
        return np.array((varied + repeats)[: max(SHELF_SIZE - len(shelf), 0)], dtype=np.intp)

    def _explained(self, movies: Positions, support: Floats32) -> tuple[Suggestion, ...]:
        """`support` is (picks, movies): positive where the pick spoke for the movie."""
        known = self._catalogue.movies
        winners = [known[pick.winner].id for pick in self._ranking.picks]
        strongest = np.argsort(-support, axis=0, kind="stable")[:_REASONS].T.tolist()
        return tuple(
            Suggestion(known[movie].id, tuple(dict.fromkeys(winners[p] for p in picks if strengths[p] > 0)))
            for movie, picks, strengths in zip(movies.tolist(), strongest, support.T.tolist(), strict=True)
        )


def _best(scores: Floats32, count: int) -> Positions:
    """The positions of the highest scores, in order; a tie goes to the earlier."""
    if not len(scores):
        return np.zeros(0, dtype=np.intp)
    rank = max(len(scores) - count, 0)
    leaders = np.flatnonzero(scores >= np.partition(scores, rank)[rank])
    return leaders[np.argsort(-scores[leaders], kind="stable")[:count]]
