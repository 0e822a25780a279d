"""The hyperedge weight as a signed sum over sets of regions.

With G(A) the subregions that lie in every region of A, and G({}) all subregions:

    w(E) = sum over region sets A of (-1)^|A| * CHP_k(masses of G(A))

CHP_k is the complete homogeneous symmetric polynomial: the summed weight of all multisets of size k.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from reelpick.engine.arrays import Floats, Mask
from reelpick.engine.exact import Terms, exact_gains
from reelpick.engine.polynomials import complete_homogeneous, summed_mixed_products

RegionSet = tuple[int, ...]

# The signed sum is off by a few units of 1e-16 of its unsigned size, so a gain above this share of that
# size has at least nine good digits. Smaller ones are worked out again in integers.
_TRUSTED_SHARE = 2e-6
_BLOCK_CELLS = 40_000  # a block's power sums and their products stay in the processor's cache
_SPARSE_FROM_CELLS = 1_000  # below this, setting up a sparse product costs more than it saves


class Expansion:
    """The sum over some subregions, each given as the list of all subsets of its regions."""

    def __init__(self, region_sets: Sequence[Iterable[RegionSet]], k: int) -> None:
        self.k = k
        self.terms = _merged_terms(region_sets)
        wide = [term for term in self.terms if len(term) > 1]
        self._members: Any = _incidence(wide, len(region_sets))
        self._wide_factors = np.array([self.terms[term] for term in wide], dtype=np.float64)
        self._lone_factors = np.array([self.terms.get((g,), 0) for g in range(len(region_sets))], np.float64)
        # A one-subregion term is just mass^k, and so is the highest power sum of every other term.
        # Neither needs a matrix product.
        self._top_factors = self._lone_factors + self._members.T @ (self._wide_factors / k)
        self._block = max(64, _BLOCK_CELLS // max(len(wide), len(region_sets), 1))

    def weight(self, masses: Floats) -> Floats:
        """w(E) for each column of (subregions, columns), good to about 1e-15 of the column's sum^k."""
        weights = np.empty(masses.shape[1])
        for start in range(0, len(weights), self._block):
            block = slice(start, start + self._block)
            power_sums, top_power = self._power_sums(np.ascontiguousarray(masses[:, block]))
            weights[block] = self._top_factors @ top_power
            if power_sums:
                weights[block] += summed_mixed_products(self._wide_factors, power_sums)
        return np.maximum(weights, 0, out=weights)

    def gains(self, masses: Floats, worth: Floats | None = None) -> Floats:
        """Delta for each test, from (subregions, outcomes, tests), to at least nine digits.

        With `worth`, only tests that may have the greatest gain * worth are held to that precision.
        """
        outcome_masses = masses.sum(axis=0)
        splits = (outcome_masses > 0).sum(axis=0) > 1
        if not self.terms or not splits.any():
            return np.zeros(len(splits))
        totals = masses[:, :, 0].sum(axis=1)
        before, size = self._weight_and_size(totals)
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

    def _weight_and_size(self, masses: Floats) -> tuple[float, float]:
        """The sum for one set of masses, and what it would be if nothing cancelled."""
        powers = masses[:, None] ** np.arange(1, self.k + 1)
        polynomials = np.concatenate([complete_homogeneous(self._members @ powers), powers[:, -1]])
        factors = np.concatenate([self._wide_factors, self._lone_factors])
        return float(factors @ polynomials), float(np.abs(factors) @ polynomials)

    def _power_sums(self, masses: Floats) -> tuple[list[Floats], Floats]:
        """PS_1 .. PS_(k-1) of every wide term, and masses^k."""
        power = masses
        power_sums = []
        for _ in range(self.k - 1):
            power_sums.append(self._members @ power)
            power = np.multiply(power, masses, out=None if power is masses else power)
        return power_sums, power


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


def _incidence(terms: list[tuple[int, ...]], subregions: int) -> "Floats | csr_array[np.float64]":
    """(terms, subregions): 1 where the term has the subregion."""
    lengths = np.fromiter(map(len, terms), np.intp)
    columns = np.fromiter(chain.from_iterable(terms), np.intp)
    if len(terms) * subregions < _SPARSE_FROM_CELLS:
        dense = np.zeros((len(terms), subregions))
        dense[np.arange(len(terms)).repeat(lengths), columns] = 1
        return dense
    starts = np.concatenate([[0], lengths.cumsum()])
    return csr_array((np.ones(len(columns)), columns, starts), shape=(len(terms), subregions))
