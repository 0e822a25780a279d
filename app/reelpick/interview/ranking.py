"""Scores movies for the two shelves, and says which picks spoke for each."""

from dataclasses import dataclass

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.audience import Audience
from reelpick.interview.cravings import Cravings
from reelpick.interview.evidence import Evidence
from reelpick.interview.space import CROWD_SHARPNESS, Floats32, Positions, Space
from reelpick.interview.visit import Belief

# What counts toward a movie's fit, beside the log share of like-minded raters who love it.
_MERIT = 0.5
_NEARNESS = 1.5
_CROWD = 10.0
_CRAVED = 3.0
_CROWD_TARGETS = 600


@dataclass(frozen=True)
class Ranker:
    catalogue: Catalogue
    space: Space
    audience: Audience
    cravings: Cravings


class Ranking:
    def __init__(self, ranker: Ranker, evidence: Evidence, belief: Belief) -> None:
        self.picks = evidence.picks
        self._ranker = ranker
        self._winners, self._losers = np.array(self.picks, dtype=np.intp).reshape(-1, 2).T
        alike = ranker.audience.alike(evidence)
        self._love = ranker.audience.love(alike)
        self._blended_love = ranker.audience.blended_love(evidence, alike)
        self._craved = ranker.cravings.given(evidence)
        self._mood = belief.weights.astype(np.float32) @ ranker.space.directions
        self._crowd = self._expected_crowd()

    def fit(self, movies: Positions) -> Floats32:
        """For the region's shelf: good, near the picks by either measure, and of a craved genre."""
        ranker = self._ranker
        return np.asarray(
            np.log(self._love[movies])
            + _MERIT * ranker.catalogue.merit[movies]
            + _NEARNESS * (ranker.space.directions.take(movies, axis=0) @ self._mood)
            + _CROWD * np.log(np.maximum(ranker.space.crowds.take(movies, axis=0) @ self._crowd, 0.01))
            + _CRAVED * np.log(ranker.cravings.met_by(self._craved, movies))
        )

    def fit_by_pick(self, movies: Positions) -> Floats32:
        """(picks, movies): 0 for a movie nearer to the loser, else higher the nearer the winner."""
        space = self._ranker.space
        nearness = space.directions[self._winners] @ space.directions[movies].T
        return np.asarray(
            (2 + nearness) * (space.margins(space.cuts(self._winners, self._losers), movies) > 0)
        )

    def love(self, movies: Positions) -> Floats32:
        """For the second shelf."""
        return self._blended_love[movies]

    def love_by_pick(self, movies: Positions) -> Floats32:
        return self._ranker.audience.love_by_pick(self.picks, movies)

    def _expected_crowd(self) -> Floats32:
        """The crowd of the movie in mind, if the visitor picks by shared crowds and not by the embedding."""
        space = self._ranker.space
        targets = space.crowds[:_CROWD_TARGETS]
        margins = (space.crowds[self._winners] - space.crowds[self._losers]) @ targets.T
        agreement = (1 + 0.9 * np.tanh(CROWD_SHARPNESS / 2 * margins)).prod(axis=0, dtype=np.float64)
        weights = agreement * space.prior[:_CROWD_TARGETS] ** 2
        return np.asarray((weights / weights.sum()).astype(np.float32) @ targets)
