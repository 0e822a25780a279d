"""The rules of a visit: when to ask, when to stop, and what to recommend."""

import hashlib
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.catalogue.genres import genre_table
from reelpick.interview.audience import Audience
from reelpick.interview.evidence import Evidence, evidence_of
from reelpick.interview.filters import Sieve
from reelpick.interview.pool import Pairs, standing_pool
from reelpick.interview.posterior import exact_belief, forgiving_belief
from reelpick.interview.selection import Question, best_pairs
from reelpick.interview.shelves import SHELF_SIZE, Shelves
from reelpick.interview.space import Space
from reelpick.interview.visit import Answer, Belief, Filters, Mode, Pair, Recommendation, Visit

MAX_PAIRS = 25
CONFIDENCE = 0.9
PAIRS_AFTER_RESUMING = 3
EASE = 0.06
_OPENING_STEPS = 3


@dataclass(frozen=True)
class _Standing:
    evidence: Evidence
    belief: Belief
    eligible: NDArray[np.bool_]


class Interviewer:
    """One per catalogue. Safe to share between threads; its caches are bounded and never change a result."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._space = Space(catalogue)
        self._audience = Audience(catalogue)
        homes = catalogue.home_region == np.arange(len(catalogue.regions))[:, None]
        self._themes = np.vstack([homes, genre_table(catalogue.movies)[1].T])
        self._eligible = lru_cache(maxsize=64)(Sieve(catalogue).eligible)
        self._pool = lru_cache(maxsize=64)(self._pool_for)
        self._standing = lru_cache(maxsize=16)(self._standing_after)
        # Visits share their first few steps, which are also the dearest to work out.
        self._opening = lru_cache(maxsize=4096)(self._best_pairs)

    def belief(self, visit: Visit) -> Belief:
        return self._standing(visit.mode, visit.filters, visit.answers).belief

    def advance(self, visit: Visit) -> Pair | Recommendation:
        """The next pair, or the recommendation if the visit is over."""
        standing = self._standing(visit.mode, visit.filters, visit.answers)
        fitting = self._fitting_regions(visit.mode, standing.belief)
        step = len(visit.answers)
        asked = step - min(visit.resumed_at or 0, step)
        resuming = visit.mode == "forgiving" and visit.resumed_at is not None and asked < PAIRS_AFTER_RESUMING
        if asked < MAX_PAIRS and standing.belief.remaining and (resuming or not fitting.any()):
            choose = self._opening if step < _OPENING_STEPS else self._best_pairs
            if pairs := choose(visit.mode, visit.filters, visit.answers):
                return self._drawn(pairs, visit.seed, step)
        region = self._leading_region(standing, fitting)
        empty = Recommendation("fits_region" if fitting.any() else "best_guess", region, (), ())
        return self.replace_seen(visit, empty)

    def replace_seen(self, visit: Visit, recommendation: Recommendation) -> Recommendation:
        """Drops the movies in `visit.seen`, keeps the order of the rest, and fills up with the next best."""
        standing = self._standing(visit.mode, visit.filters, visit.answers)
        evidence, region = standing.evidence, recommendation.region
        love = self._audience.love(self._audience.alike(evidence))
        shelves = Shelves(self.catalogue, self._space, self._audience, evidence, love, standing.belief)
        seen = set(visit.seen)
        movies = tuple(kept for kept in recommendation.movies if kept.movie not in seen)
        also_loved = tuple(kept for kept in recommendation.also_loved if kept.movie not in seen)
        taken = [*seen, *(kept.movie for kept in movies + also_loved)]
        movies += shelves.from_region(region, self._unshown(standing, taken), SHELF_SIZE - len(movies))
        if not movies and not seen:
            # So few movies that the pairs used them all up: one that was shown is better than none.
            movies = shelves.from_region(region, standing.eligible, SHELF_SIZE)
        taken += [added.movie for added in movies]
        also_loved += shelves.also_loved(self._unshown(standing, taken), SHELF_SIZE - len(also_loved))
        return replace(recommendation, movies=movies, also_loved=also_loved)

    def _standing_after(self, mode: Mode, filters: Filters, answers: tuple[Answer, ...]) -> _Standing:
        eligible = self._eligible(filters)
        evidence = evidence_of(answers, self.catalogue.index)
        believe = exact_belief if mode == "exact" else forgiving_belief
        return _Standing(evidence, believe(self._space, eligible, evidence.picks), eligible)

    def _pool_for(self, filters: Filters) -> Pairs:
        return standing_pool(self._space, self._eligible(filters), self._themes)

    def _best_pairs(self, mode: Mode, filters: Filters, answers: tuple[Answer, ...]) -> list[tuple[int, int]]:
        return best_pairs(self._question(mode, filters, answers))

    def _question(self, mode: Mode, filters: Filters, answers: tuple[Answer, ...]) -> Question:
        standing = self._standing(mode, filters, answers)
        ease = self._audience.familiarity(self._audience.alike(standing.evidence)) ** EASE
        pool = self._pool(filters)
        return Question(self._space, mode, standing.evidence, standing.belief, standing.eligible, pool, ease)

    def _fitting_regions(self, mode: Mode, belief: Belief) -> NDArray[np.bool_]:
        if mode == "forgiving":
            return belief.region_shares >= CONFIDENCE
        if not belief.remaining:
            return np.zeros(len(belief.region_shares), dtype=np.bool_)
        return self._space.regions_holding(np.flatnonzero(belief.candidates))

    def _leading_region(self, standing: _Standing, fitting: NDArray[np.bool_]) -> int:
        """Of several that fit: one that can fill the shelf, and then the one nearest to the candidates."""
        belief, catalogue = standing.belief, self.catalogue
        regions = np.flatnonzero(fitting) if fitting.any() else np.array([belief.region_shares.argmax()])
        if len(regions) == 1:
            return int(regions[0])
        stock = np.count_nonzero(catalogue.membership[:, regions].T & self._unshown(standing, []), axis=1)
        at_home = np.bincount(catalogue.home_region, weights=belief.weights, minlength=len(fitting))[regions]
        shares = belief.region_shares[regions].round(9)
        return int(regions[np.lexsort((at_home, shares, np.minimum(stock, SHELF_SIZE)))[-1]])

    def _unshown(self, standing: _Standing, taken: list[str]) -> NDArray[np.bool_]:
        index = self.catalogue.index
        allowed = standing.eligible.copy()
        allowed[standing.evidence.shown + [index[movie] for movie in taken if movie in index]] = False
        return allowed

    def _drawn(self, pairs: list[tuple[int, int]], seed: int, step: int) -> Pair:
        """The seed chooses the pair and its sides, the same way on any machine."""
        draw = int.from_bytes(hashlib.blake2b(f"{seed} {step}".encode(), digest_size=8).digest())
        first, second = (self.catalogue.movies[movie].id for movie in pairs[draw // 2 % len(pairs)])
        return (first, second) if draw % 2 else (second, first)
