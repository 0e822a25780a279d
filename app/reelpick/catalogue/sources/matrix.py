"""Rows of ratings to the matrix of stars."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.sources.cells import bare_number


def columns_of(ids: Sequence[str], column_of: Mapping[str, int]) -> NDArray[np.int32]:
    """-1 for an unknown movie. "7" finds the movie "007", unless "07" is listed as well."""
    spellings = Counter(map(bare_number, column_of))
    by_number = {bare: at for id_, at in column_of.items() if spellings[bare := bare_number(id_)] == 1}
    return np.array([column_of.get(id_, by_number.get(bare_number(id_), -1)) for id_ in ids], np.int32)


def star_matrix(
    raters: NDArray[np.int32], columns: NDArray[np.int32], stars: NDArray[np.float32], movies: int
) -> "csr_array[np.float32]":
    """Repeated ratings become their mean."""
    active = np.zeros(raters.max() + 1, np.bool_)
    active[raters] = True
    if not active.all():
        raters = (np.cumsum(active, dtype=np.int32) - 1)[raters]
    shape = (int(active.sum()), movies)
    matrix = csr_array((stars, (raters, columns)), shape=shape)
    if matrix.nnz < len(stars):
        matrix.data /= csr_array((np.ones_like(stars), (raters, columns)), shape=shape).data
    return matrix
