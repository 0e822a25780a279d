import numpy as np
import pytest
from numpy.testing import assert_allclose

from reelpick.engine.terms import TermSums


@pytest.mark.parametrize("regions", [3, 7, 14], ids=["dense", "sparse", "nested"])
def test_each_row_is_the_scaled_sum_over_its_term(regions):
    rng = np.random.default_rng(0)
    inside = rng.random((regions, 100)) < 0.3
    terms = list({tuple(np.flatnonzero(a & b).tolist()) for a in inside for b in inside} - {()})
    terms.append(tuple(range(100)))
    rows = rng.random((100, 5))
    sums = TermSums(terms, 100, [1.0, 2.5])
    assert sorted(sums.terms) == sorted(terms)
    assert_allclose(sums(rows, 2.5), [2.5 * rows[list(term)].sum(axis=0) for term in sums.terms], rtol=1e-13)
