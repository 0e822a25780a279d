"""The chance that the visitor simply wants one genre, which no position in the embedding can express."""

from math import lgamma, log

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.catalogue.genres import genre_table
from reelpick.interview.evidence import Evidence
from reelpick.interview.space import Floats32, Positions

_CRAVING = 0.5  # the share of visitors taken to want one genre
_SLIP = 0.03  # how often they spurn, and how often they decline, a pair's one movie of that genre


class Cravings:
    def __init__(self, catalogue: Catalogue) -> None:
        self.has_genre = genre_table(catalogue.movies)[1]
        self._carries = self.has_genre.astype(np.float32)

    def given(self, evidence: Evidence) -> Floats32:
        """(genres,), the posterior of each craving. The rest, up to 1, is on having none."""
        picks, declines = len(evidence.picks), len(evidence.declined)
        first, second = np.array(evidence.picks + evidence.declined, dtype=np.intp).reshape(-1, 2).T
        leads = self._carries[first] - self._carries[second]
        counts = (
            (leads[:picks] > 0).sum(axis=0),
            (leads[:picks] < 0).sum(axis=0),
            (leads[picks:] != 0).sum(axis=0),
        )
        log_chances = [
            followed * log(1 - 2 * _SLIP)
            + (spurned + passed) * log(_SLIP)
            + _log_chance_when_torn(picks - followed - spurned, declines - passed)
            for followed, spurned, passed in zip(*(count.tolist() for count in counts), strict=True)
        ]
        prior_odds = _CRAVING / (1 - _CRAVING) / max(len(log_chances), 1)
        odds = prior_odds * np.exp(
            np.minimum(np.array(log_chances) - _log_chance_when_torn(picks, declines), 50)
        )
        return np.asarray(odds / (1 + odds.sum()), dtype=np.float32)

    def met_by(self, craved: Floats32, movies: Positions) -> Floats32:
        """(movies,), the chance that each has what the visitor wants."""
        return np.asarray(self._carries.take(movies, axis=0) @ craved + max(1 - float(craved.sum()), 1e-6))

    def settled_by(self, craved: Floats32, first: Positions, second: Positions) -> Floats32:
        """(pairs,), the chance that the visitor craves a genre which just one of the two carries."""
        return np.asarray(
            np.abs(self._carries.take(first, axis=0) - self._carries.take(second, axis=0)) @ craved
        )


def _log_chance_when_torn(picks: int, declines: int) -> float:
    """Of answers that no craving settles: either side is as likely, and the rate of declining is unknown.

    That rate has a Beta(0.7, 0.5) prior, since some people never decline and some always do.
    """
    return lgamma(picks + 0.7) + lgamma(declines + 0.5) - lgamma(picks + declines + 1.2) - picks * log(2)
