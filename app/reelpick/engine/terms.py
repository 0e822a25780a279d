"""The terms of the inclusion-exclusion over sets of regions, and sums over the subregions of each term."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from reelpick.engine.arrays import Floats, Indices

_SPARSE_FROM_CELLS = 2_000  # below this, setting up sparse products costs more than they save
_NESTED_FROM_ENTRIES = 600  # and below this, so does looking for terms inside others
_SMALLEST_INNER = 4  # reusing a sum costs about three additions
_INNER_CANDIDATES = 200  # keeps the search linear in the terms

RegionSet = tuple[int, ...]

Term = tuple[int, ...]
"""The subregions that lie in every region of some set."""

Terms = dict[Term, int]
"""Each term with its factor."""

Members = dict[RegionSet, list[int]]


def members_by_region_set(region_sets: Iterable[Iterable[RegionSet]]) -> Members:
    """Turns the region sets of each subregion into the subregions of each region set."""
    members: defaultdict[RegionSet, list[int]] = defaultdict(list)
    for subregion, sets in enumerate(region_sets):
        for regions in sets:
            members[regions].append(subregion)
    return members


def merged_terms(members: Members) -> Terms:
    """Sets with the same subregions add up their signs. No term is left when one region holds all."""
    signs: defaultdict[Term, int] = defaultdict(int)
    for regions, subregions in members.items():
        signs[tuple(subregions)] += -1 if len(regions) % 2 else 1
    return {term: sign for term, sign in signs.items() if sign}


def flattened(terms: Collection[Term]) -> tuple[Indices, Indices]:
    """The subregions of all the terms in one array, and how many of them each term has."""
    return np.fromiter(chain.from_iterable(terms), np.intp), np.fromiter(map(len, terms), np.intp)


class TermSums:
    """Adds up the rows of each term's subregions, which is most of a scan's work at high k.

    The result has a row for each of `self.terms`, which may be in another order than the terms given.

    A call's scale must be one of `scales`. Each is built into a matrix, which saves a multiplication.
    """

    def __init__(self, terms: list[Term], subregions: int, scales: list[float]) -> None:
        self.terms = terms
        self._levels: list[tuple[slice, Indices]] = []
        own = self._nest() if sum(map(len, terms)) >= _NESTED_FROM_ENTRIES else terms
        self._matrices = _incidence_matrices(own, subregions, scales)

    def __call__(self, rows: Floats, scale: float) -> Floats:
        """(terms, ...) from (subregions, ...)."""
        sums: Floats = self._matrices[scale] @ rows
        for level, inner in self._levels:
            sums[level] += sums.take(inner, axis=0)
        return sums

    def _nest(self) -> list[Term]:
        """Lets each term start from the sum of the largest term inside it. Gives its other subregions."""
        inner_of: dict[Term, Term] = {}
        depth: dict[Term, int] = {(): -1}
        candidates: list[Term] = []
        for term in sorted(self.terms, key=len):
            inside = filter(set(term).issuperset, reversed(candidates[-_INNER_CANDIDATES:]))
            inner_of[term] = next(inside, ())
            depth[term] = depth[inner_of[term]] + 1
            if len(term) >= _SMALLEST_INNER:
                candidates.append(term)
        self.terms = sorted(self.terms, key=depth.__getitem__)
        row_of = {term: row for row, term in enumerate(self.terms)}
        for start, end in pairwise(np.bincount([depth[term] for term in self.terms]).cumsum().tolist()):
            inner = np.array([row_of[inner_of[term]] for term in self.terms[start:end]])
            self._levels.append((slice(start, end), inner))
        return [tuple(set(term).difference(inner_of[term])) for term in self.terms]


def _incidence_matrices(terms: list[Term], subregions: int, scales: list[float]) -> dict[float, Any]:
    """For each scale, (terms, subregions) with that scale where the term has the subregion."""
    columns, lengths = flattened(terms)
    shape = len(terms), subregions
    if len(terms) * subregions < _SPARSE_FROM_CELLS:
        members = np.zeros(shape)
        members[np.arange(len(terms)).repeat(lengths), columns] = 1
        return {scale: scale * members for scale in scales}
    starts = np.concatenate([[0], lengths.cumsum()])
    return {scale: csr_array((np.full(len(columns), scale), columns, starts), shape) for scale in scales}
