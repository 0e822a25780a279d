"""A small catalogue of made-up movies with awkward titles and ids."""

import numpy as np
from scipy.sparse import csr_array

from reelpick.catalogue import BuildOptions, Dataset, Movie, build_catalogue

GENRES = ("Comedy", "Horror", "Romance", "Western")
AWKWARD_TITLES = ("<script>alert(1)</script>", "=1+1", "100% of_it", 'The "Wide" One', "Été à Zürich")


def made_up_catalogue(seed=0, movies=120):
    chance = np.random.default_rng(seed)
    kinds = np.arange(movies) % len(GENRES)
    taste = chance.normal(size=(80, len(GENRES)))[:, kinds] + chance.normal(size=(80, movies)) / 2
    stars = np.clip(np.round(3 + taste), 1, 5) * (chance.random(taste.shape) < 0.6)
    titles = [*AWKWARD_TITLES, *(f"Picture {number}" for number in range(len(AWKWARD_TITLES), movies))]
    listed = tuple(
        Movie(
            id=f"set {seed}/{number}",
            title=titles[number],
            year=1950 + number // 2,
            genres=(GENRES[kinds[number]],),
            imdb_id=f"tt{number + 1:07}",
            tmdb_id=number + 1,
        )
        for number in range(movies)
    )
    dataset = Dataset(f"made-up-{seed}", listed, csr_array(stars.astype(np.float32)))
    return build_catalogue(dataset, BuildOptions(regions=6, min_ratings=1))
