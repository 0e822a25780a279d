import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine import tally
from reelpick.engine.tally import Tally


@pytest.mark.parametrize("labels", [1, 2, 3, 300])
@pytest.mark.parametrize(("left", "asked"), [(400, 250), (330, 210), (5, 250), (400, 1)])
@pytest.mark.parametrize("block_cells", [1500, 1 << 20])
def test_masses_are_those_of_a_plain_loop(labels, left, asked, block_cells, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK_CELLS", block_cells)
    rng = np.random.default_rng(labels)
    outcomes, group_of = rng.integers(labels, size=(400, 250)), 2 * rng.geometric(0.3, 400)
    hypotheses, tests = np.sort(rng.permutation(400)[:left]), np.sort(rng.permutation(250)[:asked])
    weights = 10.0 ** rng.integers(-30, 1, left) * (rng.random(left) < 0.8)
    counter = Tally(outcomes, group_of)
    groups = counter.groups(hypotheses).tolist()
    expected = np.zeros((len(groups), int(counter.codes.max()) + 1, asked))
    for hypothesis, weight in zip(hypotheses, weights, strict=True):
        expected[groups.index(group_of[hypothesis]), counter.codes[hypothesis, tests], np.arange(asked)] += (
            weight
        )
    masses = np.full_like(expected, np.nan)
    for block, part in counter.blocks(hypotheses, weights, tests):
        masses[:, :, block] = part
    assert_allclose(masses, expected, rtol=1e-13, atol=0)


def test_labels_are_renumbered_test_by_test():
    group_of = np.zeros(3, dtype=np.intp)
    assert Tally(np.array([[-9, 4], [10**15, 4], [0, 4]]), group_of).codes.tolist() == [
        [0, 0],
        [2, 0],
        [1, 0],
    ]
    assert Tally(np.array([[-9, 4], [70, 4], [-9, 4]]), group_of).codes.tolist() == [[0, 0], [1, 0], [0, 0]]
