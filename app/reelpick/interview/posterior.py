"""The belief about which movie the visitor has in mind, in either mode."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reelpick.interview.evidence import Pick
from reelpick.interview.space import Floats, Space, chance_of_first
from reelpick.interview.visit import Belief

CANDIDATE_SHARE = 0.95
_PICKS_AT_ONCE = 16  # a float32 holds the product of this many chances


def exact_belief(space: Space, eligible: NDArray[np.bool_], picks: Sequence[Pick]) -> Belief:
    """The prior on the consistent set. If that is empty: no candidates, and forgiving mode's weights."""
    consistent = eligible & (space.pick_margins(picks).min(axis=0, initial=1) > 0)
    weights = space.prior * consistent if consistent.any() else _forgiving_weights(space, eligible, picks)
    return _belief(space, weights / weights.sum(), consistent, eligible)


def forgiving_belief(space: Space, eligible: NDArray[np.bool_], picks: Sequence[Pick]) -> Belief:
    weights = _forgiving_weights(space, eligible, picks)
    return _belief(space, weights, _likeliest(weights) if picks else eligible.copy(), eligible)


def _forgiving_weights(space: Space, eligible: NDArray[np.bool_], picks: Sequence[Pick]) -> Floats:
    weights = space.prior * eligible
    for start in range(0, len(picks), _PICKS_AT_ONCE):
        weights /= weights.max()
        weights *= chance_of_first(space.pick_margins(picks[start : start + _PICKS_AT_ONCE])).prod(axis=0)
    return np.asarray(weights / weights.sum())


def _likeliest(weights: Floats) -> NDArray[np.bool_]:
    falling = np.sort(weights)[::-1]
    return np.asarray(weights >= falling[np.searchsorted(falling.cumsum(), CANDIDATE_SHARE)])


def _belief(
    space: Space, weights: Floats, candidates: NDArray[np.bool_], eligible: NDArray[np.bool_]
) -> Belief:
    shares = np.minimum(space.region_shares(weights), 1)
    # Beliefs are cached, and shared between threads.
    for array in (weights, candidates, shares):
        array.flags.writeable = False
    return Belief(weights, candidates, shares, int(np.count_nonzero(eligible)))
