"""A skewed prior keeps its digits without the slow integers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import HEC, LazyHEC, Problem, expansion, pivots
from reelpick.engine.expansion import exact_gains
from reelpick.engine.hypergraph import Hypergraph

_rng = np.random.default_rng(0)
REGIONS = _rng.random((120, 8)).argsort(axis=1) < 3
OUTCOMES = _rng.integers(2, size=(120, 60))
PRIORS = {
    "99.99% on one": np.r_[1, np.full(119, 1e-4 / 119)],
    "nearly all on one": np.r_[1, np.full(119, 1e-12)],
    "squares underflow": np.r_[1, np.full(119, 1e-290)],
    "two heavy": np.r_[1, 1, np.full(118, 1e-20)],
    "a heavy region": np.where(REGIONS[:, 0], 1, 1e-20),
    "a less heavy region": np.where(REGIONS[:, 0], 1, 1e-6),
    "tiers of shared regions": 1e9 ** (REGIONS & REGIONS[0]).sum(axis=1),
    "geometric": 1e-20 ** np.arange(120),
}


@pytest.fixture
def redone(monkeypatch):
    """How many tests each resort to integers was given."""
    counts = []

    def counting(terms, k, masses):
        counts.append(masses.shape[2])
        return exact_gains(terms, k, masses)

    monkeypatch.setattr(expansion, "exact_gains", counting)
    return counts


@pytest.mark.parametrize("prior", PRIORS)
def test_few_tests_are_redone_in_integers_and_all_agree_with_them(prior, redone, monkeypatch):
    monkeypatch.setattr(pivots, "_BLOCK_CELLS", 500)
    problem = Problem(PRIORS[prior], REGIONS, OUTCOMES)
    gains, choices = HEC(problem).gains(), [HEC(problem).next_test(), LazyHEC(problem).next_test()]
    assert sum(redone) <= len(gains) // 6
    monkeypatch.setattr(expansion, "_TRUSTED_SHARE", np.inf)
    monkeypatch.setattr(expansion, "_PIVOTS_FROM_CELLS", np.inf)
    exact = HEC(problem).gains()
    assert redone[-1] == np.count_nonzero(exact)
    assert_allclose(gains, exact, rtol=1e-9, atol=0)
    assert_allclose(exact[choices], exact.max(), rtol=1e-9, atol=0)


def test_pivots_leave_out_no_term_that_matters(redone, monkeypatch):
    problem = Problem(np.where(REGIONS[:, 0], 1, 0.01), REGIONS, OUTCOMES)
    plain = HEC(problem).gains()
    monkeypatch.setattr(expansion, "_TELLING_SHARE", np.inf)  # skips the plain sum
    graph = Hypergraph(REGIONS)
    masses = np.zeros((len(graph.subregion_regions), 2, 60))
    np.add.at(
        masses, graph.subregion_of, np.stack([1 - OUTCOMES, OUTCOMES], 1) * problem.prior[:, None, None]
    )
    assert_allclose(graph.expansion(np.arange(len(masses))).gains(masses, np.ones(60)), plain, rtol=1e-9)
    assert not redone


def test_a_choice_redoes_only_the_tests_that_may_win(redone, monkeypatch):
    hec = HEC(Problem(np.r_[1, np.full(119, 1e-7)], REGIONS, OUTCOMES))
    gains = hec.gains()
    monkeypatch.setattr(expansion, "_PIVOTS_FROM_CELLS", np.inf)
    hec.next_test()
    assert redone == [np.count_nonzero(gains > 0.999 * gains.max())]


def test_overlap_deeper_than_the_pivots_reach_is_left_to_integers(redone):
    # Each light hypothesis lacks one of the heavy one's seven regions, so a hyperedge needs all seven.
    regions = np.vstack([np.ones(7), 1 - np.eye(7)])
    outcomes = (np.arange(8)[:, None] == np.arange(40) % 7 + 1).astype(int)
    problem = Problem(np.r_[1, np.full(7, 1e-20)], regions, outcomes)
    assert_allclose(HEC(problem).gains(), 1e-140, rtol=1e-9)
    assert redone == [40]
