"""Gains that keep their digits under a skewed prior, still in floating point.

The plain expansion loses digits in two subtractions, and this form avoids both.

- Multisets that a region holds are added and then taken away, which swamps the hyperedges when that region
  has nearly all the mass. Such regions become *pivots*: inclusion-exclusion runs over the other regions
  only, and each of its terms counts just the multisets that no pivot holds.
- w(before) - w(after) cancels when a test rules out little. So the drop itself is carried through every sum
  and product, by drop(a * b) = drop(a) * before(b) + after(a) * drop(b).

With H_n(I) the weight of a term's multisets of size n that no pivot in I holds, and PS_p(I, J) the power sum
over its subregions whose pivots within I are J, Newton-Girard needs no subtraction:

    n * H_n(I) = sum over p from 1 to n, and over J, of PS_p(I, J) * H_(n-p)(J)

H_0(I) is 1 for the empty I and otherwise 0. A set of pivots is the bits of an integer.
"""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from reelpick.engine.arrays import Floats, Indices, Mask
from reelpick.engine.tally import others
from reelpick.engine.terms import Members, Terms, flattened, merged_terms

_MAX_PIVOTS = 5  # each one triples the work on a term
_ENOUGH_LEFT = 1e-3  # no further pivot once this share of the unsigned size survives cancellation
_NEGLIGIBLE_SHARE = 1e-14
_BLOCK_CELLS = 9_000  # of terms * columns: small enough for the cache, large enough to be worth a call


def pivoted_gains(
    members: Members, regions: Mask, k: int, masses: Floats, *, all_pivots: bool
) -> tuple[Floats, Floats]:
    """Delta for each test of (subregions, outcomes, tests), and what it would be if nothing cancelled.

    Without `all_pivots` it takes just the pivots that w(before) needs, which is enough for most tests.
    """
    outcome_masses = masses.sum(axis=0)
    chances = outcome_masses / outcome_masses.sum(axis=0)
    totals = masses[:, :, 0].sum(axis=1)

    candidates = _candidate_pivots(regions, totals)
    for count in range(len(candidates) if all_pivots else 0, len(candidates) + 1):
        pivots = candidates[:count]
        pivots_of = regions[:, pivots] @ (1 << np.arange(len(pivots)))
        has_no_pivot = set(pivots.tolist()).isdisjoint
        terms = merged_terms({key: subregions for key, subregions in members.items() if has_no_pivot(key)})
        shares = _PivotedSum(terms, pivots_of, k, totals).shares
        if shares.sum() >= _ENOUGH_LEFT * np.abs(shares).sum():
            break

    # A gain is at least w(before) times the chance of missing the test's likeliest outcome.
    least_gain = max(shares.sum(), 0) * others(chances).min()
    matters = np.abs(shares) > _NEGLIGIBLE_SHARE * least_gain / len(terms)
    pivoted = _PivotedSum(dict(compress(terms.items(), matters)), pivots_of, k, totals)

    possible = np.flatnonzero(outcome_masses)
    lost = others(masses.swapaxes(0, 1)).swapaxes(0, 1).reshape(len(masses), -1)
    drops = np.zeros((2, chances.size))
    drops[:, possible] = pivoted.drops(lost if len(possible) == chances.size else lost[:, possible])
    gains, sizes = (drops.reshape(2, *chances.shape) * chances).sum(axis=1)
    return np.maximum(gains, 0), sizes


def _candidate_pivots(regions: Mask, totals: Floats) -> Indices:
    """The regions of the heaviest subregion, those that miss the least mass first.

    Once all are pivots, no multiset that cancels outweighs the heaviest hyperedge, whatever the prior.
    """
    candidates = np.flatnonzero(regions[totals.argmax()])
    return candidates[np.argsort(totals @ ~regions[:, candidates], kind="stable")[:_MAX_PIVOTS]]


class _PivotedSum:
    """The sum over the terms of factor * H_k(all pivots). `shares` has each term's part of it at `totals`."""

    def __init__(self, terms: Terms, pivots_of: Indices, k: int, totals: Floats) -> None:
        self._k, self._totals = k, totals[:, None]
        self._all_pivots = int(np.bitwise_or.reduce(pivots_of))
        factors = np.fromiter(terms.values(), np.float64)
        subregions, lengths = flattened(terms)
        is_wide = lengths > 1
        self._width = int(is_wide.sum())
        self._wide_factors = np.array([factors[is_wide], np.abs(factors[is_wide])])

        # Most terms have one subregion. Such a term is mass^k, or 0 when a pivot holds the subregion.
        lone = subregions[~is_wide.repeat(lengths)]
        lone_factors = factors[~is_wide] * (pivots_of[lone] == 0)
        self._lone_factors = np.zeros((2, len(totals)))
        self._lone_factors[:, lone] = lone_factors, np.abs(lone_factors)

        # Power sums are taken once for each set of pivots, and those are then added up for each (I, J).
        sets = np.arange(self._all_pivots + 1)
        columns = subregions[is_wide.repeat(lengths)]
        rows = pivots_of[columns] * self._width + np.arange(self._width).repeat(lengths[is_wide])
        self._by_set: Any = csr_array(
            (np.ones(len(rows)), (rows, columns)), (len(sets) * self._width, len(totals))
        )
        occurring = set(pivots_of[columns].tolist())
        self._pairs = sorted({(i, i & found) for i in sets.tolist() for found in occurring})
        self._by_pair = np.array([sets & i == j for i, j in self._pairs], np.float64).reshape(-1, len(sets))

        self._sums = np.empty((k, len(self._pairs), self._width, 1))
        for p, sums in enumerate(self._sums, 1):
            self._add_up(self._totals**p, sums)
        self._before = np.zeros((k + 1, len(sets), self._width, 1))
        self._before[0, 0] = 1
        for n, pair, i, j in self._steps():
            self._before[n, i] += _convolved(self._sums[:n, pair], self._before[:n, j]) / n
        self.shares = np.empty(len(terms))
        self.shares[is_wide] = factors[is_wide] * self._before[k, self._all_pivots, :, 0]
        self.shares[~is_wide] = lone_factors * totals[lone] ** k

    def drops(self, lost: Floats) -> Floats:
        """How far the sum falls, signed and unsigned, when the totals lose each column of `lost`."""
        step = max(8, _BLOCK_CELLS // max(self._width, len(lost) // 16, 1))
        # All blocks share one buffer, because fresh memory of this size costs more than the arithmetic.
        buffer = np.empty(self._sums.size * min(step, lost.shape[1]))
        blocks = (lost[:, start : start + step] for start in range(0, lost.shape[1], step))
        return np.hstack([self._drops(block, buffer) for block in blocks])

    def _drops(self, lost: Floats, buffer: Floats) -> Floats:
        sum_drops = buffer[: self._sums.size * lost.shape[1]].reshape(*self._sums.shape[:-1], lost.shape[1])
        kept, power_drop, addend = self._totals - lost, lost.copy(), lost.copy()
        for p in range(self._k):
            if p:  # the product rule for mass^(p + 1) = mass * mass^p
                power_drop *= kept
                addend *= self._totals
                power_drop += addend
            self._add_up(power_drop, sum_drops[p])
        drops = np.zeros((*self._before.shape[:-1], lost.shape[1]))
        after, known = np.empty_like(drops[1:]), 0
        for n, pair, i, j in self._steps():
            if known < n:
                # This subtraction, like that in `kept`, is harmless: its error is multiplied by a drop.
                np.subtract(self._before[known], drops[known], out=after[known])
                known = n
            drop = _convolved(sum_drops[:n, pair], after[:n, j])
            if n > 1:
                drop += _convolved(self._sums[: n - 1, pair], drops[1:n, j])
                drop *= 1 / n
            drops[n, i] += drop
        wide: Floats = self._wide_factors @ drops[-1, self._all_pivots]
        return wide + self._lone_factors @ power_drop

    def _add_up(self, powers: Floats, sums: Floats) -> None:
        """Fills `sums`, (pairs, wide terms, columns), from (subregions, columns)."""
        by_set = (self._by_set @ powers).reshape(self._all_pivots + 1, -1)
        np.matmul(self._by_pair, by_set, out=sums.reshape(len(sums), by_set.shape[1]))

    def _steps(self) -> Iterator[tuple[int, int, int, int]]:
        """Each n with the index, I and J of each pair. At n = k, only the I of all pivots is needed."""
        for n in range(1, self._k + 1):
            for pair, (i, j) in enumerate(self._pairs):
                if (n < self._k or i == self._all_pivots) and (n > 1 or not j):
                    yield n, pair, i, j


def _convolved(first: Floats, second: Floats) -> Floats:
    """The sum of first[0] * second[-1], first[1] * second[-2] and so on."""
    total: Floats = np.einsum("p...,p...->...", first, second[::-1])
    return total
