"""Hyperedge Cutting for tests whose outcomes are only likely, not certain.

An outcome o multiplies each hypothesis's weight by its likelihood L, so no hyperedge is cut outright.
Weighing what is left by p * L, as HEC does, would credit a coin toss with a gain, because it halves every
weight. So L is taken relative to its mean under the new posterior, c = sum(p * L^2) / sum(p * L):

    gain = w(p) - sum over o of P(o) * w(p * L / c)

For a coin toss L / c is 1 and the gain is 0. Without noise c is 1, and this is the paper's gain.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array

from reelpick.engine import arrays
from reelpick.engine.arrays import Floats, Indices
from reelpick.engine.errors import ImpossibleEvidenceError, MalformedEvidenceError, MalformedProblemError
from reelpick.engine.hec import HEC
from reelpick.engine.hypergraph import Hypergraph
from reelpick.engine.policy import TIE
from reelpick.engine.problem import Evidence, Problem, checked_evidence

_ROUNDING = 1e-13  # the weights of a posterior that sums to 1 are good to about 1e-15
_SPARSE_FROM_CELLS = 40_000  # below this, setting up a sparse product costs more than it saves


class _Gains(NamedTuple):
    gains: Floats  # (tests,)
    weight: float  # w(p), which no gain exceeds


class RegionGains:
    """Gains for tests that are made up as a search goes on. Threads may share it."""

    def __init__(self, regions: ArrayLike) -> None:
        hypergraph = Hypergraph(regions)
        self._subregion_of = hypergraph.subregion_of
        self._expansion = hypergraph.expansion(np.arange(len(hypergraph.subregion_regions)))

    def __call__(self, hypotheses: Indices, weights: Floats, likelihoods: NDArray[np.floating]) -> _Gains:
        """The gain of each test, with `weights` normalised. Its inputs are not checked.

        hypotheses, weights: (n,), the posterior or a sample of it.
        likelihoods: (n, outcomes, tests), the chance of each outcome.
        """
        count, outcomes, tests = likelihoods.shape
        weights = weights / weights.sum()
        table = np.empty((count, outcomes * tests + 1))
        table[:, :-1], table[:, -1] = likelihoods.reshape(count, outcomes * tests), 1  # the last is for w(p)
        occupied, masses = self._masses(hypotheses, weights, table)
        chances = weights @ table
        table *= table
        masses *= chances / np.maximum(weights @ table, 1e-300)
        left = self._expansion.weight_within(occupied, masses)
        gains = (chances * (left[-1] - left))[:-1].reshape(outcomes, tests).sum(axis=0)
        return _Gains(np.where(gains > _ROUNDING, gains, 0), float(left[-1]))

    def _masses(self, hypotheses: Indices, weights: Floats, table: Floats) -> tuple[Indices, Floats]:
        """The subregions of the hypotheses, and the weighted sum of the table's rows in each."""
        subregions = self._subregion_of.take(hypotheses)
        occupied = np.bincount(subregions).nonzero()[0]
        rows, (count, width) = occupied.searchsorted(subregions), table.shape
        if table.size > _SPARSE_FROM_CELLS:
            summing = csc_array((weights, rows, np.arange(count + 1)), shape=(len(occupied), count))
            return occupied, np.asarray(summing @ table)
        cells = (rows * width)[:, None] + np.arange(width)
        masses = np.bincount(cells.ravel(), (table * weights[:, None]).ravel())
        return occupied, np.asarray(masses, np.float64).reshape(-1, width)


class NoisyProblem:
    """Like `Problem`, with likelihoods in place of outcomes. Tests are independent, given the hypothesis.

    likelihoods: (hypotheses, tests, outcomes), summing to 1 over the outcomes, which are numbered from 0.
    """

    def __init__(
        self, prior: ArrayLike, regions: ArrayLike, likelihoods: ArrayLike, costs: ArrayLike | None = None
    ) -> None:
        self.prior = arrays.checked_prior(prior)
        self.regions = arrays.checked_regions(regions)
        self.likelihoods = arrays.checked_likelihoods(likelihoods)
        arrays.require_rows(len(self.prior), regions=self.regions, likelihoods=self.likelihoods)
        self.costs = arrays.checked_costs(costs, self.likelihoods.shape[1])
        arrays.require_same_labels(("prior", prior, "index"), ("regions", regions, "index"))

    def posterior(self, evidence: Evidence = ()) -> Floats:
        """(hypotheses,), by Bayes' rule."""
        weights, outcomes = self.prior.copy(), self.likelihoods.shape[2]
        for test, outcome in checked_evidence(evidence, len(self.costs)):
            if not 0 <= outcome < outcomes:
                raise MalformedEvidenceError(
                    f"evidence names outcome {outcome}, but there are {outcomes}, numbered from 0"
                )
            weights *= self.likelihoods[:, test, outcome]
            if not weights.any():
                raise ImpossibleEvidenceError(
                    f"no hypothesis fits the evidence: none left gives outcome {outcome} to test {test}"
                )
            weights /= weights.sum()
        return weights


class NoisyHEC:
    """Takes the unasked test with the most gain per cost, until a region holds `confidence` of the belief."""

    def __init__(self, problem: NoisyProblem, confidence: float = 1.0) -> None:
        if not isinstance(problem, NoisyProblem):
            raise MalformedProblemError(f"NoisyHEC takes a NoisyProblem, not a {type(problem).__name__}")
        if isinstance(confidence, bool) or not isinstance(confidence, int | float) or not 0 < confidence <= 1:
            raise MalformedProblemError(f"confidence must be above 0 and at most 1, not {confidence!r}")
        self.problem, self._confidence = problem, confidence
        self._gains = RegionGains(problem.regions)
        # Without noise HEC itself chooses, because it resolves gains that rounding would tie here.
        table = problem.likelihoods
        certain = ((table == 0) | (table == 1)).all()
        self._exact = (
            HEC(Problem(problem.prior, problem.regions, table.argmax(axis=2), problem.costs))
            if certain
            else None
        )

    def gains(self, evidence: Evidence = ()) -> Floats:
        """The gain of every test under the normalised posterior, (tests,), not divided by its cost."""
        weights = self.problem.posterior(evidence)
        left = np.flatnonzero(weights)
        return self._gains(left, weights[left], self.problem.likelihoods[left].transpose(0, 2, 1)).gains

    def next_test(self, evidence: Evidence = ()) -> int | None:
        """None once a region is likely enough, or when no test has a gain."""
        evidence = list(checked_evidence(evidence, len(self.problem.costs)))
        outside = self.problem.posterior(evidence) @ ~self.problem.regions
        if self._confidence < 1 and outside.min() <= 1 - self._confidence + TIE:
            return None
        if self._exact:
            return self._exact.next_test(evidence)
        scores = self.gains(evidence) / self.problem.costs
        scores[[test for test, _ in evidence]] = 0
        if not scores.any():
            return None
        tied = np.flatnonzero(scores >= scores.max() * (1 - TIE))
        return int(tied[self.problem.costs[tied].argmin()])
