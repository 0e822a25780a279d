"""What the visitor has seen before: which movies they know, and how they might rate the others."""

from dataclasses import dataclass

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.space import Mask, Space
from reelpick.interview.visit import History
from reelpick.interview.visitor_model import Floats32, VisitorModel

_RIDGE = 4.0  # about this many ratings of one kind of movie are half believed
_NEWTON_STEPS = 4
_UNLISTED = 0.01  # the chance of knowing a movie that a history lacks; low, so that its own movies come first


@dataclass(frozen=True)
class HistoryArrays:
    watched: Mask  # (movies,)
    listed: Mask  # (movies,), on the watchlist
    favour: Floats32  # (movies,), what the shelves add to each one's appeal


def history_arrays(
    history: History, catalogue: Catalogue, space: Space, model: VisitorModel
) -> HistoryArrays:
    index = catalogue.index
    watched = np.zeros(len(index), dtype=np.bool_)
    watched[[index[movie] for movie in history.watched | history.marked]] = True
    favour = np.float32(model.per_own_star) * _own_stars(history, catalogue, space)
    listed = np.zeros(len(index), dtype=np.bool_)
    listed[[index[movie] for movie in history.watchlist]] = True
    favour[listed] += model.watchlist
    return HistoryArrays(watched, listed, favour)


def _own_stars(history: History, catalogue: Catalogue, space: Space) -> Floats32:
    """(movies,), how much more kindly than others they rate such a movie, by ridge regression."""
    if not history.ratings:
        return np.zeros(len(catalogue.movies), dtype=np.float32)
    rated = [catalogue.index[movie] for movie in history.ratings]
    surplus = np.array(list(history.ratings.values())) - space.stars_below_best[rated]
    places = space.directions[rated] - space.directions[rated].mean(axis=0)
    slopes = np.linalg.solve(places.T @ places + _RIDGE * np.eye(places.shape[1]), places.T @ surplus)
    return np.asarray(space.directions @ slopes, dtype=np.float32)


class Familiarity:
    """The chance that the visitor knows a movie: by its fame at first, then by what they mark as not seen.

    It is a logistic regression on fame, year and number of ratings, with a unit normal prior on each slope.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        years = np.array([movie.year or np.nan for movie in catalogue.movies])
        years = np.nan_to_num(years, nan=np.nanmedian(years) if catalogue.years else 0)
        traits = np.column_stack([np.log(catalogue.fame), years, np.log1p(catalogue.rating_counts)])
        traits = (traits - np.average(traits, axis=0, weights=catalogue.fame)) / (traits.std(axis=0) + 1e-9)
        self._traits = np.column_stack([traits, np.ones(len(traits))]).astype(np.float32)
        self._usual_slopes = np.array([1.5, 0, 0, 0.5], dtype=np.float32)
        self._usual = _logistic(self._traits @ self._usual_slopes)

    def given(self, shown: list[int], unseen: tuple[int, ...], watched: Mask | None = None) -> Floats32:
        """(movies,). A movie that was shown and not marked counts as known."""
        if watched is not None:
            return np.where(watched, np.float32(1), np.float32(_UNLISTED) * self._usual)
        if not unseen:
            return self._usual
        traits = self._traits[shown]
        known = np.array([movie not in unseen for movie in shown], dtype=np.float32)
        slopes = self._usual_slopes
        for _ in range(_NEWTON_STEPS):
            chances = _logistic(traits @ slopes)
            curvature = (traits.T * np.maximum(chances * (1 - chances), 0.1)) @ traits + np.eye(len(slopes))
            pull = (known - chances) @ traits - (slopes - self._usual_slopes)
            slopes = slopes + np.linalg.solve(curvature, pull).astype(np.float32)
        return _logistic(self._traits @ slopes)


def _logistic(values: Floats32) -> Floats32:
    return np.asarray(1 / (1 + np.exp(-values.clip(-20, 20))))
