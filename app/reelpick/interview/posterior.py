"""The belief about which movie the visitor has in mind, and each mode's rule for when it is enough."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reelpick.interview.evidence import Pick
from reelpick.interview.space import Floats, Space, chance_of_first
from reelpick.interview.visit import Belief

CONFIDENCE = 0.9
CANDIDATE_SHARE = 0.95
_PICKS_AT_ONCE = 16  # a float32 holds the product of this many chances


@dataclass(frozen=True)
class Posterior:
    belief: Belief
    fitting: tuple[int, ...]  # the regions that meet the stop rule


def exact_posterior(space: Space, eligible: NDArray[np.bool_], picks: Sequence[Pick]) -> Posterior:
    """The prior on the consistent set. If that is empty: no candidates, and forgiving mode's weights."""
    consistent = eligible.copy()
    for pick in picks:
        consistent &= space.agreeing(pick)
    movies = consistent.nonzero()[0]
    if not len(movies):
        lenient = forgiving_posterior(space, eligible, picks).belief
        return Posterior(_belief(lenient.weights, consistent, lenient.region_shares, eligible), ())
    prior = space.prior[movies]
    prior /= prior.sum()
    weights = np.zeros(len(consistent))
    weights[movies] = prior
    masses = space.subregion_masses(movies, prior)
    # Set logic decides the stop, never a sum of floats.
    fitting = space.hypergraph.subregion_regions[masses > 0].all(axis=0)
    shares = space.region_masses(masses)
    shares[fitting] = 1
    return Posterior(_belief(weights, consistent, shares, eligible), tuple(np.nonzero(fitting)[0].tolist()))


def forgiving_posterior(space: Space, eligible: NDArray[np.bool_], picks: Sequence[Pick]) -> Posterior:
    weights = space.prior * eligible
    cuts = space.cuts(*np.array(picks, dtype=np.intp).reshape(-1, 2).T)
    for start in range(0, len(picks), _PICKS_AT_ONCE):
        weights /= weights.max()
        weights *= chance_of_first(space.margins(cuts[start : start + _PICKS_AT_ONCE])).prod(axis=0)
    weights /= weights.sum()
    shares = np.minimum(space.region_masses(space.subregion_masses(slice(None), weights)), 1)
    belief = _belief(weights, _likeliest(weights) if picks else eligible.copy(), shares, eligible)
    return Posterior(belief, tuple(np.flatnonzero(shares >= CONFIDENCE).tolist()))


def _likeliest(weights: Floats) -> NDArray[np.bool_]:
    falling = np.sort(weights)[::-1]
    return np.asarray(weights >= falling[np.searchsorted(falling.cumsum(), CANDIDATE_SHARE)])


def _belief(
    weights: Floats, candidates: NDArray[np.bool_], shares: Floats, eligible: NDArray[np.bool_]
) -> Belief:
    # Beliefs are cached, and shared between threads.
    for array in (weights, candidates, shares):
        array.setflags(write=False)
    return Belief(weights, candidates, shares, int(np.count_nonzero(eligible)))
