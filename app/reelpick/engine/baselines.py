"""The policies that the paper compares HEC with: GBS, EC2 and value of information, and a random choice.

GBS and EC2 cut edges between hypotheses of different classes. An edge weighs the product of its ends'
priors. Each of the two comes with its own stopping rule, and with HEC's.
"""

import zlib

import numpy as np

from reelpick.engine.arrays import Floats, Indices, checked_whole
from reelpick.engine.hypergraph import group_into_subregions
from reelpick.engine.policy import TIE, Greedy, Policy
from reelpick.engine.problem import Problem
from reelpick.engine.tally import Tally, others


class GBSHEC(Greedy):
    """GBS's tests with HEC's stopping rule. As in the paper, GBS is HEC with a region per hypothesis."""

    _degree = 2

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._tally = Tally(problem.outcomes, np.zeros(len(problem.prior), dtype=np.intp))

    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        gains = np.empty(len(tests))
        for (block, (masses,)), (_, (squares,)) in zip(
            self._tally.blocks(consistent, weights, tests),
            self._tally.blocks(consistent, weights**2, tests),
            strict=True,
        ):
            ruled_out = others(masses)
            cut = masses * ruled_out + (ruled_out**2 - others(squares)) / 2
            gains[block] = (masses * cut).sum(axis=0) / weights.sum()
        return gains


class GBS(GBSHEC):
    """Generalized binary search: ignores the regions and asks until one hypothesis is left."""

    def finished(self, consistent: Indices) -> bool:
        return len(consistent) == 1


class EC2HEC(Greedy):
    """EC2's tests with HEC's stopping rule.

    `classes` puts each hypothesis in one of its regions, drawn with `seed`. A hypothesis in no region gets
    a class of its own, numbered after the regions.
    """

    _degree = 2

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem)
        regions = problem.regions
        draws = np.random.default_rng(checked_whole("seed", seed, 0)).uniform(1, 2, regions.shape)
        own = regions.shape[1] + np.arange(len(regions))
        self.classes = np.where(regions.any(axis=1), (draws * regions).argmax(axis=1), own)
        self.classes.flags.writeable = False
        self._tally = Tally(problem.outcomes, self.classes)

    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        gains = np.empty(len(tests))
        for block, kept in self._tally.blocks(consistent, weights, tests):
            ruled_out = others(kept.swapaxes(0, 1)).swapaxes(0, 1)
            # An edge is cut when either end is ruled out. One that loses both is counted twice, hence / 2.
            cut = (ruled_out * others(kept + ruled_out / 2)).sum(axis=0)
            gains[block] = (kept.sum(axis=0) * cut).sum(axis=0) / weights.sum()
        return gains


class EC2(EC2HEC):
    """Equivalence class edge cutting (Golovin et al., 2010): asks until one of its classes is left."""

    def finished(self, consistent: Indices) -> bool:
        classes = self.classes[consistent]
        return bool((classes == classes[0]).all())


class VoI(Greedy):
    """Myopic value of information: raises the chance that the best decision succeeds. Stops by HEC's rule.

    Often no single test changes the best decision. It then takes the cheapest test that splits what is left.
    """

    _degree = 0

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        subregion_of, self._subregion_regions = group_into_subregions(problem.regions)
        self._tally = Tally(problem.outcomes, subregion_of)

    def _gains(self, consistent: Indices, weights: Floats, tests: Indices) -> Floats:
        # Summing the mass that a decision misses, not what it holds, keeps small risks from rounding away.
        outside = (~self._subregion_regions[self._tally.groups(consistent)]).T.astype(np.float64)
        gains = np.empty(len(tests))
        for block, masses in self._tally.blocks(consistent, weights, tests):
            misses = np.tensordot(outside, masses, axes=1)
            before = misses.sum(axis=1).min(axis=0)
            saved = before - misses.min(axis=0).sum(axis=0)
            gains[block] = np.where(saved > TIE * before, saved, 0) / weights.sum()
        return gains


class Random(Policy):
    """Draws a test that splits what is left, with a chance proportional to 1 / cost. Stops by HEC's rule."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem)
        self._seed = checked_whole("seed", seed, 0)

    def choose(self, consistent: Indices, tests: Indices) -> int:
        # Seeded by the hypotheses left, so that the same evidence always gives the same draw.
        generator = np.random.default_rng([self._seed, zlib.crc32(consistent.astype("<i8").tobytes())])
        worth = self._worth(tests)
        return int(generator.choice(tests, p=worth / worth.sum()))
