"""Chooses the next pair: HEC's gain over cost, where a pair that few could answer is a costly test."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reelpick.interview.costs import Chances
from reelpick.interview.evidence import Evidence
from reelpick.interview.gains import Gains
from reelpick.interview.pool import Pairs, pairs_among_leaders, separating_pairs
from reelpick.interview.space import Floats32, Positions, Space
from reelpick.interview.visit import Belief, Mode

TOLERANCE = 0.04
_SHORTLIST = 32
# How many of the best pairs the seed chooses from, by step. Two steps make visits differ, and from then on
# they share their work.
_CHOICES = (24, 2, 1)
_GOOD_GAIN = 0.5  # in exact mode, a pool whose best gain is below this share of the weight is widened


@dataclass(frozen=True)
class Question:
    """All that the choice of a pair depends on, short of the seed."""

    space: Space
    mode: Mode
    evidence: Evidence
    belief: Belief
    eligible: NDArray[np.bool_]
    pool: Pairs
    chances: Chances


Selector = Callable[[Question], list[tuple[int, int]]]


def best_pairs(question: Question) -> list[tuple[int, int]]:
    """The pairs within TOLERANCE of the best gain per cost; none if no pair could tell us anything."""
    gains = Gains(question.space, question.mode, question.belief)
    allowed = question.eligible.copy()
    allowed[question.evidence.shown] = False
    if best := _best_among(question, gains, allowed):
        return best
    # No pair of new movies will do, so shown ones may return.
    allowed = question.eligible.copy()
    allowed[list(question.evidence.unseen)] = False
    return _best_among(question, gains, allowed)


def _best_among(question: Question, gains: Gains, allowed: NDArray[np.bool_]) -> list[tuple[int, int]]:
    if np.count_nonzero(allowed) < 2:
        return []
    values: dict[tuple[int, int], float] = {}
    for widened, pairs in enumerate(_widening(question, allowed)):
        chances = question.chances(pairs) * _open(pairs, allowed, question.evidence)
        shortlist = _shortlist(gains, pairs, chances)
        if not len(shortlist):
            continue
        pairs = pairs.take(shortlist)
        gained = gains.hec(pairs.cuts)
        scored = zip(pairs.listed(), (gained * chances[shortlist]).tolist(), strict=True)
        values.update((pair, value) for pair, value in scored if value > 0)
        if values and (widened or question.mode == "forgiving" or gained.max() >= _GOOD_GAIN):
            break
    ranked = sorted(values, key=lambda pair: (-values[pair], pair))
    choices = _CHOICES[min(len(question.evidence.pairs), len(_CHOICES) - 1)]
    return [pair for pair in ranked[:choices] if values[pair] >= (1 - TOLERANCE) * values[ranked[0]]]


def _open(pairs: Pairs, allowed: NDArray[np.bool_], evidence: Evidence) -> NDArray[np.bool_]:
    """(pairs,), those of two allowed movies that have not been asked."""
    is_open = allowed.take(pairs.first) & allowed.take(pairs.second)
    for first, second in evidence.pairs:
        if allowed[first] and allowed[second]:
            is_open &= (pairs.first != first) | (pairs.second != second)
    return is_open


def _widening(question: Question, allowed: NDArray[np.bool_]) -> Iterator[Pairs]:
    yield question.pool
    candidates = np.flatnonzero(question.belief.candidates)
    yield pairs_among_leaders(question.space, candidates, allowed)
    if question.mode == "exact":
        yield from separating_pairs(question.space, candidates, allowed)


def _shortlist(gains: Gains, pairs: Pairs, chances: Floats32) -> Positions:
    if len(pairs) <= _SHORTLIST:
        return np.flatnonzero(chances)
    promise = (np.maximum(gains.rough(pairs.cuts), 0) + 1e-4) * chances
    shortlist = np.argpartition(promise, -_SHORTLIST)[-_SHORTLIST:]
    return shortlist[chances[shortlist] > 0]
