"""The catalogue as the paper's problem: movies are hypotheses, and a pair tests which movie is nearer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.catalogue.catalogue import RADIUS
from reelpick.engine.hypergraph import Hypergraph
from reelpick.interview.evidence import Pick

SLIP = 0.03
SHARPNESS = 4.0

Positions = NDArray[np.intp]
Floats = NDArray[np.float64]


class Space:
    def __init__(self, catalogue: Catalogue) -> None:
        points = catalogue.points.astype(np.float32)
        self.directions = points / RADIUS
        # |x - b|^2 - |x - a|^2 = (x, 1) . (pull[a] - pull[b]): one product compares every x with every pair.
        self._places = np.column_stack([points, np.ones(len(points), dtype=np.float32)])
        self._places_by_axis = np.ascontiguousarray(self._places.T)
        self._pulls = np.column_stack([2 * points, -(points**2).sum(axis=1)])
        self.prior = np.sqrt(catalogue.rating_counts.astype(np.float64))
        self.membership = catalogue.membership
        self.hypergraph = Hypergraph(catalogue.membership)
        self.by_subregion = np.argsort(self.hypergraph.subregion_of, kind="stable")
        self._subregion_regions = self.hypergraph.subregion_regions.astype(np.float64)

    def cuts(self, first: Positions, second: Positions) -> NDArray[np.float32]:
        """(pairs, dimensions + 1), the plane between the movies of each pair.

        Distances are whole numbers, and the half settles a tie for the better-known movie.
        """
        cuts: NDArray[np.float32] = self._pulls[first] - self._pulls[second]
        cuts[:, -1] += np.where(first < second, 0.5, -0.5)
        return cuts

    def margins(self, cuts: NDArray[np.float32], movies: Positions | None = None) -> NDArray[np.float32]:
        """(pairs, movies), positive where the pair's first movie is the nearer. Never 0."""
        return np.asarray(cuts @ (self._places_by_axis if movies is None else self._places[movies].T))

    def pick_margins(self, picks: Sequence[Pick], movies: Positions | None = None) -> NDArray[np.float32]:
        """(picks, movies), positive where the movie agrees with the pick."""
        winners, losers = np.array(picks, dtype=np.intp).reshape(-1, 2).T
        return self.margins(self.cuts(winners, losers), movies)

    def squared_distances(self, origin: int, movies: Positions) -> NDArray[np.float32]:
        return np.asarray(((self._places[movies] - self._places[origin]) ** 2).sum(axis=1))

    def region_shares(self, weights: Floats) -> Floats:
        masses = np.bincount(self.hypergraph.subregion_of, weights=weights)
        return np.asarray(masses @ self._subregion_regions)

    def regions_holding(self, movies: Positions) -> NDArray[np.bool_]:
        """(regions,), by set logic alone."""
        present = (
            np.bincount(self.hypergraph.subregion_of[movies], minlength=len(self._subregion_regions)) > 0
        )
        return np.asarray(self.hypergraph.subregion_regions[present].all(axis=0))


def chance_of_first(margins: NDArray[np.float32]) -> NDArray[np.float32]:
    """How forgiving mode expects a person to pick: slip + (1 - 2 slip) sigmoid(sharpness x margin)."""
    chance: NDArray[np.float32] = np.tanh(margins * np.float32(SHARPNESS / 2 / RADIUS**2))
    chance *= 0.5 - SLIP
    chance += 0.5
    return chance
