from fractions import Fraction

import numpy as np
import pytest

from reelpick.engine import (
    HEC,
    Guess,
    ImpossibleEvidenceError,
    MalformedEvidenceError,
    MalformedProblemError,
    NoisyProblem,
    Problem,
)
from reelpick.errors import ReelpickError

GOOD = {"prior": [1, 1, 2], "regions": [[1, 0], [1, 1], [0, 1]], "outcomes": [[0, 5], [0, 7], [1, 7]]}


def test_the_prior_is_normalised_and_costs_default_to_one():
    problem = Problem(**GOOD)
    assert problem.prior.tolist() == [0.25, 0.25, 0.5]
    assert problem.costs.tolist() == [1, 1]


@pytest.mark.parametrize("scale", [5e-324, 1e-300, 8e307, 10**30, Fraction(1, 3)])
def test_the_scale_of_the_prior_does_not_matter(scale):
    assert Problem(**GOOD | {"prior": [scale, scale, 2 * scale]}).prior.tolist() == [0.25, 0.25, 0.5]


@pytest.mark.parametrize(
    ("regions", "k"),
    [
        ([[1, 0], [1, 0], [0, 1]], 2),
        ([[1, 0], [1, 1], [0, 1]], 3),
        ([[1, 1, 1, 0], [1, 1, 1, 0], [0, 0, 0, 1]], 2),  # three regions deep, but one subregion in each
        ([[0], [0], [0]], 1),
        ([[1, 1, 0, 0], [1, 1, 1, 0], [1, 1, 0, 1]], 4),  # equal regions count separately
    ],
)
def test_k_is_the_papers(regions, k):
    assert Problem(**GOOD | {"regions": regions}).k == k


def test_evidence_narrows_the_hypotheses_until_a_region_holds_them():
    problem = Problem(**GOOD)
    assert problem.consistent([]).tolist() == [0, 1, 2]
    assert problem.decided_region([]) is None
    assert problem.consistent([(0, 0)]).tolist() == [0, 1]
    assert problem.decided_region([(0, 0)]) == 0
    assert problem.decided_region([(1, 7)]) == 1


def test_every_decided_region_is_listed():
    problem = Problem(**GOOD)
    assert problem.decided_regions() == []
    assert problem.decided_regions([(1, 7)]) == [1]
    assert problem.decided_regions([(0, 0), (1, 7)]) == [0, 1]
    assert problem.decided_region([(0, 0), (1, 7)]) == 0


@pytest.mark.parametrize(
    ("change", "evidence", "guess"),
    [
        ({}, [], Guess(1, 0.75)),
        ({"prior": [6, 1, 1]}, [], Guess(0, 0.875)),
        ({}, [(0, 0)], Guess(0, 1)),
        ({"prior": [1e-40, 1, 1e-30]}, [], Guess(1, 1)),
        ({"prior": [1, 1, 0]}, [(1, 7)], Guess(1, 1)),
        ({"prior": [1, 0, 0], "regions": np.eye(3)}, [(1, 7)], Guess(1, 0.5)),
        ({"prior": [1, 1e-30, 1e-20], "regions": [[0, 0], [1, 0], [0, 1]]}, [], Guess(1, 1e-20)),
    ],
)
def test_the_best_guess_is_the_likeliest_region(change, evidence, guess):
    assert Problem(**GOOD | change).best_guess(evidence) == pytest.approx(guess, rel=1e-12, abs=0)


def test_there_is_no_guess_when_no_region_holds_anything_left():
    assert Problem(**GOOD | {"regions": [[1], [1], [0]]}).best_guess([(0, 1)]) is None


@pytest.mark.parametrize(
    "labels",
    [[0, 2**63, 2**63 + 1], [0.0, 2**53, 2**53 + 1], [np.int8(-1), np.uint64(2**62), np.uint64(2**62 + 1)]],
)
def test_large_outcomes_are_not_rounded(labels):
    problem = Problem(**GOOD | {"outcomes": [[label] for label in labels]})
    assert problem.outcomes.ravel().tolist() == [int(label) for label in labels]
    assert [problem.consistent([(0, label)]).tolist() for label in labels] == [[0], [1], [2]]


class Labelled:
    """As much of a pandas Series or DataFrame as the engine sees."""

    def __init__(self, values, index, columns=None):
        self.values, self.index, self.columns = values, index, columns

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"prior": Labelled([1, 2, 1], "acb")}, "prior.index and regions.index differ: position 1 has 'c'"),
        ({"regions": Labelled(GOOD["regions"], range(1, 4))}, "regions.index and outcomes.index"),
        ({"prior": Labelled([1, 2, 1], "acb"), "regions": GOOD["regions"]}, "prior.index and outcomes.index"),
        ({"costs": Labelled([1, 2], "yx")}, "outcomes.columns and costs.index"),
    ],
)
def test_labels_that_disagree_are_refused(change, message):
    given = GOOD | {name: Labelled(GOOD[name], "abc", "xy") for name in ("regions", "outcomes")}
    with pytest.raises(MalformedProblemError, match=message):
        Problem(**given | change)


def test_labels_that_agree_are_taken():
    given = {name: Labelled(values, [7, float("nan"), "c"], "xy") for name, values in GOOD.items()}
    problem = Problem(**given, costs=Labelled([1, 2], "xy"))
    assert (problem.outcomes.tolist(), problem.costs.tolist()) == (GOOD["outcomes"], [1, 2])


@pytest.mark.parametrize("unlabelled", ["prior", "regions", "outcomes", "costs"])
@pytest.mark.parametrize("labels", ["abc", [2, 0, 1]])
def test_a_default_index_goes_by_position(unlabelled, labels):
    plain = GOOD | {"costs": [1, 2]}
    given = {name: Labelled(values, labels, "xy") for name, values in GOOD.items()}
    given["costs"] = Labelled([1, 2], "xy")
    given[unlabelled] = Labelled(plain[unlabelled], range(len(plain[unlabelled])), range(2))
    problem = Problem(**given)
    assert (problem.prior.tolist(), problem.costs.tolist()) == ([0.25, 0.25, 0.5], [1, 2])
    assert (problem.regions.tolist(), problem.outcomes.tolist()) == (GOOD["regions"], GOOD["outcomes"])


def test_a_default_index_between_two_others_does_not_hide_that_they_differ():
    prior, regions = Labelled(GOOD["prior"], "acb"), Labelled(GOOD["regions"], range(3))
    with pytest.raises(MalformedProblemError, match=r"prior\.index and outcomes\.index"):
        Problem(prior, regions, Labelled(GOOD["outcomes"], "abc"))


def test_a_noisy_problem_treats_labels_alike():
    regions, likelihoods = Labelled(np.eye(2), "ab"), np.full((2, 1, 2), 0.5)
    assert NoisyProblem(Labelled([1, 3], range(2)), regions, likelihoods).prior.tolist() == [0.25, 0.75]
    with pytest.raises(MalformedProblemError, match=r"prior\.index and regions\.index"):
        NoisyProblem(Labelled([1, 3], "ba"), regions, likelihoods)


def test_a_subclass_may_use_the_names_that_came_after_the_first_release():
    own = type("Own", (Problem,), {"decided_regions": (), "best_guess": None})(**GOOD)
    assert (own.decided_region([(1, 7)]), HEC(own).next_test()) == (1, 0)


def test_a_hypothesis_without_weight_is_still_possible():
    problem = Problem(**GOOD | {"prior": [0, 1, 1]})
    assert problem.decided_region([]) is None
    assert problem.consistent([(1, 5)]).tolist() == [0]


@pytest.mark.parametrize(
    "evidence",
    [
        [(0, 0), (1, 7), (0, 0)],
        np.array([[0, 0], [1, 7]]),
        {0: 0, 1: 7}.items(),
        {(0, 0), (1, 7)},
        [[0, np.False_], [np.uint8(1), 7.0]],
    ],
)
def test_evidence_is_any_series_of_pairs(evidence):
    assert Problem(**GOOD).consistent(evidence).tolist() == [1]


def test_evidence_is_read_only_once():
    assert HEC(Problem(**GOOD)).next_test(iter([(0, 0)])) is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"prior": [1, np.nan, 1]}, r"prior\[1\] is nan"),
        ({"prior": [1, np.inf, 1]}, r"prior\[1\] is inf"),
        ({"prior": [1, 1, -1]}, r"prior\[2\] is -1"),
        ({"prior": [1, None, 1]}, r"prior\[1\] is nan"),
        ({"prior": [0, 0, 0]}, "above zero"),
        ({"prior": []}, "above zero"),
        ({"prior": [[1, 1, 1]]}, r"shape \(1, 3\)"),
        ({"prior": None}, "prior must be an array"),
        ({"prior": {"a": 1}}, "prior must be an array"),
        ({"prior": ["1", "2", "3"]}, "real numbers"),
        ({"prior": [1j, 1, 1]}, "complex"),
        ({"prior": np.ma.masked_equal([1, 2, 3], 2)}, "masked"),
        ({"prior": [1, 1]}, "regions has 3 rows, but prior has 2"),
        ({"regions": [0, 1, 1]}, r"shape \(hypotheses, regions\)"),
        ({"regions": [[0], [0, 1], [1]]}, "regions must be an array"),
        ({"regions": [[1, 0], [2, 1], [0, 1]]}, r"regions\[1, 0\] is 2"),
        ({"regions": [[1, 0], [1, np.nan], [0, 1]]}, "true or false"),
        ({"regions": np.zeros((3, 0))}, "needs a hypothesis and a region"),
        ({"outcomes": [0, 1, 1]}, r"shape \(hypotheses, tests\)"),
        ({"outcomes": [[0], [1]]}, "outcomes has 2 rows"),
        ({"outcomes": [[0], [0.5], [1]]}, r"outcomes\[1, 0\] is 0.5"),
        ({"outcomes": [[0], [np.nan], [1]]}, "whole numbers"),
        ({"outcomes": [[0], [1e30], [1]]}, "64 bits"),
        ({"outcomes": [[-1], [2**63 + 1], [1]]}, "64 bits"),
        ({"outcomes": [[0], [Fraction(2**60 + 1, 2)], [1]]}, "whole numbers"),
        ({"outcomes": [["yes"], ["no"], ["no"]]}, "real numbers"),
        ({"costs": [1]}, "costs has 1 entries"),
        ({"costs": 1}, r"shape \(tests\)"),
        ({"costs": [1, 0]}, r"costs\[1\] is 0"),
        ({"costs": [-1, 1]}, r"costs\[0\] is -1"),
        ({"costs": [1, np.inf]}, "finite"),
        ({"costs": [1, np.nan]}, "finite"),
    ],
)
def test_a_malformed_problem_is_named(change, message):
    with pytest.raises(MalformedProblemError, match=message) as raised:
        Problem(**GOOD | change)
    assert isinstance(raised.value, ReelpickError)
    assert isinstance(raised.value, ValueError)


@pytest.mark.parametrize(
    "evidence",
    [
        None,
        3,
        np.array(3),
        (0, 1),
        "01",
        {0: 1},
        [(0,)],
        [(0, 1, 2)],
        [(0.5, 1)],
        [(0, np.nan)],
        [(0, None)],
        [(0, "1")],
        [(2, 0)],
        [(-1, 7)],
    ],
)
def test_malformed_evidence_is_named(evidence):
    with pytest.raises(MalformedEvidenceError):
        Problem(**GOOD).consistent(evidence)


@pytest.mark.parametrize(
    "evidence", [[(0, 2)], [(0, 256)], [(0, 10**30)], [(0, 0), (0, 1)], [(0, 1), (1, 5)]]
)
def test_evidence_that_no_hypothesis_fits_is_named(evidence):
    problem = Problem(**GOOD)
    for ask in (problem.consistent, problem.decided_region, HEC(problem).gains, HEC(problem).next_test):
        with pytest.raises(ImpossibleEvidenceError, match="no hypothesis fits"):
            ask(evidence)


def test_the_callers_arrays_are_neither_changed_nor_kept():
    given = {
        "prior": np.array([1.0, 1, 2]),
        "regions": np.array(GOOD["regions"], dtype=bool),
        "outcomes": np.array(GOOD["outcomes"], dtype=np.int8),
        "costs": np.array([1.0, 2]),
    }
    originals = {name: array.copy() for name, array in given.items()}
    problem = Problem(**given)
    HEC(problem).gains()
    for name, array in given.items():
        assert np.array_equal(array, originals[name])
        assert array.flags.writeable
        assert not np.shares_memory(array, getattr(problem, name))
        assert not getattr(problem, name).flags.writeable
