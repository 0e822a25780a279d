"""The paper's decision regions: some centroids, with each movie in its nearest few.

The centroids come from k-means, as in the paper, or from the kinds of evening in data/evenings.toml.
"""

import tomllib
from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from reelpick.assets import EVENINGS
from reelpick.catalogue.building.embedding import unit_rows
from reelpick.catalogue.building.notes import Note
from reelpick.catalogue.catalogue import RADIUS
from reelpick.errors import ReelpickError

USUAL_REGIONS, USUAL_OVERLAP = 16, 2
EVENINGS_OVERLAP = 3
MAX_REGIONS = 64
MAX_OVERLAP = 4
MAX_SUBREGIONS = 5000
_PULL, _EVENINGS_PULL = 0.7, 0.25  # more would cost a movie its true neighbours in other regions
_FITTED_POINTS = 20_000
_RESTARTS = 20
_LEAST_COSINE = 0.1
_FEWEST_EXAMPLES = 3
_FEWEST_EVENINGS = 16


class BuildError(ReelpickError):
    """The options or the ratings cannot make a catalogue."""


class Placement(NamedTuple):
    """Where the movies lie once they have regions."""

    points: NDArray[np.int16]  # (movies, dimensions), drawn toward their home regions
    home: NDArray[np.int16]  # (movies,), the nearest region
    membership: NDArray[np.bool_]  # (movies, regions)


def require_workable(regions: int, overlap: int) -> None:
    """Refuses a number of regions or an overlap that would decide nothing, or would make a pick slow."""
    if not 2 <= regions <= MAX_REGIONS:
        raise BuildError(f"regions must be from 2 to {MAX_REGIONS}, not {regions}")
    if not 1 <= overlap <= MAX_OVERLAP:
        raise BuildError(f"overlap must be from 1 to {MAX_OVERLAP}, not {overlap}")
    if overlap >= regions:
        raise BuildError(
            f"overlap ({overlap}) must be less than regions ({regions}), "
            "or every region would hold every movie"
        )
    if (subregions := comb(regions, overlap)) > MAX_SUBREGIONS:
        raise BuildError(
            f"{regions} regions with overlap {overlap} can combine in {subregions:,} ways, "
            f"and the limit is {MAX_SUBREGIONS:,}: lower the regions or the overlap"
        )


def by_k_means(points: NDArray[np.int16], fame: NDArray[np.float64], regions: int, overlap: int) -> Placement:
    """The paper's regions, numbered from the one with the most fame down."""
    from sklearn.cluster import KMeans

    distinct, point_of = np.unique(points, axis=0, return_inverse=True)
    if len(distinct) < regions:
        raise BuildError(
            f"ratings and genres tell only {len(distinct)} distinct movies apart among the {len(points):,} "
            f"kept, fewer than the {regions} regions: lower --regions or add ratings"
        )
    masses = np.bincount(point_of, weights=fame)
    heaviest = np.argsort(-masses, kind="stable")[:_FITTED_POINTS]
    clusters = KMeans(regions, n_init=_RESTARTS, random_state=0)
    with threadpool_limits(1):  # the build's own limit misses the libraries that the import loads
        clusters.fit(distinct[heaviest].astype(np.float64), sample_weight=masses[heaviest])
        home = clusters.predict(distinct.astype(np.float64))[point_of]
    order = np.argsort(-np.bincount(home, weights=fame, minlength=regions), kind="stable")
    return _placement(points, clusters.cluster_centers_[order], np.argsort(order)[home], _PULL, overlap)


def listed_evenings() -> dict[str, list[str]]:
    """Each evening's name with movies that are typical of it, written as "Title (year)"."""
    return tomllib.loads(EVENINGS.read_text(encoding="utf-8-sig"))


def evenings_among(notes: Sequence[Note | None], has_genre: NDArray[np.bool_]) -> dict[str, list[int]]:
    """The evenings that these movies hold enough examples of, with the positions of those examples.

    There are none if too few would be left to cover all tastes.
    """
    if has_genre.any(axis=1).mean() < 0.5:
        return {}  # without genres, nothing would keep a crime movie out of "Westerns"
    positions = {f"{note.movie.title} ({note.movie.year})": at for at, note in enumerate(notes) if note}
    evenings = {}
    for name, examples in listed_evenings().items():
        found = [positions[example] for example in examples if example in positions]
        if len(found) >= _FEWEST_EXAMPLES:
            evenings[name] = found
    return evenings if len(evenings) >= _FEWEST_EVENINGS else {}


def by_examples(
    points: NDArray[np.int16], examples: list[list[int]], has_genre: NDArray[np.bool_], overlap: int
) -> Placement:
    """A region around each list of examples. An example is always at home in its own.

    A movie is barred from a region if it lacks a genre that all the examples have. That keeps a name true:
    a sober drama lies near the documentaries, and is not one.
    """
    needed = np.array([has_genre[movies].all(axis=0) for movies in examples])
    barred = (~has_genre @ needed.T) & has_genre.any(axis=1, keepdims=True)
    centroids = np.array([points[movies].mean(axis=0) for movies in examples])
    home = np.where(barred, -np.inf, points @ unit_rows(centroids).T).argmax(axis=1)
    for region, movies in enumerate(examples):
        home[movies] = region
    return _placement(points, centroids, home, _EVENINGS_PULL, overlap, barred)


def _placement(
    points: NDArray[np.int16],
    centroids: NDArray[np.float64],
    home: NDArray[np.intp],
    pull: float,
    overlap: int,
    barred: NDArray[np.bool_] | None = None,
) -> Placement:
    """Moves each movie toward its home's centroid, and puts it in the `overlap` regions nearest to it.

    With `barred`, (movies, regions), the regions have names to live up to, and take no movie that is barred
    or far away.
    """
    # The pull opens gaps between the regions, so that fewer picks go on movies that straddle a border.
    points = np.rint(RADIUS * unit_rows(points + pull * centroids[home])).astype(np.int16)
    nearness = points @ unit_rows(centroids).T
    if barred is not None:
        nearness[barred | (nearness < _LEAST_COSINE * RADIUS)] = -np.inf
    nearness[np.arange(len(points)), home] = np.inf
    nearest = np.argsort(-nearness, axis=1, kind="stable")[:, :overlap]
    membership = np.zeros(nearness.shape, dtype=np.bool_)
    np.put_along_axis(membership, nearest, True, axis=1)
    membership &= nearness > -np.inf
    # Movies at the same point must share their regions, because no pair could ever tell them apart.
    _, first, point_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    return Placement(points, home[first[point_of]].astype(np.int16), membership[first[point_of]])
