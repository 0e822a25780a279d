"""The paper's Algorithm 1, kept readable: the check on the fast form, and the baseline for its speed."""

from collections.abc import Iterator

import numpy as np

from reelpick.engine.arrays import Floats, Indices, Labels, Mask
from reelpick.engine.errors import OverlapTooDeepError
from reelpick.engine.hypergraph import group_into_subregions
from reelpick.engine.policy import Greedy
from reelpick.engine.problem import Problem

MAX_SHARED_SETS = 50_000_000
_BLOCK_CELLS = 50_000


class ReferenceHEC(Greedy):
    """HEC by Algorithm 1 in plain floating point, without a guard against cancellation.

    As the paper advises, the sets of subregions that share a region are found once. `shared_sets` has
    them by size, as (sets, size) arrays.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._degree = problem.k
        self._subregion_of, self._subregion_regions = group_into_subregions(problem.regions)
        self.shared_sets = list(_shared_sets(self._subregion_regions, problem.k))

    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        subregions = np.arange(len(self._subregion_regions))
        by_subregion = (subregions[:, None] == self._subregion_of[consistent]) * weights
        before = self._hyperedge_weight(by_subregion.sum(axis=1, keepdims=True))
        outcomes = self.problem.outcomes[consistent][:, tests]
        gains = np.zeros(len(tests))
        for outcome in np.unique(outcomes):
            masses = by_subregion @ (outcomes == outcome)
            gains += masses.sum(axis=0) / weights.sum() * (before - self._hyperedge_weight(masses))
        return np.maximum(gains, 0)

    def _hyperedge_weight(self, masses: Floats) -> Floats:
        """Algorithm 1 for each column of (subregions, columns): all multisets, less those a region holds."""
        k = self.problem.k
        weight = _chp(masses, k)
        step = max(1, _BLOCK_CELLS // masses.shape[1])
        for size, sets in enumerate(self.shared_sets, 1):
            for start in range(0, len(sets), step):
                members = masses[sets[start : start + step].T]
                weight -= (members.prod(axis=0) * _chp(members, k - size)).sum(axis=0)
        return weight


def _chp(masses: Floats, degree: int) -> Floats:
    """The complete homogeneous symmetric polynomial over the first axis, by Newton-Girard."""
    power_sums = {j: (masses**j).sum(axis=0) for j in range(1, degree + 1)}
    chp: list[Floats] = [np.ones(masses.shape[1:])]
    for i in range(1, degree + 1):
        chp.append(np.sum([chp[i - j] * power_sums[j] for j in range(1, i + 1)], axis=0) / i)
    return chp[degree]


def _shared_sets(subregion_regions: Mask, k: int) -> Iterator[Labels]:
    """Grows each set by later subregions only while a region still holds it (the paper's Proposition 1)."""
    index = np.min_scalar_type(len(subregion_regions))
    sets = np.flatnonzero(subregion_regions.any(axis=1)).astype(index)[:, None]
    listed = len(sets)
    for _ in range(k - 1):
        yield sets
        holding = np.logical_and.reduce(subregion_regions[sets], axis=1)
        grown = []
        for subregion, regions in enumerate(subregion_regions):
            kept = sets[(sets[:, -1] < subregion) & holding[:, regions].any(axis=1)]
            listed += len(kept)
            if listed > MAX_SHARED_SETS:
                raise OverlapTooDeepError(
                    f"Algorithm 1 would list over {MAX_SHARED_SETS:,} sets of subregions. Use DiRECt"
                )
            grown.append(np.column_stack([kept, np.full(len(kept), subregion, index)]))
        sets = np.concatenate(grown)
    yield sets
