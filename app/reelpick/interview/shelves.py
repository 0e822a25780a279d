"""The two shelves of a recommendation, and the picks that led to each movie."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.interview.audience import Audience
from reelpick.interview.evidence import Evidence
from reelpick.interview.space import Positions, Space
from reelpick.interview.visit import Belief, Suggestion

SHELF_SIZE = 10
_REASONS = 2
NEARNESS = 4.0


@dataclass(frozen=True)
class Shelves:
    catalogue: Catalogue
    space: Space
    audience: Audience
    evidence: Evidence
    love: NDArray[np.float32]
    belief: Belief

    def from_region(self, region: int, allowed: NDArray[np.bool_], count: int) -> tuple[Suggestion, ...]:
        members = np.flatnonzero(allowed & self.catalogue.membership[:, region])
        mood = self.belief.weights.astype(np.float32) @ self.space.directions
        scores = np.log(self.love[members]) + NEARNESS * (self.space.directions[members] @ mood)
        movies = members[_best(scores, count)]
        picks = self.evidence.picks
        nearness = self.space.directions[[pick.winner for pick in picks]] @ self.space.directions[movies].T
        return self._explained(movies, (2 + nearness) * (self.space.pick_margins(picks, movies) > 0))

    def also_loved(self, allowed: NDArray[np.bool_], count: int) -> tuple[Suggestion, ...]:
        members = np.flatnonzero(allowed)
        movies = members[_best(self.love[members], count)]
        picks = self.evidence.picks
        return self._explained(
            movies, self.audience.love_by_pick(picks, movies) if picks else np.zeros((0, len(movies)))
        )

    def _explained(self, movies: Positions, support: NDArray[np.floating]) -> tuple[Suggestion, ...]:
        """`support` is (picks, movies): positive where the pick spoke for the movie."""
        known = self.catalogue.movies
        winners = [known[pick.winner].id for pick in self.evidence.picks]
        suggestions = []
        for movie, strengths in zip(movies.tolist(), support.T.tolist(), strict=True):
            ranked = sorted(zip(strengths, winners, strict=True), key=lambda reason: -reason[0])
            because = dict.fromkeys(winner for strength, winner in ranked if strength > 0)
            suggestions.append(Suggestion(known[movie].id, tuple(because)[:_REASONS]))
        return tuple(suggestions)


def _best(scores: NDArray[np.floating], count: int) -> Positions:
    """The positions of the highest scores, in order; a tie goes to the earlier."""
    if count <= 0 or not len(scores):
        return np.zeros(0, dtype=np.intp)
    rank = max(len(scores) - count, 0)
    leaders = np.flatnonzero(scores >= np.partition(scores, rank)[rank])
    return leaders[np.argsort(-scores[leaders], kind="stable")[:count]]
