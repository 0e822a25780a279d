"""Simulated visitors, each a function from a pair to an answer, and the loop that plays their visits."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from reelpick.catalogue import Catalogue
from reelpick.catalogue.catalogue import RADIUS
from reelpick.interview import Answer, Interviewer, Pair, Recommendation, Visit
from reelpick.interview.interviewer import MAX_PAIRS_SHOWN
from reelpick.interview.space import Floats, Mask

TOP = 5  # a shelf is scored by this many of its first movies
_NOISE = 0.3
_LUKEWARM = 0.25

Visitor = Callable[[Pair], Answer]


@dataclass(frozen=True)
class Played:
    visit: Visit
    recommendation: Recommendation
    confidence: float

    @property
    def pairs(self) -> int:
        return len(self.visit.answers)

    @property
    def picks(self) -> int:
        return sum(answer.pick is not None for answer in self.visit.answers)


def play(interviewer: Interviewer, visit: Visit, visitor: Visitor, patience: int = MAX_PAIRS_SHOWN) -> Played:
    """A visitor who runs out of `patience` gets the recommendation as it then stands."""
    while len(visit.answers) < patience and (pair := interviewer.next_pair(visit)):
        visit = replace(visit, answers=(*visit.answers, visitor(pair)))
    return Played(visit, interviewer.recommend(visit), interviewer.belief(visit).confidence)


@dataclass(frozen=True)
class Noise:
    slips: float = 0.0  # the share of picks that are flipped

    def takes_left(self, advantage: float, rng: np.random.Generator) -> bool:
        return bool((advantage > 0) != (rng.random() < self.slips))


NEVER_WRONG = Noise()
FLIPPED = Noise(slips=0.1)


def closeness_in_embedding(catalogue: Catalogue, target: int) -> Floats:
    """Minus the squared distance on the unit sphere, with a tie going to the better-known movie."""
    offsets = catalogue.points.astype(np.float64) - catalogue.points[target]
    return np.asarray(-((offsets**2).sum(axis=1) + np.linspace(0, 0.5, len(offsets))) / RADIUS**2)


def seeker(catalogue: Catalogue, closeness: Floats, noise: Noise, rng: np.random.Generator) -> Visitor:
    """Picks the movie that is closer to what they have in mind."""

    def answer(pair: Pair) -> Answer:
        left, right = (closeness[catalogue.index[movie]] for movie in pair)
        return Answer(pair, pair[0] if noise.takes_left(left - right, rng) else pair[1])

    return answer


def knowing_only(catalogue: Catalogue, seen: Mask, visitor: Visitor) -> Visitor:
    """Marks the movies that they have not seen, and picks only when they know both."""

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


@dataclass(frozen=True)
class Person:
    """Goes by scores that come from real people's judgements, and has not seen a movie that lacks one."""

    scores: dict[str, float]  # by movie id
    declines: bool
    rng: np.random.Generator
    bar: float = _LUKEWARM  # one who declines says "neither" to two movies that score less

    def __call__(self, pair: Pair) -> Answer:
        if unseen := tuple(movie for movie in pair if movie not in self.scores):
            return Answer(pair, None, unseen)
        left, right = (self.scores[movie] for movie in pair)
        if self.declines and max(left, right) < self.bar:
            return Answer(pair, None)
        if not self.declines:  # two poor movies are then nearly a coin toss
            left, right = np.logaddexp(0, [3 * left, 3 * right]) / 3
        return Answer(pair, pair[0] if self.rng.random() < expit((left - right) / _NOISE) else pair[1])

    def percentile(self, shelf: list[str]) -> float:
        """The mean over the first five judged movies. One that the shelf lacks counts as chance."""
        everything = np.array(list(self.scores.values()))
        ranks = [(everything < self.scores[m]).mean() for m in shelf if m in self.scores][:TOP]
        return 100 * float(np.mean(ranks + [0.5] * (TOP - len(ranks))))

    def waving_away(self, visit: Visit, catalogue: Catalogue) -> Visit:
        """The visit after they have waved every movie without a score off the shelves."""
        return replace(visit, seen=tuple(catalogue.index.keys() - self.scores.keys()))
