"""What is measured: expected queries, their lower bound, running time, and the ratio to the optimum."""

import math
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from reelpick.engine import HEC, LazyHEC, Optimal, Problem, endings, expected_cost
from reelpick.engine.arrays import Indices
from reelpick.experiments.policies import POLICIES

BOUND = "Entropy bound"
SMALL_PROBLEM = "16 hypotheses, 5 regions, 12 tests"


@dataclass(frozen=True)
class Trial:
    k: int
    queries: dict[str, float]
    """Each policy's mean over all targets, and the lower bound."""
    undecided: int
    """Targets that the pairs cannot confine to one region, whatever the policy."""


@dataclass(frozen=True)
class Timing:
    """Seconds. A search is all the choices for one target, averaged over the targets."""

    setup: float
    first_choice: float
    search: float
    lazy_search: float
    lazy_share: float
    """The gains that the lazy greedy works out, as a share of those of full scans."""
    lazy_extra_queries: float


def run_trial(job: tuple[Problem, int]) -> Trial:
    problem, seed = job
    queries = {name: expected_cost(make(problem, seed)) for name, make in POLICIES.items()}
    undecided = sum(
        len(alike) for alike in _inseparable(problem) if not problem.regions[alike].all(axis=0).any()
    )
    return Trial(problem.k, queries | {BOUND: entropy_bound(problem)}, undecided)


def entropy_bound(problem: Problem) -> float:
    """No policy averages fewer two-outcome tests than this. The bound is loose when regions overlap.

    The mean depth of a binary tree is at least the entropy of its leaves. A leaf lies in one region, or is a
    set that no test splits, so it weighs no more than the heaviest of those around any of its hypotheses.
    """
    heaviest = (problem.regions * (problem.prior @ problem.regions)).max(axis=1)
    for alike in _inseparable(problem):
        heaviest[alike] = np.maximum(heaviest[alike], problem.prior[alike].sum())
    return max(0.0, float(-problem.prior @ np.log2(heaviest)))


def time_hec(problem: Problem) -> Timing:
    start = perf_counter()
    full = HEC(problem)
    setup = perf_counter() - start
    lazy = LazyHEC(problem)
    seconds, lazy_seconds = _seconds_per_step(full), _seconds_per_step(lazy)
    evaluations = lazy.evaluations
    outcomes = (problem.outcomes[problem.consistent(evidence)] for evidence in seconds)
    scanned = sum(int((labels != labels[0]).any(axis=0).sum()) for labels in outcomes)
    return Timing(
        setup=setup,
        first_choice=seconds.get((), 0.0),
        search=_mean_over_targets(problem, seconds),
        lazy_search=_mean_over_targets(problem, lazy_seconds),
        lazy_share=evaluations / max(scanned, 1),
        lazy_extra_queries=expected_cost(lazy) - expected_cost(full),
    )


def ratios_to_optimum(seed: int) -> dict[str, float]:
    """On a generated problem that is small enough to solve, beside the bound of the paper's Theorem 3."""
    generator = np.random.default_rng(seed)
    optimum = 0.0
    while not optimum:
        regions = generator.random((16, 5)) < 0.2
        regions[np.arange(16), generator.integers(5, size=16)] = True
        problem = Problem(10 ** generator.random(16), regions, generator.integers(2, size=(16, 12)))
        optimum = expected_cost(Optimal(problem))
    ratios = {name: expected_cost(make(problem, seed)) / optimum for name, make in POLICIES.items()}
    return ratios | {"Theorem 3's bound": problem.k * math.log(1 / problem.prior.min()) + 1}


_Steps = dict[tuple[tuple[int, int], ...], float]


def _seconds_per_step(policy: HEC) -> _Steps:
    """The time of each choice in the tree, by its evidence, met in the order of a search."""
    paths = [ending.evidence for ending in endings(HEC(policy.problem))]
    seconds: _Steps = {}
    for evidence in dict.fromkeys(path[:depth] for path in paths for depth in range(len(path))):
        start = perf_counter()
        policy.next_test(evidence)
        seconds[evidence] = perf_counter() - start
    return seconds


def _mean_over_targets(problem: Problem, seconds: _Steps) -> float:
    return float(
        sum(spent * problem.prior[problem.consistent(step)].sum() for step, spent in seconds.items())
    )


def _inseparable(problem: Problem) -> list[Indices]:
    """The sets of hypotheses that answer every test alike."""
    alike: dict[bytes, list[int]] = {}
    for hypothesis, outcomes in enumerate(problem.outcomes):
        alike.setdefault(outcomes.tobytes(), []).append(hypothesis)
    return [np.array(hypotheses) for hypotheses in alike.values()]
