"""The hyperedge weight as a signed sum over sets of regions.

With G(A) the subregions that lie in every region of A, and G({}) all subregions:

    w(E) = sum over region sets A of (-1)^|A| * CHP_k(masses of G(A))
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from reelpick.engine.arrays import Floats


class Expansion:
    def __init__(self, region_sets: Sequence[Sequence[tuple[int, ...]]], k: int) -> None:
        members: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
        for subregion, sets in enumerate(region_sets):
            for regions in sets:
                members[regions].append(subregion)
        signs: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for regions, subregions in members.items():
            signs[tuple(subregions)] += -1 if len(regions) % 2 else 1
        self.k = k
        self.terms = {term: sign for term, sign in signs.items() if sign}
        wide = [term for term in self.terms if len(term) > 1]
        self._signs = np.array([self.terms[term] for term in wide], dtype=np.float64)
        self._lone = np.array([self.terms.get((g,), 0) for g in range(len(region_sets))], dtype=np.float64)
        starts = np.cumsum([0, *map(len, wide)])
        columns = np.fromiter(chain.from_iterable(wide), np.intp)
        self._sums = csr_array((np.ones(len(columns)), columns, starts), (len(wide), len(region_sets)))

    def weight(self, masses: Floats) -> Floats:
        power = masses
        sums = [self._sums @ power]
        for _ in range(self.k - 1):
            power = power * masses
            sums.append(self._sums @ power)
        chp = [sums[0]]
        for degree in range(2, self.k + 1):
            total = sums[degree - 1].copy()
            for j in range(1, degree):
                total += chp[degree - j - 1] * sums[j - 1]
            chp.append(total / degree)
        return self._signs @ chp[-1] + self._lone @ power
