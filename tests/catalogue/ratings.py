"""Small made-up datasets for the build's tests."""

import numpy as np
from scipy.sparse import csr_array

from reelpick.catalogue import Dataset, Movie

GENRES = ("Comedy", "Horror", "Romance", "Western")


def dataset_of(stars, movies=None):
    """`stars` is (raters, movies), with 0 where nobody rated."""
    movies = movies or [Movie(f"m{n}", f"Picture {n}") for n in range(np.shape(stars)[1])]
    return Dataset("made up", tuple(movies), csr_array(np.asarray(stars, dtype=np.float32)))


def four_tastes(movies=48, raters=40, seed=0):
    """Movie n is of kind n % 4, and each rater feels one way about each kind."""
    rng = np.random.default_rng(seed)
    taste = (
        1.5 * rng.normal(size=(raters, 4))[:, np.arange(movies) % 4] + rng.normal(size=(raters, movies)) / 3
    )
    return np.clip(np.round(3 + taste), 1, 5) * (rng.random(taste.shape) < 0.7)


def labelled(count):
    return [Movie(f"m{n}", f"Picture {n}", 1950 + n, (GENRES[n % 4],)) for n in range(count)]
