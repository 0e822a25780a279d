"""Other ways to choose a pair. They share HEC's pool, its stop rule and its shelves."""

from dataclasses import fields

import numpy as np
from scipy.special import entr

from reelpick.interview.pool import Pool
from reelpick.interview.selection import OPENINGS, Question, Selector, allowed_movies, best_pairs
from reelpick.interview.space import Floats
from reelpick.interview.visitor_model import Floats32

HEC = "HEC"
RIVAL_SHARE = 0.25  # the other rules are slower, so they meet fewer visitors
_THINNING = 4  # these rules score the whole pool, so they take a smaller sample of the belief


def random_pairs(question: Question) -> list[tuple[int, int]]:
    """Any pair of well-known movies that says something about the mood."""
    for allowed in allowed_movies(question):
        movies = np.sort(np.argsort(-question.known * allowed, kind="stable")[: min(allowed.sum(), 200)])
        draw = np.random.default_rng(question.evidence.shown)
        first, second = np.sort(draw.integers(len(movies), size=(2, OPENINGS)), axis=0)
        pool = Pool(movies, first, second)
        telling = np.flatnonzero((_information(question, pool) > 1e-6) & (first != second))
        if pairs := [pair for pair in pool.take(telling).listed() if pair not in question.evidence.pairs]:
            return pairs
    return best_pairs(question)


def information_gain(question: Question) -> list[tuple[int, int]]:
    """The pair that says most about the mood, whatever its region and however hard it is to answer."""
    for allowed in allowed_movies(question):
        pool = next(question.pools(allowed))
        information = _information(question, pool)
        best = np.argsort(-information, kind="stable")[: 1 if question.evidence.pairs else OPENINGS]
        if pairs := pool.take(best[information[best] > 1e-6]).listed():
            return pairs
    return best_pairs(question)


class _QuestionWithoutCosts(Question):
    def ease(self, pool: Pool) -> Floats32:
        return np.ones(len(pool.first), np.float32)


def plain_hec(question: Question) -> list[tuple[int, int]]:
    """HEC with every pair at the same cost."""
    return best_pairs(_QuestionWithoutCosts(*(getattr(question, each.name) for each in fields(question))))


SELECTORS: dict[str, Selector] = {
    HEC: best_pairs,
    "information gain": information_gain,
    "random pairs": random_pairs,
}


def _information(question: Question, pool: Pool) -> Floats:
    """The mutual information of the answer and the mood."""
    every = slice(None, None, _THINNING if len(question.sample.movies) > 128 else 1)
    movies, weights = question.sample.movies[every], question.sample.weights[every]
    weights = weights / weights.sum()
    chances = question.likelihoods(pool, movies)
    noise = weights @ entr(chances).sum(axis=1)
    return np.asarray(entr(np.tensordot(weights, chances, 1).clip(0, 1)).sum(axis=0) - noise)
