"""The hyperedge weight as a signed sum over sets of regions.

With G(A) the subregions that lie in every region of A, and G({}) all subregions:

    w(E) = sum over region sets A of (-1)^|A| * CHP_k(masses of G(A))

CHP_k is the complete homogeneous symmetric polynomial: the summed weight of all multisets of size k.

A gain is worked out in plain floating point (`polynomials`). If cancellation may have spoilt it, it is worked
out again in a form that subtracts less (`pivots`), and as a last resort in whole numbers (`exact_gains`).
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reelpick.engine.arrays import Floats, Indices, Mask
from reelpick.engine.pivots import pivoted_gains
from reelpick.engine.polynomials import PolynomialSum
from reelpick.engine.terms import Members, RegionSet, Terms, flattened, members_by_region_set, merged_terms

# A signed sum is off by about 1e-15 of its unsigned size, so a gain above this share of that
# size has at least nine good digits. Smaller ones are worked out again, with pivots and then in integers.
_TRUSTED_SHARE = 1e-5
_ERROR_SHARE = 1e-12  # a generous bound on that error, for ruling out tests that cannot win
_TELLING_SHARE = 1e-8  # from here on, that bound leaves few tests in the running
_PIVOTS_FROM_CELLS = 200  # of subregions * tests; below this, integers take less time than finding pivots

_Integers = NDArray[Any]  # of Python's unbounded integers


class Expansion:
    """The sum over some subregions, from their rows of `regions` and all subsets of each one's regions."""

    def __init__(self, regions: Mask, region_sets: Sequence[Iterable[RegionSet]], k: int) -> None:
        self.k = k
        self._regions, self._region_sets = regions, region_sets
        self.terms = merged_terms(members_by_region_set(region_sets))
        self._sum = PolynomialSum(self.terms, len(region_sets), k)

    def weight(self, masses: Floats) -> Floats:
        """w(E) for each column of (subregions, columns), good to about 1e-15 of the column's sum^k."""
        return np.maximum(self._sum.values(masses), 0)

    def weight_within(self, subregions: Indices, masses: Floats) -> Floats:
        """`weight` when only those subregions have mass, and `masses` has a row for each of them."""
        return np.maximum(self._sum.values_within(subregions, masses), 0)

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
        gains, doubtful = np.zeros(len(splits)), splits
        # No gain exceeds `before`. When even that is lost in rounding, the plain sum would settle nothing.
        if before >= size * (_TRUSTED_SHARE if worth is None else _TELLING_SHARE):
            after = self._branch_weights(masses, (outcome_masses > 0) & splits)
            gains = np.maximum((outcome_masses * (before - after)).sum(axis=0), 0) * splits / totals.sum()
            doubtful = splits & _doubtful(gains, size, worth)
        return self._refined(masses, gains, size, doubtful, worth) if doubtful.any() else gains

    def _refined(
        self, masses: Floats, gains: Floats, size: float, doubtful: Mask, worth: Floats | None
    ) -> Floats:
        """Works out the doubtful gains again, by ever slower and surer means."""
        sizes = np.full(len(gains), size)
        for all_pivots in (False, True):
            if np.count_nonzero(doubtful) * len(masses) < _PIVOTS_FROM_CELLS:
                break
            chosen = masses if doubtful.all() else masses.compress(doubtful, axis=2)
            gains[doubtful], sizes[doubtful] = pivoted_gains(
                self._members, self._regions, self.k, chosen, all_pivots=all_pivots
            )
            doubtful = doubtful & _doubtful(gains, sizes, worth)
        if doubtful.any():
            gains[doubtful] = exact_gains(self.terms, self.k, masses[:, :, doubtful])
        return gains

    @cached_property
    def _members(self) -> Members:
        """Not kept from the start, because only a skewed prior needs them again."""
        return members_by_region_set(self._region_sets)

    def _branch_weights(self, masses: Floats, needed: Mask) -> Floats:
        """w(E) after each (outcome, test). Skips those not needed, unless too few to be worth a copy."""
        branches = masses.reshape(len(masses), -1)
        columns = np.flatnonzero(needed)
        if len(columns) > 0.9 * needed.size:
            return self.weight(branches).reshape(needed.shape)
        weights = np.zeros(needed.size)
        weights[columns] = self.weight(branches.take(columns, axis=1))
        return weights.reshape(needed.shape)


def _doubtful(gains: Floats, sizes: Floats | float, worth: Floats | None) -> Mask:
    """The gains that may have fewer than nine good digits. With `worth`, only those that may still win."""
    doubtful: Mask = gains < _TRUSTED_SHARE * sizes
    if worth is not None and doubtful.any():
        errors = _ERROR_SHARE * sizes
        doubtful &= (gains + errors) * worth >= ((gains - errors) * worth).max()
    return doubtful


def exact_gains(terms: Terms, k: int, masses: Floats) -> Floats:
    """Delta for each test of (subregions, outcomes, tests), in whole numbers and rounded once at the end."""
    gains = np.empty(masses.shape[2])
    known: dict[bytes, float] = {}
    for test in range(len(gains)):
        branches = masses[:, masses[:, :, test].any(axis=0), test]
        key = branches.tobytes()
        if key not in known:
            known[key] = _exact_gain(terms, k, branches)
        gains[test] = known[key]
    return gains


def _exact_gain(terms: Terms, k: int, branches: Floats) -> float:
    counts, unit = _as_integers(branches)
    before, *after = _exact_weights(terms, k, np.column_stack([counts.sum(axis=1), counts]))
    chances = counts.sum(axis=0)
    cut: int = sum(chance * (before - weight) for chance, weight in zip(chances, after, strict=True))
    return float(cut / (chances.sum() * unit**k))


def _as_integers(masses: Floats) -> tuple[_Integers, int]:
    """A float is an integer over a power of two, so the largest denominator serves them all."""
    ratios = [mass.as_integer_ratio() for mass in masses.ravel().tolist()]
    unit: int = max(denominator for _, denominator in ratios)
    counts = [numerator * (unit // denominator) for numerator, denominator in ratios]
    return np.array(counts, dtype=object).reshape(masses.shape), unit


def _exact_weights(terms: Terms, k: int, counts: _Integers) -> _Integers:
    members, lengths = flattened(terms)
    starts = lengths.cumsum() - lengths
    power_sums = [np.add.reduceat((counts**degree)[members], starts) for degree in range(1, k + 1)]
    polynomials: list[Any] = [1]
    for degree in range(1, k + 1):
        polynomials.append(sum(power_sums[j] * polynomials[-1 - j] for j in range(degree)) // degree)
    weights: _Integers = np.array(list(terms.values()), dtype=object) @ polynomials[k]
    return weights
