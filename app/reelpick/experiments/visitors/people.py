"""Simulated visitors. Each is a function from a pair to an answer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from reelpick.catalogue import Catalogue, Dataset
from reelpick.catalogue.catalogue import RADIUS
from reelpick.experiments.visitors.playing import Visitor
from reelpick.interview import Answer, Pair

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Noise:
    slips: float = 0.0  # the share of picks that are flipped
    sharpness: float | None = None  # of a logistic choice; None always takes the nearer movie

    def takes_left(self, advantage: float, rng: np.random.Generator) -> bool:
        left = advantage > 0 if self.sharpness is None else rng.random() < expit(self.sharpness * advantage)
        return bool(left != (rng.random() < self.slips))


NEVER_WRONG = Noise()
FLIPPED = Noise(slips=0.1)
LOGISTIC = Noise(slips=0.05, sharpness=3)


def closeness_in_embedding(catalogue: Catalogue, target: int) -> Floats:
    """Minus the squared distance on the unit sphere, with a tie going to the better-known movie."""
    offsets = catalogue.points.astype(np.float64) - catalogue.points[target]
    return np.asarray(-((offsets**2).sum(axis=1) + np.linspace(0, 0.5, len(offsets))) / RADIUS**2)


class OutsideSimilarity:
    """The cosine between two movies' ratings, among raters whom the catalogue never saw."""

    def __init__(self, catalogue: Catalogue, held_out: Dataset) -> None:
        column = {movie.id: position for position, movie in enumerate(held_out.movies)}
        by_movie = held_out.stars.T.tocsr()[np.array([column[movie.id] for movie in catalogue.movies])]
        self._ratings = by_movie.astype(np.float64)
        self._lengths = np.maximum(np.sqrt((self._ratings * self._ratings).sum(axis=1)), 1e-9)

    def to(self, movies: NDArray[np.intp]) -> Floats:
        """(movies of the catalogue,), the mean similarity to the given ones."""
        direction = np.asarray(self._ratings[movies].T @ (1 / self._lengths[movies])) / len(movies)
        return np.asarray(self._ratings @ direction / self._lengths)


def seeker(catalogue: Catalogue, closeness: Floats, noise: Noise, rng: np.random.Generator) -> Visitor:
    """Picks the movie that is closer to what they have in mind."""

    def answer(pair: Pair) -> Answer:
        left, right = (closeness[catalogue.index[movie]] for movie in pair)
        return Answer(pair, pair[0] if noise.takes_left(left - right, rng) else pair[1])

    return answer


def knowing_only(catalogue: Catalogue, seen: NDArray[np.bool_], visitor: Visitor) -> Visitor:
    """Marks the movies they have not seen, and picks only when they know both."""

    def answer(pair: Pair) -> Answer:
        unseen = tuple(movie for movie in pair if not seen[catalogue.index[movie]])
        return Answer(pair, None, unseen) if unseen else visitor(pair)

    return answer


def genre_fan(catalogue: Catalogue, genre: str, when_torn: Callable[[Pair], Answer]) -> Visitor:
    """Picks the movie that carries the genre. `when_torn` answers when both do, or neither."""

    def answer(pair: Pair) -> Answer:
        carriers = [movie for movie in pair if genre in catalogue.movies[catalogue.index[movie]].genres]
        return Answer(pair, carriers[0]) if len(carriers) == 1 else when_torn(pair)

    return answer


def _any_half(catalogue: Catalogue, rng: np.random.Generator) -> NDArray[np.bool_]:
    return rng.random(len(catalogue.movies)) < 0.5


def _newer_half(catalogue: Catalogue, rng: np.random.Generator) -> NDArray[np.bool_]:
    years = np.array([movie.year or 0 for movie in catalogue.movies]) + rng.random(len(catalogue.movies))
    return np.asarray(years > np.median(years))


def _better_known_half(catalogue: Catalogue, rng: np.random.Generator) -> NDArray[np.bool_]:
    luck = catalogue.rating_counts / rng.exponential(size=len(catalogue.movies))
    return np.asarray(luck > np.median(luck))


HALVES = {"any half": _any_half, "the newer half": _newer_half, "half, by fame": _better_known_half}
"""Which movies a visitor has seen."""
