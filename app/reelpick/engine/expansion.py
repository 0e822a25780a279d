"""The hyperedge weight as a signed sum over sets of regions.

With G(A) the subregions that lie in every region of A, and G({}) all subregions:

    w(E) = sum over region sets A of (-1)^|A| * CHP_k(masses of G(A))

CHP_k is the complete homogeneous symmetric polynomial: the summed weight of all multisets of size k.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from reelpick.engine.arrays import Floats
from reelpick.engine.exact import Terms, exact_gains

RegionSet = tuple[int, ...]

# The signed sum is off by a few units of 1e-16 of its unsigned size, so a gain above this share of that
# size has at least nine good digits. Smaller ones are worked out again in integers.
_TRUSTED_SHARE = 2e-6
_CACHED_CELLS = 16_384  # a block's power sums and polynomials stay in the second-level cache
_SPARSE_FROM_CELLS = 1_000  # below this, setting up a sparse product costs more than it saves


class Expansion:
    """The sum over some subregions, each given as the list of all subsets of its regions."""

    def __init__(self, region_sets: Sequence[Iterable[RegionSet]], k: int) -> None:
        self.k = k
        self.terms = _merged_terms(region_sets)
        wide = [term for term in self.terms if len(term) > 1]
        signs = np.array([self.terms[term] for term in wide], dtype=np.float64)
        lone = np.array([self.terms.get((g,), 0) for g in range(len(region_sets))], dtype=np.float64)
        self._members = _incidence(wide, len(region_sets))
        # Row 0 gives the sum itself and row 1 its unsigned size. A one-subregion term is just mass^k, and
        # so is the highest power sum of every other term: neither needs a matrix product.
        self._wide_factors = np.array([signs, np.abs(signs)]) / k
        self._lone_factors = np.array([lone, np.abs(lone)]) + self._wide_factors @ self._members
        self._block = max(128, _CACHED_CELLS // max(len(wide), len(lone), 1))

    def weight(self, masses: Floats) -> Floats:
        """w(E) for each column of (subregions, columns), good to about 1e-15 of the column's sum^k."""
        weights: Floats = np.maximum(self._signed_and_unsigned(masses)[0], 0)
        return weights

    def gains(self, masses: Floats, worth: Floats | None = None) -> Floats:
        """Delta for each test, from (subregions, outcomes, tests), to at least nine digits.

        With `worth`, only tests that may have the greatest gain * worth are held to that precision.
        """
        outcome_masses = masses.sum(axis=0)
        splits = np.count_nonzero(outcome_masses, axis=0) > 1
        if not self.terms or not splits.any():
            return np.zeros(len(splits))
        totals = masses[:, :, 0].sum(axis=1, keepdims=True)
        columns = np.flatnonzero((outcome_masses > 0) & splits)
        branches = masses.reshape(len(masses), -1)
        if len(columns) < branches.shape[1]:
            branches = branches.take(columns, axis=1)
        weights, sizes = self._signed_and_unsigned(np.concatenate([totals, branches], axis=1))
        cut = np.zeros(outcome_masses.shape)
        cut.ravel()[columns] = weights[0] - weights[1:]
        gains: Floats = np.maximum((outcome_masses / totals.sum() * cut).sum(axis=0), 0)

        trusted = _TRUSTED_SHARE * sizes[0]
        doubtful = splits & (gains < trusted)
        if worth is not None:
            doubtful &= 2 * trusted * worth >= (gains * worth).max()
        if doubtful.any():
            gains[doubtful] = exact_gains(self.terms, self.k, masses[:, :, doubtful])
        return gains

    def _signed_and_unsigned(self, masses: Floats) -> Floats:
        sums = np.empty((2, masses.shape[1]))
        for start in range(0, masses.shape[1], self._block):
            block = slice(start, start + self._block)
            sums[:, block] = self._block_sums(np.ascontiguousarray(masses[:, block]))
        return sums

    def _block_sums(self, masses: Floats) -> Floats:
        power = masses
        power_sums = []
        for _ in range(self.k - 1):
            power_sums.append(self._members @ power)
            power = power * masses
        sums: Floats = self._lone_factors @ power
        if power_sums:
            sums += self._wide_factors @ _newton_girard(power_sums)
        return sums


def _newton_girard(power_sums: list[Floats]) -> Floats:
    """k * CHP_k - PS_k from PS_1 .. PS_(k-1), by n * CHP_n = sum over j of PS_j * CHP_(n-j)."""
    polynomials = [power_sums[0]]
    product = np.empty_like(power_sums[0])
    while True:
        total = power_sums[0] * polynomials[-1]
        for power_sum, polynomial in zip(power_sums[1:], polynomials[-2::-1], strict=False):
            total += np.multiply(power_sum, polynomial, out=product)
        if len(polynomials) == len(power_sums):
            return total
        total += power_sums[len(polynomials)]
        total *= 1 / (len(polynomials) + 1)
        polynomials.append(total)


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
