"""Other ways to choose a pair. They share HEC's pool, its stop rule and its search beyond the pool."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr

from reelpick.interview.pool import Pairs
from reelpick.interview.selection import TOLERANCE, Question, Selector, best_pairs
from reelpick.interview.space import chance_of_first

_SAMPLE_POINTS = 128


def plain_hec(question: Question) -> list[tuple[int, int]]:
    """HEC with every pair at the same cost."""
    return best_pairs(replace(question, chances=lambda pairs: np.ones(len(pairs), dtype=np.float32)))


def random_pairs(question: Question) -> list[tuple[int, int]]:
    """Any pair that says something about the target."""
    pairs = _fresh(question)
    if question.mode == "exact":
        pairs = pairs.take(np.flatnonzero(_information(question, pairs)))
    return pairs.listed() or best_pairs(question)


def information_gain(question: Question) -> list[tuple[int, int]]:
    """The pairs that say most about the target, whatever its region."""
    pairs = _fresh(question)
    information = _information(question, pairs)
    best = (information > 0) & (information >= (1 - TOLERANCE) * information.max(initial=0))
    return pairs.take(np.flatnonzero(best)).listed() or best_pairs(question)


SELECTORS: dict[str, Selector] = {
    "HEC": best_pairs,
    "information gain": information_gain,
    "random pairs": random_pairs,
}


def _fresh(question: Question) -> Pairs:
    pool, shown = question.pool, question.evidence.shown
    return pool.take(np.flatnonzero(~np.isin(pool.first, shown) & ~np.isin(pool.second, shown)))


def _information(question: Question, pairs: Pairs) -> NDArray[np.float64]:
    """The mutual information of the pick and the target, on an evenly spaced sample of the belief."""
    steps = (np.arange(_SAMPLE_POINTS) + 0.5) / _SAMPLE_POINTS
    margins = question.space.margins(pairs.cuts, np.searchsorted(question.belief.weights.cumsum(), steps))
    if question.mode == "exact":
        share = (margins > 0).mean(axis=1)
        return np.asarray(entr(share) + entr(1 - share))
    first = chance_of_first(margins)
    share = first.mean(axis=1)
    noise = -(first * np.log(first) + (1 - first) * np.log(1 - first)).mean(axis=1)
    return np.asarray(entr(share) + entr(1 - share) - noise)
