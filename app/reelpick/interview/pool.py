"""The pairs that selection chooses among."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reelpick.interview.space import Mask, Positions, Space
from reelpick.interview.visitor_model import Floats32

_BEST_KNOWN = 800
# The appeal that a champion gives up to be e times as likely to be known, and to be a star better liked.
_KNOWN_WEIGHT, _STAR_WEIGHT = 1.0, 0.1
_CONTRAST = 0.95  # how much of what all the moods share is left aside
_FEW_MOVIES, _NEIGHBOURS = 24, 48  # of a few movies, all pairs are in the pool
_COMPARED_AT_ONCE, _SEPARATING_PAIRS = 24, 64


class Pool(NamedTuple):
    movies: Positions  # ascending, so that a pair's better-known movie comes first
    first: Positions  # (pairs,), places in `movies`
    second: Positions

    def take(self, pairs: Positions) -> "Pool":
        return Pool(self.movies, self.first[pairs], self.second[pairs])

    def sides(self) -> tuple[Positions, Positions]:
        return self.movies[self.first], self.movies[self.second]

    def listed(self) -> list[tuple[int, int]]:
        return list(zip(*(side.tolist() for side in self.sides()), strict=True))


def champions(space: Space, moods: Floats32, known: Floats32, allowed: Mask) -> Pool:
    """All pairs of the movies that stand best for the visitor's likely moods, which are (moods, features).

    A mood's champion is a well-known, well-liked movie that has most of what sets it apart from the others.
    """
    count = np.count_nonzero(allowed)
    if count > _BEST_KNOWN:
        chances = known * space.scarcity * allowed  # without the scarcity, no documentary is ever asked about
        allowed = chances >= np.partition(chances, -_BEST_KNOWN)[-_BEST_KNOWN]
    movies = allowed.nonzero()[0]
    if count <= _FEW_MOVIES:
        return Pool(movies, *_all_pairs(len(movies)))
    # On arrays this small, NumPy's mean, norm and unique take twice as long as these plain forms.
    aims = moods - _CONTRAST / len(moods) * moods.sum(axis=0)
    aims /= np.sqrt((aims * aims).sum(axis=1, keepdims=True)) + 1e-9
    scores = aims @ space.traits.take(movies, axis=0).T
    scores += _pair_bonus(space, known, movies)
    chosen = movies.take(sorted(set(scores.argmax(axis=1).tolist())))
    return Pool(chosen, *_all_pairs(len(chosen)))


def neighbours(space: Space, mood: Floats32, known: Floats32, allowed: Mask) -> Pool:
    """All pairs of the movies that appeal most, for when the champions cannot tell the candidates apart."""
    nearest = np.sort(favourites(space, mood, known, allowed))
    return Pool(nearest, *_all_pairs(len(nearest)))


def favourites(space: Space, mood: Floats32, known: Floats32, allowed: Mask) -> Positions:
    """Some well-known movies that appeal most, the best first."""
    movies = np.flatnonzero(allowed)
    scores = space.appeals(mood)[movies] + _pair_bonus(space, known, movies)
    return movies[np.argsort(-scores, kind="stable")[:_NEIGHBOURS]]


def separating_pairs(space: Space, consistent: Positions, allowed: Mask) -> Iterator[Pool]:
    """Batches of pairs that split the consistent set. If any pair of allowed movies does, one is yielded.

    A pair splits the set when two of its movies rank the pair differently, and two rankings that differ
    at all differ on a pair of neighbours.
    """
    movies = np.flatnonzero(allowed)
    ranked = movies[np.argsort(space.squared_distances(consistent[0], movies), kind="stable")]
    first, second = np.minimum(ranked[:-1], ranked[1:]), np.maximum(ranked[:-1], ranked[1:])
    sides = space.nearer_to_first(consistent[:1], first, second)
    for start in range(1, len(consistent), _COMPARED_AT_ONCE):
        others = space.nearer_to_first(consistent[start : start + _COMPARED_AT_ONCE], first, second)
        splitting = np.flatnonzero((others != sides).any(axis=0))
        splitting = splitting[np.argsort(second[splitting], kind="stable")[:_SEPARATING_PAIRS]]
        if len(splitting):
            used, places = np.unique([first[splitting], second[splitting]], return_inverse=True)
            yield Pool(used, *places.reshape(2, -1))


def _pair_bonus(space: Space, known: Floats32, movies: Positions) -> Floats32:
    """A sequel counts as a star worse: the first of a series says the same, to more people."""
    return np.asarray(
        _KNOWN_WEIGHT * np.log(known[movies])
        + _STAR_WEIGHT * (space.stars_below_best[movies] - space.is_sequel[movies])
    )


@lru_cache(128)
def _all_pairs(movies: int) -> tuple[Positions, Positions]:
    first, second = np.triu_indices(movies, 1)
    return first, second
