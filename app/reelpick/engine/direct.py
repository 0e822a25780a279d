"""DiRECt (Chen et al., AAAI 2015): a noisy-OR of one EC2 instance per region."""

from collections.abc import Iterator

import numpy as np

from reelpick.engine.arrays import Floats, Indices, Mask
from reelpick.engine.hypergraph import group_into_subregions
from reelpick.engine.policy import TIE, Greedy
from reelpick.engine.problem import Problem
from reelpick.engine.tally import Tally


class DiRECt(Greedy):
    """For overlap too deep for HEC: the work is linear in the regions. Stops by HEC's rule.

    In region r's instance the region is one class, and each hypothesis outside it a class of its own.
    With w_r(S) the weight of the edges left, the objective is f(S) = 1 - product over r of w_r(S) / w_r({}).
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        subregion_of, self._subregion_regions = group_into_subregions(problem.regions)
        self._tally = Tally(problem.outcomes, subregion_of)

    def _unit(self, consistent: Indices) -> float:
        """1 - f(S)."""
        prior, regions = self.problem.prior, self.problem.regions
        at_first = _edge_weights(prior, regions)
        now = _edge_weights(prior[consistent], regions[consistent])
        return float((now / at_first).prod()) if at_first.all() else 0.0

    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        """As a share of 1 - f(S)."""
        gains = -np.expm1(self._log_remainders(consistent, weights, tests))
        return np.where(gains > TIE, gains, 0)

    def choose(self, consistent: Indices, tests: Indices) -> int:
        tied = self._tied(tests, self._scores(consistent, tests))
        if len(tied) == 1:
            return int(tied[0])
        # With many regions, the gains of all good tests round to 1. Their remainders still differ.
        remainders = self._log_remainders(consistent, self._weights(consistent), tied)
        return self._cheapest(tied[remainders <= remainders.min() + TIE])

    def _log_remainders(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        """The logarithm of the expected product of w_r(after) / w_r(before); 0 when some w_r is 0 already."""
        before = _edge_weights(weights, self.problem.regions[consistent])
        remainders = np.zeros(len(tests))
        if before.all():
            for block, masses, after in self._branches(consistent, weights, tests):
                with np.errstate(divide="ignore"):
                    logs = np.log(masses / weights.sum()) + np.log(after / before[:, None, None]).sum(axis=0)
                remainders[block] = np.logaddexp.reduce(logs, axis=0)
        return remainders

    def _branches(
        self, consistent: Indices, weights: Floats, tests: Indices
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Per block of tests: the masses (outcomes, tests) and every w_r (regions, outcomes, tests)."""
        inside = self._subregion_regions[self._tally.groups(consistent)].T.astype(np.float64)
        outside = 1 - inside
        # The heaviest hypothesis joins last: its square would swamp the edges between light ones.
        heaviest = weights.argmax()
        light = np.where(np.arange(len(weights)) == heaviest, 0, weights)
        heaviest_outside = ~self.problem.regions[consistent[heaviest], :, None, None]
        for (block, masses), (_, squares) in zip(
            self._tally.blocks(consistent, light, tests),
            self._tally.blocks(consistent, light**2, tests),
            strict=True,
        ):
            held, missed = np.tensordot(inside, masses, axes=1), np.tensordot(outside, masses, axes=1)
            edges = held * missed + np.maximum(missed**2 - np.tensordot(outside, squares, axes=1), 0) / 2
            outcomes = np.arange(masses.shape[1])[:, None]
            joining = weights[heaviest] * (outcomes == self._tally.codes[consistent[heaviest], tests[block]])
            yield block, masses.sum(axis=0) + joining, edges + joining * (missed + held * heaviest_outside)


def _edge_weights(weights: Floats, regions: Mask) -> Floats:
    """w_r for every region, without a subtraction."""
    missed = weights[:, None] * ~regions
    edges: Floats = (weights @ regions) * missed.sum(axis=0)
    edges += (missed[1:] * missed[:-1].cumsum(axis=0)).sum(axis=0)
    return edges
