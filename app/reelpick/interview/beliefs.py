"""What the wish and the answers say about the visitor, and each mode's rule for when that is enough."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.filters import FilterIndex
from reelpick.interview.history import HistoryArrays, history_arrays
from reelpick.interview.space import Floats, Mask, Positions, Space
from reelpick.interview.subjects import SubjectModel
from reelpick.interview.visit import Answer, Belief, Filters, History, Mode, Visit, Wish
from reelpick.interview.visitor_model import Floats32, MoodPosterior, VisitorModel
from reelpick.interview.wishes import WishMatch, WishMatcher

CANDIDATE_SHARE = 0.95
_CACHED_BYTES = 32_000_000
_BYTES_PER_MOVIE = 40  # in one `Inference`


class Reply(NamedTuple):
    """An answer that says something about the mood: the first movie was picked, or else neither was."""

    first: int
    second: int
    picked: bool


class Evidence(NamedTuple):
    """A visit's answers, with movies named by their position in the catalogue and without left and right."""

    pairs: tuple[tuple[int, int], ...]  # the better-known movie first
    replies: tuple[Reply, ...]
    unseen: tuple[int, ...]

    @property
    def picks(self) -> list[int]:
        return [reply.first for reply in self.replies if reply.picked]

    @property
    def shown(self) -> list[int]:
        return [movie for pair in self.pairs for movie in pair]


def evidence_of(answers: Sequence[Answer], index: Mapping[str, int]) -> Evidence:
    pairs, replies = [], []
    for answer in answers:
        left, right = index[answer.pair[0]], index[answer.pair[1]]
        pairs.append((left, right) if left < right else (right, left))
        if answer.pick is not None:
            replies.append(
                Reply(left, right, True) if answer.pick == answer.pair[0] else Reply(right, left, True)
            )
        elif not answer.unseen:
            replies.append(Reply(*pairs[-1], False))
    unseen = tuple(index[movie] for answer in answers for movie in answer.unseen)
    return Evidence(tuple(pairs), tuple(replies), unseen)


class Preferences(NamedTuple):
    """What the visitor has stated outside the pairs. The prior depends on nothing else."""

    filters: Filters
    like: str | None
    wish: Wish

    @classmethod
    def of(cls, visit: Visit) -> "Preferences":
        return cls(visit.filters, visit.like, visit.wish)


class Verdict(NamedTuple):
    """The belief that a mode goes by, and the regions that meet its stop rule."""

    belief: Belief
    fitting: tuple[int, ...]


class InferenceCache:
    """Keeps recent inferences, so that a pick costs one step. The caches never change a result."""

    def __init__(self, catalogue: Catalogue, space: Space, model: VisitorModel) -> None:
        self.catalogue, self.space, self.model = catalogue, space, model
        self.matcher, self.subjects = WishMatcher(catalogue, space), SubjectModel(catalogue, space, model)
        self._filters = FilterIndex(catalogue)
        # Enough for the last step of each visit under way.
        steps = max(8, _CACHED_BYTES // (_BYTES_PER_MOVIE * len(catalogue.movies)))
        self.inference = lru_cache(steps)(partial(Inference, self))
        self.pulls = lru_cache(steps)(self._pulls)  # a few hundred movies make up most pairs
        self.wish_match = lru_cache(64)(self._wish_match)
        self._histories = WeakKeyDictionary[History, HistoryArrays]()

    def about(self, visit: Visit) -> tuple[Evidence, "Inference"]:
        evidence = evidence_of(visit.answers, self.catalogue.index)
        return evidence, self.inference(Preferences.of(visit), evidence.replies)

    def history(self, history: History) -> HistoryArrays:
        if history not in self._histories:
            self._histories[history] = history_arrays(history, self.catalogue, self.space, self.model)
        return self._histories[history]

    def _wish_match(self, stated: Preferences) -> WishMatch:
        return self.matcher.match(stated.wish, self._filters.eligible(stated.filters), stated.like)

    def _pulls(self, movie: int) -> Floats32:
        """(movies + subjects,), how much that movie is wanted in the mood for each."""
        in_moods = self.space.mood_vectors @ self.space.traits[movie]
        return self.model.pulls(np.concatenate([in_moods, self.subjects.appeals(movie)]))


class Inference:
    """What follows from some preferences and replies.

    Each part is worked out when it is first read, from the same part of the inference one reply earlier.
    """

    def __init__(self, cache: InferenceCache, stated: Preferences, replies: tuple[Reply, ...]) -> None:
        self._cache, self._space, self._model = cache, cache.space, cache.model
        self._stated, self._replies = stated, replies
        self.wish_match = cache.wish_match(stated)

    @property
    def earlier(self) -> "Inference":
        """Without the last reply. It is not kept here, or no step of a visit could leave the cache."""
        return self._cache.inference(self._stated, self._replies[:-1])

    def verdict(self, mode: Mode) -> Verdict:
        return self._exact_verdict if mode == "exact" else self._forgiving_verdict

    @cached_property
    def posterior(self) -> MoodPosterior:
        """By the visitor model, which costs and shelves go by in either mode."""
        if not self._replies:
            prior = self.wish_match.prior
            return MoodPosterior.before_any_answer(self._model, prior, self._cache.subjects.odds(prior))
        (first, second, picked), pulls = self._replies[-1], self._cache.pulls
        return self.earlier.posterior.after(self._model, pulls(first), pulls(second), picked)

    @cached_property
    def _consistent(self) -> Positions:
        """The movies nearer to the winner of every pick, less those most like a pair that was declined."""
        if not self._replies:
            return np.flatnonzero(self.wish_match.prior)
        movies, (first, second, picked) = self.earlier._consistent, self._replies[-1]
        if picked:
            return self._space.nearer_to(first, second, movies)
        pulls = np.maximum(self._cache.pulls(first), self._cache.pulls(second)).take(movies)
        kept = len(movies) - int(self._model.declined * len(movies))
        return np.sort(movies.take(pulls.argsort(kind="stable")[:kept]))

    @cached_property
    def _exact_verdict(self) -> Verdict:
        """The prior on the consistent set. If that set is empty, the posterior without candidates."""
        space, prior, consistent = self._space, self.wish_match.prior, self._consistent
        candidates = np.zeros(len(prior), dtype=np.bool_)
        if not len(consistent):
            weights = self.posterior.weights
            return Verdict(self._belief(weights, candidates, space.region_shares(weights)), ())
        candidates[consistent] = True
        weights = prior * candidates
        weights /= weights.sum()
        shares, fitting = space.region_shares(weights), space.regions_holding(consistent).nonzero()[0]
        shares[fitting] = 1
        return Verdict(self._belief(weights, candidates, shares), tuple(fitting.tolist()))

    @cached_property
    def _forgiving_weights(self) -> Floats:
        """(movies,). What exact mode would rule out only becomes less likely."""
        if not self._replies:
            return np.asarray(self.wish_match.prior / self.wish_match.prior.sum())
        (first, second, picked), directions = self._replies[-1], self._space.directions
        if picked:
            chances = self._model.nearer_chance(directions @ (directions[first] - directions[second]))
        else:
            pulls = self._cache.pulls
            chances = self._model.frank_neither_chance(pulls(first), pulls(second))[: len(directions)]
        weights = self.earlier._forgiving_weights * chances
        weights /= weights.sum()
        return weights

    @cached_property
    def _forgiving_verdict(self) -> Verdict:
        weights = self._forgiving_weights
        shares = self._space.region_shares(weights)
        belief = self._belief(weights, _likeliest(weights) if self._replies else weights > 0, shares)
        return Verdict(belief, tuple((shares >= self._model.confidence).nonzero()[0].tolist()))

    def _belief(self, weights: Floats, candidates: Mask, shares: Floats) -> Belief:
        for array in (weights, candidates, shares):
            array.setflags(write=False)
        return Belief(weights, candidates, shares, self.wish_match.hypotheses)


def _likeliest(weights: Floats) -> Mask:
    falling = np.sort(weights)[::-1]
    return np.asarray(weights >= falling[falling.cumsum().searchsorted(CANDIDATE_SHARE)])
