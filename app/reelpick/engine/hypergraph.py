"""The paper's splitting hypergraph, weighed without listing a hyperedge."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from reelpick.engine.arrays import Floats, checked_regions
from reelpick.engine.errors import OverlapTooDeepError
from reelpick.engine.expansion import Expansion
from reelpick.engine.subregions import cardinality, group_into_subregions

MAX_EXPANSION = 1_000_000


class Hypergraph:
    def __init__(self, regions: ArrayLike) -> None:
        self.subregion_of, self.subregion_regions = group_into_subregions(checked_regions(regions))
        self.k = cardinality(self.subregion_regions)
        if sum(1 << depth for depth in self.subregion_regions.sum(axis=1).tolist()) > MAX_EXPANSION:
            raise OverlapTooDeepError("the regions overlap too deeply for HEC: use DiRECt")
        rows = [np.flatnonzero(row).tolist() for row in self.subregion_regions]
        self._sets = [[s for size in range(len(row) + 1) for s in combinations(row, size)] for row in rows]
        self._whole = Expansion(self._sets, self.k)

    def weight(self, masses: Floats) -> Floats:
        flat = masses.reshape(len(masses), -1)
        return np.maximum(self._whole.weight(flat), 0).reshape(masses.shape[1:])
