"""Sums of complete homogeneous symmetric polynomials (CHP), each over some of the subregions.

Unrolled, the Newton-Girard recurrence gives CHP_k from the power sums PS_j:

    CHP_k = sum over the partitions (j1, j2, ...) of k of PS_j1 * PS_j2 * ... / z

where z is the product of the parts and of the factorials of how often each occurs. Evaluated by Horner's
rule in PS_1, this takes 14 passes over the arrays at k = 5, mostly in place, where the recurrence takes 24.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from math import factorial, perm, prod

import numpy as np

from reelpick.engine.arrays import Floats, Indices, Mask
from reelpick.engine.terms import Terms, TermSums, flattened

_Partition = tuple[int, ...]
_BLOCK_CELLS = 36_000  # a block's power sums stay in the processor's cache
_DENSE_CELLS = 100_000  # of subregions * wide terms; up to here, `values_within` cuts a dense matrix to size


class PolynomialSum:
    """The sum over the terms of factor * CHP_k(masses of the term's subregions)."""

    def __init__(self, terms: Terms, subregions: int, k: int) -> None:
        self._k = k
        self._scales = {degree: _scale(degree, k) for degree in range(1, max(k, 2))}
        wide = [term for term in terms if len(term) > 1]
        self._sums = TermSums(wide, subregions, list(self._scales.values()))
        self._block = max(64, _BLOCK_CELLS // max(len(wide), subregions, 1))
        # Row 0 of the factors is signed and row 1 is not.
        factors = np.array([terms[term] for term in self._sums.terms], dtype=np.float64)
        self._wide_factors = np.array([factors, np.abs(factors)]) / float(factorial(k))
        # A one-subregion term is just mass^k, and the PS_k of a wide term only adds up such powers, so
        # neither needs a matrix product.
        members, lengths = flattened(terms)
        shares = (np.fromiter(terms.values(), np.float64) / np.where(lengths > 1, k, 1)).repeat(lengths)
        self._top_factors = np.array([np.bincount(members, s, subregions) for s in (shares, np.abs(shares))])

    def values(self, masses: Floats) -> Floats:
        """The sum for each column of (subregions, columns)."""
        values = np.empty(masses.shape[1])
        for start in range(0, len(values), self._block):
            block = slice(start, start + self._block)
            polynomials, top_powers = self._horner(np.ascontiguousarray(masses[:, block]), self._sums)
            values[block] = self._wide_factors[0] @ polynomials + self._top_factors[0] @ top_powers
        return values

    def values_within(self, subregions: Indices, masses: Floats) -> Floats:
        """`values` when only those subregions have mass, and `masses` has a row for each of them."""
        everywhere = self._top_factors.shape[1]
        if everywhere * len(self._sums.terms) > _DENSE_CELLS or masses.shape[1] > self._block:
            padded = np.zeros((everywhere, masses.shape[1]))
            padded[subregions] = masses
            return self.values(padded)
        members = self._wide_members.take(subregions, axis=0).astype(np.float64)
        stays_wide = members.sum(axis=0) > 1
        # A term left with one subregion is mass^k. The top factors hold 1 / k of that, so they get the
        # rest too. The k! undoes the scaling of the wide factors.
        narrowed = np.where(stays_wide, 0, self._wide_factors[0]) * (factorial(self._k) * (1 - 1 / self._k))
        top_factors = self._top_factors[0].take(subregions) + members @ narrowed
        summing = members.compress(stays_wide, axis=1).T
        polynomials, top_powers = self._horner(masses, lambda rows, scale: summing @ rows * scale)
        return np.asarray(self._wide_factors[0].compress(stays_wide) @ polynomials + top_factors @ top_powers)

    def value_and_size(self, masses: Floats) -> tuple[float, float]:
        """The sum for one set of masses, and what it would be if nothing cancelled."""
        polynomials, top_powers = self._horner(masses, self._sums)
        value, size = self._wide_factors @ polynomials + self._top_factors @ top_powers
        return value, size

    @cached_property
    def _wide_members(self) -> Mask:
        """(subregions, wide terms)."""
        members = np.zeros((self._top_factors.shape[1], len(self._sums.terms)), dtype=np.bool_)
        for column, term in enumerate(self._sums.terms):
            members[term, column] = True
        return members

    def _horner(self, masses: Floats, add_up: Callable[[Floats, float], Floats]) -> tuple[Floats, Floats]:
        """k! * (CHP_k - PS_k / k) for each wide term, and masses^k."""
        sums = {1: add_up(masses, 1.0)}
        total, power = sums[1], masses
        for degree in range(2, self._k + 1):
            if degree == 2:
                total, power = total * total, power * power
            else:
                total *= sums[1]
                power *= masses
            # Power sums that no later product needs are dropped, so their cached memory is reused.
            if degree < self._k - 1:
                sums[degree] = add_up(power, self._scales[degree])
                total += sums[degree]
            elif degree < self._k:
                total += add_up(power, self._scales[degree])
            for factor, parts in _products(degree, self._k):
                total += _product(factor, [sums[part] for part in parts])
        return total, power


def _product(factor: float, arrays: list[Floats]) -> Floats:
    product = factor * arrays[0]
    for array in arrays[1:]:
        product *= array
    return product


def _scale(degree: int, k: int) -> float:
    """The factor of PS_degree * PS_1^(k - degree) in k! * CHP_k."""
    return perm(k, degree) / degree if degree > 1 else 1.0


@cache
def _products(degree: int, k: int) -> list[tuple[float, _Partition]]:
    """The products of scaled power sums, PS_1 not among them, that go with PS_1^(k - degree)."""
    products = []
    for parts in _partitions(degree, largest=degree - 1):
        z = prod(parts) * prod(map(factorial, Counter(parts).values()))
        products.append((perm(k, degree) / z / prod(_scale(part, k) for part in parts), parts))
    return products


def _partitions(total: int, largest: int) -> Iterator[_Partition]:
    """The ways to write `total` as a descending sum of parts from 2 to `largest`."""
    if not total:
        yield ()
    for first in range(2, min(total, largest) + 1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)
