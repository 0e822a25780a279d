"""The rules of a visit: when to ask, when to stop, and what to recommend."""

import hashlib
from functools import lru_cache

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.audience import Audience
from reelpick.interview.costs import Costs
from reelpick.interview.cravings import Cravings
from reelpick.interview.evidence import Evidence, Pick, evidence_of
from reelpick.interview.filters import Sieve
from reelpick.interview.pool import Pairs, standing_pool
from reelpick.interview.posterior import Posterior, exact_posterior, forgiving_posterior
from reelpick.interview.ranking import Ranker, Ranking
from reelpick.interview.selection import Question, Selector, best_pairs
from reelpick.interview.shelves import Shelves
from reelpick.interview.space import Space
from reelpick.interview.visit import Belief, Filters, Mode, Pair, Reason, Recommendation, Visit

MAX_PAIRS = 25
PAIRS_AFTER_RESUMING = 3
_SHARED_STEPS = 8


class Interviewer:
    """One per catalogue. Safe to share between threads; its caches are bounded and never change a result."""

    def __init__(self, catalogue: Catalogue, select: Selector = best_pairs) -> None:
        """`select` is for benchmarks, which set other rules beside HEC."""
        self.catalogue = catalogue
        self._select = select
        self._space = Space(catalogue)
        audience, cravings = Audience(catalogue), Cravings(catalogue)
        self._costs = Costs(self._space, audience, cravings)
        self._ranker = Ranker(catalogue, self._space, audience, cravings)
        homes = catalogue.home_region == np.arange(len(catalogue.regions))[:, None]
        self._themes = np.vstack([homes, cravings.has_genre.T])
        self._eligible = lru_cache(maxsize=64)(Sieve(catalogue).eligible)
        self._pool = lru_cache(maxsize=32)(self._pool_for)
        self._posterior = lru_cache(maxsize=16)(self._posterior_after)
        # Visits that answer every pair walk the same tree for their first steps.
        self._shared_pairs = lru_cache(maxsize=8192)(self._best_pairs)

    def belief(self, visit: Visit) -> Belief:
        return self._posterior(visit.mode, visit.filters, self._evidence(visit).picks).belief

    def advance(self, visit: Visit) -> Pair | Recommendation:
        """The next pair, or the recommendation if the visit is over."""
        evidence = self._evidence(visit)
        posterior = self._posterior(visit.mode, visit.filters, evidence.picks)
        step = len(visit.answers)
        asked = step - min(visit.resumed_at or 0, step)
        resuming = visit.mode == "forgiving" and visit.resumed_at is not None and asked < PAIRS_AFTER_RESUMING
        if asked < MAX_PAIRS and posterior.belief.remaining and (resuming or not posterior.fitting):
            choose = self._best_pairs if evidence.misses or step >= _SHARED_STEPS else self._shared_pairs
            # Forgiving mode's first gains are far apart: by its own it would always open with one pair.
            mode = visit.mode if step else "exact"
            if pairs := choose(mode, visit.filters, evidence):
                return self._drawn(pairs, visit.seed, step)
        return self.recommend(visit)

    def recommend(self, visit: Visit) -> Recommendation:
        """What the answers so far lead to, whether or not there is more to ask."""
        shelves = self._shelves(visit)
        reason: Reason = "fits_region" if shelves.posterior.fitting else "best_guess"
        return shelves.filled(Recommendation(reason, shelves.leading_region(), (), ()))

    def replace_seen(self, visit: Visit, recommendation: Recommendation) -> Recommendation:
        """Drops the movies in `visit.seen`, keeps the order of the rest, and fills up with the next best."""
        return self._shelves(visit).filled(recommendation)

    def _evidence(self, visit: Visit) -> Evidence:
        return evidence_of(visit.answers, self.catalogue.index)

    def _posterior_after(self, mode: Mode, filters: Filters, picks: tuple[Pick, ...]) -> Posterior:
        infer = exact_posterior if mode == "exact" else forgiving_posterior
        return infer(self._space, self._eligible(filters), picks)

    def _pool_for(self, filters: Filters) -> Pairs:
        return standing_pool(self._space, self._eligible(filters), self._themes)

    def _best_pairs(self, mode: Mode, filters: Filters, evidence: Evidence) -> list[tuple[int, int]]:
        belief = self._posterior(mode, filters, evidence.picks).belief
        chances = self._costs.chances_after(mode, evidence, belief)
        return self._select(
            Question(
                self._space, mode, evidence, belief, self._eligible(filters), self._pool(filters), chances
            )
        )

    def _shelves(self, visit: Visit) -> Shelves:
        evidence = self._evidence(visit)
        posterior = self._posterior(visit.mode, visit.filters, evidence.picks)
        ranking = Ranking(self._ranker, evidence, posterior.belief)
        return Shelves(
            self.catalogue, ranking, posterior, self._eligible(visit.filters), evidence.shown, visit.seen
        )

    def _drawn(self, pairs: list[tuple[int, int]], seed: int, step: int) -> Pair:
        """The seed chooses the pair and its sides, the same way on any machine."""
        draw = int.from_bytes(hashlib.blake2b(f"{seed} {step}".encode(), digest_size=8).digest())
        first, second = (self.catalogue.movies[movie].id for movie in pairs[draw // 2 % len(pairs)])
        return (first, second) if draw % 2 else (second, first)
