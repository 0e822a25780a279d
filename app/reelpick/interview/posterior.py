"""What the answers say about the visitor's mood, and each mode's rule for when that is enough."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reelpick.interview.space import Floats, Mask, Positions, Space
from reelpick.interview.visit import Belief
from reelpick.interview.visitor import Floats32, Temper, VisitorModel

CANDIDATE_SHARE = 0.95


@dataclass(frozen=True)
class Posterior:
    """It is cached and shared between threads, so an answer makes a new one."""

    joint: Floats32  # (tempers, movies), the chance of that temper and of that movie's mood

    @classmethod
    def before_any_answer(cls, model: VisitorModel, prior: Floats) -> Self:
        joint = np.tile(prior / prior.sum() / len(model.tempers), (len(model.tempers), 1))
        return cls(joint.astype(np.float32))

    def after(self, model: VisitorModel, first: Floats32, second: Floats32, picked: bool) -> "Posterior":
        """From the two movies' pulls in each mood. The first was picked, or else neither."""
        chance = model.pick_chance if picked else model.neither_chance
        joint = chance(first, second, *model.temper_columns)
        joint *= self.joint
        joint /= joint.sum()
        return Posterior(joint)

    @cached_property
    def weights(self) -> Floats:
        """(movies,), the chance that the visitor's mood is that of each."""
        weights: Floats = self.joint.sum(axis=0, dtype=np.float64)
        weights /= weights.sum()
        weights.setflags(write=False)
        return weights

    def temper(self, model: VisitorModel) -> Temper:
        """The mean one."""
        return Temper(*(self.joint.sum(axis=1) @ np.array(model.tempers)).tolist())


class Verdict(NamedTuple):
    """The belief that a mode goes by, and the regions that meet its stop rule."""

    belief: Belief
    fitting: tuple[int, ...]


def exact_verdict(space: Space, prior: Floats, consistent: Positions, posterior: Posterior) -> Verdict:
    """The prior on the consistent set. If that set is empty, the posterior without candidates."""
    candidates = np.zeros(len(prior), dtype=np.bool_)
    if not len(consistent):
        return Verdict(
            _belief(posterior.weights, candidates, space.region_shares(posterior.weights), prior), ()
        )
    candidates[consistent] = True
    weights = prior * candidates
    weights /= weights.sum()
    shares, fitting = space.region_shares(weights), space.regions_holding(consistent).nonzero()[0]
    shares[fitting] = 1
    return Verdict(_belief(weights, candidates, shares, prior), tuple(fitting.tolist()))


def forgiving_verdict(
    space: Space, model: VisitorModel, prior: Floats, posterior: Posterior, answered: bool
) -> Verdict:
    weights = posterior.weights
    shares = space.region_shares(weights)
    belief = _belief(weights, _likeliest(weights) if answered else prior > 0, shares, prior)
    return Verdict(belief, tuple((shares >= model.confidence).nonzero()[0].tolist()))


def _belief(weights: Floats, candidates: Mask, shares: Floats, prior: Floats) -> Belief:
    for array in (weights, candidates, shares):
        array.setflags(write=False)
    return Belief(weights, candidates, shares, int(np.count_nonzero(prior)))


def _likeliest(weights: Floats) -> Mask:
    falling = np.sort(weights)[::-1]
    return np.asarray(weights >= falling[falling.cumsum().searchsorted(CANDIDATE_SHARE)])
