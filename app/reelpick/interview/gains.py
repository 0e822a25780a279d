"""What each pair would gain, as a share of the hyperedge weight that is still uncut."""

from dataclasses import dataclass

import numpy as np

from reelpick.interview.space import Floats, Floats32, Positions, Space, chance_of_first
from reelpick.interview.visit import Belief, Mode

_SKETCH_POINTS = 40
SAMPLE_POINTS = 4096
_SKETCH_REGIONS = 4


@dataclass(frozen=True)
class Sample:
    """Movies in order of subregion, standing for the belief."""

    movies: Positions
    masses: Floats


class Gains:
    """A rough gain for thousands of pairs, to shortlist them, and HEC's own for the shortlist."""

    def __init__(self, space: Space, mode: Mode, belief: Belief) -> None:
        self._space = space
        self._exact = mode == "exact"
        self._leading = np.argsort(-belief.region_shares, kind="stable")[:_SKETCH_REGIONS]
        movies = space.by_subregion[(belief.weights > 0)[space.by_subregion]]
        self._whole = Sample(movies, belief.weights[movies])
        self._sample = self._thinned(SAMPLE_POINTS)

    def rough(self, cuts: Floats32) -> Floats32:
        """Treats the leading regions as independent: a multiset of k movies is an edge if none holds it."""
        sketch = self._thinned(_SKETCH_POINTS)
        masses = np.empty((1 + len(self._leading), len(sketch.movies)), dtype=np.float32)
        masses[0] = sketch.masses
        masses[1:] = self._space.membership[sketch.movies][:, self._leading].T * sketch.masses
        before = masses.sum(axis=1, keepdims=True)
        first = masses @ self._chance_of_first(cuts, sketch.movies).T
        after = np.hstack([first, before - first, before])
        totals = np.maximum(after[0], np.float32(1e-9))
        shares = (after[1:] / totals).clip(0, 1)
        k = self._space.hypergraph.k
        weights = (1 - _power(shares, k)).prod(axis=0) * (_power(totals, k + 1) if self._exact else totals)
        if weights[-1] < 1e-6:  # the sketch fits one region
            return np.asarray(4 * first[0] * (1 - first[0]))
        return np.asarray(1 - (weights[: len(cuts)] + weights[len(cuts) : -1]) / weights[-1])

    def hec(self, cuts: Floats32) -> Floats:
        """Exact mode: the paper's gain, and exactly 0 for a pair that does not split the consistent set.

        Forgiving mode: the expected fall in the weight of the renormalised posterior.
        """
        hypergraph, sample = self._space.hypergraph, self._sample
        chances = self._chance_of_first(cuts, sample.movies)
        subregions = hypergraph.subregion_of[sample.movies]
        starts = np.flatnonzero(np.concatenate([[True], subregions[1:] != subregions[:-1]]))
        before = np.add.reduceat(sample.masses, starts)[:, None]
        first = np.add.reduceat(chances * sample.masses, starts, axis=1).T
        masses = np.zeros((len(hypergraph.subregion_regions), 2 * len(cuts) + 1))
        masses[subregions[starts]] = np.hstack([first, np.maximum(before - first, 0), before])
        totals = masses.sum(axis=0)
        weights = self._space.expansion.weight(masses) * totals ** (1 if self._exact else 1 - hypergraph.k)
        if weights[-1] < 1e-12:
            # No edge is left to cut, yet the visitor asks on: halving the belief still sharpens the ranking.
            gains = 4 * totals[: len(cuts)] * totals[len(cuts) : -1]
        else:
            gains = 1 - (weights[: len(cuts)] + weights[len(cuts) : -1]) / weights[-1]
        gains = np.maximum(gains, 1e-12)
        return np.asarray(gains * (chances.min(axis=1) < chances.max(axis=1)) if self._exact else gains)

    def _chance_of_first(self, cuts: Floats32, movies: Positions) -> Floats32:
        if not self._exact:
            return chance_of_first(self._space.margins(cuts, movies))
        margins = self._space.margins(cuts * 2, movies)  # now at least 1 from 0
        return margins.clip(0, 1, out=margins)

    def _thinned(self, size: int) -> Sample:
        """At most `size` movies. Those outside the leading region decide the gain, so they get a third."""
        movies, masses = self._whole.movies, self._whole.masses
        if len(movies) <= size:
            return self._whole
        outside = ~self._space.membership[movies, self._leading[0]]
        boost = max(1.0, 0.5 / max(float(masses @ outside), 1e-12) - 0.5)
        importance = np.where(outside, boost, 1.0)
        reach = np.cumsum(masses * importance)
        drawn = np.searchsorted(reach, (np.arange(size) + 0.5) * (reach[-1] / size))
        weights = 1 / importance[drawn]
        return Sample(movies[drawn], weights / weights.sum())


def _power(base: Floats32, exponent: int) -> Floats32:
    """Several times faster than ** for small whole exponents."""
    result = base
    for _ in range(exponent - 1):
        result = result * base
    return result
