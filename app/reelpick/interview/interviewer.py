"""The rules of a visit: when to ask, when to stop, and what to recommend."""

import hashlib
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.evidence import Evidence, Reply, evidence_of
from reelpick.interview.familiarity import Familiarity
from reelpick.interview.filters import Sieve
from reelpick.interview.history import viewing_of
from reelpick.interview.posterior import Posterior, Verdict, exact_verdict, forgiving_verdict
from reelpick.interview.selection import Question, Selector, best_pairs
from reelpick.interview.shelves import Shelves
from reelpick.interview.space import Floats, Mask, Positions, Space
from reelpick.interview.visit import (
    Belief,
    Filters,
    History,
    Mode,
    Offer,
    Pair,
    Reason,
    Recommendation,
    Visit,
)
from reelpick.interview.visitor import Floats32, VisitorModel
from reelpick.interview.wording import MoodWords

MAX_PAIRS = 25
MAX_PAIRS_WITH_UNSEEN = 60
PAIRS_AFTER_RESUMING = 3  # and at the start of a forgiving visit
_SHARED_STEPS = 4
_NEAR_SHARE, _FEWEST_NEAR = 0.1, 60  # a visit that starts from a movie keeps to its neighbours
_CACHED_BYTES = 32_000_000
_BYTES_PER_MOVIE = 32  # of one step in the caches of posteriors, consistent movies and pulls
_MODEL = VisitorModel()


class Outset(NamedTuple):
    """What the prior depends on."""

    filters: Filters
    like: str | None


class Interviewer:
    """One per catalogue. Safe to share between threads; its caches are bounded and never change a result."""

    def __init__(
        self, catalogue: Catalogue, select: Selector = best_pairs, model: VisitorModel = _MODEL
    ) -> None:
        """`select` and `model` are for benchmarks, which set other rules beside the product's."""
        self.catalogue = catalogue
        self._select, self._model = select, model
        self._space = Space(catalogue)
        self._familiarity = Familiarity(catalogue)
        merit = model.per_star * catalogue.stars_below_best + model.per_fame * np.log(catalogue.fame)
        self._merit = (merit + model.sequel * self._space.is_sequel).astype(np.float32)
        self.words = MoodWords(catalogue)
        self.eligible = lru_cache(32)(Sieve(catalogue).eligible)
        self._viewing = lru_cache(32)(
            partial(viewing_of, catalogue=catalogue, space=self._space, model=model)
        )
        self._prior = lru_cache(32)(self._prior_for)
        # Enough for the last step of each visit under way, from which the next is one multiplication.
        steps = max(8, _CACHED_BYTES // (_BYTES_PER_MOVIE * len(catalogue.movies)))
        self._posterior = lru_cache(steps)(self._posterior_after)
        self._consistent = lru_cache(steps)(self._consistent_after)
        self._pulls = lru_cache(steps)(self._pulls_of)  # a few hundred movies make up most pairs
        self._verdict = lru_cache(16)(self._verdict_after)
        # Visits that know every movie walk the same tree for their first steps.
        self._shared_pairs = lru_cache(8192)(self._best_pairs)
        self._openings = lru_cache(128)(self._best_pairs)  # fewer, since each holds many pairs

    def belief(self, visit: Visit) -> Belief:
        return self._verdict(visit.mode, _outset(visit), self._evidence(visit).replies).belief

    def advance(self, visit: Visit) -> Pair | Recommendation:
        return self.next_pair(visit) or self.recommend(visit)

    def offer(self, visit: Visit) -> Offer:
        pair = self.next_pair(visit)
        return Offer(pair, None if pair else self.recommend(visit))

    def next_pair(self, visit: Visit) -> Pair | None:
        """None if the visit is over."""
        evidence, outset, step = self._evidence(visit), _outset(visit), len(visit.answers)
        belief, fitting = self._verdict(visit.mode, outset, evidence.replies)
        asked = visit.answers[visit.resumed_at or 0 :]
        answered = sum(answer.pick is not None or not answer.unseen for answer in asked)
        # Forgiving mode may be sure enough at once, after a visit or near the movie that it starts from.
        early = visit.mode == "forgiving" and answered < PAIRS_AFTER_RESUMING
        patient = answered < MAX_PAIRS and len(asked) < MAX_PAIRS_WITH_UNSEEN
        if patient and belief.remaining and (early or not fitting):
            history = visit.history if visit.history and visit.history.steers_pairs else None
            shared = step < _SHARED_STEPS and not evidence.unseen and not history
            cached = self._shared_pairs if step else self._openings
            if pairs := (cached if shared else self._best_pairs)(visit.mode, outset, evidence, history):
                return self._drawn(pairs, visit.seed, step)
        return None

    def recommend(self, visit: Visit) -> Recommendation:
        """What the answers so far lead to, whether or not there is more to ask."""
        outset, replies = _outset(visit), self._evidence(visit).replies
        fitting = self._verdict(visit.mode, outset, replies).fitting
        weights, shelves = self.mood_weights(visit), self._shelves(visit)
        reason: Reason = "fits_region" if fitting else "best_guess"
        region = shelves.leading_region(
            fitting or np.argsort(-self._space.region_shares(weights))[:3].tolist()
        )
        return shelves.filled(Recommendation(reason, region, (), (), self.words.describe(weights)))

    def replace_seen(self, visit: Visit, recommendation: Recommendation) -> Recommendation:
        """Drops the movies in `visit.seen`, keeps the order of the rest, and fills up with the next best."""
        return self._shelves(visit).filled(recommendation)

    def mood_weights(self, visit: Visit) -> Floats:
        """(movies,), the posterior of the visitor model, whatever the mode."""
        return self._posterior(_outset(visit), self._evidence(visit).replies).weights

    def scores(self, visit: Visit) -> Floats32:
        """(movies,), what the shelves rank by: expected appeal, with merit and a little luck."""
        scores = self._space.appeals(self.mood_weights(visit).astype(np.float32).dot(self._space.wishes))
        scores += self._merit
        scores += np.float32(self._model.luck) * np.random.default_rng(visit.seed).random(
            len(scores), np.float32
        )
        return scores + self._viewing(visit.history).favour if visit.history else scores

    def offerable(self, visit: Visit) -> Mask:
        """(movies,), those that pass the filters, less the seen, the watched and the one it started from."""
        offerable, index = self.eligible(visit.filters).copy(), self.catalogue.index
        offerable[
            [index[movie] for movie in visit.seen if movie in index] + self._started_from(visit.like)
        ] = False
        if visit.history and not visit.rewatch:
            offerable &= ~self._viewing(visit.history).watched
        return offerable

    def _evidence(self, visit: Visit) -> Evidence:
        return evidence_of(visit.answers, self.catalogue.index)

    def _prior_for(self, outset: Outset) -> Floats:
        prior = self._space.prior * self.eligible(outset.filters)
        if outset.like is None:
            return prior
        nearness = self._space.directions @ self._space.directions[self.catalogue.index[outset.like]]
        ranked = np.flatnonzero(prior)[np.argsort(-nearness[prior > 0], kind="stable")]
        near = max(_FEWEST_NEAR, int(_NEAR_SHARE * len(prior)))
        # Neighbours that all lie in one region would leave nothing to ask.
        while near < len(ranked) and self._space.regions_holding(ranked[:near]).any():
            near *= 2
        prior[ranked[near:]] = 0
        return np.asarray(prior * self._model.pulls(nearness))

    def _posterior_after(self, outset: Outset, replies: tuple[Reply, ...]) -> Posterior:
        if not replies:
            return Posterior.before_any_answer(self._model, self._prior(outset))
        before, (first, second, picked) = self._posterior(outset, replies[:-1]), replies[-1]
        return before.after(self._model, self._pulls(first), self._pulls(second), picked)

    def _pulls_of(self, movie: int) -> Floats32:
        """(movies,), how much it is wanted in the mood for each."""
        return self._model.pulls(self._space.wishes @ self._space.traits[movie])

    def _consistent_after(self, outset: Outset, replies: tuple[Reply, ...]) -> Positions:
        """The movies that are nearer to the winner of every pick."""
        if not replies:
            return np.flatnonzero(self._prior(outset))
        movies, (first, second, picked) = self._consistent(outset, replies[:-1]), replies[-1]
        return self._space.nearer_to(first, second, movies) if picked else movies

    def _verdict_after(self, mode: Mode, outset: Outset, replies: tuple[Reply, ...]) -> Verdict:
        prior, posterior = self._prior(outset), self._posterior(outset, replies)
        if mode == "exact":
            return exact_verdict(self._space, prior, self._consistent(outset, replies), posterior)
        return forgiving_verdict(self._space, self._model, prior, posterior, bool(replies))

    def _best_pairs(
        self, mode: Mode, outset: Outset, evidence: Evidence, history: History | None
    ) -> list[tuple[int, int]]:
        eligible = self.eligible(outset.filters).copy()
        eligible[self._started_from(outset.like)] = False
        posterior = self._posterior(outset, evidence.replies)
        belief = self._verdict(mode, outset, evidence.replies).belief
        known = self._familiarity.given(evidence, self._viewing(history).watched if history else None)
        return self._select(
            Question(self._space, self._model, mode, evidence, posterior, belief, known, eligible)
        )

    def _shelves(self, visit: Visit) -> Shelves:
        evidence = self._evidence(visit)
        liked = self._started_from(visit.like) + [reply.first for reply in evidence.replies if reply.picked]
        return Shelves(
            self.catalogue, self._space, self.scores(visit), self.offerable(visit), evidence.shown, liked
        )

    def _started_from(self, like: str | None) -> list[int]:
        return [] if like is None else [self.catalogue.index[like]]

    def _drawn(self, pairs: list[tuple[int, int]], seed: int, step: int) -> Pair:
        """The seed chooses the pair and its sides, the same way on any machine."""
        draw = int.from_bytes(hashlib.blake2b(f"{seed} {step}".encode(), digest_size=8).digest())
        first, second = (self.catalogue.movies[movie].id for movie in pairs[draw // 2 % len(pairs)])
        return (first, second) if draw % 2 else (second, first)


def _outset(visit: Visit) -> Outset:
    return Outset(visit.filters, visit.like)
