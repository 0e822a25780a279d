"""What the wish and the answers say about the visitor, and each mode's rule for when that is enough."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.evidence import Reply
from reelpick.interview.filters import Sieve
from reelpick.interview.space import Floats, Mask, Positions, Space
from reelpick.interview.subjects import SubjectModel
from reelpick.interview.visit import Belief, Filters, Mode, Wish
from reelpick.interview.visitor import Floats32, Posterior, VisitorModel
from reelpick.interview.wishes import Fit, Wishes

CANDIDATE_SHARE = 0.95
_CACHED_BYTES = 32_000_000
_BYTES_PER_MOVIE = 40  # of one step, in all the caches together

Replies = tuple[Reply, ...]


class Outset(NamedTuple):
    """What the prior depends on."""

    filters: Filters
    like: str | None
    wish: Wish


class Verdict(NamedTuple):
    """The belief that a mode goes by, and the regions that meet its stop rule."""

    belief: Belief
    fitting: tuple[int, ...]


class Beliefs:
    """Each step follows from the one before. The caches are bounded, and never change a result."""

    def __init__(self, catalogue: Catalogue, space: Space, model: VisitorModel, wishes: Wishes) -> None:
        self._space, self._model, self._wishes = space, model, wishes
        self.subjects = SubjectModel(catalogue, space, model)
        self.eligible = lru_cache(32)(Sieve(catalogue).eligible)
        self.fit = lru_cache(64)(self._fit)
        self.verdict = lru_cache(16)(self._verdict)
        # Enough for the last step of each visit under way.
        steps = max(8, _CACHED_BYTES // (_BYTES_PER_MOVIE * len(catalogue.movies)))
        self.posterior = lru_cache(steps)(self._posterior)
        self._of_subjects = lru_cache(1024)(self._of_subjects_after)
        self._consistent = lru_cache(steps)(self._consistent_after)
        self._forgiving = lru_cache(steps)(self._forgiving_after)
        self._pulls = lru_cache(steps)(self._pulls_of)  # a few hundred movies make up most pairs

    def subject_belief(self, outset: Outset, replies: Replies) -> Floats:
        return self.subjects.belief(self._of_subjects(outset, replies), self.posterior(outset, replies))

    def _fit(self, outset: Outset) -> Fit:
        return self._wishes.fit(outset.wish, self.eligible(outset.filters), outset.like)

    def _posterior(self, outset: Outset, replies: Replies) -> Posterior:
        """By the visitor model, which costs and shelves go by in either mode."""
        if not replies:
            return Posterior.before_any_answer(self._model, self.fit(outset).prior)
        before, (first, second, picked) = self.posterior(outset, replies[:-1]), replies[-1]
        return before.after(self._model, self._pulls(first), self._pulls(second), picked)

    def _of_subjects_after(self, outset: Outset, replies: Replies) -> Posterior | None:
        if not replies:
            return self.subjects.before_any_answer(self.fit(outset).prior)
        before = self._of_subjects(outset, replies[:-1])
        return before and self.subjects.after(before, replies[-1])

    def _verdict(self, mode: Mode, outset: Outset, replies: Replies) -> Verdict:
        return (self._exact_verdict if mode == "exact" else self._forgiving_verdict)(outset, replies)

    def _exact_verdict(self, outset: Outset, replies: Replies) -> Verdict:
        """The prior on the consistent set. If that set is empty, the posterior without candidates."""
        space, prior, consistent = self._space, self.fit(outset).prior, self._consistent(outset, replies)
        candidates = np.zeros(len(prior), dtype=np.bool_)
        if not len(consistent):
            weights = self.posterior(outset, replies).weights
            return Verdict(_belief(weights, candidates, space.region_shares(weights), prior), ())
        candidates[consistent] = True
        weights = prior * candidates
        weights /= weights.sum()
        shares, fitting = space.region_shares(weights), space.regions_holding(consistent).nonzero()[0]
        shares[fitting] = 1
        return Verdict(_belief(weights, candidates, shares, prior), tuple(fitting.tolist()))

    def _forgiving_verdict(self, outset: Outset, replies: Replies) -> Verdict:
        prior, weights = self.fit(outset).prior, self._forgiving(outset, replies)
        shares = self._space.region_shares(weights)
        belief = _belief(weights, _likeliest(weights) if replies else prior > 0, shares, prior)
        return Verdict(belief, tuple((shares >= self._model.confidence).nonzero()[0].tolist()))

    def _consistent_after(self, outset: Outset, replies: Replies) -> Positions:
        """The movies nearer to the winner of every pick, less those most like a pair that was declined."""
        if not replies:
            return np.flatnonzero(self.fit(outset).prior)
        movies, (first, second, picked) = self._consistent(outset, replies[:-1]), replies[-1]
        if picked:
            return self._space.nearer_to(first, second, movies)
        pulls = np.maximum(self._pulls(first), self._pulls(second)).take(movies)
        kept = len(movies) - int(self._model.declined * len(movies))
        return np.sort(movies.take(pulls.argsort(kind="stable")[:kept]))

    def _forgiving_after(self, outset: Outset, replies: Replies) -> Floats:
        """(movies,). What exact mode would rule out only becomes less likely."""
        if not replies:
            weights = self.fit(outset).prior.copy()
        else:
            (first, second, picked), directions = replies[-1], self._space.directions
            if picked:
                chances = self._model.nearer_chance(directions @ (directions[first] - directions[second]))
            else:
                chances = self._model.frank_neither_chance(self._pulls(first), self._pulls(second))
            weights = self._forgiving(outset, replies[:-1]) * chances
        weights /= weights.sum()
        return weights

    def _pulls_of(self, movie: int) -> Floats32:
        """(movies,), how much it is wanted in the mood for each."""
        return self._model.pulls(self._space.wishes @ self._space.traits[movie])


def _belief(weights: Floats, candidates: Mask, shares: Floats, prior: Floats) -> Belief:
    for array in (weights, candidates, shares):
        array.setflags(write=False)
    return Belief(weights, candidates, shares, int(np.count_nonzero(prior)))


def _likeliest(weights: Floats) -> Mask:
    falling = np.sort(weights)[::-1]
    return np.asarray(weights >= falling[falling.cumsum().searchsorted(CANDIDATE_SHARE)])
