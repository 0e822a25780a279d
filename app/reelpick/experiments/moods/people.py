"""Simulated visitors whose moods are people's judgements, and how well a result serves them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from reelpick.catalogue import Catalogue
from reelpick.experiments.moods.judgements import Judgements
from reelpick.interview import Answer, Filters, Pair, Visit

TOP = 5
LAST_JUDGED_YEAR = Filters(year_to=2010)
_NOISE = 0.3
_LUKEWARM = 0.25


@dataclass(frozen=True)
class Person:
    """They mark every movie that was not judged as not seen."""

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


@dataclass(frozen=True)
class Outcome:
    person: Person
    visit: Visit
    pairs: int  # those that were answered
    shelf: list[str]

    @property
    def percentile(self) -> float:
        return self.person.percentile(self.shelf)


def person_in(
    mood: str, judgements: Judgements, catalogue: Catalogue, declines: bool, rng: np.random.Generator
) -> Person:
    ids = [catalogue.movies[movie].id for movie in judgements.movies]
    return Person(dict(zip(ids, judgements.moods[mood].tolist(), strict=True)), declines, rng)


def waving_away(visit: Visit, catalogue: Catalogue, person: Person) -> Visit:
    """The visit of someone who has marked every movie that was not judged as seen."""
    return replace(visit, seen=tuple(catalogue.index.keys() - person.scores.keys()))
