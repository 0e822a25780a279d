"""Seeded problems of every awkward kind, and the paper's definitions in exact fractions to check against."""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement
from math import prod

import numpy as np

from reelpick import engine
from reelpick.engine import Policy, Problem

EXPORTS = [getattr(engine, name) for name in engine.__all__]
POLICIES = [
    kind for kind in EXPORTS if isinstance(kind, type) and issubclass(kind, Policy) and kind is not Policy
]


@cache  # a problem is read-only, so tests can share it
def random_problem(
    seed,
    *,
    hypotheses=9,
    regions=4,
    tests=6,
    labels=None,
    skew=1.0,
    uncovered=False,
    zeros=False,
    costs=False,
):
    """`skew` is the spread of the prior in powers of ten. Two to four labels unless told."""
    rng = np.random.default_rng(seed)
    prior = 10 ** (-skew * rng.random(hypotheses))
    if zeros:
        prior[rng.permutation(hypotheses)[: hypotheses // 3]] = 0
    membership = rng.random((hypotheses, regions)) < rng.uniform(0.1, 0.5)
    membership[np.arange(hypotheses), rng.integers(regions, size=hypotheses)] = True
    if uncovered:
        membership[rng.permutation(hypotheses)[:2]] = False
    outcomes = rng.integers(labels or rng.integers(2, 5), size=(hypotheses, tests))
    return Problem(prior, membership, outcomes, rng.uniform(0.2, 3, tests) if costs else None)


def disjoint_problem(seed, **options):
    problem = random_problem(seed, **options)
    regions = problem.regions.shape[1]
    classes = np.random.default_rng([seed, 1]).integers(regions, size=len(problem.prior))
    return Problem(problem.prior, np.eye(regions, dtype=bool)[classes], problem.outcomes, problem.costs)


def growing_evidence(problem, seed):
    """No evidence, then one more test at a time in a random order, as one hypothesis answers them."""
    rng = np.random.default_rng([seed, 2])
    truth = rng.choice(np.flatnonzero(problem.prior))
    evidence = [
        (test, int(problem.outcomes[truth, test])) for test in rng.permutation(len(problem.costs)).tolist()
    ]
    return [evidence[:length] for length in range(len(evidence) + 1)]


def splitting_tests(problem, evidence):
    outcomes = problem.outcomes[problem.consistent(evidence)]
    return [test for test, labels in enumerate(outcomes.T.tolist()) if len(set(labels)) > 1]


class BruteForce:
    """Lists every hyperedge."""

    def __init__(self, problem):
        self.problem = problem
        self.counts, self.unit = whole_prior(problem)
        self.subregion_of = [frozenset(np.flatnonzero(row).tolist()) for row in problem.regions]
        self.subregions = sorted(set(self.subregion_of), key=sorted)
        deepest = max(map(len, self.subregions))
        fullest = max(sum(r in g for g in self.subregions) for r in range(problem.regions.shape[1]))
        self.k = min(deepest, fullest) + 1
        self._weights = {}

    def hyperedges(self, hypotheses):
        occupied = sorted({self.subregion_of[h] for h in hypotheses}, key=sorted)
        multisets = combinations_with_replacement(occupied, self.k)
        return [edge for edge in multisets if not frozenset.intersection(*edge)]

    def weight(self, hypotheses):
        key = tuple(hypotheses)
        if key not in self._weights:
            mass = dict.fromkeys(self.subregions, 0)
            for h in hypotheses:
                mass[self.subregion_of[h]] += self.counts[h]
            total = sum(prod(mass[g] for g in edge) for edge in self.hyperedges(hypotheses))
            self._weights[key] = Fraction(total, self.unit**self.k)
        return self._weights[key]

    def gains(self, evidence):
        return expected_drops(self.problem, evidence, self.weight)


brute_force = cache(BruteForce)
"""One for each problem, so that the tests which share a problem share its listed hyperedges too."""


@cache
def whole_prior(problem):
    """The prior exactly, as whole numbers and the denominator that they share."""
    prior = [Fraction(weight) for weight in problem.prior]
    unit = max(weight.denominator for weight in prior)
    return [int(weight * unit) for weight in prior], unit


def expected_drops(problem, evidence, value):
    """For each test, how far `value` of the consistent hypotheses falls on average."""
    left, (counts, _) = problem.consistent(evidence).tolist(), whole_prior(problem)
    mass = sum(counts[h] for h in left)
    before = value(left)
    drops = []
    for labels in problem.outcomes.T.tolist():
        parts = [[h for h in left if labels[h] == label] for label in {labels[h] for h in left}]
        drops.append(sum(Fraction(sum(counts[h] for h in p), mass) * (before - value(p)) for p in parts))
    return drops


def edge_weight(problem, classes):
    """EC2's measure: the summed weight of the pairs of hypotheses in different classes."""
    counts, unit = whole_prior(problem)
    return lambda left: Fraction(
        sum(counts[a] * counts[b] for a in left for b in left if a < b and classes[a] != classes[b]), unit**2
    )


def floats(fractions):
    return np.array([float(fraction) for fraction in fractions])


def fast_weight(graph, masses):
    """w(E) by the fast sum, of shape (...), from subregion masses of shape (subregions, ...)."""
    columns = masses.reshape(len(masses), -1)
    occupied = np.flatnonzero(columns.any(axis=1))
    if not len(occupied):
        return np.zeros(masses.shape[1:])
    return graph.expansion(occupied).weight(columns[occupied]).reshape(masses.shape[1:])


def fast_gains(graph, masses):
    """Each test's gain by the fast sum, from masses of shape (subregions, outcomes, tests)."""
    occupied = np.flatnonzero(masses.any(axis=(1, 2)))
    return graph.expansion(occupied).gains(masses[occupied])
