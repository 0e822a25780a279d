"""The catalogue as the paper's problem: movies are hypotheses, and a pair tests which movie is nearer."""

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.catalogue.catalogue import RADIUS
from reelpick.catalogue.movies import sequels
from reelpick.engine import RegionGains
from reelpick.interview.visitor_model import Floats as Floats
from reelpick.interview.visitor_model import Floats32

Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Space:
    def __init__(self, catalogue: Catalogue) -> None:
        points = catalogue.points.astype(np.float32)
        self.directions: Floats32 = points / np.float32(RADIUS)
        self.mood_vectors = self.directions if catalogue.wishes is None else catalogue.wishes
        self.traits = self.directions if catalogue.traits is None else catalogue.traits
        # |x - b|^2 - |x - a|^2 = (x, 1) . (plane[a] - plane[b]): one product compares all x with all pairs.
        self._places = np.column_stack([points, np.ones(len(points), dtype=np.float32)])
        self._planes = np.column_stack([2 * points, -(points**2).sum(axis=1)])
        # Few well-known movies are westerns, yet many an evening calls for one: small regions weigh more.
        home_fame = np.bincount(catalogue.home_region, catalogue.fame)[catalogue.home_region]
        self.prior: Floats = catalogue.fame / np.sqrt(home_fame)
        self.scarcity: Floats32 = (home_fame**-0.25).astype(np.float32)
        self.stars_below_best = catalogue.stars_below_best
        self.is_sequel = np.array(sequels(catalogue.movies))
        self.membership, self.home_region = catalogue.membership, catalogue.home_region
        subregions, self._subregion_of = np.unique(catalogue.membership, axis=0, return_inverse=True)
        self._subregion_regions = subregions.astype(np.float64)
        # Alike movies stand together in this order, so evenly spaced ones are a fair sample.
        self.by_subregion: Positions = np.lexsort((self._subregion_of, catalogue.home_region))
        self.hec_gains = RegionGains(catalogue.membership)

    def appeals(self, mood: Floats32) -> Floats32:
        """(movies,), the appeal of each to someone whose mood has that vector."""
        return np.asarray(self.traits @ mood)

    def appeals_of(self, movies: Positions, moods: Positions) -> Floats32:
        """(movies, moods), to someone in the mood for each of `moods`."""
        return np.asarray(self.traits.take(movies, axis=0) @ self.mood_vectors.take(moods, axis=0).T)

    def nearer_to_first(self, movies: Positions, first: Positions, second: Positions) -> Mask:
        """(movies, pairs). Distances are whole numbers, and a tie goes to the better-known movie."""
        return np.asarray(self._places.take(movies, axis=0) @ self._cuts(first, second).T > 0)

    def nearer_to(self, winner: int, loser: int, movies: Positions) -> Positions:
        """Those of `movies` for which `nearer_to_first` holds."""
        (cut,) = self._cuts(np.array([winner]), np.array([loser]))
        if len(movies) > len(self._places) / 4:  # copying that many rows would take longer than using all
            return movies.compress((self._places @ cut).take(movies) > 0)
        return movies.compress(self._places.take(movies, axis=0) @ cut > 0)

    def squared_distances(self, origin: int, movies: Positions) -> Floats32:
        return np.asarray(((self._places[movies] - self._places[origin]) ** 2).sum(axis=1))

    def region_shares(self, weights: Floats) -> Floats:
        masses = np.bincount(self._subregion_of, weights, len(self._subregion_regions))
        return np.asarray(np.minimum(masses @ self._subregion_regions, 1))

    def regions_holding(self, movies: Positions) -> Mask:
        """By counting, which is exact, and never by a sum of weights."""
        counts = np.bincount(self._subregion_of.take(movies), minlength=len(self._subregion_regions))
        return np.asarray(counts @ self._subregion_regions == len(movies))

    def _cuts(self, first: Positions, second: Positions) -> Floats32:
        """(pairs, dimensions + 1). A movie's product with a cut is above 0 if it is nearer to the first."""
        cuts = self._planes.take(first, axis=0) - self._planes.take(second, axis=0)
        cuts[:, -1] += (first < second) - 0.5
        return np.asarray(cuts)
