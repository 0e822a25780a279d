"""The hyperedge weight as a signed sum over sets of regions.

With G(A) the subregions that lie in every region of A, and G({}) all subregions:

    w(E) = sum over region sets A of (-1)^|A| * CHP_k(masses of G(A))

CHP_k is the complete homogeneous symmetric polynomial: the summed weight of all multisets of size k.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from reelpick.engine.arrays import Floats, Mask
from reelpick.engine.exact import exact_gains
from reelpick.engine.polynomials import PolynomialSum, Terms

RegionSet = tuple[int, ...]

# The signed sum is off by about 1e-15 of its unsigned size, so a gain above this share of that
# size has at least nine good digits. Smaller ones are worked out again in integers.
_TRUSTED_SHARE = 1e-5


class Expansion:
    """The sum over some subregions, each given as the list of all subsets of its regions."""

    def __init__(self, region_sets: Sequence[Iterable[RegionSet]], k: int) -> None:
        self.k = k
        self.terms = _merged_terms(region_sets)
        self._sum = PolynomialSum(self.terms, len(region_sets), k)

    def weight(self, masses: Floats) -> Floats:
        """w(E) for each column of (subregions, columns), good to about 1e-15 of the column's sum^k."""
        return np.maximum(self._sum.values(masses), 0)

    def gains(self, masses: Floats, worth: Floats | None = None) -> Floats:
        """Delta for each test, from (subregions, outcomes, tests), to at least nine digits.

        With `worth`, only tests that may have the greatest gain * worth are held to that precision.
        """
        outcome_masses = masses.sum(axis=0)
        splits = (outcome_masses > 0).sum(axis=0) > 1
        if not self.terms or not splits.any():
            return np.zeros(len(splits))
        totals = masses[:, :, 0].sum(axis=1)
        before, size = self._sum.value_and_size(totals)
        after = self._branch_weights(masses, (outcome_masses > 0) & splits)
        gains: Floats = np.maximum((outcome_masses * (before - after)).sum(axis=0), 0) * splits / totals.sum()

        trusted = _TRUSTED_SHARE * size
        doubtful = splits & (gains < trusted)
        if worth is not None:
            doubtful &= 2 * trusted * worth >= (gains * worth).max()
        if doubtful.any():
            gains[doubtful] = exact_gains(self.terms, self.k, masses[:, :, doubtful])
        return gains

    def _branch_weights(self, masses: Floats, needed: Mask) -> Floats:
        """w(E) after each (outcome, test). Those not needed are left out where that pays for the copy."""
        branches = masses.reshape(len(masses), -1)
        columns = np.flatnonzero(needed)
        if len(columns) > 0.9 * needed.size:
            return self.weight(branches).reshape(needed.shape)
        weights = np.zeros(needed.size)
        weights[columns] = self.weight(branches.take(columns, axis=1))
        return weights.reshape(needed.shape)


def _merged_terms(region_sets: Sequence[Iterable[RegionSet]]) -> Terms:
    """Sets with the same G(A) merge by adding their signs. No term is left when one region holds all."""
    members: defaultdict[RegionSet, list[int]] = defaultdict(list)
    for subregion, sets in enumerate(region_sets):
        for regions in sets:
            members[regions].append(subregion)
    signs: defaultdict[tuple[int, ...], int] = defaultdict(int)
    for regions, subregions in members.items():
        signs[tuple(subregions)] += -1 if len(regions) % 2 else 1
    return {term: sign for term, sign in signs.items() if sign}
