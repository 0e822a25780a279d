"""The pairs that selection chooses among: a standing pool of well-known movies, and wider ones if need be."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reelpick.interview.space import Floats32, Positions, Space

_POOL_MOVIES = 240
_POOL_PAIRS = 1400
_PER_THEME = 5
_WIDER_MOVIES = 24
# Roberts's R2 sequence covers the square evenly, and needs no random generator whose stream might change.
_R2_STEPS = np.array([[0.7548776662466927], [0.5698402909980532]])


@dataclass(frozen=True)
class Pairs:
    first: Positions
    second: Positions
    cuts: Floats32  # see Space.cuts
    crowd_cuts: Floats32  # the first movie's crowd minus the second's

    @classmethod
    def between(cls, space: Space, first: Positions, second: Positions) -> Self:
        """Without repeats, and with the better-known movie first."""
        movies = len(space.prior)
        codes = np.minimum(first, second) * movies + np.maximum(first, second)
        first, second = np.divmod(np.unique(codes[first != second]), movies)
        return cls(first, second, space.cuts(first, second), space.crowds[first] - space.crowds[second])

    def __len__(self) -> int:
        return len(self.first)

    def listed(self) -> list[tuple[int, int]]:
        return list(zip(self.first.tolist(), self.second.tolist(), strict=True))

    def take(self, chosen: Positions) -> "Pairs":
        return Pairs(self.first[chosen], self.second[chosen], self.cuts[chosen], self.crowd_cuts[chosen])


def standing_pool(space: Space, eligible: NDArray[np.bool_], themes: NDArray[np.bool_]) -> Pairs:
    """Pairs of the best-known eligible movies, overall and of each of the (themes, movies)."""
    emblems = [np.flatnonzero(theme & eligible)[:_PER_THEME] for theme in themes]
    movies = np.unique(np.concatenate([np.flatnonzero(eligible)[:_POOL_MOVIES], *emblems]))
    if len(movies) ** 2 <= 2 * _POOL_PAIRS:
        return _all_pairs(space, movies)
    first, second = movies[(len(movies) * (_R2_STEPS * np.arange(1, _POOL_PAIRS + 1) % 1)).astype(np.intp)]
    return Pairs.between(space, first, second)


def pairs_among_leaders(space: Space, leaders: Positions, allowed: NDArray[np.bool_]) -> Pairs:
    """Pairs of the best-known `leaders`, and of well-known movies close to them."""
    leaders = leaders[:_WIDER_MOVIES]
    known = np.flatnonzero(allowed)[: 4 * _POOL_MOVIES]
    nearness = (space.directions[known] @ space.directions[leaders].T).max(axis=1)
    close = known[np.argsort(-nearness, kind="stable")[:_WIDER_MOVIES]]
    return _all_pairs(space, np.union1d(leaders[allowed[leaders]], close))


def separating_pairs(space: Space, consistent: Positions, allowed: NDArray[np.bool_]) -> Iterator[Pairs]:
    """Batches of pairs that split the consistent set. If any pair of allowed movies does, one is yielded.

    A pair splits the set when two of its movies rank the pair differently, and two rankings that differ
    at all differ on a pair of neighbours.
    """
    movies = np.flatnonzero(allowed)
    ranked = movies[np.argsort(space.squared_distances(consistent[0], movies), kind="stable")]
    neighbours = Pairs.between(space, ranked[:-1], ranked[1:])
    sides = space.margins(neighbours.cuts, consistent[:1]) > 0
    for start in range(1, len(consistent), _WIDER_MOVIES):
        others = space.margins(neighbours.cuts, consistent[start : start + _WIDER_MOVIES]) > 0
        splitting = np.flatnonzero((others != sides).any(axis=1))
        if len(splitting):
            yield neighbours.take(
                splitting[np.argsort(neighbours.second[splitting], kind="stable")[:_POOL_PAIRS]]
            )


def _all_pairs(space: Space, movies: Positions) -> Pairs:
    first, second = np.triu_indices(len(movies), 1)
    return Pairs.between(space, movies[first], movies[second])
