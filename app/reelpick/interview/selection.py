"""Chooses the next pair: HEC's gain per cost, where a pair that is hard to answer is a costly test."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from reelpick.interview.beliefs import Evidence, InferenceCache, Preferences
from reelpick.interview.history import Familiarity
from reelpick.interview.pool import Pool, champions, favourites, neighbours, separating_pairs
from reelpick.interview.space import Floats, Mask, Positions, Space
from reelpick.interview.visit import Belief, History, Mode, Visit
from reelpick.interview.visitor_model import Floats32, MoodPosterior, VisitorModel

OPENINGS = 150  # the seed draws the first pair from this many
_OPENINGS_PER_MOVIE = 8
_MOODS, _OPENING_MOODS = 48, 192  # the sizes of the samples that costs and champions come from
SAMPLE_POINTS = 384  # and of the one that gains come from
_BATCH, _OPENING_BATCH = 24, 900  # pairs that are scored at once
TOLERANCE = 0.04  # the share by which the chosen pair may fall short of the best
_SHARED_STEPS = 4  # the first steps, whose pairs are cached
_MOST_VARIANCE = 0.25  # of an answer with two outcomes


class Sample(NamedTuple):
    movies: Positions
    weights: Floats


@dataclass(frozen=True)
class Question:
    """All that the choice of a pair depends on, short of the seed."""

    space: Space
    model: VisitorModel
    mode: Mode
    evidence: Evidence
    posterior: MoodPosterior
    belief: Belief
    known: Floats32  # (movies,), the chance that the visitor knows each
    showable: Mask
    narrow: bool = False  # a wish has left few hypotheses

    @property
    def opens_widely(self) -> bool:
        return not (self.evidence.pairs or self.narrow)

    @cached_property
    def mood_movies(self) -> Positions:
        """Movies that stand for the visitor's likely moods, all of the same weight."""
        return _evenly_drawn(
            self.space, self.posterior.weights, _OPENING_MOODS if self.opens_widely else _MOODS
        )

    @cached_property
    def sample(self) -> Sample:
        """At most SAMPLE_POINTS movies that stand for the belief.

        Those outside the leading region decide the gain, so they get at least a third of the draws.
        """
        weights = self.belief.weights
        if len(movies := (weights > 0).nonzero()[0]) <= SAMPLE_POINTS:
            return Sample(movies, weights[movies])
        outside = ~self.space.membership[:, self.belief.region_shares.argmax()]
        importance = np.where(outside, max(1.0, 0.5 / max(float(weights @ outside), 1e-12) - 0.5), 1.0)
        movies = _evenly_drawn(self.space, weights * importance, SAMPLE_POINTS)
        return Sample(movies, 1 / importance[movies])

    def likelihoods(self, pool: Pool, movies: Positions) -> Floats32:
        """(movies, outcomes, pairs), as the mode sees them: certain, or by the visitor model."""
        if self.mode == "exact":
            first = self.space.nearer_to_first(movies, *pool.sides())
            return np.concatenate([first, ~first], axis=1, dtype=np.float32).reshape(len(movies), 2, -1)
        cosines = (
            self.space.directions.take(movies, axis=0) @ self.space.directions.take(pool.movies, axis=0).T
        )
        chances = self.model.nearer_chance(cosines[:, pool.first] - cosines[:, pool.second])
        return np.stack([chances, 1 - chances], axis=1)

    def ease(self, pool: Pool) -> Floats32:
        """(pairs,), the inverse of the cost."""
        model, known = self.model, self.known[pool.movies]
        pulls = model.pulls(self.space.appeals_of(pool.movies, self.mood_movies))
        neither = float(model.pulls(np.array(self.posterior.bar(model))))
        ease = model.ease(pulls.take(pool.first, axis=0), pulls.take(pool.second, axis=0), neither)
        return np.asarray(ease * known[pool.first] * known[pool.second])

    def pools(self, allowed: Mask) -> Iterator[Pool]:
        """Ever wider ones, without the pairs that were asked before."""
        for pool in self._widening(allowed):
            if any(allowed[first] and allowed[second] for first, second in self.evidence.pairs):
                yield pool.take(np.flatnonzero([pair not in self.evidence.pairs for pair in pool.listed()]))
            else:
                yield pool

    def _widening(self, allowed: Mask) -> Iterator[Pool]:
        moods = self.space.mood_vectors[self.mood_movies]
        # Someone who has declined everything so far may want what few people know, such as a documentary.
        searching = self.evidence.replies and not self.evidence.picks
        yield champions(self.space, moods, np.sqrt(self.known) if searching else self.known, allowed)
        yield neighbours(self.space, moods.mean(axis=0), self.known, allowed)
        if self.mode == "exact":
            yield from separating_pairs(self.space, np.flatnonzero(self.belief.candidates), allowed)


Pairs = list[tuple[int, int]]
Selector = Callable[[Question], Pairs]


class PairChooser:
    """Runs a selector, and caches the early pairs that many visits share."""

    def __init__(self, cache: InferenceCache, select: Selector) -> None:
        self._cache, self._selector = cache, select
        self._familiarity = Familiarity(cache.catalogue)
        self._early_steps = lru_cache(8192)(self._choose)
        self._openings = lru_cache(128)(self._choose)  # fewer, since each holds many pairs

    def best(self, visit: Visit, evidence: Evidence) -> Pairs:
        history, step = _steering_history(visit), len(visit.answers)
        # Visitors who know every movie and have no wish walk the same tree for their first steps.
        if step >= _SHARED_STEPS or evidence.unseen or history or visit.wish:
            choose = self._choose
        else:
            choose = self._early_steps if step else self._openings
        return choose(visit.mode, Preferences.of(visit), evidence, history)

    def checking(self, visit: Visit, evidence: Evidence, regions: Sequence[int]) -> Pairs:
        question = self._question(visit.mode, Preferences.of(visit), evidence, _steering_history(visit))
        return checking_pairs(question, regions)

    def _choose(self, mode: Mode, stated: Preferences, evidence: Evidence, history: History | None) -> Pairs:
        return self._selector(self._question(mode, stated, evidence, history))

    def _question(
        self, mode: Mode, stated: Preferences, evidence: Evidence, history: History | None
    ) -> Question:
        cache, inferred = self._cache, self._cache.inference(stated, evidence.replies)
        wish_match, showable = inferred.wish_match, inferred.wish_match.showable
        if wish_match.parts or stated.wish.like:  # someone who asked for a heist is asked about heists
            showable = showable & (wish_match.prior > 0)
        watched = cache.history(history).watched if history else None
        known = self._familiarity.given(evidence.shown, evidence.unseen, watched)
        posterior, belief = inferred.posterior, inferred.verdict(mode).belief
        return Question(
            cache.space, cache.model, mode, evidence, posterior, belief, known, showable, wish_match.narrow
        )


def _steering_history(visit: Visit) -> History | None:
    return visit.history if visit.history and visit.history.steers_pairs else None


def best_pairs(question: Question) -> Pairs:
    """The pair with the most gain per cost, or many good ones to open with. Empty if no pair has a gain."""
    opening = question.opens_widely
    for allowed in allowed_movies(question):
        for pool in question.pools(allowed):
            if ranked := _ranked(question, pool, _OPENING_BATCH if opening else _BATCH):
                return _varied(ranked) if opening else ranked[:1]
    return []


def checking_pairs(question: Question, regions: Sequence[int]) -> Pairs:
    """A movie of `regions` against one from elsewhere that the visitor model favours, if any will do.

    Every candidate is nearer to the first. So someone who never errs confirms the ending, and a pick of the
    second leaves no candidate.
    """
    space, candidates = question.space, np.flatnonzero(question.belief.candidates)
    inside = space.membership[:, regions].any(axis=1)
    allowed = question.showable.copy()
    allowed[question.evidence.shown] = False
    ours, rivals = (
        favourites(space, (weights @ space.mood_vectors).astype(np.float32), question.known, allowed & side)
        for weights, side in ((question.belief.weights, inside), (question.posterior.weights, ~inside))
    )
    for rival in rivals.tolist():
        confirming = space.nearer_to_first(candidates, ours, np.full(len(ours), rival)).all(axis=0)
        if confirming.any():
            own = int(ours[confirming.argmax()])
            return [(min(own, rival), max(own, rival))]
    return []


def allowed_movies(question: Question) -> Iterator[Mask]:
    """First the movies that have not been shown. Shown ones return only if no pair of those will do.

    After a "neither", the regions that have had only declined movies wait too.
    """
    evidence, homes = question.evidence, question.space.home_region
    choices = [evidence.shown, list(evidence.unseen)]
    if evidence.replies and not evidence.replies[-1].picked:
        latest_first = [movie for reply in evidence.replies[::-1] if not reply.picked for movie in reply[:2]]
        declined = [home for home in dict.fromkeys(homes[latest_first]) if home not in homes[evidence.picks]]
        # Two regions are always left, to set against each other.
        waiting = declined[: question.space.membership.shape[1] - 2]
        choices.insert(0, evidence.shown + np.flatnonzero(np.isin(homes, waiting)).tolist())
    for barred in choices:
        allowed = question.showable.copy()
        allowed[barred] = False
        if np.count_nonzero(allowed) > 1:
            yield allowed


def _ranked(question: Question, pool: Pool, batch: int) -> Pairs:
    """By gain per cost, of the pairs that were scored. They are scored from the cheapest up.

    No gain exceeds the uncut weight, so exact mode stops when no dearer pair could win by TOLERANCE. Noise
    keeps forgiving mode's gains far below that bound, so it stops after the first batch with a gain.
    """
    ease = question.ease(pool)
    order = (-ease).argsort(kind="stable")
    values, scored = np.zeros(len(order)), 0
    while scored < len(order):
        pairs = order[scored : scored + batch]
        likelihoods = question.likelihoods(pool.take(pairs), question.sample.movies)
        # This is the only call into the engine: `RegionGains`, in engine/noisy.py.
        gains, uncut = question.space.hec_gains(*question.sample, likelihoods)
        if uncut < 1e-12:  # a region fits already, or rounding hides the last hyperedges: any split will do
            gains, uncut = likelihoods[:, 0].var(axis=0), _MOST_VARIANCE
        values[pairs] = gains * ease[pairs]
        scored, batch = scored + len(pairs), 2 * batch
        ceiling = uncut * ease[pairs[-1]] if question.mode == "exact" else 0
        if values.max() > (1 - TOLERANCE) * ceiling:
            break
    gaining = values.nonzero()[0]
    return pool.take(gaining[(-values[gaining]).argsort(kind="stable")]).listed()


def _varied(ranked: Pairs) -> Pairs:
    """Pairs from the better half, in which no movie comes up too often."""
    uses: Counter[int] = Counter()
    chosen = []
    for pair in ranked[: len(ranked) // 2 + 1]:
        if all(uses[movie] < _OPENINGS_PER_MOVIE for movie in pair):
            uses.update(pair)
            chosen.append(pair)
    return chosen[:OPENINGS]


def _evenly_drawn(space: Space, weights: Floats, size: int) -> Positions:
    """Systematic sampling, which needs no random numbers."""
    reach = weights.take(space.by_subregion).cumsum()
    drawn: Positions = reach.searchsorted(np.arange(0.5, size) * (reach[-1] / size))
    return space.by_subregion[drawn]
