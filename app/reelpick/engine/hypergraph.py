"""The paper's subregions, and the splitting hypergraph over them, weighed without listing a hyperedge."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from reelpick.engine.arrays import Indices, Mask, checked_regions, read_only
from reelpick.engine.errors import OverlapTooDeepError
from reelpick.engine.expansion import Expansion
from reelpick.engine.terms import RegionSet

MAX_REGION_SETS = 1_000_000
"""The most region sets that the expansion may list: a subregion in d distinct regions brings 2^d."""

_CACHED_REGION_SETS = 500_000
_MAX_K = 20  # the most that distinct regions can reach within the limit on region sets


def group_into_subregions(regions: Mask) -> tuple[Indices, Mask]:
    """Each hypothesis's subregion (hypotheses,) and each subregion's regions (subregions, regions)."""
    packed = np.ascontiguousarray(np.packbits(regions, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, subregion_of = np.unique(rows, return_index=True, return_inverse=True)
    return read_only(subregion_of), read_only(regions[first])


def _distinct_regions(subregion_regions: Mask) -> Mask:
    """The same columns, with every region that equals an earlier one emptied. No hyperedge changes."""
    first = np.unique(group_into_subregions(subregion_regions.T)[0], return_index=True)[1]
    distinct = np.zeros_like(subregion_regions)
    distinct[:, first] = subregion_regions[:, first]
    return distinct


def cardinality(subregion_regions: Mask) -> int:
    """The paper's k: one more than the lesser of regions per hypothesis and subregions per region.

    Equal regions count separately, unless that makes k too large to work with. The theorems hold either way.
    """
    k = _papers_k(subregion_regions)
    return k if k <= _MAX_K else _papers_k(_distinct_regions(subregion_regions))


def _papers_k(subregion_regions: Mask) -> int:
    return int(min(subregion_regions.sum(axis=1).max(), subregion_regions.sum(axis=0).max())) + 1


class Hypergraph:
    """Subregions as nodes, and as hyperedges the multisets of k subregions that no region holds.

    Built from (hypotheses, regions) membership. It depends on neither prior nor tests, and threads may
    share it.
    """

    def __init__(self, regions: ArrayLike) -> None:
        self.subregion_of, self.subregion_regions = group_into_subregions(checked_regions(regions))
        self.k = cardinality(self.subregion_regions)
        self._distinct = _distinct_regions(self.subregion_regions)
        self._cache_size = min(256, _CACHED_REGION_SETS // _count_within_limit(self._distinct))
        self._region_sets = [_subsets(np.flatnonzero(row).tolist()) for row in self._distinct]
        self._expansions: dict[bytes, Expansion] = {}

    def expansion(self, subregions: Indices) -> Expansion:
        """The sum over just these subregions. Late in a search it has far fewer terms than that over all."""
        key = subregions.tobytes()
        expansion = self._expansions.get(key)
        if expansion is None:
            region_sets = [self._region_sets[g] for g in subregions.tolist()]
            expansion = Expansion(self._distinct[subregions], region_sets, self.k)
            if len(self._expansions) >= self._cache_size:
                self._expansions.clear()
            self._expansions[key] = expansion
        return expansion


def _count_within_limit(subregion_regions: Mask) -> int:
    depths: list[int] = subregion_regions.sum(axis=1).tolist()
    listed = sum(1 << depth for depth in depths)
    if listed > MAX_REGION_SETS:
        raise OverlapTooDeepError(
            f"the regions overlap too deeply for HEC: {len(depths):,} subregions in up to {max(depths)} "
            f"regions each pass its limit of {MAX_REGION_SETS:,} region sets. Use DiRECt, or less overlap"
        )
    return listed


def _subsets(regions: list[int]) -> list[RegionSet]:
    return [subset for size in range(len(regions) + 1) for subset in combinations(regions, size)]
