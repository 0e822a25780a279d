"""Fills the two shelves of a recommendation: by expected appeal, and by how good each movie is."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.catalogue.movies import series_of
from reelpick.interview.space import Mask, Positions, Space
from reelpick.interview.visit import Recommendation, Suggestion, Wish
from reelpick.interview.visitor_model import Floats32, VisitorModel
from reelpick.interview.wording import shelf_words

SHELF_SIZE = 10
_REASONS = 2
_ALIKE = 0.65  # the least cosine at which a pick is given as a reason


@dataclass(frozen=True)
class Shelves:
    catalogue: Catalogue
    space: Space
    scores: Floats32  # (movies,)
    offerable: Mask  # those that pass the filters and are new to the visitor
    shown: list[int]
    picks: list[int]
    examples: list[int]  # the movies that the visitor wants something like
    wish: Wish
    asks: bool  # the wish asks for something, which then counts for more than the region
    model: VisitorModel

    def leading_region(self, fitting: Sequence[int]) -> int:
        """Of the regions that fit, the one whose shelf would be best."""

        def strength(region: int) -> tuple[int, float]:
            scores = self.scores[self._unshown() & self.catalogue.membership[:, region]]
            return min(len(scores), SHELF_SIZE), float(np.sort(scores)[-SHELF_SIZE:].sum())

        return max(fitting, key=strength) if len(fitting) > 1 else fitting[0]

    def filled(self, recommendation: Recommendation) -> Recommendation:
        """Drops the movies that were seen, keeps the order of the rest, and appends the next best."""
        index, members = self.catalogue.index, self.catalogue.membership[:, recommendation.region]
        movies, also_loved = (
            tuple(kept for kept in shelf if self.offerable[index[kept.movie]])
            for shelf in (recommendation.movies, recommendation.also_loved)
        )
        unshown = self._unshown()
        if self.asks:
            scores = self.scores.copy()
            scores[self.shown] += self.model.shown
            scores += np.float32(self.model.in_region) * members * (recommendation.reason == "fits_region")
            ranked = replace(self, scores=scores)
            movies = ranked._topped_up(movies, self.offerable, also_loved)
            return self._described(recommendation, movies, ranked._topped_up(also_loved, unshown, movies))
        movies = self._topped_up(movies, members & unshown, also_loved)
        if not movies:  # the pairs used them all up, and a movie that was shown is better than none
            movies = self._topped_up(movies, members & self.offerable, also_loved)
        also_loved = self._topped_up(also_loved, ~members & unshown, movies)
        return self._described(recommendation, movies, self._topped_up(also_loved, unshown, movies))

    def _described(
        self, before: Recommendation, movies: tuple[Suggestion, ...], also_loved: tuple[Suggestion, ...]
    ) -> Recommendation:
        """A shelf that has not changed keeps the words that it was stored with."""
        shelf = [self.catalogue.movies[self.catalogue.index[each.movie]] for each in movies]
        mood = before.mood if movies == before.movies and movies else shelf_words(shelf, self.wish)
        return replace(before, movies=movies, also_loved=also_loved, mood=mood)

    def _unshown(self) -> Mask:
        unshown = self.offerable.copy()
        unshown[self.shown] = False
        return unshown

    def _topped_up(
        self, shelf: tuple[Suggestion, ...], stock: Mask, other: tuple[Suggestion, ...]
    ) -> tuple[Suggestion, ...]:
        if len(shelf) >= SHELF_SIZE:
            return shelf
        taken = [self.catalogue.index[each.movie] for each in shelf + other]
        refused = [self.catalogue.index[movie] for movie in self.wish.unlike]
        stock = stock.copy()
        stock[taken] = False
        added = next_best(
            self.catalogue, self.scores, stock, SHELF_SIZE - len(shelf), taken + self.examples + refused
        )
        return shelf + self._explained(added)

    def _explained(self, added: list[int]) -> tuple[Suggestion, ...]:
        movies, directions = self.catalogue.movies, self.space.directions
        liked = list(dict.fromkeys(self.examples + self.picks))
        nearness = directions[added] @ directions[liked].T
        nearness[np.equal.outer(added, liked)] = 0  # a pick can return to the shelf of a wish
        nearest = np.argsort(-nearness, axis=1, kind="stable")[:, :_REASONS].tolist()
        return tuple(
            Suggestion(movies[movie].id, tuple(movies[liked[at]].id for at in picks if cosines[at] >= _ALIKE))
            for movie, picks, cosines in zip(added, nearest, nearness.tolist(), strict=True)
        )


def next_best(
    catalogue: Catalogue, scores: Floats32, stock: Mask, count: int, beside: Iterable[int] = ()
) -> list[int]:
    """The best of `stock`. A second movie of a series, here or `beside`, comes only if others run out."""
    series = Counter(series_of(catalogue.movies[movie].title) for movie in beside)
    varied: list[int] = []
    repeats: list[int] = []
    choices = np.flatnonzero(stock)
    for movie in choices[_best(scores[choices], 4 * SHELF_SIZE)].tolist():
        name = series_of(catalogue.movies[movie].title)
        (repeats if series[name] else varied).append(movie)
        series[name] += 1
        if len(varied) == count:
            break
    return (varied + repeats)[:count]


def _best(scores: Floats32, count: int) -> Positions:
    """The positions of the highest scores, in order; a tie goes to the earlier."""
    if not len(scores):
        return np.zeros(0, dtype=np.intp)
    rank = max(len(scores) - count, 0)
    leaders = np.flatnonzero(scores >= np.partition(scores, rank)[rank])
    return leaders[np.argsort(-scores[leaders], kind="stable")[:count]]
