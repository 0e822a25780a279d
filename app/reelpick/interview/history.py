"""What a visitor's history says about each movie: whether they know it, and how they might rate it."""

from dataclasses import dataclass

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.space import Mask, Space
from reelpick.interview.visit import History
from reelpick.interview.visitor import Floats32, VisitorModel

_RIDGE = 4.0  # about this many ratings of one kind of movie are half believed


@dataclass(frozen=True)
class Viewing:
    watched: Mask  # (movies,)
    listed: Mask  # (movies,), on the watchlist
    favour: Floats32  # (movies,), what the shelves add to each one's appeal


def viewing_of(history: History, catalogue: Catalogue, space: Space, model: VisitorModel) -> Viewing:
    index = catalogue.index
    watched = np.zeros(len(index), dtype=np.bool_)
    watched[[index[movie] for movie in history.watched | history.marked]] = True
    favour = np.float32(model.per_own_star) * _own_stars(history, catalogue, space)
    listed = np.zeros(len(index), dtype=np.bool_)
    listed[[index[movie] for movie in history.watchlist]] = True
    favour[listed] += model.watchlist
    return Viewing(watched, listed, favour)


def _own_stars(history: History, catalogue: Catalogue, space: Space) -> Floats32:
    """(movies,), how much more kindly than others they rate such a movie, by ridge regression."""
    if not history.ratings:
        return np.zeros(len(catalogue.movies), dtype=np.float32)
    rated = [catalogue.index[movie] for movie in history.ratings]
    surplus = np.array(list(history.ratings.values())) - space.stars[rated]
    places = space.directions[rated] - space.directions[rated].mean(axis=0)
    slopes = np.linalg.solve(places.T @ places + _RIDGE * np.eye(places.shape[1]), places.T @ surplus)
    return np.asarray(space.directions @ slopes, dtype=np.float32)
