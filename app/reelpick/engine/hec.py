"""Hyperedge Cutting."""

import numpy as np

from reelpick.engine.arrays import Floats
from reelpick.engine.hypergraph import Hypergraph
from reelpick.engine.problem import Evidence, Problem


class HEC:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._graph = Hypergraph(problem.regions)

    def gains(self, evidence: Evidence = ()) -> Floats:
        alive = self.problem.consistent(evidence)
        graph, prior, outcomes = self._graph, self.problem.prior[alive], self.problem.outcomes[alive]
        grouped = np.zeros((len(graph.subregion_regions), len(alive)))
        grouped[graph.subregion_of[alive], np.arange(len(alive))] = prior
        before = graph.weight(grouped.sum(axis=1))
        gains = np.zeros(outcomes.shape[1])
        for outcome in np.unique(outcomes):
            masses = grouped @ (outcomes == outcome)
            gains += masses.sum(axis=0) / prior.sum() * (before - graph.weight(masses))
        return gains

    def next_test(self, evidence: Evidence = ()) -> int | None:
        evidence = list(evidence)
        outcomes = self.problem.outcomes[self.problem.consistent(evidence)]
        splits = (outcomes != outcomes[0]).any(axis=0)
        if self.problem.decided_region(evidence) is not None or not splits.any():
            return None
        return int(np.where(splits, self.gains(evidence) / self.problem.costs, -np.inf).argmax())
