"""What holds for every problem, on those that Hypothesis draws from a fixed seed."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from reelpick.engine import HEC, LazyHEC, Lookahead, Optimal, Problem, endings, expansion, expected_cost, run
from tests.engine.generated import POLICIES, BruteForce, floats, growing_evidence, splitting_tests

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
seeds = st.integers(0, 99)


@st.composite
def problems(draw):
    """Equal, empty and overlapping regions, useless tests, and weights from 0 over 30 powers of ten."""

    def table(dtype, shape, elements):
        return draw(arrays(dtype, shape, elements=elements, fill=st.nothing()))

    hypotheses, regions, tests = (draw(st.integers(*span)) for span in ((3, 7), (2, 4), (2, 4)))
    weights = st.sampled_from([1, 3, 0.7, 1e-3, 1e-7, 1e-15, 1e-30, 0])
    prior = table(float, hypotheses, weights)
    prior[0] += not prior.any()
    return Problem(
        prior,
        table(bool, (hypotheses, regions), st.booleans()),
        table(int, (hypotheses, tests), st.integers(0, 2)),
        table(float, tests, st.sampled_from([1, 0.3, 7, 1e6])),
    )


@pytest.mark.parametrize("pivots_from", [1, np.inf], ids=["pivots", "integers"])
@seeded
@given(problems(), seeds)
def test_gains_and_choices_are_those_of_the_listed_hyperedges(pivots_from, problem, seed):
    brute = BruteForce(problem)
    with patch.object(expansion, "_PIVOTS_FROM_CELLS", pivots_from):
        hec, lazy = HEC(problem), LazyHEC(problem)
        for evidence in growing_evidence(problem, seed)[:2]:
            exact = floats(brute.gains(evidence))
            assert_allclose(hec.gains(evidence), exact, rtol=1e-9, atol=0)
            if (scores := exact / problem.costs).any():
                chosen = [hec.next_test(evidence), lazy.next_test(evidence)]
                assert_allclose(scores[chosen], scores.max(), rtol=1e-9, atol=0)


@seeded
@given(problems(), seeds)
def test_gains_are_not_negative_and_never_grow(problem, seed):
    hec = HEC(problem)
    gains = np.array([hec.gains(evidence) for evidence in growing_evidence(problem, seed)])
    assert (gains >= 0).all()
    assert (gains[1:] <= gains[:-1] * (1 + 1e-9)).all()


@seeded
@given(problems(), seeds)
def test_the_order_of_hypotheses_regions_and_tests_does_not_matter(problem, seed):
    shuffled = np.random.default_rng(seed).permutation
    rows, regions, tests = (shuffled(size) for size in (*problem.regions.shape, len(problem.costs)))
    other = Problem(problem.prior[rows], problem.regions[rows][:, regions], problem.outcomes[rows][:, tests])
    assert_allclose(HEC(other).gains(), HEC(problem).gains()[tests], rtol=1e-9, atol=0)


@seeded
@given(problems(), st.sampled_from(POLICIES))
def test_each_truth_runs_to_the_one_ending_that_holds_it_and_no_test_is_wasted(problem, make):
    policy = make(problem)
    ending_of = [(truth, ending) for ending in endings(policy) for truth in ending.consistent.tolist()]
    assert sorted(truth for truth, _ in ending_of) == list(range(len(problem.prior)))
    for truth, ending in ending_of:
        played = run(policy, truth)
        assert (played.evidence, played.cost) == (ending.evidence, ending.cost)
        for step, (test, _) in enumerate(played.evidence):
            assert test in splitting_tests(problem, played.evidence[:step])
        if decided := problem.decided_regions(played.evidence):
            assert problem.best_guess(played.evidence) == (decided[0], 1)


@seeded
@given(problems())
def test_planning_further_never_costs_more(problem):
    best, ahead, greedy = (expected_cost(make(problem)) for make in (Optimal, Lookahead, HEC))
    assert best * (1 - 1e-9) <= ahead <= greedy * (1 + 1e-9)
