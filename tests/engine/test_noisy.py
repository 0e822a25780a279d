from itertools import combinations_with_replacement

import numpy as np
import pytest

from reelpick.engine import (
    HEC,
    ImpossibleEvidenceError,
    MalformedEvidenceError,
    MalformedProblemError,
    NoisyHEC,
    NoisyProblem,
    RegionGains,
    endings,
    expected_cost,
    run,
)
from reelpick.engine.hypergraph import Hypergraph
from tests.engine.generated import fast_weight, growing_evidence, random_problem


def blurred(problem, noise):
    table = np.eye(problem.outcomes.max() + 1)[problem.outcomes]
    return NoisyProblem(
        problem.prior, problem.regions, (1 - noise) * table + noise / table.shape[2], problem.costs
    )


@pytest.mark.parametrize("seed", range(15))
def test_without_noise_it_is_hec(seed):
    problem = random_problem(seed, costs=True, zeros=seed % 3 == 0, uncovered=seed % 5 == 0)
    exact, noisy = HEC(problem), NoisyHEC(blurred(problem, 0))
    for evidence in growing_evidence(problem, seed):
        mass = problem.prior[problem.consistent(evidence)].sum()
        assert noisy.gains(evidence) == pytest.approx(exact.gains(evidence) / mass**problem.k, abs=1e-12)
        assert noisy.next_test(evidence) == exact.next_test(evidence)


@pytest.mark.parametrize("seed", range(10))
def test_a_trace_of_noise_leaves_the_first_choice_as_good(seed):
    problem = random_problem(seed, costs=True)
    values = HEC(problem).gains() / problem.costs
    if values.any():
        assert values[NoisyHEC(blurred(problem, 1e-9)).next_test()] == pytest.approx(values.max())


@pytest.mark.parametrize("seed", range(5))
def test_the_gain_follows_its_formula_edge_by_edge(seed):
    certain = random_problem(seed, hypotheses=6, regions=3)
    problem, evidence = blurred(certain, 0.3), [(0, 1)]
    subregions, subregion_of = np.unique(problem.regions, axis=0, return_inverse=True)

    def weight(masses):
        totals = np.bincount(subregion_of, masses)
        edges = combinations_with_replacement(range(len(subregions)), certain.k)
        return sum(totals[list(e)].prod() for e in edges if not subregions[list(e)].all(axis=0).any())

    p = problem.prior * problem.likelihoods[:, 0, 1]
    p /= p.sum()
    expected = [
        weight(p) - sum((p @ row) * weight(p * row * (p @ row) / (p @ row**2)) for row in table.T)
        for table in problem.likelihoods.transpose(1, 0, 2)
    ]
    assert problem.posterior(evidence) == pytest.approx(p)
    assert NoisyHEC(problem).gains(evidence) == pytest.approx(np.maximum(expected, 0), abs=1e-12)


def two_faults(*tests):
    return NoisyProblem([1, 1], np.eye(2), [[[t, 1 - t] for t in tests], [[1 - t, t] for t in tests]])


def test_a_coin_toss_gains_nothing_and_each_test_is_asked_once():
    policy = NoisyHEC(two_faults(0.5, 0.7, 0.9))
    assert 0 == policy.gains()[0] < policy.gains()[1] < policy.gains()[2]
    assert [policy.next_test(e) for e in ([], [(2, 0)], [(2, 0), (1, 1)])] == [2, 1, None]


def test_it_stops_at_the_confidence():
    asked = [NoisyHEC(two_faults(0.9, 0.8), sure).next_test([(0, 0)]) for sure in (0.85, 0.9, 0.95)]
    assert asked == [None, None, 1]


@pytest.mark.parametrize("play", [lambda policy: run(policy, 0), endings, expected_cost])
def test_playing_it_like_a_policy_is_refused_with_advice(play):
    with pytest.raises(MalformedProblemError, match=r"cannot play a NoisyHEC.*Call its next_test"):
        play(NoisyHEC(two_faults(0.9)))


def test_bad_input_is_named():
    with pytest.raises(MalformedProblemError, match=r"sum of likelihoods\[1, 0\] is 0.5"):
        NoisyProblem([1, 1], np.eye(2), [[[1, 0]], [[0.25, 0.25]]])
    with pytest.raises(MalformedProblemError, match="confidence"):
        NoisyHEC(two_faults(0.9), 70)
    with pytest.raises(MalformedEvidenceError, match="outcome -1"):
        two_faults(0.9).posterior([(0, -1)])
    with pytest.raises(ImpossibleEvidenceError):
        two_faults(1, 1).posterior([(0, 0), (1, 1)])


@pytest.mark.parametrize(("regions", "tests"), [(8, 5), (8, 900), (40, 5)])
def test_the_gains_of_a_few_hypotheses_are_those_of_the_whole_hypergraph(regions, tests):
    """The sizes reach the dense and the sparse sums, of the masses and of the terms."""
    rng = np.random.default_rng(regions)
    membership = rng.random((900, regions)).argsort(axis=1) < rng.integers(1, 4, (900, 1))
    hypergraph, few = Hypergraph(membership), rng.choice(900, 30, replace=False)
    weights, likelihoods = rng.dirichlet(np.ones(30)), rng.dirichlet((0.3, 0.3), (30, tests)).swapaxes(1, 2)

    def weight(masses):
        totals = np.zeros((len(hypergraph.subregion_regions), *masses.shape[1:]))
        np.add.at(totals, hypergraph.subregion_of[few], masses)
        return fast_weight(hypergraph, totals)

    joint = weights[:, None, None] * likelihoods
    chances = joint.sum(axis=0)
    left = weight(joint * chances / (joint * likelihoods).sum(axis=0))
    gains, uncut = RegionGains(membership)(few, weights, likelihoods)
    assert uncut == pytest.approx(weight(weights), abs=1e-13)
    assert gains == pytest.approx(np.maximum((chances * (uncut - left)).sum(axis=0), 0), abs=1e-12)
